//! The use of each column of a table, in one layout.

use std::sync::Arc;

use valvefit_base::{NominalSize, SizeUnit, say};
use valvefit_characterization::{Factor, OpeningUnit, Warning};

use super::origin::Origin;
use super::quantity::{GREATEST_FACTOR, factor_word, quantity_column};
use crate::format::Row;
use crate::readers::sizes::SizeScale;
use crate::table::{Column, Table};
use crate::vocabulary::number::{UNSAVED_FORMULA, parse, unmarked};
use crate::vocabulary::{Label, Role, Word, names_another_quantity};
use crate::{Error, Layout, ReadOptions, ValueKind};

/// A column of numbers that run along the openings.
#[derive(Debug, Clone)]
pub(super) struct NumberColumn {
    pub column: usize,
    /// The column of its openings.
    pub openings: usize,
    /// [`Role::Value`], a factor or the uncertainty.
    pub role: Role,
    /// What the header adds to the valve's name.
    pub name: String,
    /// The header, if it is meant as the valve's size; else empty.
    pub size: String,
    pub units: Units,
}

/// What the headers and titles say of a curve's numbers.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Units {
    pub opening: Option<OpeningUnit>,
    pub value: Option<ValueKind>,
    /// The m³/h in the flow unit of a Kv column.
    pub flow_scale: Option<f64>,
    /// Whether the openings may count towards the closed valve.
    pub closing: bool,
}

pub(super) struct Plan<'a> {
    pub table: &'a Table<'a>,
    pub options: &'a ReadOptions,
    pub fallback_name: &'a str,
    /// The size that a title gives to the valves that have none of their own.
    pub titled_size: Option<NominalSize>,
    pub layout: Layout,
    /// With openings down: each column of values, followed by its factors and its uncertainty.
    pub number_columns: Vec<NumberColumn>,
    /// How many of them hold values.
    pub valve_columns: usize,
    /// With openings across: each column and its opening, which may stand for a word.
    pub steps: Vec<(usize, f64)>,
    pub step_units: Units,
    pub name: Option<usize>,
    pub size: Option<usize>,
    pub size_scale: SizeScale,
    pub maker: Option<usize>,
    pub series: Option<usize>,
    /// A column of models beside that of the names.
    pub model: Option<usize>,
    pub opening_unit: Option<usize>,
    pub quantity: Option<usize>,
    /// The column whose cells may name the flow unit of a Kv: that of the quantities, if there is one.
    pub flow_unit: Option<usize>,
    /// A unit in that column that is not m³/h.
    pub other_flow_unit: Option<String>,
    pub full_travel: Option<usize>,
    /// The column that states each valve's Kvs beside its curve.
    pub rated: Option<usize>,
    /// With openings across: the columns that give a valve one factor for all its openings.
    pub factor_columns: Vec<(Factor, usize)>,
    /// The factors that a title or a footnote gives to every valve.
    pub titled_factors: Vec<(Factor, f64)>,
    /// The columns that describe a valve, and their keys.
    pub attributes: Vec<usize>,
    pub keys: Arc<[String]>,
    /// Whether the keys end with a `dn` that is worked out from the size or the name.
    pub derives_dn: bool,
    /// What had to be assumed for every valve of the table.
    pub warnings: Vec<Warning>,
    /// What made this layout win over another.
    pub evidence: Vec<String>,
}

/// The one kind that these labels name, if they agree.
pub(super) fn only_kind<'a>(labels: impl IntoIterator<Item = &'a Label>) -> Option<ValueKind> {
    let mut kinds = labels.into_iter().flat_map(Label::value_kinds);
    kinds.next().filter(|&first| kinds.all(|kind| kind == first))
}

impl<'a> Plan<'a> {
    /// With a column for each opening.
    pub fn across(table: &'a Table<'a>, options: &'a ReadOptions, origin: &'a Origin) -> Result<Self, Error> {
        let mut plan = Self::empty(table, options, origin)?;
        plan.find_steps()?;
        plan.find_descriptions();
        Ok(plan)
    }

    /// With a column of openings.
    pub fn down(table: &'a Table<'a>, options: &'a ReadOptions, origin: &'a Origin) -> Result<Self, Error> {
        let mut plan = Self::empty(table, options, origin)?;
        plan.find_number_columns()?;
        plan.find_descriptions();
        Ok(plan)
    }

    fn empty(table: &'a Table<'a>, options: &'a ReadOptions, origin: &'a Origin) -> Result<Self, Error> {
        Ok(Self {
            table,
            options,
            fallback_name: &origin.fallback_name,
            titled_size: origin.size,
            layout: Layout::OpeningsAcross,
            number_columns: Vec::new(),
            valve_columns: 0,
            steps: Vec::new(),
            step_units: Units::default(),
            name: if options.has_no_names() { None } else { table.stated_column(&options.name_column)? },
            size: None,
            size_scale: SizeScale::default(),
            maker: None,
            series: None,
            model: None,
            opening_unit: None,
            quantity: None,
            flow_unit: None,
            other_flow_unit: None,
            full_travel: None,
            rated: None,
            factor_columns: Vec::new(),
            titled_factors: Vec::new(),
            attributes: Vec::new(),
            keys: Arc::default(),
            derives_dn: false,
            warnings: Vec::new(),
            evidence: Vec::new(),
        })
    }

    /// Whether the user, or a column of quantities, says where the values are.
    pub fn is_told_the_values(&self) -> bool {
        !self.options.value_columns.is_empty() || self.options.layout.is_some() || self.quantity.is_some()
    }

    /// Whether nothing but their place says that the columns of values are valves.
    pub fn guesses_the_values(&self) -> bool {
        let is_unsaid =
            |source: &NumberColumn| source.units.value.is_none() && !self.table.columns[source.column].is(Role::Value);
        let values = || self.number_columns.iter().filter(|source| source.role == Role::Value);
        !self.is_told_the_values() && values().next().is_some() && values().all(is_unsaid)
    }

    /// The columns that describe a valve or its units.
    pub fn described(&self) -> Vec<usize> {
        [self.name, self.quantity, self.opening_unit]
            .into_iter()
            .flatten()
            .chain(self.attributes.iter().copied())
            .collect()
    }

    pub fn columns(&self) -> impl DoubleEndedIterator<Item = (usize, &'a Column)> + Clone + use<'a> {
        self.table.columns.iter().enumerate()
    }

    /// The columns of a role that share its highest rank.
    pub fn best(&self, role: Role, among: impl Fn(usize, &Column) -> bool) -> Vec<usize> {
        let ranked = self.columns().filter(|&(index, column)| column.is(role) && among(index, column));
        let top = ranked.clone().filter_map(|(_, column)| column.role).map(|role| role.1).max();
        ranked.filter(|(_, column)| column.role.map(|role| role.1) == top).map(|(index, _)| index).collect()
    }

    pub fn unit_from_titles(&self) -> Option<OpeningUnit> {
        self.table.titles.iter().rev().find_map(Label::mentioned_opening_unit)
    }

    fn find_descriptions(&mut self) {
        let mut taken = vec![false; self.table.columns.len()];
        let points = self.number_columns.iter().flat_map(|source| [source.column, source.openings]);
        points.chain(self.steps.iter().map(|step| step.0)).for_each(|column| taken[column] = true);
        self.quantity = quantity_column(self.table).filter(|&index| !taken[index] && Some(index) != self.name);
        let first = |role| {
            let is_free =
                |index: usize, column: &Column| !taken[index] && Some(index) != self.quantity && column.is_filled();
            self.best(role, |index, column| {
                is_free(index, column) && !self.counts_rows(index) && !self.is_measured(index)
            })
            .first()
            .copied()
        };
        let has_opening_units =
            |&index: &usize| self.table.sample.iter().any(|row| Label::new(row.text(index)).opening_unit().is_some());
        let name = self.name.or_else(|| {
            first(Role::Name).filter(|&index| !self.options.has_no_names() && !self.is_a_valves_own(index))
        });
        // A corner that says `Kv` gives the unit of the body, and the sizes under it are the names.
        let is_a_corner_over_sizes = |&index: &usize| {
            let has_sizes = self.table.sample.iter().all(|row| Label::new(row.text(index)).names_a_size());
            !taken[index] && self.table.columns[index].is(Role::Value) && has_sizes && !self.options.has_no_names()
        };
        let name = name.or_else(|| self.columns().map(|(index, _)| index).find(is_a_corner_over_sizes));
        let opening_unit = first(Role::OpeningUnit).or_else(|| first(Role::Quantity).filter(has_opening_units));
        // Under `Valve (in)`, the names are sizes.
        let has_sizes = |&index: &usize| {
            let column = &self.table.columns[index];
            column.is_numeric() && column.find(Label::size_unit).is_some()
        };
        (self.size, self.full_travel) = (self.size_column(&taken).or(name.filter(has_sizes)), first(Role::FullTravel));
        if let Some(column) = self.size {
            self.size_scale = SizeScale::of_column(self.table, column, self.options.size_unit);
        }
        (self.name, self.opening_unit) = (name, opening_unit);
        [self.name, self.opening_unit, self.quantity].into_iter().flatten().for_each(|column| taken[column] = true);
        let describes =
            |&(index, column): &(usize, &Column)| !taken[index] && (column.texts > 0 || !column.labels.is_empty());
        self.attributes = self.columns().filter(describes).map(|(index, _)| index).collect();
        let headed = |word: Word| {
            let is_so_headed = |label: &Label| label.has(word);
            self.attributes.iter().copied().find(|&index| self.table.columns[index].label().is_some_and(is_so_headed))
        };
        let is_rated = |&index: &usize| {
            self.table.columns[index].is_numeric()
                && self.table.columns[index].label().is_some_and(|label| label.is(Word::Rated))
        };
        self.rated = self.attributes.iter().copied().find(is_rated);
        (self.maker, self.series, self.model) = (headed(Word::Maker), headed(Word::Series), headed(Word::Model));
        self.flow_unit = self.quantity.or_else(|| self.unit_column());
        self.other_flow_unit = super::coefficient::other_flow_unit(self);
        self.find_keys();
        self.find_constant_factors();
    }

    /// A column of units, unless they may be those of a column of flows.
    fn unit_column(&self) -> Option<usize> {
        let columns = &self.table.columns;
        let has_flows =
            self.attributes.iter().any(|&index| columns[index].is_numeric() && columns[index].has(Word::Flow));
        let follows_values = |index: usize| {
            self.number_columns.iter().any(|source| source.role == Role::Value && source.column + 1 == index)
        };
        let is_of_values = |&index: &usize| {
            let is_of_kv = columns[index].has(Word::Kv) || (follows_values(index) && !columns[index].has(Word::Flow));
            columns[index].has(Word::Unit) && !columns[index].is_numeric() && (is_of_kv || !has_flows)
        };
        let rank = |&index: &usize| (!columns[index].has(Word::Kv), !follows_values(index));
        self.attributes.iter().copied().filter(is_of_values).min_by_key(rank)
    }

    /// Of the columns of sizes, the first that gives its unit; else the first.
    fn size_column(&self, taken: &[bool]) -> Option<usize> {
        let is_free = |index: usize, column: &Column| {
            let is_a_valves_header = column.label().is_some_and(Label::names_a_size);
            let is_of_valves = column.labels.iter().all(Label::is_of_valve_size) && !is_a_valves_header;
            !taken[index] && Some(index) != self.quantity && column.is_filled() && is_of_valves
        };
        let rank = |&index: &usize| {
            let column = &self.table.columns[index];
            (!column.has(Word::DnSymbol), column.has(Word::Bore), column.find(Label::size_unit).is_none())
        };
        self.best(Role::Size, is_free).into_iter().min_by_key(rank)
    }

    /// Whether a column has measured numbers, and so no names, although its header has a word such as `valve`.
    fn is_measured(&self, index: usize) -> bool {
        let (table, column) = (self.table, &self.table.columns[index]);
        let Some(label) = column.label().filter(|_| column.is(Role::Name) && column.is_numeric()) else { return false };
        let says_only_name = label.is(Word::Valve | Word::Model | Word::Tag | Word::Name | Word::Id);
        let has_fractions = table.sampled(index).any(|number| number.fract() != 0.0);
        let is_of_a_quantity = label.is_of_a_measurement() || names_another_quantity(&label.text) || has_fractions;
        let columns_are_named = self.options.opening_column.is_some() && !self.options.value_columns.is_empty();
        let changes_with_the_rows = 2 * table.distinct(index) > table.sample.len();
        !self.number_columns.is_empty()
            && ((is_of_a_quantity && !says_only_name) || (columns_are_named && changes_with_the_rows))
    }

    /// Whether a column's header says that it tells trims or flow directions apart.
    pub fn is_of_variants(&self, column: usize) -> bool {
        let label = self.table.columns[column].label();
        label.is_some_and(|label| {
            label.has(Word::Trim | Word::Direction | Word::Characteristic) && !label.has(Word::Size)
        })
    }

    fn find_keys(&mut self) {
        let (mut keys, mut known) = (Vec::<String>::new(), foldhash::HashSet::default());
        for &index in &self.attributes {
            let title = self.table.columns[index].title();
            let key = if title.eq_ignore_ascii_case("dn") { "dn" } else { title };
            let is_new = !key.is_empty() && known.insert(key);
            keys.push(if is_new { key.to_owned() } else { format!("{key} column {}", index + 1).trim().to_owned() });
        }
        self.derives_dn = !known.contains("dn") && (self.size.is_some() || self.layout != Layout::Long);
        keys.extend(self.derives_dn.then(|| "dn".to_owned()));
        self.keys = keys.into();
    }

    fn find_constant_factors(&mut self) {
        let of_a_factor = |&index: &usize| match self.table.columns[index].role {
            Some((Role::Factor(factor), _)) if self.table.columns[index].is_numeric() => Some((factor, index)),
            _ => None,
        };
        if self.layout == Layout::OpeningsAcross {
            self.factor_columns = self.attributes.iter().filter_map(of_a_factor).collect();
        }
        // As in `FL = 0.9`. A row of the body that starts so is read as one.
        let remarks = self.table.footnotes.iter().filter(|line| line.text.contains(['=', ':']));
        let upper: Vec<Label> = self.table.header.iter().rev().skip(1).map(|row| Label::new(&row.line())).collect();
        let lines = self
            .table
            .titles
            .iter()
            .chain(&upper)
            .chain(remarks)
            .filter(|line| line.has(Word::Fl | Word::Xt | Word::Fd));
        // The 1 of `FL¹⁾` is a footnote's.
        let lines = lines.filter(|line| !line.text.contains(['¹', '⁽']) || line.text.contains(['=', ':']));
        let stated = |pair: &[String]| Some((factor_word(&pair[0])?, parse(&pair[1])?.value));
        let factors = lines.flat_map(|line| line.words().windows(2).filter_map(stated));
        self.titled_factors =
            factors.filter(|factor| (f64::MIN_POSITIVE..=GREATEST_FACTOR).contains(&factor.1)).collect();
        for (factor, value) in self.titled_factors.clone() {
            self.warnings.push(say::factor_from_title(factor.name(), value));
        }
    }

    /// As `Valve 3` beside `Valve 1` and `Valve 2`, which heads no names even if it has only text.
    fn is_a_valves_own(&self, index: usize) -> bool {
        self.looks_like_a_valve(index) && !self.table.columns[index].label().is_some_and(Label::is_heading)
    }

    /// Whether a column only counts the rows, as an `id` does that differs on every row of a long table.
    pub fn counts_rows(&self, index: usize) -> bool {
        let (table, column) = (self.table, &self.table.columns[index]);
        let is_an_id = column.role == Some((Role::Name, 1)) && !self.number_columns.is_empty();
        column.is(Role::Serial) || (is_an_id && table.sample.len() > 1 && table.distinct(index) == table.sample.len())
    }

    /// Copies the descriptive cells of the row above into the blank ones of `row`.
    pub fn fill_down<'r>(&self, row: &mut Row<'r>, above: &Row<'r>) {
        row.cells.resize(row.cells.len().max(self.table.columns.len()), Default::default());
        for column in self.attributes.iter().copied().chain(self.opening_unit).chain(self.quantity).chain(self.name) {
            if row.text(column).is_empty() && self.identifies(column) {
                row.cells[column] = above.cell(column).clone();
            }
        }
    }

    /// Whether a column can tell two valves apart.
    pub fn identifies(&self, column: usize) -> bool {
        let described = &self.table.columns[column];
        match described.role {
            Some((Role::Serial | Role::Incidental | Role::Value | Role::Uncertainty, _) | (Role::Opening, 1)) => false,
            Some((Role::Factor(_), _)) => false,
            Some((Role::Name, _)) if self.options.has_no_names() || self.is_measured(column) => false,
            _ => !described.labels.is_empty() || !described.is_numeric(),
        }
    }

    /// A cell as part of a valve's name. A bare number takes its header along.
    pub fn name_part(&self, column: usize, text: &str) -> String {
        match self.table.columns[column].label().filter(|_| unmarked(text).parse::<f64>().is_ok()) {
            Some(label) if label.has(Word::Dn) && self.size_scale.unit() != Some(SizeUnit::Inches) => {
                format!("DN{text}")
            }
            Some(label) if label.has(Word::Dn) => format!("NPS {text}"),
            Some(label) if label.words().iter().any(|word| word == "size") => format!("size {text}"),
            Some(label) => format!("{} {text}", label.text),
            None if text == UNSAVED_FORMULA => String::new(),
            None => text.to_owned(),
        }
    }
}
