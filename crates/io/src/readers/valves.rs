//! Reading many inputs as valves.

use rayon::prelude::*;
use valvefit_characterization::{Curve, FitOptions, Valve, fit_all};

use super::curves::{Refusal, TableCurves, TableReport, read_table};
use crate::format::{Content, Sheet, open};
use crate::notes::Notes;
use crate::output::Catalogue;
use crate::output::names::{means, unknown};
use crate::table::{Findings, Ledger, Table, find_tables, no_table, presume_one_table};
use crate::{Error, Failure, Input, ReadOptions, ValueKind};

/// What some inputs hold, before fitting.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Tables {
    /// The curves of the tables, in input order.
    pub curves: Vec<Curve>,
    /// The valves of saved catalogues, each with the number of curves that came before it.
    saved: Vec<(usize, Valve)>,
    /// The files and valves that could not be read.
    pub failures: Vec<Failure>,
    /// What was assumed or passed over in a file as a whole, with the assumptions first.
    pub notes: Vec<String>,
    /// How each table was understood.
    pub reports: Vec<TableReport>,
}

/// Reads tables and saved catalogues on all threads. One bad file or valve never stops the rest.
///
/// `progress` is called, from any thread, with the number of inputs that have just been read.
pub fn read_valves(inputs: &[Input], options: &ReadOptions, progress: impl Fn(usize) + Sync) -> Tables {
    let read_one = |input: &Input| {
        let mut findings = Findings::default();
        let tables = read(input, options, &mut findings);
        progress(1);
        (tables, findings.notes)
    };
    let mut parts = inputs.par_iter().map(read_one).collect::<Vec<_>>().into_iter();
    let (mut all, mut notes): (Tables, Notes) = parts.next().unwrap_or_default();
    for (part, own_notes) in parts {
        all.append(part);
        notes.append(own_notes);
    }
    Tables { notes: notes.into_vec(), ..all }
}

/// Reads one input. Its notes go to `findings`.
pub(super) fn read(input: &Input, options: &ReadOptions, findings: &mut Findings) -> Tables {
    let outcome = open(input, options, &mut findings.notes).and_then(|content| match content {
        Content::Sheets(sheets) => Ok(FileReader::new(input, options, findings).read(&sheets)),
        Content::Json(text) => read_catalogue(&text, input, options, &mut findings.notes),
    });
    outcome.unwrap_or_else(|error| Tables { failures: vec![error.in_file(input.name()).into()], ..Tables::default() })
}

fn read_catalogue(text: &str, input: &Input, options: &ReadOptions, notes: &mut Notes) -> Result<Tables, Error> {
    let (valves, failures) = Catalogue::from_json(text)?.into_parts();
    if !failures.is_empty() {
        notes
            .add(input.name(), format!("the catalogue lacks {} input(s) that failed when it was made", failures.len()));
    }
    let unit = options.coefficient.filter(|&kind| kind != ValueKind::Zeta).map(ValueKind::unit);
    let saved = valves.into_iter().map(|valve| (0, unit.into_iter().fold(valve, Valve::assuming))).collect();
    Ok(Tables { saved, ..Tables::default() })
}

/// Reads the sheets of one file.
struct FileReader<'a> {
    input: &'a Input,
    options: &'a ReadOptions,
    findings: &'a mut Findings,
    tables: Tables,
    /// A label for each table, and the number of curves read up to its end.
    origins: Vec<(String, usize)>,
    /// The tables that are no valve tables. They are a fault only in a file that has no other.
    foreign: Vec<Error>,
}

impl<'a> FileReader<'a> {
    fn new(input: &'a Input, options: &'a ReadOptions, findings: &'a mut Findings) -> Self {
        Self { input, options, findings, tables: Tables::default(), origins: Vec::new(), foreign: Vec::new() }
    }

    fn read(mut self, sheets: &[Sheet]) -> Tables {
        for sheet in sheets {
            match self.read_sheet(sheet) {
                Ok(ledgers) => self.findings.close(sheet, ledgers),
                Err(error) => self.tables.failures.push(error.into()),
            }
        }
        let Self { mut tables, origins, foreign, findings, input, .. } = self;
        if tables.curves.is_empty() {
            tables.failures.extend(foreign.into_iter().map(Failure::from));
            tables.failures.extend(tables.failures.is_empty().then(|| no_table().in_file(input.name()).into()));
        } else {
            foreign.iter().for_each(|error| {
                findings.notes.pass_over_table(error.file(), error.row().unwrap_or(1), error.cause())
            });
        }
        if origins.len() > 1 {
            tables.tell_apart(&origins);
        }
        tables
    }

    fn read_sheet(&mut self, sheet: &Sheet) -> Result<Vec<Ledger>, Error> {
        if let Some(table) = presume_one_table(sheet, self.options) {
            let name = table.fallback_name(1, self.input);
            let read = read_table(&table, self.options, &name).ok().filter(|read| read.ledger.exceptions.is_unbroken());
            if let Some(read) = read {
                return Ok(vec![self.add(read, name)]);
            }
        }
        let tables = find_tables(sheet, self.options)?;
        let read_one = |table: &Table| {
            let name = table.fallback_name(tables.len(), self.input);
            (read_table(table, self.options, &name), name)
        };
        let outcomes: Vec<_> = tables.par_iter().map(read_one).collect();
        let ledger = |(table, (outcome, name))| match outcome {
            Ok(read) => self.add(read, name),
            Err(refusal) => self.refuse(table, refusal),
        };
        Ok(tables.iter().zip(outcomes).map(ledger).collect())
    }

    fn add(&mut self, read: TableCurves, label: String) -> Ledger {
        let failures = read.failures.into_iter().map(Failure::from).collect();
        self.tables.append(Tables { curves: read.curves, failures, reports: vec![read.report], ..Tables::default() });
        self.findings.notes.append(read.notes);
        self.origins.push((label, self.tables.curves.len()));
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

impl Tables {
    fn append(&mut self, later: Self) {
        self.saved.extend(later.saved.into_iter().map(|(before, valve)| (self.curves.len() + before, valve)));
        if self.curves.is_empty() {
            self.curves = later.curves;
        } else {
            self.curves.extend(later.curves);
        }
        self.failures.extend(later.failures);
        self.notes.extend(later.notes);
        self.reports.extend(later.reports);
    }

    /// Where tables of one file use the same name, puts the table's label before it.
    fn tell_apart(&mut self, origins: &[(String, usize)]) {
        let mut counts: foldhash::HashMap<String, usize> = foldhash::HashMap::default();
        self.curves.iter().for_each(|curve| *counts.entry(curve.name().to_owned()).or_default() += 1);
        let mut used: foldhash::HashMap<String, usize> = foldhash::HashMap::default();
        let rename = |(index, curve): (usize, Curve)| {
            if counts[curve.name()] == 1 {
                return curve;
            }
            let label = &origins[origins.partition_point(|origin| origin.1 <= index)].0;
            let name = if label == curve.name() { label.clone() } else { format!("{label} {}", curve.name()) };
            let count = used.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            curve.with_name(if *count > 1 { format!("{name} ({count})") } else { name })
        };
        self.curves = std::mem::take(&mut self.curves).into_iter().enumerate().map(rename).collect();
    }

    /// Drops the curves, saved valves and failures of all valves but these. An unknown name is an error, and drops nothing.
    pub fn keep_only(&mut self, names: &[String]) -> Result<(), Error> {
        let curves = || self.curves.iter().chain(self.saved.iter().map(|saved| saved.1.curve()));
        let failed = || self.failures.iter().filter_map(|failure| Some((failure.source.as_str(), failure.valve()?)));
        let known = || curves().map(|curve| (curve.source(), curve.name())).chain(failed());
        if let Some(name) = names.iter().find(|given| !known().any(|(source, name)| means(given, source, name))) {
            return Err(unknown(name, known().map(|own| own.1)));
        }
        let is_named = |source: &str, name: &str| names.iter().any(|given| means(given, source, name));
        self.curves.retain(|curve| is_named(curve.source(), curve.name()));
        self.saved.retain(|(_, valve)| is_named(valve.curve().source(), valve.name()));
        self.failures.retain(|failure| failure.valve().is_none_or(|name| is_named(&failure.source, name)));
        Ok(())
    }

    /// Turns the valves of saved catalogues back into curves, so that [`Tables::fit`] fits them anew.
    #[must_use]
    pub fn unfitted(mut self) -> Self {
        let saved = std::mem::take(&mut self.saved).into_iter().map(|(before, valve)| (before, valve.into_curve()));
        self.curves = interleave(std::mem::take(&mut self.curves), saved.collect());
        self
    }

    /// Fits the curves. The valves of saved catalogues keep their models, and their place in the order.
    pub fn fit(mut self, options: &FitOptions, progress: impl Fn(usize) + Sync) -> Catalogue {
        let fitted = interleave(
            fit_all(self.curves, options, progress),
            self.saved.into_iter().map(|(before, valve)| (before, Ok(valve))).collect(),
        );
        let valves = fitted
            .into_iter()
            .filter_map(|valve| valve.map_err(|rejected| self.failures.push(rejected.into())).ok())
            .collect();
        Catalogue::new(valves, self.failures)
    }
}

/// Puts each of `extra` after as many of `items` as it says.
fn interleave<T>(items: Vec<T>, extra: Vec<(usize, T)>) -> Vec<T> {
    if extra.is_empty() {
        return items;
    }
    let mut all = Vec::with_capacity(items.len() + extra.len());
    let (mut items, mut taken) = (items.into_iter(), 0);
    for (before, item) in extra {
        all.extend(items.by_ref().take(before.saturating_sub(taken)));
        all.push(item);
        taken = before;
    }
    all.extend(items);
    all
}
