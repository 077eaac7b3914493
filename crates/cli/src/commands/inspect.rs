use std::io::Write;
use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::json;
use valvefit_characterization::Curve;
use valvefit_io::{Account, CellUse, Inspection, ResultTable, TableKind, TableReading, inspect, list_inputs};

use crate::args::{ColumnArgs, FormatArg, TableArgs, keyword};
use crate::console::Console;
use crate::outcome::Outcome;

/// The table for people lists this many ranges of a sheet, and all that are passed over. JSON has every one.
const MOST_RANGES: usize = 60;
/// The same for the tables of a sheet.
const MOST_TABLES: usize = 10;

const USES: [(CellUse, &str); 4] = [
    (CellUse::Used, "used"),
    (CellUse::Label, "labels"),
    (CellUse::Attribute, "attributes"),
    (CellUse::PassedOver, "passed_over"),
];

#[derive(clap::Args)]
pub struct Args {
    /// Tables or saved catalogues: files, folders, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// What the tables hold [default: the first that their headers bear out]
    #[arg(long = "as", value_name = "KIND", value_parser = keyword::<TableKind>(TableKind::NAMES))]
    kind: Option<TableKind>,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    table: TableArgs,
    #[command(flatten)]
    columns: ColumnArgs,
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

fn account_json(kind: TableKind, account: &Account) -> serde_json::Value {
    let mut json = json!(account);
    json["kind"] = json!(kind);
    USES.iter().for_each(|&(cell_use, key)| json[key] = account.count(cell_use).into());
    json
}

/// Arguments as a shell takes them.
fn quoted(arguments: &[String]) -> String {
    let is_plain = |text: &str| text.chars().all(|letter| letter.is_alphanumeric() || "-_.,/".contains(letter));
    let quote =
        |text: &String| if is_plain(text) { text.clone() } else { format!("'{}'", text.replace('\'', "'\\''")) };
    arguments.iter().map(quote).collect::<Vec<_>>().join(" ")
}

fn write_line(out: &mut dyn Write, line: &str) -> std::io::Result<()> {
    writeln!(out, "{}", line.replace(char::is_control, " "))
}

fn write_reading(out: &mut dyn Write, reading: &TableReading) -> std::io::Result<()> {
    let rows: Vec<String> = reading.header_rows.iter().map(usize::to_string).collect();
    let header = if rows.is_empty() { "No header".to_owned() } else { format!("Header in row {}", rows.join(", ")) };
    write_line(out, &format!("{header}. To state this reading: {}", quoted(&reading.flags)))?;
    match &reading.evidence[..] {
        [] => Ok(()),
        evidence => write_line(out, &format!("It is chosen since {}.", evidence.join("; "))),
    }
}

fn write_account(out: &mut dyn Write, kind: TableKind, account: &Account) -> std::io::Result<()> {
    write_line(out, &format!("{}: {}; read as {kind}", account.source, account.format))?;
    account.tables.iter().take(MOST_TABLES).try_for_each(|reading| write_reading(out, reading))?;
    let counts = USES.map(|(cell_use, name)| format!("{} {}", account.count(cell_use), name.replace('_', " ")));
    writeln!(out, "{} filled cells: {}", account.filled, counts.join(", "))?;
    let (lost, others): (Vec<_>, Vec<_>) =
        account.ranges.iter().partition(|range| range.cell_use == CellUse::PassedOver);
    let shown: Vec<_> = others.into_iter().take(MOST_RANGES).chain(lost.into_iter().take(MOST_RANGES)).collect();
    let unshown = account.ranges.len() - shown.len();
    ResultTable::new(&["cells", "count", "use", "detail"], shown, |&range| {
        vec![(&range.cells).into(), range.count.into(), range.cell_use.name().into(), (&range.detail).into()]
    })
    .write_text(out)?;
    if unshown > 0 {
        writeln!(out, "{unshown} more ranges are in --format json.")?;
    }
    writeln!(out)
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        let (listing, options) = (list_inputs(&self.inputs, &[]), self.columns.added_to(self.table.options()));
        let inspections: Vec<Inspection> =
            listing.inputs.par_iter().map(|input| inspect(input, self.kind, &options)).collect();
        let parts = || inspections.iter().map(|inspection| &inspection.tables);
        let curves: Vec<&Curve> = parts().flat_map(|tables| &tables.curves).collect();
        let notes: Vec<&String> = parts().flat_map(|tables| &tables.notes).chain(&listing.notes).collect();
        let failures: Vec<_> = parts().flat_map(|tables| &tables.failures).chain(&listing.failures).collect();
        console.notes(&notes);
        curves.iter().for_each(|curve| console.warn(curve.name(), curve.warnings()));
        console.fail_inputs(failures.iter().copied());

        let accounts = || inspections.iter().flat_map(|own| own.accounts.iter().map(|account| (own.kind, account)));
        let result = json!({
            "tables": parts().flat_map(|tables| &tables.reports).collect::<Vec<_>>(),
            "valves": curves.iter().map(|curve| describe(curve)).collect::<Vec<_>>(),
            "notes": notes,
            "failures": failures,
            "accounts": accounts().map(|(kind, account)| account_json(kind, account)).collect::<Vec<_>>(),
        });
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
        let table = ResultTable::new(&columns, curves.iter().copied(), |&curve| {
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
            accounts().try_for_each(|(kind, account)| write_account(out, kind, account))?;
            if curves.is_empty() { Ok(()) } else { table.write_text(out) }
        })
    }
}
