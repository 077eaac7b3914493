//! Reading many inputs as valves.

use rayon::prelude::*;
use valvefit_characterization::{Curve, FitOptions, Valve, fit_all};

use crate::curves::read_table;
use crate::finder::find_tables;
use crate::format::{Content, open};
use crate::sheet::Sheet;
use crate::table::{fallback_name, no_table};
use crate::{Catalogue, Error, Failure, Input, ReadOptions, TableReport};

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
    /// What was assumed or passed over in a file as a whole.
    pub notes: Vec<String>,
    /// How each table was understood.
    pub reports: Vec<TableReport>,
}

/// Reads tables and saved catalogues on all threads. One bad file or valve never stops the rest.
///
/// `progress` is called, from any thread, with the number of inputs that have just been read.
pub fn read_valves(inputs: &[Input], options: &ReadOptions, progress: impl Fn(usize) + Sync) -> Tables {
    let read = |input: &Input| {
        let mut tables = Tables::default();
        if let Err(error) = tables.read(input, options) {
            tables.failures.push(error.in_file(input.name()).into());
        }
        progress(1);
        tables
    };
    let mut parts = inputs.par_iter().map(read).collect::<Vec<_>>().into_iter();
    let mut all = parts.next().unwrap_or_default();
    for part in parts {
        all.saved.extend(part.saved.into_iter().map(|(before, valve)| (all.curves.len() + before, valve)));
        all.curves.extend(part.curves);
        all.failures.extend(part.failures);
        all.notes.extend(part.notes);
        all.reports.extend(part.reports);
    }
    all
}

impl Tables {
    fn read(&mut self, input: &Input, options: &ReadOptions) -> Result<(), Error> {
        let sheets = match open(input, options, &mut self.notes)? {
            Content::Sheets(sheets) => sheets,
            Content::Json(text) => {
                let (valves, failures) = Catalogue::from_json(&text)?.into_parts();
                if !failures.is_empty() {
                    self.notes.push(format!(
                        "{}: the catalogue lacks {} input(s) that failed when it was made",
                        input.name(),
                        failures.len()
                    ));
                }
                let assumed = |valve: Valve| {
                    options
                        .coefficient
                        .filter(|&kind| kind != crate::ValueKind::Zeta)
                        .into_iter()
                        .fold(valve, |valve, kind| valve.assuming(kind.unit()))
                };
                self.saved = valves.into_iter().map(|valve| (0, assumed(valve))).collect();
                return Ok(());
            }
        };
        let mut origins = Vec::new();
        for sheet in &sheets {
            self.read_sheet(sheet, options, input, &mut origins)
                .unwrap_or_else(|error| self.failures.push(error.into()));
        }
        if origins.len() > 1 {
            self.tell_apart(&origins);
        }
        if self.curves.is_empty() && self.failures.is_empty() {
            self.notes.clear();
            return Err(no_table());
        }
        Ok(())
    }

    /// `origins` gets a label for each table, and the number of curves read up to its end.
    fn read_sheet(
        &mut self,
        sheet: &Sheet,
        options: &ReadOptions,
        input: &Input,
        origins: &mut Vec<(String, usize)>,
    ) -> Result<(), Error> {
        let tables = find_tables(sheet)?;
        if tables.is_empty() && !sheet.text.trim().is_empty() {
            self.notes.push(format!("{}: no table of numbers, so it is passed over", sheet.source));
        }
        for table in &tables {
            let title = fallback_name(table, tables.len(), input);
            match read_table(table, options, &title) {
                Ok((harvest, report)) => {
                    self.failures.extend(harvest.failures.into_iter().map(Failure::from));
                    match self.curves[..] {
                        [] => self.curves = harvest.curves,
                        _ => self.curves.extend(harvest.curves),
                    }
                    self.notes.extend(harvest.notes);
                    self.reports.push(report);
                    origins.push((title, self.curves.len()));
                }
                Err(error) => {
                    let row = error.row().or(table.header.last().map(|row| row.number)).unwrap_or(table.body.first_row);
                    self.failures.push(error.at_row(row).in_file(&sheet.source).into());
                }
            }
        }
        Ok(())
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
