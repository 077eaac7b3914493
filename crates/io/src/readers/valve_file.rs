//! Reading one file as valves: the sheets of a workbook, or the tables of a document.

use std::sync::LazyLock;

use rayon::prelude::*;
use valvefit_base::{Severity, Value, say};

use super::Tables;
use super::curves::{
    Origin, Pile, Refusal, TableCurves, judged, may_be_of_valves, mentions_a_coefficient, read_table,
    starts_with_figures,
};
use crate::format::{Document, Sheet};
use crate::table::{Findings, Ledger, Table, find_tables, no_table, presume_one_table};
use crate::{Error, Failure, Input, Pages, Problem, ReadOptions};

/// A note names this many of a document's other tables.
const MOST_NAMED: usize = 4;

type Outcome = Result<TableCurves, Refusal>;

/// Reads the sheets of one file.
pub(super) struct FileReader<'a> {
    input: &'a Input,
    options: &'a ReadOptions,
    findings: &'a mut Findings,
    curves: Pile,
    /// All but the curves.
    tables: Tables,
    /// A label for each table, and the number of curves read up to its end.
    origins: Vec<(String, usize)>,
    /// The tables that are no valve tables. They are a fault only in a file that has no other.
    foreign: Vec<Error>,
}

impl<'a> FileReader<'a> {
    pub fn new(input: &'a Input, options: &'a ReadOptions, findings: &'a mut Findings) -> Self {
        let (curves, tables) = Default::default();
        Self { input, options, findings, curves, tables, origins: Vec::new(), foreign: Vec::new() }
    }

    pub fn read(mut self, sheets: Vec<Sheet>) -> Tables {
        for sheet in sheets {
            match self.read_sheet(&sheet, &|outcome, _| outcome) {
                Ok(ledgers) => self.findings.close(&sheet, ledgers),
                Err(error) => self.tables.failures.push(error.into()),
            }
        }
        let (name, foreign) = (self.input.name(), std::mem::take(&mut self.foreign));
        let is_a_summary = |error: &Error| error.cause() == say::is_a_summary();
        if self.input.is_listed() && self.curves.is_empty() && foreign.iter().any(is_a_summary) {
            self.findings.notes.add(name, say::summary_passed_over());
        } else if self.curves.is_empty() && !self.options.is_for_the_rest() {
            let failures = &mut self.tables.failures;
            failures.extend(foreign.into_iter().map(Failure::from));
            failures.extend(failures.is_empty().then(|| no_table().in_file(name).into()));
        } else {
            foreign.iter().for_each(|error| self.pass_over(error));
        }
        self.finish()
    }

    /// Reads the tables of valves, and names the others and the pages that could not be read.
    pub fn read_document(mut self, document: Document) -> Tables {
        let Document { sheets, mut warnings, faults, mut pages_with_charts, is_a_report } = document;
        let (input, options, name) = (self.input, self.options, self.input.name());
        if is_a_report && input.is_listed() {
            self.findings.notes.add(name, say::report_passed_over());
            return self.finish();
        }
        let gives_valves = |sheet: &Sheet| {
            let tables = find_tables(sheet, options).unwrap_or_default();
            let read = |table: &Table| {
                judged(read_table(table, options, &Origin::of(table, &tables, input)), table, options, || false)
            };
            tables.iter().any(|table| read(table).is_ok_and(|read| !read.curves.is_empty()))
        };
        let others_say =
            LazyLock::new(|| sheets.iter().filter(|sheet| mentions_a_coefficient(sheet)).any(gives_valves));
        // A web page that a program has saved as a workbook is one table, and is read as any sheet is.
        let is_only_a_table = matches!(&sheets[..], [only] if only.printed.as_ref().is_some_and(|own| own.places.is_empty()))
            && !input.is_listed();
        let judge = |outcome, table: &Table| {
            if is_only_a_table { outcome } else { judged(outcome, table, options, || *others_say) }
        };
        let (mut others, mut follows_valves) = (Vec::new(), false);
        for sheet in &sheets {
            let before = (self.origins.len(), self.tables.failures.len());
            let ledgers = self.read_sheet(sheet, &judge).unwrap_or_else(|error| {
                self.tables.failures.extend(may_be_of_valves(sheet).then(|| error.into()));
                Vec::new()
            });
            self.findings.close(sheet, ledgers);
            let is_of_valves = before != (self.origins.len(), self.tables.failures.len());
            let places = || sheet.printed.iter().flat_map(|printed| &printed.places);
            pages_with_charts.retain(|&page| !is_of_valves || places().all(|place| place.page != page));
            for error in std::mem::take(&mut self.foreign) {
                match () {
                    _ if is_only_a_table && !is_of_valves || options.sheet.is_some() => {
                        self.tables.failures.push(error.into())
                    }
                    _ if is_of_valves => self.pass_over(&error),
                    _ if error.cause() == say::only_this_table_lacks_a_unit() => {
                        let warning = say::table_passed_over(error.row().unwrap_or(1), error.cause());
                        self.findings.notes.warn(error.file(), warning.with_severity(Severity::Warning));
                    }
                    _ => {}
                }
            }
            if std::mem::replace(&mut follows_valves, is_of_valves) && !is_of_valves && starts_with_figures(sheet) {
                self.findings.notes.warn(&sheet.source, say::figures_lack_a_header());
            }
            others.extend(sheet.name.as_deref().filter(|_| !is_of_valves && !sheet.text.is_empty()));
        }
        let charts = Pages::of(&pages_with_charts).to_string();
        warnings.extend(
            (!pages_with_charts.is_empty()).then(|| say::page_has_only_a_chart(pages_with_charts.len(), charts)),
        );
        self.tables.failures.extend(faults.into_iter().map(|fault| fault.in_file(name).into()));
        let has_nothing = self.curves.is_empty() && self.tables.failures.is_empty();
        // A folder may hold a maker's manuals beside its data sheets.
        let is_a_fault = has_nothing && !input.is_listed() && !options.is_for_the_rest();
        if is_a_fault {
            let cause = if others.is_empty() && !warnings.is_empty() {
                warnings.remove(0)
            } else {
                say::no_table_of_valves(others.len())
            };
            self.tables.failures.push(Error::new(Problem::Format, cause).in_file(name).into());
        } else if has_nothing && !options.is_for_the_rest() {
            self.findings.notes.add(name, say::no_table_of_valves(others.len()));
        } else if !others.is_empty() {
            let named = others.iter().take(MOST_NAMED).map(|name| format!("[{name}]"));
            self.findings
                .notes
                .add(name, say::other_tables_passed_over(others.len(), Value::list(named, others.len())));
        }
        warnings.into_iter().for_each(|warning| self.findings.notes.warn(name, warning));
        self.finish()
    }

    fn pass_over(&mut self, error: &Error) {
        self.findings.notes.pass_over_table(error.file(), error.row().unwrap_or(1), error.cause());
    }

    fn finish(self) -> Tables {
        let Self { curves, mut tables, origins, .. } = self;
        tables.curves = curves.into_vec();
        if origins.len() > 1 {
            tables.tell_apart(&origins);
        }
        tables
    }

    fn read_sheet(
        &mut self,
        sheet: &Sheet,
        judge: &(dyn Fn(Outcome, &Table) -> Outcome + Sync),
    ) -> Result<Vec<Ledger>, Error> {
        if let Some(table) = presume_one_table(sheet, self.options) {
            let origin = Origin::of(&table, std::slice::from_ref(&table), self.input);
            let read =
                read_table(&table, self.options, &origin).ok().filter(|read| read.ledger.exceptions.is_unbroken());
            if let Some(read) = read {
                return Ok(vec![self.add(read, origin.fallback_name)]);
            }
        }
        let tables = find_tables(sheet, self.options)?;
        let read_one = |table: &Table| {
            let origin = Origin::of(table, &tables, self.input);
            (judge(read_table(table, self.options, &origin), table), origin.fallback_name)
        };
        let outcomes: Vec<_> = tables.par_iter().map(read_one).collect();
        let ledger = |(table, (outcome, name))| match outcome {
            Ok(read) => self.add(read, name),
            Err(refusal) => self.refuse(table, refusal),
        };
        Ok(tables.iter().zip(outcomes).map(ledger).collect())
    }

    fn add(&mut self, read: TableCurves, label: String) -> Ledger {
        self.curves.append(read.curves);
        self.tables.failures.extend(read.failures.into_iter().map(Failure::from));
        self.tables.reports.push(read.report);
        self.findings.notes.append(read.notes);
        self.origins.push((label, self.curves.len()));
        read.ledger
    }

    fn refuse(&mut self, table: &Table, Refusal { error, is_foreign }: Refusal) -> Ledger {
        let (ledger, row) = (Ledger::refused(table, error.cause()), error.row().unwrap_or(table.heading_row()));
        let error = error.at_row(row).in_file(&table.sheet.source);
        if is_foreign {
            self.foreign.push(error);
        } else {
            self.tables.failures.push(error.into());
        }
        ledger
    }
}
