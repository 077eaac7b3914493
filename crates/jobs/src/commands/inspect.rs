use std::io::Write;
use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::json;
use valvefit_base::columns as column;
use valvefit_characterization::Curve;
use valvefit_io::{Account, CellUse, Failure, ResultTable, TableKind, TableReport, inspect, marked_pages};
use valvefit_report::marked_page_png;

use crate::error::{Outcome, usage};
use crate::journal::Subject;
use crate::request::{IDENTITY, identity_values, write_pretty};
use crate::settings::keyword;
use crate::source::{ends_in, list};
use crate::{Answer, ColumnSettings, Journal, Request, Source, TableSettings};

const USES: [(CellUse, &str); 4] = [
    (CellUse::Used, "used"),
    (CellUse::Label, "labels"),
    (CellUse::Attribute, "attributes"),
    (CellUse::PassedOver, "passed_over"),
];

/// Show how files are understood, without fitting them
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct InspectRequest {
    /// Tables or saved catalogues: files, folders, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<Source>,
    /// What the tables hold [default: found from their headers]
    #[arg(long = "as", value_name = "KIND", value_parser = keyword::<TableKind>(TableKind::NAMES))]
    pub kind: Option<TableKind>,
    /// Draw a PDF's page with the use of each cell over it, as .png; several pages get their numbers in the name
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// What a table of valves leaves unsaid.
    #[command(flatten)]
    pub table: TableSettings,
    /// The columns of a log sheet, a schedule or pipe readings.
    #[command(flatten)]
    pub columns: ColumnSettings,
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
        "maker": curve.identity().maker(),
        "series": curve.identity().series(),
        "dn": curve.identity().dn(),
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

/// How the inputs were understood.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InspectResult {
    /// The tables of valves.
    pub tables: Vec<TableReport>,
    /// Their curves.
    pub curves: Vec<Curve>,
    /// What was assumed or passed over.
    pub notes: Vec<String>,
    /// What could not be read.
    pub failures: Vec<Failure>,
    /// Each sheet's account, and what it was read as.
    pub accounts: Vec<(TableKind, Account)>,
    /// The pictures of pages that were saved.
    pub pictures: Vec<PathBuf>,
}

impl Request for InspectRequest {
    const NAME: &'static str = "inspect";
    type Output = InspectResult;

    fn run(&self, journal: &mut Journal) -> Outcome<InspectResult> {
        let (listing, options) =
            (list(&self.inputs, self.output.as_slice())?, self.columns.added_to(self.table.options()));
        if self.output.as_ref().is_some_and(|output| !ends_in(output, "png") || listing.inputs.len() != 1) {
            return Err(usage("the output is a .png file, and shows the pages of one PDF"));
        }
        let mut result = InspectResult::default();
        for inspection in listing.inputs.par_iter().map(|input| inspect(input, self.kind, &options)).collect::<Vec<_>>()
        {
            if let Some(output) = &self.output {
                let pages = marked_pages(&listing.inputs[0], &options, &inspection.accounts)?;
                result.pictures = journal.save_pages(&pages, output, |page| page.number, marked_page_png)?;
            }
            result.tables.extend(inspection.tables.reports);
            result.curves.extend(inspection.tables.curves);
            result.notes.extend(inspection.tables.notes);
            journal.tell(inspection.tables.diagnostics);
            result.failures.extend(inspection.tables.failures);
            result.accounts.extend(inspection.accounts.into_iter().map(|account| (inspection.kind, account)));
        }
        result.notes.extend(listing.notes);
        result.failures.extend(listing.failures);
        journal.tell(listing.diagnostics);
        result.curves.iter().for_each(|curve| journal.warn(Subject::Valve(curve.identity()), curve.warnings()));
        journal.fail_inputs(&result.failures);
        Ok(result)
    }
}

impl Answer for InspectResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let result = json!({
            "tables": self.tables,
            "valves": self.curves.iter().map(describe).collect::<Vec<_>>(),
            "notes": self.notes,
            "pictures": self.pictures,
            "failures": self.failures,
            "accounts": self.accounts.iter().map(|(kind, account)| account_json(*kind, account)).collect::<Vec<_>>(),
        });
        write_pretty(out, &result)
    }

    fn table(&self) -> ResultTable<'_> {
        let columns = [
            column::NAME,
            column::POINTS,
            column::OPENING_MIN,
            column::OPENING_MAX,
            column::OPENING_UNIT,
            column::LARGEST_VALUE,
            column::COEFFICIENT_UNIT,
            column::FACTORS,
        ];
        ResultTable::of(columns.into_iter().chain(IDENTITY), &self.curves, |&curve| {
            let outline = [
                curve.name().into(),
                curve.values().len().into(),
                curve.range().0.into(),
                curve.range().1.into(),
                curve.opening_unit().name().into(),
                curve.values().iter().copied().reduce(f64::max).into(),
                curve.coefficient_unit().name().into(),
                curve.factors().map(|factor| factor.name()).collect::<Vec<_>>().join(" ").into(),
            ];
            outline.into_iter().chain(identity_values(curve.identity())).collect()
        })
    }
}
