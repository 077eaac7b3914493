use crate::args::{DutyArgs, FormatArg};
use crate::console::Console;
use crate::outcome::Outcome;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    duty: DutyArgs,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        let sizing = self.duty.duty()?.size()?;
        console.warn("", &sizing.warnings);
        console.notes(sizing.choked.is_none().then_some("without --p1, choking and cavitation are not checked"));
        let fields = [
            ("kv", sizing.kv.into()),
            ("cv", sizing.cv.into()),
            ("choked", sizing.choked.into()),
            ("dp_kpa", sizing.dp_kpa.into()),
            ("choked_dp_kpa", sizing.choked_dp_kpa.into()),
            ("p1_kpa_abs", sizing.p1_kpa_abs.into()),
            ("flashing", sizing.flashing.into()),
            ("cavitation_index", sizing.cavitation_index.into()),
            ("expansion_factor", sizing.expansion_factor.into()),
            ("piping_factor", sizing.piping_factor.into()),
            ("reynolds", sizing.reynolds.into()),
            ("reynolds_factor", sizing.reynolds_factor.into()),
        ];
        self.format.format.print_record(&sizing, &fields)
    }
}
