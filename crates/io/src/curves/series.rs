//! The points of one curve as they are collected from cells.

use valvefit_characterization::{Factor, OpeningUnit, Short, Warning};

use crate::label::{Label, Role, opening_unit_word, value_kind_word};
use crate::number::{doubtful, is_gap, not_a_number};
use crate::sheet::Row;
use crate::table::Table;
use crate::{Decimal, Error, ValueKind};

/// What a cell such as `Cv` or `xT` says a row holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Value(ValueKind),
    Factor(Factor),
}

pub(super) fn quantity_word(text: &str) -> Option<Quantity> {
    if let Ok(kind) = text.parse() {
        return Some(Quantity::Value(kind));
    }
    let label = Label::new(
        Some(text).filter(|text| text.len() <= 20 && !text.ends_with(|letter: char| letter.is_ascii_digit()))?,
    );
    match label.role()?.0 {
        Role::Factor(factor) => Some(Quantity::Factor(factor)),
        _ => label.value_kinds().next().map(Quantity::Value),
    }
}

/// The setting after the last number on a radiator valve's dial.
pub(super) fn is_last_setting(text: &str) -> bool {
    text == "N" || text.eq_ignore_ascii_case("max") || text.eq_ignore_ascii_case("max.")
}

#[derive(Debug, Clone, Default)]
pub(super) struct Series {
    /// NaN stands for the last setting.
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// Absent for a plain table, which keeps a million series small.
    pub oddities: Option<Box<Oddities>>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Oddities {
    pub error: Option<Error>,
    /// The row and column of each gap.
    gaps: Vec<(usize, usize)>,
    /// For each value that could be a thousand times larger: its position, its mark, and the error if that stays open.
    doubts: Vec<(usize, Decimal, Error)>,
    /// Units written in the cells.
    pub opening_unit: Option<OpeningUnit>,
    pub value_kind: Option<ValueKind>,
}

impl Oddities {
    /// Whether they hold for any part of the series as they do for the whole.
    pub fn is_plain(&self) -> bool {
        self.error.is_none() && self.doubts.is_empty()
    }
}

impl Series {
    fn odd(&mut self) -> &mut Oddities {
        self.oddities.get_or_insert_default()
    }

    pub fn fail(&mut self, error: Error) {
        self.odd().error.get_or_insert(error);
    }

    /// Moves the points out into vectors of their own size, and keeps the buffers.
    pub fn take(&mut self) -> Self {
        let taken = Self { x: self.x.clone(), y: self.y.clone(), oddities: self.oddities.take() };
        self.x.clear();
        self.y.clear();
        taken
    }

    /// Adds the point of a row whose opening is in a cell.
    #[inline]
    pub fn read_point(&mut self, table: &Table, row: &Row, opening: usize, value: usize) {
        let text = row.text(opening);
        let x = match table.sheet.number(row.cell(opening)) {
            Some(number) if number.unit.is_empty() => Ok(number.value),
            Some(number) => match (opening_unit_word(&number.unit.to_lowercase()), self.odd().opening_unit) {
                (None, _) => Err(not_a_number(text)),
                (unit, known @ Some(_)) if unit != known => {
                    Err(Error::data(format!("\"{text}\" is not in the unit of the other openings")))
                }
                (unit, _) => {
                    self.odd().opening_unit = unit;
                    Ok(number.value)
                }
            },
            None if is_last_setting(text) => Ok(f64::NAN),
            None if is_gap(text) && is_gap(row.text(value)) => return,
            None if is_gap(text) => return self.odd().gaps.push((row.number, opening)),
            None => Err(not_a_number(text)),
        };
        match x {
            Ok(x) => self.read_value(table, row, x, value),
            Err(error) => self.fail(table.at(error, row.number, opening)),
        }
    }

    /// Adds the value in a cell at a known opening.
    #[inline]
    pub fn read_value(&mut self, table: &Table, row: &Row, x: f64, column: usize) {
        let text = row.text(column);
        let at = |error| table.at(error, row.number, column);
        let number = match table.sheet.number(row.cell(column)) {
            Some(number) => number,
            None if is_gap(text) => return self.odd().gaps.push((row.number, column)),
            None => return self.fail(at(not_a_number(text))),
        };
        if !number.unit.is_empty() {
            match (value_kind_word(&number.unit.to_lowercase()), self.odd().value_kind) {
                (None, _) if Label::new(&number.unit).flow_scale().is_some_and(|scale| (scale - 1.0).abs() < 1e-9) => {}
                (None, _) => return self.fail(at(not_a_number(text))),
                (kind, known @ Some(_)) if kind != known => {
                    return self.fail(at(Error::data(format!("\"{text}\" is not in the unit of the other values"))));
                }
                (kind, _) => self.odd().value_kind = kind,
            }
        }
        if number.value < 0.0 {
            return self.fail(at(Error::data(format!("{text} is negative, which a flow coefficient cannot be"))));
        }
        if let Some(mark) = number.doubt {
            let position = self.y.len();
            self.odd().doubts.push((position, mark, at(doubtful(text))));
        }
        self.x.push(x);
        self.y.push(number.value);
    }

    pub fn append(&mut self, other: Self) {
        if let Some(theirs) = other.oddities {
            let (offset, own) = (self.y.len(), self.odd());
            own.error = own.error.take().or(theirs.error);
            own.gaps.extend(theirs.gaps);
            own.doubts
                .extend(theirs.doubts.into_iter().map(|(position, mark, error)| (offset + position, mark, error)));
            own.opening_unit = own.opening_unit.or(theirs.opening_unit);
            own.value_kind = own.value_kind.or(theirs.value_kind);
        }
        self.x.extend(other.x);
        self.y.extend(other.y);
    }

    /// Resolves what the cells left open, and says so.
    pub fn settle(&mut self, table: &Table, warnings: &mut Vec<Warning>) -> Result<Oddities, Error> {
        self.number_last_setting(warnings);
        let Some(mut oddities) = self.oddities.take() else { return Ok(Oddities::default()) };
        if let Some(error) = oddities.error.take() {
            return Err(error);
        }
        if !oddities.gaps.is_empty() {
            let places: Vec<String> = oddities
                .gaps
                .iter()
                .take(5)
                .map(|&(row, column)| format!("row {row}, column {}", table.describe(column)))
                .collect();
            let more =
                if oddities.gaps.len() > 5 { format!("; and {} more", oddities.gaps.len() - 5) } else { String::new() };
            warnings.push(Warning::new("missing-value", format!("no value in {}{more}", places.join("; "))));
        }
        if let Some((_, mark, error)) = oddities.doubts.first() {
            warnings.extend(self.settle_doubts(&oddities.doubts, table.presumes(*mark)).ok_or_else(|| error.clone())?);
        }
        Ok(*oddities)
    }

    /// Reads `1,234` at the size of the curve's other values. `None` if they do not tell.
    fn settle_doubts(&mut self, doubts: &[(usize, Decimal, Error)], presumed: bool) -> Option<Option<Warning>> {
        let certain =
            (0..self.y.len()).filter(|position| doubts.binary_search_by_key(position, |doubt| doubt.0).is_err());
        let largest = certain.map(|position| self.y[position]).fold(0.0, f64::max);
        let least = doubts.iter().map(|doubt| self.y[doubt.0]).fold(f64::INFINITY, f64::min);
        // Written with separators, no value of a thousand or more is certain; and none has a fraction.
        let whole =
            self.y.iter().enumerate().all(|(position, y)| {
                y.fract() == 0.0 || doubts.binary_search_by_key(&position, |doubt| doubt.0).is_ok()
            });
        let thousands = largest > 100.0 * least && (whole || !presumed);
        if thousands {
            doubts.iter().for_each(|doubt| self.y[doubt.0] = (1000.0 * self.y[doubt.0]).round());
        } else if presumed {
            return Some(None);
        } else if largest == 0.0 || whole {
            return None;
        }
        let message = format!(
            "a value is read as {}, in keeping with the others; if that is wrong, give --decimal",
            Short(self.y[doubts[0].0])
        );
        Some(Some(Warning::new("assumed-separator", message)))
    }

    fn number_last_setting(&mut self, warnings: &mut Vec<Warning>) {
        if self.x.iter().any(|x| x.is_nan()) {
            let next = self.x.iter().copied().fold(0.0, f64::max).floor() + 1.0;
            self.x.iter_mut().filter(|x| x.is_nan()).for_each(|x| *x = next);
            warnings.push(Warning::new(
                "named-setting",
                format!("the setting N or max has no number, and is taken as {next}"),
            ));
        }
    }
}
