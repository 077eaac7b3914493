use std::io::Write;

use valvefit_hydraulics::Sizing;
use valvefit_io::ResultTable;

use crate::error::Outcome;
use crate::request::{record, write_pretty};
use crate::{Answer, DutySettings, Journal, Request};

/// The Kv that a duty needs, by IEC 60534-2-1
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct SizeRequest {
    /// A flow, its fluid, and what is known of the valve.
    #[command(flatten)]
    pub duty: DutySettings,
}

impl Request for SizeRequest {
    const NAME: &'static str = "size";
    type Output = Sizing;

    fn run(&self, journal: &mut Journal) -> Outcome<Sizing> {
        let sizing = self.duty.duty()?.size()?;
        journal.warn("", &sizing.warnings);
        journal.notes(sizing.choked.is_none().then_some("without --p1, choking and cavitation are not checked"));
        Ok(sizing)
    }
}

impl Answer for Sizing {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        record([
            ("kv", self.kv.into()),
            ("cv", self.cv.into()),
            ("choked", self.choked.into()),
            ("dp_kpa", self.dp_kpa.into()),
            ("choked_dp_kpa", self.choked_dp_kpa.into()),
            ("p1_kpa_abs", self.p1_kpa_abs.into()),
            ("flashing", self.flashing.into()),
            ("cavitation_index", self.cavitation_index.into()),
            ("expansion_factor", self.expansion_factor.into()),
            ("piping_factor", self.piping_factor.into()),
            ("reynolds", self.reynolds.into()),
            ("reynolds_factor", self.reynolds_factor.into()),
        ])
    }
}
