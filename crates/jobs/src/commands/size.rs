use std::io::Write;

use valvefit_base::{Column, Severity, columns as column, say};
use valvefit_hydraulics::{Conditions, Sizing};
use valvefit_io::{ResultTable, Value};

use crate::error::Outcome;
use crate::journal::Subject;
use crate::request::{record, write_pretty};
use crate::settings::question_size;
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
        let cavitation =
            sizing.conditions.incipient_cavitation(&installation).filter(|warning| !sizing.warnings.contains(warning));
        sizing.warnings.extend(cavitation.into_iter().chain(sizing.conditions.unchecked()));
        question_size(journal, "valve-size", self.duty.installation.valve_size);
        journal.warn(Subject::Run, &sizing.warnings);
        journal.tell(sizing.choked.is_none().then(|| say::choking_not_checked().with_severity(Severity::Note)));
        Ok(sizing)
    }
}

impl Answer for Sizing {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let figures = [
            (column::KV, self.kv.into()),
            (column::CV, self.cv.into()),
            (column::CHOKED, self.choked.into()),
            (column::DP_KPA, self.dp_kpa.into()),
            (column::CHOKED_DP_KPA, self.choked_dp_kpa.into()),
            (column::P1_KPA_ABS, self.p1_kpa_abs.into()),
            (column::FLASHING, self.flashing.into()),
            (column::CAVITATION_INDEX, self.cavitation_index.into()),
            (column::EXPANSION_FACTOR, self.expansion_factor.into()),
            (column::PIPING_FACTOR, self.piping_factor.into()),
            (column::REYNOLDS, self.reynolds.into()),
            (column::REYNOLDS_FACTOR, self.reynolds_factor.into()),
        ];
        record(figures.into_iter().chain(fields(&self.conditions)))
    }
}

pub(super) fn fields(conditions: &Conditions) -> [(Column, Value<'_>); 9] {
    [
        (column::FLOW_KGH, conditions.flow_kgh.into()),
        (column::FLOW_NM3H, conditions.flow_nm3h.into()),
        (column::DENSITY_KGM3, conditions.density_kgm3.into()),
        (column::VISCOSITY_CP, conditions.viscosity_cp.into()),
        (column::Z, conditions.z.into()),
        (column::OUTLET_VELOCITY_MS, conditions.outlet_velocity_ms.into()),
        (column::OUTLET_MACH, conditions.outlet_mach.into()),
        (column::CAVITATION, conditions.cavitation.map(|state| state.name()).into()),
        (column::NOISE_DBA, conditions.noise_dba.into()),
    ]
}
