//! Plans a table whose openings run across its header.

use valvefit_characterization::{OpeningUnit, Warning};

use super::plan::{Plan, Units, all_sizes, only_kind};
use super::series::is_last_setting;
use crate::Error;
use crate::label::{Label, OPENING_WORDS, Role};
use crate::table::Column;

const COUNTING: [&str; 12] =
    ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"];

/// Each column and its opening.
type Steps = Vec<(usize, f64)>;

impl Plan<'_> {
    /// Looks for a run of columns that are headed by openings.
    pub(super) fn find_steps(&mut self) -> Result<(), Error> {
        let table = self.table;
        let count = |column: &Column| COUNTING.iter().position(|word| column.title().eq_ignore_ascii_case(word));
        let counted: Steps =
            self.columns().filter_map(|(index, column)| Some((index, 1.0 + count(column)? as f64))).collect();
        let mut headed: Steps =
            self.columns().filter_map(|(index, column)| Some((index, column.label()?.as_opening()?))).collect();
        let headed_unit = headed.iter().find_map(|step| table.columns[step.0].find(Label::opening_unit));
        let (steps, unit) = if !self.options.openings.is_empty() {
            self.listed_steps(headed.iter().chain(&counted).map(|step| step.0).collect())?
        } else if counted.len() > 2 {
            self.counted_steps(counted)
        } else if headed.len() > 1 && self.runs_across(&headed, headed_unit)? {
            let next = headed[headed.len() - 1].0 + 1;
            headed.extend(
                table.columns.get(next).filter(|column| is_last_setting(column.title())).map(|_| (next, f64::NAN)),
            );
            (headed, headed_unit)
        } else if self.options.layout.is_some() {
            return Err(Error::unclear("the headers give no openings; list them with --openings"));
        } else {
            return Ok(());
        };
        self.check_steps(&steps)?;
        self.step_units = self.units_of_steps(&steps, unit);
        self.steps = steps;
        Ok(())
    }

    /// The openings that the user listed, for the `known` columns or else for the last columns of numbers.
    fn listed_steps(&self, known: Vec<usize>) -> Result<(Steps, Option<OpeningUnit>), Error> {
        let listed = &self.options.openings;
        let numeric: Vec<usize> =
            self.columns().filter(|(_, column)| column.is_numeric()).map(|(index, _)| index).collect();
        let targets = if known.len() > 2 { &known[..] } else { &numeric[numeric.len().saturating_sub(listed.len())..] };
        if targets.len() != listed.len() {
            return Err(Error::unclear(format!(
                "--openings gives {} openings, and the table has {} columns of values",
                listed.len(),
                targets.len()
            )));
        }
        let unit = listed.iter().map(|opening| opening.parts().1).find(|&unit| unit != OpeningUnit::Unknown);
        Ok((targets.iter().zip(listed).map(|(&column, opening)| (column, opening.parts().0)).collect(), unit))
    }

    fn counted_steps(&mut self, counted: Steps) -> (Steps, Option<OpeningUnit>) {
        let (scale, unit, taken) = match counted.len() {
            10 => (10.0, OpeningUnit::Percent, "10 % to 100 % of travel"),
            _ => (1.0, OpeningUnit::Setting, "preset numbers"),
        };
        let message =
            format!("the columns that are counted in words are taken as {taken}; if they are not, give --openings");
        self.warnings.push(Warning::new("assumed-openings", message));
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
            value: only_kind(labels()).or_else(|| only_kind(corner)).or_else(|| self.kind_from_context()),
            flow_scale: labels().chain(&table.titles).filter(|label| label.has("kv")).find_map(Label::flow_scale),
        }
    }

    /// Refuses a row of openings that starts over, or that has a column of numbers with no opening in its midst.
    fn check_steps(&self, steps: &[(usize, f64)]) -> Result<(), Error> {
        let openings = || steps.iter().map(|step| step.1).filter(|opening| !opening.is_nan());
        if !openings().is_sorted_by(|a, b| a < b) && !openings().is_sorted_by(|a, b| a > b) {
            let mut sorted: Vec<f64> = openings().collect();
            sorted.sort_by(f64::total_cmp);
            if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
                return Err(Error::unclear(
                    "an opening heads more than one column; put each set of values in a table of its own",
                ));
            }
        }
        let stranger = (steps[0].0..steps[steps.len() - 1].0).find(|&index| {
            let column = &self.table.columns[index];
            column.is_numeric() && column.role.is_none() && steps.binary_search_by_key(&index, |step| step.0).is_err()
        });
        match stranger {
            Some(index) => Err(Error::unclear("the header is no opening; list the openings with --openings")
                .in_column(self.table.describe(index))),
            None => Ok(()),
        }
    }

    /// Whether numbers in the header are openings. They could also be sizes, over a column of openings.
    fn runs_across(&self, steps: &[(usize, f64)], unit: Option<OpeningUnit>) -> Result<bool, Error> {
        let lead: Vec<(usize, &Column)> =
            self.columns().take(steps[0].0).filter(|(_, column)| column.numbers + column.texts > 0).collect();
        let marked = unit.is_some_and(|unit| unit != OpeningUnit::Millimetres)
            && self.table.columns[steps[0].0].label().is_some_and(|label| label.opening_unit().is_some());
        let Some(&(first, corner)) = lead.iter().rfind(|(_, column)| column.is_numeric()) else { return Ok(true) };
        if marked || self.options.layout.is_some() {
            return Ok(true);
        }
        let sizes_across = all_sizes(steps.iter().map(|step| step.1))
            || self.table.columns[steps[0].0].labels.iter().any(|label| label.has("dn size nennweite 口径"));
        let sizes_down = all_sizes(self.sampled(first));
        let says = |list| corner.labels.iter().any(|label| label.has(list));
        let described = lead.iter().any(|(_, column)| column.is(Role::Name) || column.is(Role::Size));
        // Beside a name, `travel` or `turns` can be the valve's rated one, but `opening` cannot.
        let heads_openings = corner.is(Role::Opening) && !says("dn size") && (!described || says(OPENING_WORDS));
        match () {
            _ if heads_openings && (described || sizes_across || !sizes_down) => Ok(false),
            _ if corner.is(Role::Opening) && sizes_across && !sizes_down => Ok(false),
            _ if described || (sizes_down && !sizes_across) => Ok(true),
            _ if sizes_across && !sizes_down => Ok(false),
            _ => Err(Error::unclear(
                "either the first row or the first column could be the openings; \
                 give --layout openings-across or --layout openings-down",
            )),
        }
    }
}
