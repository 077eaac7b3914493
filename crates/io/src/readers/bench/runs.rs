//! Sorts the readings of a log sheet into runs: one for each valve, size and opening.

use std::sync::Arc;

use foldhash::HashMap;
use valvefit_base::say;
use valvefit_characterization::{Attributes, OpeningUnit};
use valvefit_hydraulics::Length;
use valvefit_hydraulics::flowtest::Run;

use super::BenchSheet;
use super::columns::{Columns, sweep};
use crate::format::Row;
use crate::notes::Notes;
use crate::readers::list::each_row;
use crate::readers::sizes::SizeScale;
use crate::table::{Ledger, Purpose};
use crate::vocabulary::{FoldedName, Role, Word};
use crate::{Error, Failure, ReadOptions};

struct Sorter<'a> {
    columns: &'a Columns<'a>,
    size_scale: SizeScale,
    /// Each run, and the texts of its attributes.
    runs: Vec<(Run, Vec<String>)>,
    places: HashMap<(String, String, Option<u64>), usize>,
    /// The first spelling of each name.
    spellings: HashMap<Vec<u8>, String>,
    joined_names: Vec<(String, String)>,
    varying: Vec<usize>,
    /// What a blank cell repeats.
    name: String,
    size: String,
    opening: Option<(f64, Option<OpeningUnit>)>,
}

impl Sorter<'_> {
    /// The valve of a row. A flow direction such as `reverse` is no sweep, and makes a test of its own.
    fn valve(&mut self, row: &Row) -> String {
        let side = self.columns.direction.map(|column| row.text(column)).filter(|text| sweep(text).is_none());
        let valve = format!("{} {}", self.name, side.unwrap_or_default()).trim_end().to_owned();
        let first = self.spellings.entry(FoldedName(&valve).bytes().to_vec()).or_insert_with(|| valve.clone()).clone();
        if first != valve && self.joined_names.iter().all(|known| known.1 != valve) {
            self.joined_names.push((first.clone(), valve));
        }
        first
    }

    fn new_run(&self, valve: String) -> Run {
        let (columns, mut run) = (self.columns, Run::new(valve, Vec::new()));
        run.source = columns.table.sheet.source.to_string();
        match self.size_scale.read(&self.size) {
            Ok(size) => {
                run.dn = size.map(|size| Length::from_metres(size.dn() / 1e3));
                run.warnings.extend(size.filter(|size| !size.is_standard()).map(say::size_is_unusual));
            }
            Err(doubt) => run.warnings.push(doubt),
        }
        run.opening = self.opening.map(|opening| opening.0);
        run.opening_unit =
            self.opening.and_then(|opening| opening.1).or(columns.opening_unit).unwrap_or(OpeningUnit::Unknown);
        run
    }

    fn add(&mut self, row: &Row) -> Result<(), Error> {
        let columns = self.columns;
        for (kept, column) in [(&mut self.name, columns.name), (&mut self.size, columns.size)] {
            if let Some(text) = column.map(|column| row.text(column)).filter(|text| !text.is_empty()) {
                *kept = text.to_owned();
            }
        }
        self.opening = columns.opening(row)?.or(self.opening);
        let (reading, valve) = (columns.reading(row)?, self.valve(row));
        let key = (valve.clone(), self.size.clone(), self.opening.map(|opening| opening.0.to_bits()));
        let place = *self.places.entry(key).or_insert(self.runs.len());
        if place == self.runs.len() {
            self.runs.push((
                self.new_run(valve),
                columns.attributes.iter().map(|&column| row.text(column).to_owned()).collect(),
            ));
        }
        let (run, texts) = &mut self.runs[place];
        run.readings.push(reading);
        for (text, &column) in texts.iter_mut().zip(&columns.attributes) {
            if !row.text(column).is_empty() && text != row.text(column) {
                text.clear();
                self.varying.extend((!self.varying.contains(&column)).then_some(column));
            }
        }
        Ok(())
    }
}

pub(super) fn read(
    columns: &Columns,
    options: &ReadOptions,
    fallback_name: &str,
    ledger: &mut Ledger,
    result: &mut BenchSheet,
    notes: &mut Notes,
) {
    let table = columns.table;
    let size_scale =
        columns.size.map(|column| SizeScale::of_column(table, column, options.size_unit)).unwrap_or_default();
    size_scale.assumption.iter().for_each(|assumption| notes.add(&table.sheet.source, assumption.clone()));
    let mut sorter = Sorter {
        columns,
        size_scale,
        runs: Vec::new(),
        places: HashMap::default(),
        spellings: HashMap::default(),
        joined_names: Vec::new(),
        varying: Vec::new(),
        name: fallback_name.to_owned(),
        size: String::new(),
        opening: None,
    };
    let outcomes = each_row(table, &mut ledger.exceptions, |row| columns.is_data(row), |row| sorter.add(row));
    result.failures.extend(outcomes.into_iter().filter_map(Result::err).map(Failure::from));
    notes.join_names(&table.sheet.source, &sorter.joined_names);
    for &column in &sorter.varying {
        let counts_rows = table.columns[column].is(Role::Serial);
        ledger.claim(
            column,
            if counts_rows {
                Purpose::label("running number")
            } else {
                Purpose::PassedOver(say::changes_within_a_test())
            },
        );
    }

    let keys: Arc<[String]> =
        columns.attributes.iter().map(|&column| table.columns[column].title().to_owned()).collect();
    let ends_at_100 = sorter.runs.iter().filter_map(|(run, _)| run.opening).fold(0.0, f64::max) == 100.0;
    for (mut run, texts) in sorter.runs {
        let stated = |word: Word| {
            let mut cells = columns.attributes.iter().zip(&texts);
            cells
                .find(|(column, text)| table.columns[**column].has(word) && !text.is_empty())
                .map(|(_, text)| text.clone())
        };
        run.maker = stated(Word::Maker).or_else(|| options.maker.clone());
        run.series = stated(Word::Series).or_else(|| options.series.clone());
        run.attributes = Attributes::new(keys.clone(), texts);
        run.warnings.extend(columns.drops.assumptions.iter().cloned());
        run.declared_unit = columns.declared_coefficient.map_or(run.declared_unit, |(_, unit)| unit);
        if ends_at_100 && run.opening_unit == OpeningUnit::Unknown {
            run.opening_unit = OpeningUnit::Percent;
        }
        result.runs.push(run);
    }
}
