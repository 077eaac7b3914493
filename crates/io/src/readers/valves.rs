//! Reading many inputs as valves.

use std::sync::Arc;

use rayon::prelude::*;
use valvefit_base::{Code, Diagnostic, Identity, Value, file_name, say};
use valvefit_characterization::{Curve, FitOptions, Valve, possible_replacements, warn_across_sizes};

use super::curves::TableReport;
use super::valve_file::FileReader;
use crate::format::{Content, open};
use crate::notes::Notes;
use crate::output::names::{means, unknown};
use crate::output::{Catalogue, Summary};
use crate::table::Findings;
use crate::{Error, Failure, Input, ReadOptions, ValueKind, ValveName};

/// What some inputs hold, before fitting.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Tables {
    /// The curves of the tables, in input order.
    pub curves: Vec<Curve>,
    /// The valves of saved catalogues, each with the number of curves that came before it.
    pub(super) saved: Vec<(usize, Valve)>,
    /// The files and valves that could not be read.
    pub failures: Vec<Failure>,
    /// What was assumed or passed over in a file as a whole, with the assumptions first.
    pub notes: Vec<String>,
    /// The same as diagnostics.
    pub diagnostics: Vec<Diagnostic>,
    /// How each table was understood.
    pub reports: Vec<TableReport>,
    /// Whether the curves have their warnings from the other sizes of their series, of which some may be gone.
    pub(super) are_sizes_compared: bool,
}

/// Reads tables and saved catalogues on all threads. One bad file or valve never stops the rest.
///
/// The inputs of a project become one catalogue, with its corrections.
///
/// `progress` is called, from any thread, with the number of inputs that have just been read.
pub fn read_valves(inputs: &[Input], options: &ReadOptions, progress: impl Fn(usize) + Sync) -> Tables {
    assembled(inputs, read_each(inputs, options, &progress))
}

/// What each input gives by itself.
pub(super) fn read_each(
    inputs: &[Input],
    options: &ReadOptions,
    progress: &(dyn Fn(usize) + Sync),
) -> Vec<(Tables, Notes)> {
    let read_one = |input: &Input| {
        let mut findings = Findings::default();
        let tables = read(input, options, &mut findings);
        progress(1);
        (tables, findings.notes)
    };
    inputs.par_iter().map(read_one).collect()
}

/// `parts` has what each input gave.
pub(super) fn assembled(inputs: &[Input], mut parts: Vec<(Tables, Notes)>) -> Tables {
    if inputs.len() > 1 && parts.iter().any(|(tables, _)| !tables.saved.is_empty()) {
        question_saved_valves(inputs, &mut parts);
    }
    let (mut parts, mut catalogues) = (parts.into_iter(), Vec::new());
    let project = |input: &Input| input.corrections().map(Arc::as_ptr);
    for group in inputs.chunk_by(|one, other| project(one) == project(other)) {
        let (mut tables, mut notes) = joined(parts.by_ref().take(group.len()));
        if let Some(corrections) = group[0].corrections() {
            tables = tables.unfitted();
            corrections.apply(&mut tables.curves, &mut tables.failures, &mut notes);
        }
        catalogues.push((tables, notes));
    }
    let (mut all, notes) = joined(catalogues.into_iter());
    all.set_notes(notes);
    all
}

fn joined(mut parts: impl Iterator<Item = (Tables, Notes)>) -> (Tables, Notes) {
    let (mut all, mut notes) = parts.next().unwrap_or_default();
    for (part, more_notes) in parts {
        all.append(part);
        notes.append(more_notes);
    }
    (all, notes)
}

/// Finds the saved valves whose tables are among the inputs too. Those of a catalogue that was only found in a
/// folder are left out, since the tables are the newer. `parts` has what each input gave.
fn question_saved_valves(inputs: &[Input], parts: &mut [(Tables, Notes)]) {
    let key = |curve: &Curve| (file_name(curve.source()).to_owned(), curve.name().to_owned());
    let read: foldhash::HashSet<_> = parts.iter().flat_map(|(tables, _)| &tables.curves).map(key).collect();
    let is_read = |(_, valve): &(usize, Valve)| read.contains(&key(valve.curve()));
    for (input, (tables, notes)) in inputs.iter().zip(parts) {
        let mut repeated = tables.saved.iter().filter(|saved| is_read(saved));
        let Some((_, first)) = repeated.next() else { continue };
        let (table, count) = (first.curve().source().to_owned(), 1 + repeated.count());
        if input.is_listed() {
            tables.saved.retain(|saved| !is_read(saved));
            notes.add(input.name(), say::saved_valves_passed_over(count, table));
        } else {
            notes.add(input.name(), say::saved_valves_repeat(count, table));
        }
    }
}

/// Reads one input. Its notes go to `findings`.
pub(super) fn read(input: &Input, options: &ReadOptions, findings: &mut Findings) -> Tables {
    let options = &*input.options(options);
    let outcome = if options.chart.is_given() {
        read_charts(input, options, findings)
    } else {
        read_tables(input, options, findings)
    };
    outcome.unwrap_or_else(|error| Tables { failures: vec![error.in_file(input.name()).into()], ..Tables::default() })
}

fn read_charts(input: &Input, options: &ReadOptions, findings: &mut Findings) -> Result<Tables, Error> {
    let (sheets, failures) = crate::charts::sheets(input, options, &mut findings.notes)?;
    // The other options are spent on the chart, and its points say all the rest.
    let of_points =
        ReadOptions { full_travel: options.full_travel, size_unit: options.size_unit, ..ReadOptions::default() };
    let mut tables =
        if sheets.is_empty() { Tables::default() } else { FileReader::new(input, &of_points, findings).read(sheets) };
    tables.failures.extend(failures);
    Ok(tables)
}

fn read_tables(input: &Input, options: &ReadOptions, findings: &mut Findings) -> Result<Tables, Error> {
    match open(input, options, &mut findings.notes)? {
        Content::Sheets(sheets) => Ok(FileReader::new(input, options, findings).read(sheets)),
        Content::Document(document) => Ok(FileReader::new(input, options, findings).read_document(document)),
        Content::Json(text) => read_catalogue(&text, input, options, &mut findings.notes),
    }
}

fn read_catalogue(text: &str, input: &Input, options: &ReadOptions, notes: &mut Notes) -> Result<Tables, Error> {
    let (valves, failures) = Catalogue::from_json(text)?.into_parts();
    if !failures.is_empty() {
        notes.add(input.name(), say::catalogue_lacks_inputs(failures.len()));
    }
    let unit = options.coefficient.filter(|&kind| kind != ValueKind::Zeta).map(ValueKind::unit);
    let (maker, series, size) = (options.maker.as_deref(), options.series.as_deref(), options.nominal_size());
    let outranked = |differs: &dyn Fn(&Identity) -> Option<bool>| {
        valves.iter().filter(|valve| differs(valve.identity()) == Some(true)).count()
    };
    let counts = [
        ("maker", outranked(&|saved| Some(saved.maker()? != maker?))),
        ("series", outranked(&|saved| Some(saved.series()? != series?))),
        ("dn", outranked(&|saved| Some(saved.size()? != size?))),
    ];
    for (option, count) in counts.into_iter().filter(|&(_, count)| count > 0) {
        notes.add(input.name(), say::option_outranked(Value::option(option), count));
    }
    let is_given = maker.is_some() || series.is_some() || size.is_some();
    let completed = |valve: Valve| {
        let valve = unit.into_iter().fold(valve, Valve::assuming);
        if is_given { valve.assuming_identity(maker, series, size) } else { valve }
    };
    let saved = valves.into_iter().map(|valve| (0, completed(valve))).collect();
    Ok(Tables { saved, ..Tables::default() })
}

impl Tables {
    pub(super) fn set_notes(&mut self, notes: Notes) {
        self.diagnostics = notes.into_vec();
        self.notes = crate::notes::lines(&self.diagnostics);
    }

    fn append(&mut self, later: Self) {
        self.saved.extend(later.saved.into_iter().map(|(before, valve)| (self.curves.len() + before, valve)));
        if self.curves.is_empty() {
            self.curves = later.curves;
        } else {
            self.curves.extend(later.curves);
        }
        self.failures.extend(later.failures);

        self.reports.extend(later.reports);
    }

    /// Where tables of one file use the same name, puts the table's label before it.
    pub(super) fn tell_apart(&mut self, origins: &[(String, usize)]) {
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
        let is_known = |given: &str| {
            curves().any(|curve| means(given, curve.source(), curve.identity()))
                || failed().any(|(source, name)| means(given, source, &Identity::new(name)))
        };
        if let Some(name) = names.iter().find(|given| !is_known(given)) {
            return Err(unknown(name, curves().map(Curve::name).chain(failed().map(|(_, name)| name))));
        }
        let is_named = |source: &str, identity: &Identity| names.iter().any(|given| means(given, source, identity));
        self.curves.retain(|curve| is_named(curve.source(), curve.identity()));
        self.saved.retain(|(_, valve)| is_named(valve.curve().source(), valve.identity()));
        self.saved.iter_mut().for_each(|(before, _)| *before = self.curves.len().min(*before));
        self.failures
            .retain(|failure| failure.valve().is_none_or(|name| is_named(&failure.source, &Identity::new(name))));
        Ok(())
    }

    /// Drops the curves that cannot be among the `count` nearest replacements of a valve over `travel`, so that they
    /// need not be fitted. A name that means no valve, or several, is an error and drops nothing.
    pub fn keep_replacements(
        &mut self,
        name: &ValveName,
        options: &FitOptions,
        travel: (f64, f64),
        count: usize,
    ) -> Result<(), Error> {
        let all: Vec<&Curve> = self.curves.iter().chain(self.saved.iter().map(|saved| saved.1.curve())).collect();
        let position = name.find_among(&all)?;
        let old = match position.checked_sub(self.curves.len()) {
            Some(saved) => Ok(self.saved[saved].1.clone()),
            None => self.curves[position].clone().fit(options),
        };
        // A valve that cannot be fitted is reported with the others.
        let Ok(old) = old else { return Ok(()) };
        let mut is_kept = possible_replacements(&old, &self.curves, options, travel, count);
        is_kept.get_mut(position).into_iter().for_each(|is_kept| *is_kept = true);
        if !std::mem::replace(&mut self.are_sizes_compared, true) {
            warn_across_sizes(&mut self.curves);
        }
        let kept: Vec<usize> = (0..is_kept.len()).filter(|&index| is_kept[index]).collect();
        self.saved.iter_mut().for_each(|(before, _)| *before = kept.partition_point(|index| index < before));
        let mut is_kept = is_kept.into_iter();
        self.curves.retain(|_| is_kept.next() == Some(true));
        Ok(())
    }

    /// The warnings of one kind that the valves of saved catalogues have, each with its valve.
    pub fn saved_warnings(&self, code: Code) -> Vec<Diagnostic> {
        let placed = |valve: &Valve, warning: &Diagnostic| {
            warning.clone().placed(|place| place.of_valve(&valve.identity().to_string()))
        };
        let of_valve = |(_, valve): &(usize, Valve)| {
            valve.warnings().iter().find(|own| own.is(code)).map(|own| placed(valve, own))
        };
        self.saved.iter().filter_map(of_valve).collect()
    }

    /// Turns the valves of saved catalogues back into curves, so that [`Tables::fit`] fits them anew.
    #[must_use]
    pub fn unfitted(mut self) -> Self {
        let saved = std::mem::take(&mut self.saved).into_iter().map(|(before, valve)| (before, valve.into_curve()));
        self.curves = interleave(std::mem::take(&mut self.curves), saved.collect());
        self
    }

    /// The summary that these valves will have.
    pub fn summary(&self) -> Summary {
        let saved = self.saved.iter().map(|(before, valve)| (*before, valve.curve())).collect();
        Summary::of(&interleave(self.curves.iter().collect(), saved))
    }
}

/// Puts each of `extra` after as many of `items` as it says.
pub(super) fn interleave<T>(items: Vec<T>, extra: Vec<(usize, T)>) -> Vec<T> {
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
