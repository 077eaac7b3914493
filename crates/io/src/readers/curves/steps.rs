//! Plans a table whose openings run across its header.

use valvefit_base::{Value, say};
use valvefit_characterization::OpeningUnit;

use super::context;
use super::named_openings::{CLOSED, RATED, name_of, named_opening};
use super::openings::fully_open;
use super::plan::{Plan, Units, only_kind};
use crate::format::Row;
use crate::table::{Column, Table};
use crate::vocabulary::number::parse;
use crate::vocabulary::{Label, Word, count};
use crate::{Error, ReadOptions};

/// Each column and its opening.
type Steps = Vec<(usize, f64)>;

/// What a header has that could be openings.
pub(super) enum Heading {
    None,
    /// The user lists them, for these columns if there are enough.
    Listed(Vec<usize>),
    /// `one`, `two`, `three`, …
    Words(Steps),
    Numbers(Steps),
}

pub(super) fn heading(table: &Table, options: &ReadOptions) -> Heading {
    let steps = |opening: fn(&Column) -> Option<f64>| -> Steps {
        table.columns.iter().enumerate().filter_map(|(index, column)| Some((index, opening(column)?))).collect()
    };
    let (counted, numbered) =
        (steps(|column| Some(count(&column.label()?.text)? as f64)), steps(|column| column.label()?.as_opening()));
    let has_a_named_one =
        || table.columns.iter().any(|column| named_opening(column.title()).is_some_and(|opening| opening != RATED));
    match () {
        _ if !options.openings.is_empty() => {
            Heading::Listed(numbered.iter().chain(&counted).map(|step| step.0).collect())
        }
        _ if counted.len() > 2 => Heading::Words(counted),
        _ if numbered.len() > 1 || (numbered.len() == 1 && has_a_named_one()) => Heading::Numbers(numbered),
        _ => Heading::None,
    }
}

/// Whether a column has numbers, and no header that says what they are.
fn is_unexplained(column: &Column) -> bool {
    column.is_numeric() && (column.role.is_none() || column.has(Word::Remark))
}

impl Plan<'_> {
    /// Finds the run of columns that are headed by openings.
    pub(super) fn find_steps(&mut self) -> Result<(), Error> {
        let table = self.table;
        let (mut steps, unit, takes_words) = match heading(table, self.options) {
            Heading::None => return Err(Error::unclear(say::headers_give_no_openings())),
            Heading::Listed(known) => self.listed_steps(known).map(|(steps, unit)| (steps, unit, false))?,
            Heading::Words(counted) => {
                let (steps, unit) = self.counted_steps(counted);
                (steps, unit, false)
            }
            Heading::Numbers(steps) => {
                let unit = steps.iter().find_map(|step| table.columns[step.0].find(Label::opening_unit));
                (steps, unit, true)
            }
        };
        self.check_steps(&steps)?;
        if takes_words {
            self.add_named_steps(&mut steps, unit);
        }
        self.step_units = self.units_of_steps(&steps, unit);
        self.steps = steps;
        if takes_words {
            self.question_neighbours();
        }
        Ok(())
    }

    /// Warns of a column at either end that carries the curves on, under a header that is no opening.
    fn question_neighbours(&mut self) {
        let table = self.table;
        let (&[first, second, ..], &[.., before, last]) = (&self.steps[..], &self.steps[..]) else { return };
        let full_travel = self.step_units.opening.and_then(OpeningUnit::full_travel).unwrap_or(100.0);
        for (outer, end, inner) in [(first.0.wrapping_sub(1), first, second), (last.0 + 1, last, before)] {
            let has_room = name_of(end.1).is_none() && end.1 != 0.0 && end.1 != full_travel;
            let carries_on = |row: &Row| match [inner.0, end.0, outer].map(|column| parse(row.text(column))) {
                [Some(inner), Some(end), Some(outer)] => (end.value - inner.value) * (outer.value - end.value) >= 0.0,
                _ => true,
            };
            if has_room
                && table.columns.get(outer).is_some_and(|column| is_unexplained(column) && !column.has(Word::Dimension))
                && table.sample.iter().all(carries_on)
            {
                self.warnings.push(say::column_carries_curves_on(table.describe(outer)));
            }
        }
    }

    /// Adds the columns on either side that are headed `closed`, `fully open`, `N` or `Kvs`.
    fn add_named_steps(&self, steps: &mut Steps, unit: Option<OpeningUnit>) {
        let table = self.table;
        let named = |index: usize| Some((index, named_opening(&table.columns.get(index)?.label()?.text)?));
        let (first, last) = (steps[0], steps[steps.len() - 1]);
        let unit =
            self.options.opening_unit.or(self.units_of_steps(steps, unit).opening).unwrap_or(OpeningUnit::Unknown);
        // Otherwise a Kvs only repeats the last value, or is not on the dial, and stays an attribute.
        let has_room = fully_open(last.1, unit, self).is_some_and(|full| full > last.1)
            && (unit != OpeningUnit::Unknown || last.1 != 1.0);
        let exceeds_the_last =
            || table.sampled(last.0 + 1).zip(table.sampled(last.0)).any(|(rated, last)| rated > last);
        steps.extend(named(last.0 + 1).filter(|step| step.1 != RATED || (has_room && exceeds_the_last())));
        let before = first.0.checked_sub(1).and_then(named);
        steps.splice(..0, before.filter(|step| step.1 == CLOSED || (step.1 != RATED && first.1 > last.1)));
    }

    /// The openings that the user listed, for the `known` columns or else for the last columns of numbers.
    fn listed_steps(&self, known: Vec<usize>) -> Result<(Steps, Option<OpeningUnit>), Error> {
        let listed = &self.options.openings;
        let numeric: Vec<usize> =
            self.columns().filter(|(_, column)| column.is_numeric()).map(|(index, _)| index).collect();
        let adds_neighbours = (known.len() + 1..=numeric.len()).contains(&listed.len())
            && known.iter().all(|column| numeric[numeric.len() - listed.len()..].contains(column));
        let targets = if known.len() > 2 && !adds_neighbours {
            &known[..]
        } else {
            &numeric[numeric.len().saturating_sub(listed.len())..]
        };
        if targets.len() != listed.len() {
            return Err(Error::unclear(say::openings_do_not_match(listed.len(), targets.len())));
        }
        let unit = listed.iter().map(|opening| opening.parts().1).find(|&unit| unit != OpeningUnit::Unknown);
        Ok((targets.iter().zip(listed).map(|(&column, opening)| (column, opening.parts().0)).collect(), unit))
    }

    fn counted_steps(&mut self, counted: Steps) -> (Steps, Option<OpeningUnit>) {
        let (scale, unit, taken) = match counted.len() {
            10 => (10.0, OpeningUnit::Percent, "10 % to 100 % of travel"),
            _ => (1.0, OpeningUnit::Setting, "preset numbers"),
        };
        self.warnings.push(say::counted_columns_taken_as(Value::term(taken)));
        (counted.into_iter().map(|(column, count)| (column, scale * count)).collect(), Some(unit))
    }

    fn units_of_steps(&self, steps: &Steps, unit: Option<OpeningUnit>) -> Units {
        let table = self.table;
        let labels = || steps.iter().flat_map(|step| &table.columns[step.0].labels);
        // A corner such as `DN \ turns` heads the row of openings. `Travel (mm)` beside other columns is the valve's own.
        let lead: Vec<&Label> = table.columns[..steps[0].0].iter().filter_map(Column::label).collect();
        let corner = lead.first().copied().filter(|_| lead.len() == 1);
        Units {
            opening: unit.or_else(|| corner?.mentioned_opening_unit()).or_else(|| self.unit_from_titles()),
            value: only_kind(labels()).or_else(|| only_kind(corner)).or_else(|| context::kind(table)),
            flow_scale: labels()
                .filter(|label| label.has(Word::Kv))
                .find_map(Label::flow_scale)
                .or_else(|| context::flow_scale(table)),
            closing: labels().chain(corner).chain(&table.titles).any(Label::is_of_closing),
        }
    }

    /// Refuses a row of openings that starts over, or that has a column of numbers with no opening in its midst.
    fn check_steps(&self, steps: &[(usize, f64)]) -> Result<(), Error> {
        let openings = || steps.iter().map(|step| step.1).filter(|&opening| name_of(opening).is_none());
        if !openings().is_sorted_by(|a, b| a < b) && !openings().is_sorted_by(|a, b| a > b) {
            let mut sorted: Vec<f64> = openings().collect();
            sorted.sort_by(f64::total_cmp);
            if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
                return Err(Error::unclear(say::opening_heads_several_columns()));
            }
        }
        let stranger = (steps[0].0..steps[steps.len() - 1].0).find(|&index| {
            let column = &self.table.columns[index];
            is_unexplained(column) && steps.binary_search_by_key(&index, |step| step.0).is_err()
        });
        match stranger {
            Some(index) => Err(Error::unclear(say::header_is_no_opening()).in_column(self.table.describe(index))),
            None => Ok(()),
        }
    }
}
