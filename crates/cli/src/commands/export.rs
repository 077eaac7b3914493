use std::path::PathBuf;

use valvefit_hydraulics::Opening;
use valvefit_io::write_atomically;
use valvefit_report::{ExportOptions, Target, export};

use crate::args::{ValveArgs, keyword};
use crate::console::{Console, print};
use crate::outcome::{Outcome, failed, usage};

#[derive(clap::Args)]
pub struct Args {
    /// Language or program to write for
    #[arg(long, value_name = "TARGET", value_parser = keyword::<Target>(Target::NAMES))]
    to: Target,
    /// File to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Export only this valve; may be given more than once
    #[arg(long, value_name = "NAME")]
    valve: Vec<String>,
    /// Opening of EPANET's valves [default: fully open]
    #[arg(long)]
    opening: Option<Opening>,
    #[command(flatten)]
    valves: ValveArgs,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        if self.to == Target::Excel && self.output.is_none() {
            return Err(usage("a workbook needs a file; give -o FILE.xlsx"));
        }
        let valves = self.valves.load(console, self.output.as_slice(), &self.valve)?;
        let mut options = ExportOptions::default();
        options.opening = self.opening;
        let exported = export(&valves, self.to, &options)?;
        valves.iter().for_each(|valve| console.warn(valve.name(), valve.warnings()));
        console.notes(&exported.notes);
        console.fail(
            exported.skipped.iter().map(|(index, error)| format!("{} is not exported: {error}", valves[*index].name())),
        );
        match &self.output {
            _ if exported.skipped.len() == valves.len() => Err(failed("no valve could be exported")),
            Some(path) => Ok(write_atomically(path, |out| out.write_all(&exported.bytes))?),
            None => print(|out| out.write_all(&exported.bytes)),
        }
    }
}
