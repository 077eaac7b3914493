use std::path::PathBuf;

use serde_json::json;
use valvefit_characterization::Curve;
use valvefit_io::{ResultTable, list_inputs, read_valves};

use crate::args::{FormatArg, TableArgs};
use crate::console::Console;
use crate::outcome::Outcome;

#[derive(clap::Args)]
pub struct Args {
    /// Tables or saved catalogues: files, folders, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    table: TableArgs,
}

fn describe(curve: &Curve) -> serde_json::Value {
    let points: Vec<_> = curve
        .openings()
        .iter()
        .zip(curve.values())
        .map(|(opening, value)| json!({ "opening": opening, "value": value }))
        .collect();
    json!({
        "name": curve.name(),
        "source": curve.source(),
        "attributes": curve.attributes(),
        "opening_unit": curve.opening_unit(),
        "coefficient_unit": curve.coefficient_unit(),
        "full_travel": curve.full_travel(),
        "factors": curve.factors().collect::<Vec<_>>(),
        "points": points,
        "warnings": curve.warnings(),
    })
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        let listing = list_inputs(&self.inputs, &[]);
        let mut tables = read_valves(&listing.inputs, &self.table.options(), |_| {}).unfitted();
        tables.failures.extend(listing.failures);
        tables.notes.extend(listing.notes);
        console.notes(&tables.notes);
        tables.curves.iter().for_each(|curve| console.warn(curve.name(), curve.warnings()));
        console.fail(&tables.failures);

        let valves: Vec<_> = tables.curves.iter().map(describe).collect();
        let result =
            json!({ "tables": tables.reports, "valves": valves, "notes": tables.notes, "failures": tables.failures });
        let columns = [
            "name",
            "points",
            "opening_min",
            "opening_max",
            "opening_unit",
            "largest_value",
            "coefficient_unit",
            "factors",
        ];
        let table = ResultTable::new(&columns, &tables.curves, |&curve| {
            vec![
                curve.name().into(),
                curve.values().len().into(),
                curve.range().0.into(),
                curve.range().1.into(),
                curve.opening_unit().name().into(),
                curve.values().iter().copied().reduce(f64::max).into(),
                curve.coefficient_unit().name().into(),
                curve.factors().map(|factor| factor.name()).collect::<Vec<_>>().join(" ").into(),
            ]
        });
        self.format.format.print(&result, table, |out, table| {
            for report in &tables.reports {
                let source = report.source.replace(char::is_control, " ");
                writeln!(
                    out,
                    "{source}: {}; layout {}; header in row(s) {:?}; {} curve(s)",
                    report.format, report.layout, report.header_rows, report.curves
                )?;
                ResultTable::new(&["column", "used as"], &report.columns, |&used| {
                    vec![(&used.column).into(), (&used.role).into()]
                })
                .write_text(out)?;
                writeln!(out)?;
            }
            table.write_text(out)
        })
    }
}
