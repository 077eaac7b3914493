//! Plans a table whose openings run down a column.

use foldhash::HashSet;
use valvefit_base::{Diagnostic, NominalSize, SizeUnit, say};
use valvefit_characterization::{Factor, OpeningUnit};

use super::context;
use super::plan::{NumberColumn, Plan, Units, only_kind};
use super::quantity::quantity_column;
use crate::readers::sizes::SizeScale;
use crate::table::{Column, Table};
use crate::vocabulary::number::{parse, unmarked};
use crate::vocabulary::{Label, Role, Word, is_nominal_size, names_another_quantity, opening_unit_word};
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
    column.label().is_some_and(Label::names_a_size)
}

fn is_of_another_quantity(column: &Column) -> bool {
    column.labels.iter().any(|label| names_another_quantity(&label.text))
}

/// What a header such as `V1 x` has besides the letter of its axis.
fn without_axis<'a>(column: &'a Column, axis: &str) -> Option<&'a str> {
    let title = column.title().trim_end_matches([')', ']']);
    let is_between = |letter: char| " _-.:([".contains(letter);
    let (before, last) = title.rsplit_once(is_between)?;
    let (first, after) = title.split_once(is_between)?;
    let name = if last.eq_ignore_ascii_case(axis) {
        before
    } else {
        Some(after).filter(|_| first.eq_ignore_ascii_case(axis))?
    };
    Some(name.trim_matches(is_between)).filter(|name| !name.is_empty())
}

/// The columns of x in a table that is all pairs such as `V1 x` and `V1 y`, as digitisers write them.
fn paired_openings(table: &Table) -> Option<Vec<usize>> {
    let filled: Vec<usize> = (0..table.columns.len()).filter(|&index| table.columns[index].is_filled()).collect();
    let x_of = |pair: &[usize]| {
        let (x, y) = (without_axis(&table.columns[pair[0]], "x")?, without_axis(&table.columns[*pair.get(1)?], "y")?);
        (x == y).then_some(pair[0])
    };
    filled.chunks(2).map(x_of).collect::<Option<Vec<_>>>().filter(|openings| !openings.is_empty())
}

/// Whether a header that does not say Kv or Cv can be a valve's name or size.
fn heads_a_valve(column: &Column) -> bool {
    let numbered = column.title().contains(char::is_numeric);
    let bracketed = column.title().split_once(['(', '[']);
    match column.role.map(|role| role.0) {
        _ if is_of_another_quantity(column) => false,
        // `Force (N)` is a quantity, and `STAD 20 (old)` is a name.
        None => bracketed.is_none_or(|(name, _)| name.contains(char::is_numeric)),
        Some(Role::Size) => numbered,
        Some(Role::Name) => {
            column.label().is_some_and(|label| !label.is(Word::Valve | Word::Name | Word::Id | Word::Model))
        }
        Some(_) => false,
    }
}

/// Of `all` the columns of a factor, or of uncertainties, those that go with the column of values at this position.
fn beside(role: Role, all: &[usize], values: &[usize], position: usize) -> Vec<usize> {
    let is_among_the_values = |column: usize| (values[0]..values[values.len() - 1]).contains(&column);
    let is_shared = all.len() == 1 && role != Role::Uncertainty && !is_among_the_values(all[0]);
    let before_the_next = values[position]..values.get(position + 1).copied().unwrap_or(usize::MAX);
    match () {
        _ if values.len() == 1 || is_shared => all.to_vec(),
        _ if all.len() == values.len() => vec![all[position]],
        _ => {
            let next_to_it: Vec<usize> =
                all.iter().copied().filter(|column| before_the_next.contains(column)).collect();
            if next_to_it.len() == 1 { next_to_it } else { Vec::new() }
        }
    }
}

impl Plan<'_> {
    /// Looks for the column of openings and the columns of values.
    pub(super) fn find_number_columns(&mut self) -> Result<(), Error> {
        let (table, options) = (self.table, self.options);
        let named = options.value_columns.iter().map(|name| table.column(name)).collect::<Result<Vec<_>, _>>()?;
        let pairs = paired_openings(table).filter(|_| named.is_empty() && options.opening_column.is_none());
        let openings = pairs.clone().map_or_else(|| self.opening_columns(&named), Ok)?;
        let next_filled = |&x: &usize| (x + 1..table.columns.len()).find(|&index| table.columns[index].is_filled());
        let values = match &pairs {
            Some(pairs) => pairs.iter().filter_map(next_filled).collect(),
            None if named.is_empty() => self.value_columns(&openings)?,
            None => named,
        };
        if options.layout == Some(Layout::Long) && values.len() > 1 {
            return Err(self.unclear(say::several_columns_of_values()));
        }
        if openings.len() > 1
            && values.len() > 1
            && pairs.is_none()
            && self.best(Role::Name, |index, _| !values.contains(&index)).len() > 1
        {
            return Err(self.unclear(say::tables_side_by_side()));
        }
        let only = &table.columns[values[0]];
        let long = values.len() == 1
            && ((only.is(Role::Value) && !names_a_size(only))
                || !options.value_columns.is_empty()
                || table.header.is_empty());
        self.layout = if long { Layout::Long } else { Layout::OpeningsDown };
        let are_sizes = !long && self.headers_are_sizes(&values, openings[0]);
        if are_sizes {
            let headers = table.columns[values[0]].labels.iter().skip(1).chain(&table.columns[openings[0]].labels);
            let headers = headers.filter(|label| {
                !label.is_of_opening()
                    || label.has(Word::Size | Word::Dn)
                    || label.has(Word::Inch) && !label.has(Word::Stroke)
            });
            let cells = values.iter().map(|&index| table.columns[index].title());
            self.size_scale = SizeScale::new(table, headers, cells, options.size_unit);
        }
        let names = match pairs {
            Some(_) => values
                .iter()
                .map(|&index| without_axis(&table.columns[index], "y").unwrap_or_default().to_owned())
                .collect(),
            None if long => vec![String::new()],
            None => self.valve_names(&values, are_sizes),
        };
        let (context, value_set) = (self.context_units(), values.iter().copied().collect::<HashSet<usize>>());
        let of_role = |role: Role| {
            let is_such = |&(index, column): &(usize, &Column)| {
                column.is(role) && has_numbers(column) && !value_set.contains(&index)
            };
            (role, self.columns().filter(is_such).map(|(index, _)| index).collect::<Vec<_>>())
        };
        let companions = BESIDE.map(of_role);
        for (position, name) in names.into_iter().enumerate() {
            let size = if are_sizes { table.columns[values[position]].title().to_owned() } else { String::new() };
            let source = NumberColumn { name, size, ..self.source(values[position], &openings, values.len(), context) };
            let beside = companions.iter().flat_map(|(role, all)| {
                beside(*role, all, &values, position).into_iter().map(|column| (*role, column))
            });
            let beside: Vec<NumberColumn> = beside
                .map(|(role, column)| NumberColumn { column, role, name: String::new(), ..source.clone() })
                .collect();
            self.number_columns.push(source);
            self.number_columns.extend(beside);
        }
        self.valve_columns = values.len();
        self.question_headers(context.value);
        self.check_factors_are_placed()
    }

    /// Whether the headers of the columns of values are bare sizes, as `15`, `20`, `25` or `1/2`, `3/4`, `1` are.
    fn headers_are_sizes(&self, values: &[usize], openings: usize) -> bool {
        let table = self.table;
        let titles = || values.iter().map(|&index| unmarked(table.columns[index].title()));
        let numbers: Vec<f64> = titles().filter_map(NominalSize::bare_number).collect();
        let is_a_size = |title: &str| NominalSize::bare_number(title).is_some() || title.parse::<NominalSize>().is_ok();
        let above =
            table.columns[values[0]].labels.iter().skip(1).chain(&table.columns[openings].labels).chain(&table.titles);
        let are_called_sizes =
            above.into_iter().any(|label| label.has(Word::Size | Word::Dn | Word::Inch) && !label.names_a_size());
        let has_a_fraction = titles().any(|title| title.contains(['/', '½', '¼', '¾', '⅜']));
        let look_like_sizes = has_a_fraction || numbers.iter().copied().all(is_nominal_size);
        titles().all(is_a_size) && (are_called_sizes || look_like_sizes || self.options.size_unit.is_some())
    }

    /// Warns of a header that says Cv under a title that says Kv, or the other way round. It may be a valve's name.
    fn question_headers(&mut self, in_title: Option<ValueKind>) {
        let is_kv_or_cv = |kind: &ValueKind| matches!(kind, ValueKind::Kv | ValueKind::Cv);
        let kinds = || self.number_columns.iter().filter_map(|source| source.units.value).filter(is_kv_or_cv);
        let in_title = in_title
            .filter(is_kv_or_cv)
            .filter(|_| self.layout == Layout::OpeningsDown && !self.table.titles.is_empty());
        let warning = in_title.and_then(|titled| {
            Some(say::header_and_title_disagree(kinds().find(|&kind| kind != titled)?.name(), titled.name()))
        });
        self.warnings.extend(warning);
    }

    fn check_factors_are_placed(&self) -> Result<(), Error> {
        let placed: HashSet<usize> = self.number_columns.iter().map(|source| source.column).collect();
        let is_unplaced = |&(index, column): &(usize, &Column)| {
            matches!(column.role, Some((Role::Factor(_), _))) && has_numbers(column) && !placed.contains(&index)
        };
        self.columns().find(is_unplaced).map_or(Ok(()), |(index, _)| {
            Err(Error::unclear(say::factor_of_unclear_valve()).in_column(self.table.describe(index)))
        })
    }

    fn unclear(&self, cause: Diagnostic) -> Error {
        Error::unclear(say::columns_unclear(cause, self.table.list_columns()))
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
        let has_an_open_corner = !table.header.is_empty()
            && numeric.first().is_some_and(|(_, column)| column.labels.is_empty())
            && numeric.iter().skip(1).all(|(_, column)| !column.labels.is_empty());
        let evident = numeric.iter().skip(1).all(is_sized)
            || has_an_open_corner
            || self.options.layout == Some(Layout::OpeningsDown)
            || (table.header.is_empty() && numeric.len() == 2);
        let &(first, _) = numeric
            .first()
            .filter(|(_, column)| numeric.len() > 1 && evident && !names_a_size(column))
            .ok_or_else(|| self.no_openings())?;
        self.assume_openings(first);
        Ok(vec![first])
    }

    fn no_openings(&self) -> Error {
        match self.best(Role::Opening, |_, column| !has_numbers(column)).first() {
            Some(&index) => self.unclear(say::opening_column_lacks_numbers(self.table.describe(index))),
            None => self.unclear(say::no_column_of_openings()),
        }
    }

    fn assume_openings(&mut self, column: usize) {
        self.warnings.push(say::column_taken_for_openings(self.table.describe(column)));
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
        let (quantity, opening_set) =
            (quantity_column(self.table), openings.iter().copied().collect::<HashSet<usize>>());
        let free = |index: usize| !opening_set.contains(&index) && Some(index) != self.name && Some(index) != quantity;
        let said = self.best(Role::Value, |index, _| free(index));
        // `Kv DN15` and `Cv DN20` are two valves, where `Kv` and `Cv` are one.
        let sized = |column: &Column| column.is(Role::Value) && names_a_size(column);
        if !said.is_empty() {
            return Ok(self
                .columns()
                .filter(|&(index, column)| said.binary_search(&index).is_ok() || (free(index) && sized(column)))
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
        let foreign = others.iter().any(|(_, column)| {
            has_numbers(column)
                && !is_of_another_quantity(column)
                && column.role.is_none_or(|role| role.0 == Role::Incidental)
        });
        if valves.is_empty() || (foreign && self.options.layout.is_none()) {
            return Err(self.unclear(say::no_column_of_values()));
        }
        Ok(valves.into_iter().map(|(index, _)| index).collect())
    }

    /// Whether a column stands among those of the valves, and is headed like one of them.
    pub(super) fn looks_like_a_valve(&self, index: usize) -> bool {
        let column = &self.table.columns[index];
        let is_among_them = self.layout == Layout::OpeningsDown && index > self.number_columns[0].openings;
        is_among_them && !column.labels.is_empty() && heads_a_valve(column)
    }

    /// What the titles, the footnotes and the sheet's name say of every column.
    fn context_units(&self) -> Units {
        Units {
            opening: self.unit_from_titles(),
            value: context::kind(self.table),
            flow_scale: context::flow_scale(self.table),
            closing: self.table.titles.iter().any(Label::is_of_closing),
        }
    }

    /// A column of values, as yet without a name. `curves` is how many there are.
    fn source(&self, column: usize, openings: &[usize], curves: usize, context: Units) -> NumberColumn {
        // Side by side, each curve goes with the openings on its left.
        let on_the_left =
            openings[..openings.partition_point(|&opening| opening < column)].last().filter(|_| curves > 1);
        let opening = on_the_left.copied().unwrap_or(openings[0]);
        let (of_values, of_openings) = (&self.table.columns[column], &self.table.columns[opening]);
        let in_percent = of_values.labels.iter().any(|label| label.text.contains('%') && label.as_opening().is_none());
        let stated = of_values.find(|label| only_kind([label])).or(in_percent.then_some(ValueKind::Relative));
        let units = Units {
            opening: of_openings.find(Label::opening_unit).or(context.opening),
            value: stated
                .map(|kind| if in_percent && kind != ValueKind::Zeta { ValueKind::Relative } else { kind })
                .or_else(|| only_kind(of_openings.label()))
                .or(context.value),
            flow_scale: of_values.find(Label::flow_scale).or(context.flow_scale),
            closing: of_openings.labels.iter().any(Label::is_of_closing) || context.closing,
        };
        NumberColumn { column, openings: opening, role: Role::Value, name: String::new(), size: String::new(), units }
    }

    /// Each value column's header, with the rows above it where that alone does not tell them apart.
    fn valve_names(&self, values: &[usize], are_sizes: bool) -> Vec<String> {
        let states_its_unit =
            |text: &str| text.contains(|letter: char| letter.is_alphabetic() || "\"″".contains(letter));
        let prefix = |header: &str| match self.size_scale.unit() {
            _ if !are_sizes || states_its_unit(unmarked(header)) => "",
            Some(SizeUnit::Inches) => "NPS ",
            Some(_) => "DN",
            None => "size ",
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
                |name| if depth == 1 { format!("{}{name}", prefix(&name)) } else { name },
            )
        };
        let names = |depth: usize| values.iter().map(|&index| name(index, depth)).collect::<Vec<_>>();
        let distinct = |names: &Vec<String>| names.iter().collect::<HashSet<_>>().len() == names.len();
        let numbered = || values.iter().map(|&index| format!("{} (column {})", name(index, 1), index + 1)).collect();
        (1..=3).map(names).find(distinct).unwrap_or_else(numbered)
    }
}
