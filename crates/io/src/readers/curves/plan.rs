//! The use of each column of a table, in one layout.

use std::sync::Arc;

use valvefit_characterization::{Exact, Factor, OpeningUnit, Warning};
use valvefit_hydraulics::Length;

use super::raw_curve::GREATEST_FACTOR;
use super::series::{factor_word, quantity_word};
use crate::format::Row;
use crate::table::{Column, Table};
use crate::vocabulary::number::{parse, unmarked};
use crate::vocabulary::{Label, Role, Word};
use crate::{Error, Layout, ReadOptions, ValueKind};

/// Why a row of a factor is passed over.
pub(super) const NO_VALVE: &str = "a factor for no valve of the table";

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
    pub layout: Layout,
    /// With openings down: each column of values, followed by its factors and its uncertainty.
    pub series_columns: Vec<NumberColumn>,
    /// With openings across: each column and its opening, which may stand for a word.
    pub steps: Vec<(usize, f64)>,
    pub step_units: Units,
    pub name: Option<usize>,
    pub size: Option<usize>,
    pub opening_unit: Option<usize>,
    pub quantity: Option<usize>,
    pub full_travel: Option<usize>,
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
    pub fn across(table: &'a Table<'a>, options: &'a ReadOptions, fallback_name: &'a str) -> Result<Self, Error> {
        let mut plan = Self::empty(table, options, fallback_name)?;
        plan.find_steps()?;
        plan.find_descriptions();
        Ok(plan)
    }

    /// With a column of openings.
    pub fn down(table: &'a Table<'a>, options: &'a ReadOptions, fallback_name: &'a str) -> Result<Self, Error> {
        let mut plan = Self::empty(table, options, fallback_name)?;
        plan.find_series_columns()?;
        plan.find_descriptions();
        Ok(plan)
    }

    fn empty(table: &'a Table<'a>, options: &'a ReadOptions, fallback_name: &'a str) -> Result<Self, Error> {
        Ok(Self {
            table,
            options,
            fallback_name,
            layout: Layout::OpeningsAcross,
            series_columns: Vec::new(),
            steps: Vec::new(),
            step_units: Units::default(),
            name: if options.has_no_names() { None } else { table.stated_column(&options.name_column)? },
            size: None,
            opening_unit: None,
            quantity: None,
            full_travel: None,
            factor_columns: Vec::new(),
            titled_factors: Vec::new(),
            attributes: Vec::new(),
            keys: Arc::default(),
            derives_dn: false,
            warnings: Vec::new(),
            evidence: Vec::new(),
        })
    }

    pub fn assume(&mut self, code: &'static str, message: impl Into<String>) {
        self.warnings.push(Warning::new(code, message));
    }

    /// With openings down, how many columns hold values.
    pub fn valve_columns(&self) -> usize {
        self.series_columns.iter().filter(|source| source.role == Role::Value).count()
    }

    /// Whether the user, or a column of quantities, says where the values are.
    pub fn is_told_the_values(&self) -> bool {
        !self.options.value_columns.is_empty() || self.options.layout.is_some() || self.quantity.is_some()
    }

    /// Whether nothing but their place says that the columns of values are valves.
    pub fn guesses_the_values(&self) -> bool {
        let is_unsaid =
            |source: &NumberColumn| source.units.value.is_none() && !self.table.columns[source.column].is(Role::Value);
        let values = || self.series_columns.iter().filter(|source| source.role == Role::Value);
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

    /// What the titles, the footnotes or the sheet's name say the values are.
    pub fn kind_from_context(&self) -> Option<ValueKind> {
        let table = self.table;
        let corner = table
            .columns
            .iter()
            .filter(|column| !column.is(Role::Value))
            .flat_map(|column| column.labels.iter().skip(1));
        let titled = table.titles.iter().chain(corner.clone()).any(|label| label.value_kinds().next().is_some());
        let sheet = table.sheet.name.as_deref().map(Label::new);
        if titled {
            only_kind(table.titles.iter().chain(corner))
        } else {
            only_kind(table.footnotes.iter().chain(&sheet))
        }
    }

    pub fn unit_from_titles(&self) -> Option<OpeningUnit> {
        self.table.titles.iter().rev().find_map(Label::mentioned_opening_unit)
    }

    /// The column whose cells say `Kv`, `Cv`, `FL` and so on, whatever its header.
    pub fn quantity_column(&self) -> Option<usize> {
        let speaks =
            |index: usize| self.table.sample.iter().filter(|row| quantity_word(row.text(index)).is_some()).count();
        self.columns()
            .find(|&(index, column)| {
                column.texts > 0 && !column.is(Role::OpeningUnit) && 2 * speaks(index) >= column.texts
            })
            .map(|(index, _)| index)
    }

    fn find_descriptions(&mut self) {
        let mut taken = vec![false; self.table.columns.len()];
        let series = self.series_columns.iter().flat_map(|source| [source.column, source.openings]);
        series.chain(self.steps.iter().map(|step| step.0)).for_each(|column| taken[column] = true);
        self.quantity = self.quantity_column().filter(|&index| !taken[index] && Some(index) != self.name);
        let first = |role| {
            let is_free =
                |index: usize, column: &Column| !taken[index] && Some(index) != self.quantity && column.is_filled();
            self.best(role, |index, column| is_free(index, column) && !self.counts_rows(index)).first().copied()
        };
        let has_opening_units =
            |&index: &usize| self.table.sample.iter().any(|row| Label::new(row.text(index)).opening_unit().is_some());
        let name = self.name.or_else(|| {
            first(Role::Name).filter(|&index| !self.options.has_no_names() && !self.is_a_valves_own(index))
        });
        let opening_unit = first(Role::OpeningUnit).or_else(|| first(Role::Quantity).filter(has_opening_units));
        (self.size, self.full_travel) = (first(Role::Size), first(Role::FullTravel));
        (self.name, self.opening_unit) = (name, opening_unit);
        [self.name, self.opening_unit, self.quantity].into_iter().flatten().for_each(|column| taken[column] = true);
        let describes =
            |&(index, column): &(usize, &Column)| !taken[index] && (column.texts > 0 || !column.labels.is_empty());
        self.attributes = self.columns().filter(describes).map(|(index, _)| index).collect();
        self.find_keys();
        self.find_constant_factors();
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
        let stated = |pair: &[String]| Some((factor_word(&pair[0])?, parse(&pair[1])?.value));
        let factors = lines.flat_map(|line| line.words().windows(2).filter_map(stated));
        self.titled_factors =
            factors.filter(|factor| (f64::MIN_POSITIVE..=GREATEST_FACTOR).contains(&factor.1)).collect();
        for (factor, value) in self.titled_factors.clone() {
            self.assume(
                "assumed-factor",
                format!(
                    "{factor} is taken as {} from the text around the table, unless the valve has its own",
                    Exact(value)
                ),
            );
        }
    }

    /// As `Valve 3` beside `Valve 1` and `Valve 2`, which heads no names even if it has only text.
    fn is_a_valves_own(&self, index: usize) -> bool {
        self.looks_like_a_valve(index) && !self.table.columns[index].label().is_some_and(Label::is_heading)
    }

    /// Whether a column only counts the rows, as an `id` does that differs on every row of a long table.
    pub fn counts_rows(&self, index: usize) -> bool {
        let (table, column) = (self.table, &self.table.columns[index]);
        let is_an_id = column.role == Some((Role::Name, 1)) && !self.series_columns.is_empty();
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

    /// The size that a cell of a column of sizes gives.
    pub fn bore_of(&self, column: usize, text: &str) -> Option<Length> {
        Label::new(text).bore(self.table.columns[column].label())
    }

    /// Whether a column can tell two valves apart.
    pub fn identifies(&self, column: usize) -> bool {
        let own = &self.table.columns[column];
        match own.role {
            Some((Role::Serial | Role::Incidental | Role::Value | Role::Uncertainty, _) | (Role::Opening, 1)) => false,
            Some((Role::Factor(_), _)) => false,
            Some((Role::Name, _)) if self.options.has_no_names() => false,
            _ => !own.labels.is_empty() || !own.is_numeric(),
        }
    }

    /// A cell as part of a valve's name. A bare number takes its header along.
    pub fn name_part(&self, column: usize, text: &str) -> String {
        match self.table.columns[column].label().filter(|_| unmarked(text).parse::<f64>().is_ok()) {
            Some(label) if label.has(Word::Dn) => format!("DN{text}"),
            Some(label) if label.words().iter().any(|word| word == "size") => format!("size {text}"),
            Some(label) => format!("{} {text}", label.text),
            None => text.to_owned(),
        }
    }
}
