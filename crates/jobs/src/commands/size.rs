use std::io::Write;

use valvefit_hydraulics::{Conditions, Sizing};
use valvefit_io::{ResultTable, Value};

use crate::error::Outcome;
use crate::request::{record, write_pretty};
use crate::{Answer, DutySettings, Journal, Request};

/// The Kv that a duty needs, by IEC 60534-2-1
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct SizeRequest {
    /// Kv of the fully open valve, which tells a full trim from a reduced one in viscous flow
    #[arg(long, value_name = "KV")]
    pub kvs: Option<f64>,
    /// A flow, its fluid, and what is known of the valve.
    #[command(flatten)]
    pub duty: DutySettings,
}

impl Request for SizeRequest {
    const NAME: &'static str = "size";
    type Output = Sizing;

    fn run(&self, journal: &mut Journal) -> Outcome<Sizing> {
        let mut installation = self.duty.installation.installation();
        installation.kvs = self.kvs;
        let mut sizing = self.duty.duty()?.with_installation(installation).size()?;
        sizing.warnings.extend(sizing.conditions.unchecked());
        journal.warn("", &sizing.warnings);
        journal.notes(sizing.choked.is_none().then_some("without --p1, choking, cavitation and noise are not checked"));
        Ok(sizing)
    }
}

impl Answer for Sizing {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let own = [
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
        ];
        record(own.into_iter().chain(fields(&self.conditions)))
    }
}

pub(super) fn fields(conditions: &Conditions) -> [(&'static str, Value<'_>); 9] {
    [
        ("flow_kgh", conditions.flow_kgh.into()),
        ("flow_nm3h", conditions.flow_nm3h.into()),
        ("density_kgm3", conditions.density_kgm3.into()),
        ("viscosity_cp", conditions.viscosity_cp.into()),
        ("z", conditions.z.into()),
        ("outlet_velocity_ms", conditions.outlet_velocity_ms.into()),
        ("outlet_mach", conditions.outlet_mach.into()),
        ("cavitation", conditions.cavitation.map(|own| own.name()).into()),
        ("noise_dba", conditions.noise_dba.into()),
    ]
}
