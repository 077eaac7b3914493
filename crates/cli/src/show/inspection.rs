use std::io::Result;

use valvefit_jobs::base::columns as column;
use valvefit_jobs::io::{Account, CellUse, ResultTable, TableKind, TableReading};
use valvefit_jobs::{Answer, InspectResult, Shell};

use crate::screen::Screen;

/// The table for people lists this many ranges of a sheet, and all that are passed over. JSON has every one.
const MOST_RANGES: usize = 60;
/// The same for the tables of a sheet.
const MOST_TABLES: usize = 10;

const USES: [(CellUse, &str); 4] = [
    (CellUse::Used, "used"),
    (CellUse::Label, "labels"),
    (CellUse::Attribute, "attributes"),
    (CellUse::PassedOver, "passed over"),
];

pub fn inspection(screen: &mut Screen, result: &InspectResult) -> Result<()> {
    result.accounts.iter().try_for_each(|(kind, account)| write_account(screen, *kind, account))?;
    screen.table(&result.table())?;
    result.pictures.iter().try_for_each(|path| screen.line(&format!("The page is drawn in {}", path.display())))
}

/// Arguments as a shell takes them.
fn quoted(arguments: &[String]) -> String {
    arguments.iter().map(|word| Shell::NATIVE.quote(word)).collect::<Vec<_>>().join(" ")
}

fn write_reading(screen: &mut Screen, reading: &TableReading) -> Result<()> {
    let rows: Vec<String> = reading.header_rows.iter().map(usize::to_string).collect();
    let header = if rows.is_empty() { "No header".to_owned() } else { format!("Header in row {}", rows.join(", ")) };
    screen.line(&format!("{header}. To state this reading: {}", quoted(&reading.flags)))?;
    match &reading.evidence[..] {
        [] => Ok(()),
        evidence => screen.line(&format!("It is chosen since {}.", evidence.join("; "))),
    }
}

fn write_account(screen: &mut Screen, kind: TableKind, account: &Account) -> Result<()> {
    screen.line(&format!("{}: {}; read as {kind}", account.source, account.format))?;
    account.tables.iter().take(MOST_TABLES).try_for_each(|reading| write_reading(screen, reading))?;
    let counts = USES.map(|(cell_use, name)| format!("{} {name}", account.count(cell_use)));
    screen.line(&format!("{} filled cells: {}", account.filled, counts.join(", ")))?;
    let (lost, others): (Vec<_>, Vec<_>) =
        account.ranges.iter().partition(|range| range.cell_use == CellUse::PassedOver);
    let shown: Vec<_> = others.into_iter().take(MOST_RANGES).chain(lost.into_iter().take(MOST_RANGES)).collect();
    let unshown = account.ranges.len() - shown.len();
    screen.table(&ResultTable::of([column::CELLS, column::COUNT, column::USE, column::DETAIL], shown, |&range| {
        vec![(&range.cells).into(), range.count.into(), range.cell_use.name().into(), (&range.detail).into()]
    }))?;
    if unshown > 0 {
        screen.line(&format!("{unshown} more ranges are in --format json."))?;
    }
    screen.line("")
}
