//! Reading many inputs as valves.

use std::convert::Infallible;

use rayon::prelude::*;
use valvefit_characterization::{Curve, FitOptions, Valve, fit_all};

use super::curves::{Pile, Refusal, TableCurves, TableReport, read_table};
use crate::format::{Content, Sheet, open};
use crate::notes::Notes;
use crate::output::names::{means, unknown};
use crate::output::{Catalogue, Summary};
use crate::table::{Findings, Ledger, Table, find_tables, no_table, presume_one_table};
use crate::{Error, Failure, Input, ReadOptions, ValueKind};

/// So many valves keep all threads busy, and take only a few megabytes.
const PIECE: usize = 4096;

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
        Content::Sheets(sheets) => Ok(FileReader::new(input, options, findings).read(sheets)),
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
    curves: Pile,
    /// All but the curves.
    tables: Tables,
    /// A label for each table, and the number of curves read up to its end.
    origins: Vec<(String, usize)>,
    /// The tables that are no valve tables. They are a fault only in a file that has no other.
    foreign: Vec<Error>,
}

impl<'a> FileReader<'a> {
    fn new(input: &'a Input, options: &'a ReadOptions, findings: &'a mut Findings) -> Self {
        let (curves, tables) = Default::default();
        Self { input, options, findings, curves, tables, origins: Vec::new(), foreign: Vec::new() }
    }

    fn read(mut self, sheets: Vec<Sheet>) -> Tables {
        for sheet in sheets {
            match self.read_sheet(&sheet) {
                Ok(ledgers) => self.findings.close(&sheet, ledgers),
                Err(error) => self.tables.failures.push(error.into()),
            }
        }
        let Self { curves, mut tables, origins, foreign, findings, input, .. } = self;
        tables.curves = curves.into_vec();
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
        self.saved.iter_mut().for_each(|(before, _)| *before = self.curves.len().min(*before));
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
    pub fn fit(self, options: &FitOptions, progress: impl Fn(usize) + Sync) -> Catalogue {
        let mut valves = Vec::with_capacity(self.curves.len() + self.saved.len());
        let Ok(failures) = self.fit_in_pieces(options, progress, |piece| {
            valves.extend(piece);
            Ok::<_, Infallible>(())
        });
        Catalogue::new(valves, failures)
    }

    /// Fits as [`Tables::fit`] does, but hands the valves over a few thousand at a time. Gives the failures.
    pub fn fit_in_pieces<E>(
        self,
        options: &FitOptions,
        progress: impl Fn(usize) + Sync,
        mut take: impl FnMut(Vec<Valve>) -> Result<(), E>,
    ) -> Result<Vec<Failure>, E> {
        let Self { curves, saved, mut failures, .. } = self;
        let (mut curves, mut saved, mut done) = (curves.into_iter(), saved.into_iter().peekable(), 0);
        let mut next_piece = || {
            let own: Vec<Curve> = curves.by_ref().take(PIECE).collect();
            let (start, end) = (done, done + own.len());
            done = end;
            let among = std::iter::from_fn(|| saved.next_if(|(before, _)| *before <= end));
            let among = among.map(|(before, valve)| (before - start, Ok(valve))).collect();
            interleave(fit_all(own, options, &progress), among)
        };
        let mut ready = next_piece();
        while !ready.is_empty() {
            let fitted = std::mem::take(&mut ready).into_iter();
            // The next piece is fitted while this one is taken.
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| ready = next_piece());
                take(fitted.filter_map(|own| own.map_err(|rejected| failures.push(rejected.into())).ok()).collect())
            })?;
        }
        Ok(failures)
    }

    /// The summary that these valves will have.
    pub fn summary(&self) -> Summary {
        let saved = self.saved.iter().map(|(before, valve)| (*before, valve.curve())).collect();
        Summary::of(&interleave(self.curves.iter().collect(), saved))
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
