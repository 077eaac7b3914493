use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Serialize;
use valvefit_base::{Column, columns as column};
use valvefit_characterization::{Series, SeriesSize, Terms, fit_series};
use valvefit_io::{CsvStyle, Failure, Input, ResultTable, Value, offered_corrections};
use valvefit_report::{SeriesCode, series_code};

use crate::error::{Outcome, nothing, usage};
use crate::journal::Subject;
use crate::request::write_pretty;
use crate::source::{check_outputs, ends_in};
use crate::{Answer, CsvSettings, DocumentSettings, Journal, Request, ValveSettings};

const CODE: [(&str, SeriesCode); 3] =
    [("py", SeriesCode::Python), ("c", SeriesCode::C), ("js", SeriesCode::JavaScript)];

/// The columns before the coefficients.
const FIXED: usize = 15;
const COLUMNS: [Column; FIXED] = [
    column::MAKER,
    column::SERIES,
    column::NAME,
    column::DN,
    column::CLASS,
    column::KVS,
    column::COEFFICIENT_UNIT,
    column::OPENING_MIN,
    column::OPENING_MAX,
    column::OPENING_UNIT,
    column::WORST_POINT_PERCENT,
    column::BETWEEN_POINTS_PERCENT,
    column::KVS_ERROR_PERCENT,
    column::FORMULA,
    column::WARNINGS,
];

/// One short formula for all the sizes of a series
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct SeriesRequest {
    /// Save the catalogue page (.html, .tex), a live workbook (.xlsx), the table (.csv) or code (.py, .c, .js); may be given more than once
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
    /// What heads its documents.
    #[command(flatten)]
    pub document: DocumentSettings,
    /// How CSV is written.
    #[command(flatten)]
    pub csv: CsvSettings,
}

/// The formulas of the series.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SeriesResult {
    /// In the order in which they were read.
    pub series: Vec<Series>,
    /// The files and sizes that have no formula.
    pub failures: Vec<Failure>,
}

/// A size that could not be read has no series of its own, but belongs to that of its file if there is only one.
fn name_in_its_series(all: &mut [Series], failure: &Failure) {
    let is_of_the_file =
        |series: &&mut Series| series.sizes.iter().any(|size| size.valve.curve().source() == failure.source);
    if let [only] = &mut all.iter_mut().filter(is_of_the_file).collect::<Vec<_>>()[..] {
        only.not_followed.extend(failure.diagnostic().place().valve.as_deref().map(str::to_owned));
    }
}

impl SeriesRequest {
    fn save(&self, journal: &Journal, result: &SeriesResult, path: &Path) -> Outcome {
        let (document, all) = (self.document.document(), &result.series);
        match CODE.iter().find(|code| ends_in(path, code.0)) {
            Some(&(_, code)) => journal.save(path, series_code(all, code)?),
            None if ends_in(path, "html") => {
                let failures: Vec<String> = result.failures.iter().map(Failure::for_a_reader).collect();
                journal.save(path, document.series_page(all, &failures)?)
            }
            None if ends_in(path, "tex") => journal.save(path, document.series_latex(all)?),
            None if ends_in(path, "xlsx") => journal.save(path, document.series_workbook(all)?),
            None => self.csv.save(journal, &result.table(), path),
        }
    }
}

impl Request for SeriesRequest {
    const NAME: &'static str = "series";
    type Output = SeriesResult;

    fn csv_style(&self) -> CsvStyle {
        self.csv.style()
    }

    fn run(&self, journal: &mut Journal) -> Outcome<SeriesResult> {
        check_outputs(&self.output, &["html", "tex", "py", "c", "js"])?;
        let fitting = self.valves.fitting()?;
        let options = fitting.options()?.terms(fitting.terms.unwrap_or(Terms::Fewest));
        options.validate().map_err(usage)?;
        let listing = self.valves.list(journal, &self.output)?;
        let tables = self.valves.read(journal, &listing).unfitted();
        let (mut series, rejected) = fit_series(&tables.curves, &options);
        tables.failures.iter().for_each(|failure| name_in_its_series(&mut series, failure));
        let failures: Vec<Failure> =
            tables.failures.into_iter().chain(rejected.into_iter().map(Failure::from)).collect();
        journal.fail_inputs(&failures);
        if series.is_empty() {
            return Err(nothing("there is no series to give a formula"));
        }
        for size in series.iter().flat_map(|series| &series.sizes) {
            journal.warn(Subject::Valve(size.valve.identity()), &size.warnings);
        }
        if listing.inputs.iter().any(Input::is_in_a_project) {
            journal.offer_corrections(
                series.iter().flat_map(|own| &own.sizes).flat_map(|size| offered_corrections(&size.valve)).collect(),
            );
        }
        let result = SeriesResult { series, failures };
        journal.save_each(&self.output, |journal, path| self.save(journal, &result, path))?;
        Ok(result)
    }
}

fn row<'a>(series: &'a Series, size: &'a SeriesSize, names: &[String]) -> Vec<Value<'a>> {
    let fixed: [Value; FIXED] = [
        series.maker.as_ref().into(),
        (&series.name).into(),
        (&size.name).into(),
        size.dn.into(),
        size.class.name().into(),
        size.kvs.into(),
        series.coefficient_unit.name().into(),
        size.range.0.into(),
        size.range.1.into(),
        series.opening_unit.name().into(),
        (100.0 * size.worst_point).into(),
        (100.0 * size.between_points).into(),
        size.kvs_error.map(|error| 100.0 * error).into(),
        (&series.formula).into(),
        size.warnings.as_slice().into(),
    ];
    let coefficient = |name: &String| size.coefficients.iter().find(|own| own.0 == *name).map(|own| own.1).into();
    fixed.into_iter().chain(names.iter().map(coefficient)).collect()
}

impl Answer for SeriesResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let mut names: Vec<String> = self.series.iter().flat_map(|series| series.form.names()).collect();
        // So a2 comes before a10.
        names.sort_by_key(|name| (name.chars().next(), name.len(), name.clone()));
        names.dedup();
        let columns: Vec<Column> = COLUMNS.into_iter().chain(names.iter().map(Column::headed)).collect();
        let sizes = self.series.iter().flat_map(|series| series.sizes.iter().map(move |size| (series, size)));
        ResultTable::of(columns, sizes, move |&(series, size)| row(series, size, &names))
    }
}
