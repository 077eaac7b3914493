use std::path::PathBuf;

use valvefit_io::{TableFormat, summary};

use crate::args::{ValveArgs, ends_in, keyword};
use crate::console::{Console, Format, print};
use crate::outcome::{Outcome, usage};

/// The columns of the summary that the table for people has.
const SHOWN: [&str; 8] = [
    "name",
    "class",
    "kvs",
    "coefficient_unit",
    "opening_unit",
    "worst_point_percent",
    "between_points_percent",
    "formula",
];

#[derive(clap::Args)]
pub struct Args {
    /// Save the catalogue (.json) or a summary (.csv, .parquet, .xlsx); may be given more than once
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// How to print the result [default: table; nothing with --output]
    #[arg(long, value_parser = keyword::<Format>(Format::NAMES))]
    format: Option<Format>,
    #[command(flatten)]
    valves: ValveArgs,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        if let Some(path) = self.output.iter().find(|path| !ends_in(path, "json") && TableFormat::of(path).is_err()) {
            return Err(usage(format!("{}: the output is .json, .csv, .parquet or .xlsx", path.display())));
        }
        let tables = self.valves.read(console, &self.output)?;
        // The system frees a large catalogue at exit far sooner than dropping it would.
        let catalogue = std::mem::ManuallyDrop::new(self.valves.fit(console, tables)?);
        catalogue.valves().iter().for_each(|valve| console.warn(valve.name(), valve.warnings()));
        for path in &self.output {
            if catalogue.valves().is_empty() && path.exists() {
                console.notes([format!("no valve was fitted, so {} is left as it was", path.display())]);
            } else {
                catalogue.save(path)?;
            }
        }
        print(|out| match self.format {
            Some(Format::Json) => catalogue.write_json(out),
            Some(Format::Csv) => summary(catalogue.valves()).write_csv(out),
            None if !self.output.is_empty() => {
                writeln!(out, "{} valve(s) fitted, {} failure(s)", catalogue.valves().len(), catalogue.failures().len())
            }
            _ => summary(catalogue.valves()).select(&SHOWN).write_text(out),
        })
    }
}
