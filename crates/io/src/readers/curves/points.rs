//! The points of one curve as they are collected from cells.

use valvefit_base::{Diagnostic, Value, say};
use valvefit_characterization::{Factor, OpeningUnit, Warning};

use super::coefficient::converts;
use super::named_openings::{name_of, named_opening};
use super::quantity::factor_word;
use crate::format::Row;

use crate::table::{Exceptions, Purpose, Table};
use crate::vocabulary::number::{Number, doubtful, excerpt, is_gap, is_infinite, is_limit, not_a_number};
use crate::vocabulary::{Label, Word, opening_unit_word, says, share_open, value_kind_word};
use crate::{Decimal, Error, ValueKind};

/// A value that is below zero by at most this share of the largest is zero, as traced from a chart or measured.
const NOISE_AT_ZERO: f64 = 0.01;

/// A cell's row and column.
type Place = (usize, usize);

#[derive(Debug, Clone, Default)]
pub(super) struct Points {
    /// Until they are placed, some may stand for words.
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// Absent for a plain table, which keeps a million points small.
    pub remarks: Option<Box<Remarks>>,
}

/// Whatever the cells had besides plain numbers.
#[derive(Debug, Clone, Default)]
pub(super) struct Remarks {
    error: Option<Error>,
    gaps: Vec<Place>,
    /// Cells such as `<0.1`, and numbers with a footnote mark, each with its text.
    limits: Vec<(Place, String)>,
    marked: Vec<(Place, String)>,
    /// Values below zero, which are held as zero until they are judged, each with its number.
    negatives: Vec<(Place, String, f64)>,
    /// The error of a cell such as `∞`, unless the values turn out to be ζ.
    infinite: Option<Error>,
    /// Whether a value is the word `closed`.
    says_closed: bool,
    /// Values whose opening is missing.
    unplaced: Vec<(Place, f64)>,
    /// The cell of each value whose opening is a word.
    named: Vec<Place>,
    /// From a row such as `FL` under the last opening.
    constant_factors: Vec<(Factor, f64)>,
    /// For each value that could be a thousand times larger: its position, its mark, and the error if that stays open.
    doubts: Vec<(usize, Decimal, Error)>,
    /// Units written in the cells.
    opening_unit: Option<OpeningUnit>,
    value_kind: Option<ValueKind>,
}

impl Points {
    fn remarks(&mut self) -> &mut Remarks {
        self.remarks.get_or_insert_default()
    }

    pub fn fail(&mut self, error: Error) {
        self.remarks().error.get_or_insert(error);
    }

    pub fn opening_unit(&self) -> Option<OpeningUnit> {
        self.remarks.as_ref()?.opening_unit
    }

    pub fn value_kind(&self) -> Option<ValueKind> {
        self.remarks.as_ref()?.value_kind
    }

    pub fn named_cells(&self) -> Vec<Place> {
        self.remarks.as_ref().map_or(Vec::new(), |remarks| remarks.named.clone())
    }

    pub fn constant_factors(&self) -> impl Iterator<Item = (Factor, f64)> {
        self.remarks.iter().flat_map(|remarks| remarks.constant_factors.iter().copied())
    }

    /// The value of a factor that is given once, for no opening in particular.
    pub fn take_constant(&mut self) -> Option<f64> {
        let unplaced = &mut self.remarks.as_mut().filter(|_| self.x.is_empty())?.unplaced;
        let value = unplaced.first()?.1;
        unplaced.retain(|other| other.1 != value);
        Some(value)
    }

    /// Whether it has one opening, and no bad cell.
    pub fn is_single_point(&self) -> bool {
        !self.x.is_empty()
            && self.x.iter().all(|&x| x == self.x[0])
            && self.remarks.as_ref().is_none_or(|remarks| remarks.error.is_none())
    }

    /// Whether its remarks hold for any part of it as they do for the whole.
    pub fn is_divisible(&self) -> bool {
        self.remarks.as_ref().is_none_or(|ours| ours.error.is_none() && ours.doubts.is_empty() && ours.named.is_empty())
    }

    /// Moves the points out into vectors of their own size, and keeps the buffers.
    pub fn take(&mut self) -> Self {
        let taken = Self { x: self.x.clone(), y: self.y.clone(), remarks: self.remarks.take() };
        self.x.clear();
        self.y.clear();
        taken
    }

    /// Adds the point of a row whose opening is in a cell.
    #[inline]
    pub fn read_point(&mut self, table: &Table, row: &Row, opening: usize, value: usize) {
        match table.sheet.number(row.cell(opening)) {
            Some(number) if number.unit.is_empty() && !number.marked => {
                self.read_value(table, row, number.value, value)
            }
            number => {
                if let Err(error) = self.read_unusual_point(table, row, number, [opening, value]) {
                    self.fail(table.at(error, row.number, opening));
                }
            }
        }
    }

    #[cold]
    fn read_unusual_point(
        &mut self,
        table: &Table,
        row: &Row,
        number: Option<Number>,
        [opening, value]: [usize; 2],
    ) -> Result<(), Error> {
        let text = row.text(opening);
        if let Some(percent) = share_open(text) {
            self.note_opening_unit(text, &Number { unit: "%".into(), ..Number::ZERO })?;
            self.read_value(table, row, percent, value);
        } else if let Some(number) = number {
            self.note_opening_unit(text, &number)?;
            if number.marked {
                self.remarks().marked.push(((row.number, opening), text.to_owned()));
            }
            self.read_value(table, row, number.value, value);
        } else if is_gap(text) {
            let unplaced = self.value(table, row, value).filter(|_| !is_gap(row.text(value)));
            self.remarks().unplaced.extend(unplaced.map(|number| ((row.number, value), number.value)));
        } else if let Some(named) = named_opening(text) {
            self.read_value(table, row, named, value);
        } else {
            let factor = factor_word(text).ok_or_else(|| not_a_number(text))?;
            let constant = self.value(table, row, value);
            self.remarks().constant_factors.extend(constant.map(|number| (factor, number.value)));
        }
        Ok(())
    }

    fn note_opening_unit(&mut self, text: &str, number: &Number) -> Result<(), Error> {
        if number.unit.is_empty() {
            return Ok(());
        }
        let unit = opening_unit_word(&number.unit).ok_or_else(|| not_a_number(text))?;
        if *self.remarks().opening_unit.get_or_insert(unit) == unit {
            return Ok(());
        }
        Err(Error::data(say::opening_in_another_unit(text)))
    }

    /// Adds the value in a cell at a known opening.
    #[inline]
    pub fn read_value(&mut self, table: &Table, row: &Row, x: f64, column: usize) {
        let Some(number) = self.value(table, row, column) else {
            if is_gap(row.text(column)) {
                self.remarks().gaps.push((row.number, column));
            }
            return;
        };
        if let Some(mark) = number.doubt {
            let (position, error) = (self.y.len(), table.at(doubtful(row.text(column)), row.number, column));
            self.remarks().doubts.push((position, mark, error));
        }
        if name_of(x).is_some() {
            self.remarks().named.push((row.number, column));
        }
        self.x.push(x);
        self.y.push(number.value);
    }

    /// The number in a cell of values. Anything else but a gap is remarked on.
    #[inline]
    fn value<'r>(&mut self, table: &Table, row: &'r Row, column: usize) -> Option<Number<'r>> {
        match table.sheet.number(row.cell(column)) {
            Some(number) if number.unit.is_empty() && !number.marked && number.value >= 0.0 => Some(number),
            number => self.unusual_value(table, row, column, number).unwrap_or_else(|error| {
                self.fail(table.at(error, row.number, column));
                None
            }),
        }
    }

    #[cold]
    fn unusual_value<'r>(
        &mut self,
        table: &Table,
        row: &Row,
        column: usize,
        number: Option<Number<'r>>,
    ) -> Result<Option<Number<'r>>, Error> {
        let (text, place) = (row.text(column), (row.number, column));
        let Some(number) = number else {
            return match () {
                _ if is_gap(text) => Ok(None),
                _ if says(text, Word::Closed) => {
                    self.remarks().says_closed = true;
                    Ok(Some(Number::ZERO))
                }
                _ if is_infinite(text) => {
                    let error = table.at(Error::data(say::value_is_infinite(text)), row.number, column);
                    self.remarks().infinite.get_or_insert(error);
                    Ok(Some(Number { value: f64::INFINITY, ..Number::ZERO }))
                }
                _ if is_limit(text) => {
                    self.remarks().limits.push((place, text.to_owned()));
                    Ok(None)
                }
                _ => Err(not_a_number(text)),
            };
        };
        let is_in_m3h = || Label::new(&number.unit).flow_scale().is_some_and(|scale| !converts(scale));
        match value_kind_word(&number.unit) {
            None if number.unit.is_empty() || is_in_m3h() => {}
            None => return Err(not_a_number(text)),
            Some(kind) if *self.remarks().value_kind.get_or_insert(kind) == kind => {}
            Some(_) => return Err(Error::data(say::value_in_another_unit(text))),
        }
        if number.value < 0.0 {
            self.remarks().negatives.push((place, text.to_owned(), number.value));
            return Ok(Some(Number::ZERO));
        }
        if number.marked {
            self.remarks().marked.push((place, text.to_owned()));
        }
        Ok(Some(number))
    }

    pub fn append(&mut self, other: Self) {
        if let Some(theirs) = other.remarks {
            let (offset, ours) = (self.y.len(), self.remarks());
            ours.error = ours.error.take().or(theirs.error);
            ours.gaps.extend(theirs.gaps);
            ours.limits.extend(theirs.limits);
            ours.marked.extend(theirs.marked);
            ours.negatives.extend(theirs.negatives);
            ours.infinite = ours.infinite.take().or(theirs.infinite);
            ours.says_closed |= theirs.says_closed;
            ours.unplaced.extend(theirs.unplaced);
            ours.named.extend(theirs.named);
            ours.constant_factors.extend(theirs.constant_factors);
            ours.doubts
                .extend(theirs.doubts.into_iter().map(|(position, mark, error)| (offset + position, mark, error)));
            ours.opening_unit = ours.opening_unit.or(theirs.opening_unit);
            ours.value_kind = ours.value_kind.or(theirs.value_kind);
        }
        self.x.extend(other.x);
        self.y.extend(other.y);
    }

    /// Resolves what the cells of a valve's values left open, and warns of it.
    pub fn settle(
        &mut self,
        table: &Table,
        exceptions: &mut Exceptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<(), Error> {
        let Some(remarks) = &self.remarks else { return Ok(()) };
        remarks.error.clone().map_or(Ok(()), Err)?;
        let cell =
            |(row, column): Place, text: Option<&str>| Value::cell(row, table.describe(column), text.map(excerpt));
        let quoted = |cells: &[(Place, String)]| {
            Value::list(cells.iter().map(|(place, text)| cell(*place, Some(text))), cells.len())
        };
        let Remarks { gaps, limits, marked, unplaced, negatives, .. } = &**remarks;
        self.check_negatives(table, negatives)?;
        let gap_cells = || Value::list(gaps.iter().map(|&place| cell(place, None)), gaps.len());
        let unplaced_cells = || Value::list(unplaced.iter().map(|&(place, _)| cell(place, None)), unplaced.len());
        let negative_cells =
            || Value::list(negatives.iter().map(|(place, text, _)| cell(*place, Some(text))), negatives.len());
        let due = [
            (!gaps.is_empty()).then(|| say::cells_have_no_value(gap_cells())),
            (!unplaced.is_empty()).then(|| say::values_have_no_opening(unplaced_cells())),
            (!limits.is_empty()).then(|| say::limits_left_out(quoted(limits))),
            (!marked.is_empty()).then(|| say::footnote_marks_dropped(quoted(marked))),
            (!negatives.is_empty()).then(|| say::negatives_taken_as_zero(negative_cells())),
        ];
        warnings.extend(due.into_iter().flatten());
        for ((row, column), reason) in remarks.left_out() {
            exceptions.record(row..=row, Some(column), Purpose::PassedOver(reason));
        }
        warnings.extend(self.settle_doubts(table)?);
        Ok(())
    }

    /// Refuses a value below zero, unless it is slight and every value from there to one end of the travel is slight too.
    fn check_negatives(&self, table: &Table, negatives: &[(Place, String, f64)]) -> Result<(), Error> {
        let Some(lowest) = negatives.iter().min_by(|a, b| a.2.total_cmp(&b.2)) else { return Ok(()) };
        let noise = NOISE_AT_ZERO * self.y.iter().copied().filter(|value| value.is_finite()).fold(0.0, f64::max);
        let points = || self.x.iter().copied().zip(self.y.iter().copied());
        let flowing = || points().filter(|&(_, value)| value > noise).map(|(opening, _)| opening);
        let (first, last) = (flowing().fold(f64::INFINITY, f64::min), flowing().fold(f64::NEG_INFINITY, f64::max));
        let are_at_an_end = points().all(|(opening, value)| value != 0.0 || opening < first || opening > last);
        if -lowest.2 <= noise && are_at_an_end { Ok(()) } else { Err(negative(table, lowest)) }
    }

    /// Whether a value of zero stands for the word `closed`.
    pub fn says_closed(&self) -> bool {
        self.remarks.as_ref().is_some_and(|remarks| remarks.says_closed)
    }

    /// Refuses an infinite value, which only ζ can have.
    pub fn check_finite(&self) -> Result<(), Error> {
        self.remarks.as_ref().and_then(|remarks| remarks.infinite.clone()).map_or(Ok(()), Err)
    }

    /// As [`Points::settle`], for a factor or the uncertainties, whose losses are notes.
    pub fn settle_aside(&mut self, table: &Table, exceptions: &mut Exceptions) -> Result<(), Error> {
        let Some(remarks) = &self.remarks else { return Ok(()) };
        remarks.error.clone().map_or(Ok(()), Err)?;
        self.check_finite()?;
        remarks.negatives.first().map_or(Ok(()), |first| Err(negative(table, first)))?;
        remarks.left_out().for_each(|((row, column), reason)| exceptions.pass_over(row..=row, Some(column), reason));
        self.settle_doubts(table).map(drop)
    }

    /// Reads `1,234` at the size of the curve's other values. It is an error if they do not tell.
    fn settle_doubts(&mut self, table: &Table) -> Result<Option<Warning>, Error> {
        let doubts = std::mem::take(&mut self.remarks().doubts);
        let Some((first, mark, error)) = doubts.first() else { return Ok(None) };
        let is_certain = |position: &usize| doubts.binary_search_by_key(position, |doubt| doubt.0).is_err();
        let certain = || (0..self.y.len()).filter(is_certain).map(|position| self.y[position]);
        let largest = certain().fold(0.0, f64::max);
        let least = doubts.iter().map(|doubt| self.y[doubt.0]).fold(f64::INFINITY, f64::min);
        // Written with separators, no value of a thousand or more is certain; and none has a fraction.
        let (others_are_whole, is_presumed) = (certain().all(|value| value.fract() == 0.0), table.presumes(*mark));
        if largest > 100.0 * least && (others_are_whole || !is_presumed) {
            doubts.iter().for_each(|doubt| self.y[doubt.0] = (1000.0 * self.y[doubt.0]).round());
        } else if is_presumed {
            return Ok(None);
        } else if largest == 0.0 || others_are_whole {
            return Err(error.clone());
        }
        Ok(Some(say::separator_assumed(self.y[*first])))
    }
}

fn negative(table: &Table, ((row, column), text, _): &(Place, String, f64)) -> Error {
    table.at(Error::data(say::value_is_negative(text)), *row, *column)
}

impl Remarks {
    /// The filled cells that gave no point, each with the reason.
    fn left_out(&self) -> impl Iterator<Item = (Place, Diagnostic)> {
        let limits = self.limits.iter().map(|(place, _)| (*place, say::is_a_limit()));
        limits.chain(self.unplaced.iter().map(|(place, _)| (*place, say::has_no_opening())))
    }
}
