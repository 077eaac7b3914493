//! Plans a table whose openings run down a column.

use valvefit_characterization::{Factor, OpeningUnit};

use super::plan::{NumberColumn, Plan, Units, only_kind};
use super::sense::log_warning;
use crate::table::{Column, Table};
use crate::vocabulary::number::{parse, unmarked};
use crate::vocabulary::{Label, Role, Word, is_nominal_size, opening_unit_word};
use crate::{Error, Layout, ValueKind};

/// What may stand beside a column of values and belong to it.
const BESIDE: [Role; 4] =
    [Role::Factor(Factor::Fl), Role::Factor(Factor::Xt), Role::Factor(Factor::Fd), Role::Uncertainty];

/// The unit of opening that most of a column's cells are written with.
pub(super) fn unit_in_cells(table: &Table, column: usize) -> Option<OpeningUnit> {
    let unit = |text: &str| opening_unit_word(&parse(text).filter(|number| !number.unit.is_empty())?.unit);
    let mut units = table.sample.iter().filter_map(|row| unit(row.text(column)));
    units.next().filter(|&first| 2 * (1 + units.filter(|&unit| unit == first).count()) > table.columns[column].numbers)
}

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
        Some(Role::Name) => {
            column.label().is_some_and(|label| !label.is(Word::Valve | Word::Name | Word::Id | Word::Model))
        }
        Some(_) => false,
    }
}

impl Plan<'_> {
    /// Looks for the column of openings and the columns of values.
    pub(super) fn find_series_columns(&mut self) -> Result<(), Error> {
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
        let names = if long { vec![String::new()] } else { self.valve_names(&values, openings[0]) };
        for (position, name) in names.into_iter().enumerate() {
            let own = self.source(values[position], &openings, values.len(), Role::Value, name);
            let beside = BESIDE
                .into_iter()
                .flat_map(|role| self.beside(role, &values, position).into_iter().map(move |column| (role, column)));
            let beside: Vec<NumberColumn> = beside
                .map(|(role, column)| NumberColumn { column, role, name: String::new(), ..own.clone() })
                .collect();
            self.series_columns.push(own);
            self.series_columns.extend(beside);
        }
        self.check_factors_are_placed()?;
        if !options.value_columns.is_empty() {
            self.warnings.extend(log_warning(self));
        }
        Ok(())
    }

    /// The columns of a factor, or of uncertainties, that go with the column of values at this position.
    fn beside(&self, role: Role, values: &[usize], position: usize) -> Vec<usize> {
        let is_such =
            |&(index, column): &(usize, &Column)| column.is(role) && has_numbers(column) && !values.contains(&index);
        let all: Vec<usize> = self.columns().filter(is_such).map(|(index, _)| index).collect();
        let is_shared = all.len() == 1
            && role != Role::Uncertainty
            && !values.windows(2).any(|pair| (pair[0]..pair[1]).contains(&all[0]));
        let before_the_next = values[position]..values.get(position + 1).copied().unwrap_or(usize::MAX);
        match () {
            _ if values.len() == 1 || is_shared => all,
            _ if all.len() == values.len() => vec![all[position]],
            _ => Some(all.into_iter().filter(|column| before_the_next.contains(column)).collect::<Vec<_>>())
                .filter(|own| own.len() == 1)
                .unwrap_or_default(),
        }
    }

    fn check_factors_are_placed(&self) -> Result<(), Error> {
        let is_unplaced = |&(index, column): &(usize, &Column)| {
            matches!(column.role, Some((Role::Factor(_), _)))
                && has_numbers(column)
                && self.series_columns.iter().all(|source| source.column != index)
        };
        self.columns().find(is_unplaced).map_or(Ok(()), |(index, _)| {
            let cause = "it is not clear which valve this factor is of; put it beside that valve's column, or give --ignore-column";
            Err(Error::unclear(cause).in_column(self.table.describe(index)))
        })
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
        let candidates = |strict: bool| {
            self.best(Role::Opening, |index, column| {
                has_numbers(column) && !values.contains(&index) && (table.varies(index) || !strict)
            })
        };
        if let Some(found) = [true, false].into_iter().map(candidates).find(|found| !found.is_empty()) {
            return Ok(found);
        }
        if let Some(column) = self.column_in_a_unit_of_opening(values) {
            return Ok(vec![column]);
        }
        let numeric: Vec<(usize, &Column)> = self.columns().filter(|(_, column)| has_numbers(column)).collect();
        let is_sized = |&(_, column): &(usize, &Column)| {
            names_a_size(column) || column.label().and_then(Label::as_opening).is_some()
        };
        let evident = numeric.iter().skip(1).all(is_sized)
            || self.options.layout == Some(Layout::OpeningsDown)
            || (table.header.is_empty() && numeric.len() == 2);
        let &(first, _) = numeric.first().filter(|_| numeric.len() > 1 && evident).ok_or_else(|| self.no_openings())?;
        self.assume_openings(first);
        Ok(vec![first])
    }

    fn no_openings(&self) -> Error {
        match self.best(Role::Opening, |_, column| !has_numbers(column)).first() {
            Some(&index) => self.unclear(&format!("column {} has too few numbers", self.table.describe(index))),
            None => self.unclear("no header names a column of openings"),
        }
    }

    fn assume_openings(&mut self, column: usize) {
        let message =
            format!("no header names the openings, so column {} is taken for them", self.table.describe(column));
        self.assume("assumed-columns", message);
    }

    /// The one column that has a unit of opening in its cells, or in its header beside a column of Kv.
    /// Its name need not be known. Millimetres tell nothing, since a bore has them too.
    fn column_in_a_unit_of_opening(&mut self, values: &[usize]) -> Option<usize> {
        let table = self.table;
        let tells = |unit: Option<OpeningUnit>| unit.is_some_and(|unit| unit != OpeningUnit::Millimetres);
        let has_values = !values.is_empty() || self.columns().any(|(_, column)| column.is(Role::Value));
        let is_such = |&(index, column): &(usize, &Column)| {
            let is_unknown = column.role.is_none_or(|role| role.0 == Role::Name)
                && !column.labels.iter().any(Label::is_of_a_measurement);
            let by_header = has_values && is_unknown && tells(column.find(Label::opening_unit));
            let by_cells = !column.is(Role::Value) && tells(unit_in_cells(table, index));
            has_numbers(column) && !values.contains(&index) && table.varies(index) && (by_header || by_cells)
        };
        let found: Vec<usize> = self.columns().filter(is_such).map(|(index, _)| index).collect();
        let [column] = found[..] else { return None };
        if unit_in_cells(table, column).is_none() {
            self.assume_openings(column);
        }
        Some(column)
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

    /// Whether a column stands among those of the valves, and is headed like one of them.
    pub(super) fn looks_like_a_valve(&self, index: usize) -> bool {
        let column = &self.table.columns[index];
        let is_among_them = self.layout == Layout::OpeningsDown && index > self.series_columns[0].openings;
        is_among_them && !column.labels.is_empty() && heads_a_valve(column)
    }

    fn source(&self, column: usize, openings: &[usize], curves: usize, role: Role, name: String) -> NumberColumn {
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
                .or_else(|| self.table.titles.iter().filter(|title| title.has(Word::Kv)).find_map(Label::flow_scale)),
            closing: across.labels.iter().any(Label::is_of_closing),
        };
        NumberColumn { column, openings: opening, role, name, units }
    }

    /// Each value column's header, with the rows above it where that alone does not tell them apart.
    fn valve_names(&self, values: &[usize], openings: usize) -> Vec<String> {
        let sizes: Option<Vec<f64>> =
            values.iter().map(|&index| unmarked(self.table.columns[index].title()).parse().ok()).collect();
        let corner = &self.table.columns[openings];
        let prefix = match sizes {
            Some(_) if corner.has(Word::Inch) => "NPS ",
            Some(sizes)
                if sizes.iter().copied().all(is_nominal_size) || (corner.is(Role::Size) && corner.has(Word::Dn)) =>
            {
                "DN"
            }
            _ => "",
        };
        let name = |index: usize, depth: usize| {
            let column = &self.table.columns[index];
            let labels = column
                .labels
                .iter()
                .skip_while(|label| label.text != column.title())
                .filter(|label| !label.is(Word::Kv | Word::Cv));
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
