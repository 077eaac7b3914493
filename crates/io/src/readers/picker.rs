//! Gives the columns of a list their roles, each column at most one, and keeps the ledger of them.

use valvefit_base::{SizeUnit, Value, say};

use super::measured::{Measured, Quantity};
use crate::table::{Ledger, Purpose, Table};
use crate::vocabulary::number::is_failed_formula;
use crate::vocabulary::{Label, Role, Word};
use crate::{Error, ReadOptions};

/// Two columns that differ by less than this share hold the same readings, in two units or from two gauges.
const SAME_READINGS: f64 = 0.01;

/// The name of an option that names a column, and the column if the user has given it.
#[derive(Clone, Copy)]
pub(super) struct Flag(pub &'static str, pub Option<usize>);

/// The flags for the columns of measurements.
#[derive(Clone, Copy)]
pub(super) struct Flags {
    pub flow: Flag,
    pub drop: Flag,
    pub pipe: Flag,
    pub upstream: Flag,
    pub downstream: Flag,
}

pub(super) struct Picker<'a> {
    pub table: &'a Table<'a>,
    pub flags: Flags,
    pub ledger: Ledger,
    /// The unit that the user has given for bare sizes.
    pub size_unit: Option<SizeUnit>,
    taken: Vec<bool>,
}

/// Whether two samples agree wherever both have a reading.
pub(super) fn agree(a: &[Option<f64>], b: &[Option<f64>]) -> bool {
    let mut pairs = a.iter().zip(b).filter_map(|(a, b)| a.zip(*b)).peekable();
    pairs.peek().is_some() && pairs.all(|(a, b)| (a - b).abs() <= SAME_READINGS * a.abs().max(b.abs()))
}

impl<'a> Picker<'a> {
    pub fn new(table: &'a Table<'a>, options: &ReadOptions) -> Result<Self, Error> {
        let mut taken: Vec<bool> = table.columns.iter().map(|column| column.ignored.is_some()).collect();
        let mut flag = |name, stated| {
            let column = table.stated_column(stated)?;
            column.into_iter().for_each(|column| taken[column] = true);
            Ok::<_, Error>(Flag(name, column))
        };
        let flags = Flags {
            flow: flag("flow-column", &options.flow_column)?,
            drop: flag("dp-column", &options.dp_column)?,
            pipe: flag("pipe-dp-column", &options.pipe_dp_column)?,
            upstream: flag("p1-column", &options.p1_column)?,
            downstream: flag("p2-column", &options.p2_column)?,
        };
        Ok(Self { table, flags, ledger: Ledger::new(table), size_unit: options.size_unit, taken })
    }

    /// The columns that have no role yet.
    pub fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.taken.len()).filter(|&index| !self.taken[index])
    }

    /// A column's header with the rows above it, such as `pressure` over `upstream`.
    pub fn whole_header(&self, index: usize) -> Label {
        let labels = self.table.columns[index].labels.iter().rev();
        Label::new(&labels.map(|label| label.text.as_str()).collect::<Vec<_>>().join(" "))
    }

    /// The free columns whose header passes `wanted`, other than columns of units.
    pub fn find(&self, wanted: impl Fn(&Label) -> bool) -> Vec<usize> {
        let passes = |&index: &usize| {
            let column = &self.table.columns[index];
            let needs_its_group = column.role.is_none() && column.labels.len() > 1;
            !column.is(Role::Quantity)
                && (column.label().is_some_and(&wanted) || (needs_its_group && wanted(&self.whole_header(index))))
        };
        self.free().filter(passes).collect()
    }

    pub fn claim(&mut self, column: usize, purpose: Purpose) -> usize {
        self.taken[column] = true;
        self.ledger.claim(column, purpose);
        column
    }

    /// Claims the first free column whose header passes `wanted`.
    pub fn first(&mut self, purpose: Purpose, wanted: impl Fn(&Label) -> bool) -> Option<usize> {
        self.find(wanted).first().map(|&column| self.claim(column, purpose))
    }

    /// Claims a column of readings, and its column of units.
    pub fn take(&mut self, measured: Measured, role: &'static str, flag: Option<Flag>) -> Result<Measured, Error> {
        measured.check_unit(self.table)?;
        self.claim(measured.column, Purpose::used(role));
        measured.unit_column.map(|column| self.claim(column, Purpose::label("unit")));
        self.ledger.reading.flags.extend(flag.into_iter().flat_map(|flag| self.table.flag(flag.0, measured.column)));
        Ok(measured)
    }

    /// Of these columns, those that hold readings with a unit or formulas that failed to give them; or the first, if none does.
    pub fn readable<T: Quantity>(&self, columns: &[usize]) -> Vec<Measured> {
        let all: Vec<Measured> = columns.iter().map(|&column| Measured::new::<T>(self.table, column)).collect();
        let has_readings = |rival: &&Measured| {
            let is_read = |row| rival.read::<T>(self.table, row).is_ok_and(|read| read.is_some());
            self.table.sample.iter().any(|row| is_read(row) || is_failed_formula(row.text(rival.column)))
        };
        let readable: Vec<Measured> = all.iter().filter(has_readings).cloned().collect();
        if readable.is_empty() { all.into_iter().take(1).collect() } else { readable }
    }

    /// The one of several columns that has this role. They must agree, or one must say that it was measured.
    pub fn settle<T: Quantity>(
        &mut self,
        rivals: Vec<Measured>,
        role: &'static str,
        flag: Option<Flag>,
    ) -> Result<Option<Measured>, Error> {
        let table = self.table;
        let Some(first) = rivals.first() else { return Ok(None) };
        let all_agree = || rivals[1..].iter().all(|other| agree(&first.sample::<T>(table), &other.sample::<T>(table)));
        let measured: Vec<&Measured> =
            rivals.iter().filter(|rival| table.columns[rival.column].has(Word::Measured)).collect();
        let (chosen, is_repeated) = match measured[..] {
            _ if all_agree() => (first, true),
            [only] => (only, false),
            _ => {
                let columns = Value::all(rivals.iter().map(|rival| table.describe(rival.column)));
                return Err(Error::unclear(match flag {
                    Some(Flag(option, _)) => {
                        say::several_columns_fit(Value::term(role), columns, Value::option(option))
                    }
                    None => say::several_columns_fit_without_option(Value::term(role), columns),
                }));
            }
        };
        for other in rivals.iter().filter(|other| other.column != chosen.column) {
            let chosen = table.describe(chosen.column);
            let reason =
                if is_repeated { say::repeats_a_column(chosen) } else { say::is_not_the_measured_column(chosen) };
            self.claim(other.column, Purpose::PassedOver(reason));
        }
        self.take(chosen.clone(), role, flag).map(Some)
    }

    /// The column of a role: the one that its flag names, or the one whose header passes `wanted`.
    pub fn one<T: Quantity>(
        &mut self,
        role: &'static str,
        flag: Option<Flag>,
        wanted: impl Fn(&Label) -> bool,
    ) -> Result<Option<Measured>, Error> {
        let rivals = match flag.and_then(|flag| flag.1) {
            Some(stated) => vec![Measured::new::<T>(self.table, stated)],
            None => self.readable::<T>(&self.find(wanted)),
        };
        self.settle::<T>(rivals, role, flag)
    }

    /// The temperature of the fluid. A lone `t` is one unless it is in seconds or minutes.
    pub fn temperature(&mut self) -> Result<Option<Measured>, Error> {
        let is_a_time = |label: &Label| {
            !label.text.contains(['°', 'º'])
                && label.words().iter().any(|word| ["s", "min", "с"].contains(&word.as_str()))
        };
        // As in `T1 (°C)`.
        let has_symbol_and_unit = |label: &Label| {
            label.has(Word::TemperatureSymbol)
                && label.unit_of::<valvefit_hydraulics::Temperature>().is_some()
                && !label.has(Word::Downstream)
                && !label.words().iter().any(|word| word == "2")
        };
        let is_one = |label: &Label| {
            label.has(Word::Temperature)
                || ((label.is(Word::TemperatureSymbol) || has_symbol_and_unit(label)) && !is_a_time(label))
        };
        let is_wanted = |label: &Label| {
            is_one(label)
                && !label.has(
                    Word::Ambient
                        | Word::TemperatureChange
                        | Word::Least
                        | Word::Greatest
                        | Word::Fluctuation
                        | Word::Critical,
                )
        };
        // Beside another, a design temperature is that of the body.
        let is_operating = |label: &Label| is_wanted(label) && !label.has(Word::Design);
        let has_operating = !self.find(is_operating).is_empty();
        self.one::<valvefit_hydraulics::Temperature>("temperature", None, |label| {
            if has_operating { is_operating(label) } else { is_wanted(label) }
        })
    }

    /// Marks the columns that only count the rows.
    pub fn claim_running_numbers(&mut self) {
        while self.first(Purpose::label("running number"), |label| label.has_role(Role::Serial)).is_some() {}
    }

    pub fn missing(&self, what: &'static str, Flag(option, _): Flag) -> Error {
        Error::unclear(say::column_is_missing(Value::term(what), Value::option(option), self.table.list_columns()))
    }
}
