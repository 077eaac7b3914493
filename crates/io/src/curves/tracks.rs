//! Plans a table whose openings run down a column.

use valvefit_characterization::Warning;

use super::plan::{Plan, Track, Units, all_sizes, only_kind};
use crate::label::{Label, Role};
use crate::table::Column;
use crate::{Error, Layout, ValueKind};

/// Whether a column is mostly numbers, allowing for some bad cells.
fn has_numbers(column: &Column) -> bool {
    column.numbers > 0 && 3 * column.numbers >= column.texts
}

fn names_a_size(column: &Column) -> bool {
    column.label().is_some_and(|label| label.size(None).is_some())
}

/// Whether a header that does not say Kv or Cv can be a valve's name or size.
fn heads_a_valve(column: &Column) -> bool {
    let numbered = column.title().contains(char::is_numeric);
    let bracketed = column.title().split_once(['(', '[']);
    match column.role.map(|role| role.0) {
        // `Force (N)` is a quantity, and `STAD 20 (old)` is a name.
        None => bracketed.is_none_or(|(name, _)| name.contains(char::is_numeric)),
        Some(Role::Size) => numbered,
        Some(Role::Name) => column.label().is_some_and(|label| !label.is("valve name id model")),
        Some(_) => false,
    }
}

impl Plan<'_> {
    /// Looks for the column of openings and the columns of values.
    pub(super) fn find_tracks(&mut self) -> Result<(), Error> {
        let (table, options) = (self.table, self.options);
        let named = options.value_columns.iter().map(|name| table.column(name)).collect::<Result<Vec<_>, _>>()?;
        let openings = self.opening_columns(&named)?;
        let values = if named.is_empty() { self.value_columns(&openings)? } else { named };
        if options.layout == Some(Layout::Long) && values.len() > 1 {
            return Err(self.unclear("more than one column could hold the values"));
        }
        if openings.len() > 1
            && values.len() > 1
            && self.best(Role::Name, |index, _| !values.contains(&index)).len() > 1
        {
            return Err(self.unclear("there are tables side by side, each with its own names"));
        }
        let only = &table.columns[values[0]];
        let long = values.len() == 1
            && ((only.is(Role::Value) && !names_a_size(only))
                || !options.value_columns.is_empty()
                || table.header.is_empty());
        self.layout = if long { Layout::Long } else { Layout::OpeningsDown };
        let names = if long { vec![String::new()] } else { self.track_names(&values) };
        let mut tracks: Vec<Track> = values
            .iter()
            .zip(names)
            .map(|(&column, name)| self.track(column, &openings, values.len(), Role::Value, name))
            .collect();
        for (index, column) in
            self.columns().filter(|&(index, column)| values.len() == 1 && index != values[0] && has_numbers(column))
        {
            if let Some((role @ (Role::Factor(_) | Role::Uncertainty), _)) = column.role {
                tracks.push(self.track(index, &openings, 1, role, String::new()));
            }
        }
        self.tracks = tracks;
        Ok(())
    }

    fn unclear(&self, what: &str) -> Error {
        Error::unclear(format!(
            "{what}; give --opening-column and --value-column, or --openings. The columns are {}",
            self.table.list_columns()
        ))
    }

    /// One column, or several for tables side by side.
    fn opening_columns(&mut self, values: &[usize]) -> Result<Vec<usize>, Error> {
        let table = self.table;
        if let Some(name) = &self.options.opening_column {
            return Ok(vec![table.column(name)?]);
        }
        // A column that never changes, such as the rated travel, comes second.
        let varies = |index: usize| self.sampled(index).zip(self.sampled(index).skip(1)).any(|(a, b)| a != b);
        let candidates = |strict: bool| {
            self.best(Role::Opening, |index, column| {
                has_numbers(column) && !values.contains(&index) && (varies(index) || !strict)
            })
        };
        if let Some(found) = [true, false].into_iter().map(candidates).find(|found| !found.is_empty()) {
            return Ok(found);
        }
        let numeric: Vec<(usize, &Column)> = self.columns().filter(|(_, column)| has_numbers(column)).collect();
        let is_sized = |&(_, column): &(usize, &Column)| {
            names_a_size(column) || column.label().and_then(Label::as_opening).is_some()
        };
        let evident = numeric.iter().skip(1).all(is_sized)
            || self.options.layout == Some(Layout::OpeningsDown)
            || (table.header.is_empty() && numeric.len() == 2);
        let &(first, _) = numeric
            .first()
            .filter(|_| numeric.len() > 1 && evident)
            .ok_or_else(|| self.unclear("no header names a column of openings"))?;
        self.warnings.push(Warning::new(
            "assumed-columns",
            format!("no header names the openings, so column {} is taken for them", table.describe(first)),
        ));
        Ok(vec![first])
    }

    /// The columns that say Kv, Cv or the like; failing those, the columns that are headed by valves.
    fn value_columns(&self, openings: &[usize]) -> Result<Vec<usize>, Error> {
        let quantity = self.quantity_column();
        let free = |index: usize| !openings.contains(&index) && Some(index) != self.name && Some(index) != quantity;
        let said = self.best(Role::Value, |index, _| free(index));
        // `Kv DN15` and `Cv DN20` are two valves, where `Kv` and `Cv` are one.
        let sized = |column: &Column| column.is(Role::Value) && names_a_size(column);
        if !said.is_empty() {
            return Ok(self
                .columns()
                .filter(|&(index, column)| said.contains(&index) || (free(index) && sized(column)))
                .map(|(index, _)| index)
                .collect());
        }
        // Numbers to the left of the openings describe them, unless there are none to the right.
        let last = !self.columns().any(|(index, column)| index > openings[0] && has_numbers(column));
        let candidates = self.columns().filter(|&(index, column)| {
            free(index)
                && (last || index > openings[0])
                && (has_numbers(column) || (column.texts == 0 && !column.labels.is_empty()))
        });
        let (valves, others): (Vec<_>, Vec<_>) = candidates.partition(|(_, column)| heads_a_valve(column));
        let foreign = others
            .iter()
            .any(|(_, column)| has_numbers(column) && column.role.is_none_or(|role| role.0 == Role::Incidental));
        if valves.is_empty() || (foreign && self.options.layout.is_none()) {
            return Err(self.unclear("no header says Kv or Cv, and the columns do not look like valves"));
        }
        Ok(valves.into_iter().map(|(index, _)| index).collect())
    }

    fn track(&self, column: usize, openings: &[usize], curves: usize, role: Role, name: String) -> Track {
        // Side by side, each curve goes with the openings on its left.
        let opening = openings.iter().copied().rfind(|&opening| opening < column && curves > 1).unwrap_or(openings[0]);
        let (own, across) = (&self.table.columns[column], &self.table.columns[opening]);
        let in_percent = own.labels.iter().any(|label| label.text.contains('%') && label.as_opening().is_none());
        let stated = own.find(|label| only_kind([label])).or(in_percent.then_some(ValueKind::Relative));
        let units = Units {
            opening: across.find(Label::opening_unit).or_else(|| self.unit_from_titles()),
            value: stated
                .map(|kind| if in_percent && kind != ValueKind::Zeta { ValueKind::Relative } else { kind })
                .or_else(|| only_kind(across.label()))
                .or_else(|| self.kind_from_context()),
            flow_scale: own
                .find(Label::flow_scale)
                .or_else(|| self.table.titles.iter().filter(|title| title.has("kv")).find_map(Label::flow_scale)),
        };
        Track { column, openings: opening, role, name, units }
    }

    /// Each value column's header, with the rows above it where that alone does not tell them apart.
    fn track_names(&self, values: &[usize]) -> Vec<String> {
        let sizes: Option<Vec<f64>> =
            values.iter().map(|&index| self.table.columns[index].title().parse().ok()).collect();
        let prefix = if sizes.is_some_and(all_sizes) { "DN" } else { "" };
        let name = |index: usize, depth: usize| {
            let column = &self.table.columns[index];
            let labels = column
                .labels
                .iter()
                .skip_while(|label| label.text != column.title())
                .filter(|label| !label.is("kv cv kv-wert kvs"));
            let parts = labels.take(depth).map(|label| label.text.clone());
            let joined = parts.reduce(|lower, upper| format!("{upper} {lower}"));
            joined.map_or_else(
                || format!("column {}", self.table.describe(index)),
                |name| if depth == 1 { format!("{prefix}{name}") } else { name },
            )
        };
        let names = |depth: usize| values.iter().map(|&index| name(index, depth)).collect::<Vec<_>>();
        let distinct = |names: &Vec<String>| names.iter().collect::<foldhash::HashSet<_>>().len() == names.len();
        let numbered = || values.iter().map(|&index| format!("{} (column {})", name(index, 1), index + 1)).collect();
        (1..=3).map(names).find(distinct).unwrap_or_else(numbered)
    }
}
