use std::path::PathBuf;

use valvefit_io::{Failure, read_bench, read_valves, write_atomically};
use valvefit_report::valve_report;

use crate::args::{BenchArgs, ValveArgs};
use crate::console::Console;
use crate::outcome::{Outcome, failed};

#[derive(clap::Args)]
pub struct Args {
    /// The HTML file to write
    #[arg(short, long, value_name = "FILE", default_value = "report.html")]
    output: PathBuf,
    #[command(flatten)]
    valves: ValveArgs,
    #[command(flatten)]
    bench: BenchArgs,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        let (outputs, options) =
            (std::slice::from_ref(&self.output), self.bench.columns.added_to(self.valves.read_options()));
        let listing = self.valves.list(console, outputs)?;
        // Standard input can be read only once, so a log sheet there needs --standard.
        let is_log_sheet = |input: &valvefit_io::Input| {
            input.name() != "stdin"
                && !read_bench(input, &options).runs.is_empty()
                && read_valves(std::slice::from_ref(input), &options, |_| {}).reports.is_empty()
        };
        if self.bench.standard.is_some() || listing.inputs.first().is_some_and(is_log_sheet) {
            console.fail(&listing.failures);
            let results = self.bench.reduce(console, &listing.inputs, &options, outputs)?;
            return if results.tests.is_empty() {
                Err(failed("there is no test to report"))
            } else {
                self.bench.save_report(&results, &self.output)
            };
        }
        let tables = self.valves.read_listed(console, listing);
        let catalogue = self.valves.fit(console, tables)?;
        if catalogue.valves().is_empty() {
            return Err(failed("there is no valve to report"));
        }
        catalogue.valves().iter().for_each(|valve| console.warn(valve.name(), valve.warnings()));
        let html =
            valve_report(catalogue.valves(), &catalogue.failures().iter().map(Failure::to_string).collect::<Vec<_>>())?;
        Ok(write_atomically(&self.output, |out| out.write_all(html.as_bytes()))?)
    }
}
