//! Decides a table's layout and the use of each column.

use std::sync::Arc;

use valvefit_characterization::{OpeningUnit, Short, Warning};

use super::ColumnUse;
use super::series::quantity_word;
use crate::label::{Label, Role};
use crate::number::parse;
use crate::table::{Column, Table};
use crate::{Error, Layout, ReadOptions, ValueKind};

const NOMINAL_SIZES: [f64; 32] = [
    6.0, 8.0, 10.0, 15.0, 20.0, 25.0, 32.0, 40.0, 50.0, 65.0, 80.0, 100.0, 125.0, 150.0, 200.0, 250.0, 300.0, 350.0,
    400.0, 450.0, 500.0, 600.0, 700.0, 800.0, 900.0, 1000.0, 1200.0, 1400.0, 1500.0, 1600.0, 1800.0, 2000.0,
];

/// A column of numbers that run along the openings.
#[derive(Debug, Clone)]
pub(super) struct Track {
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
}

pub(super) struct Plan<'a> {
    pub table: &'a Table<'a>,
    pub options: &'a ReadOptions,
    pub fallback_name: &'a str,
    pub layout: Layout,
    /// With openings down: the value columns first, then the factors and the uncertainty.
    pub tracks: Vec<Track>,
    /// With openings across: each column and its opening. NaN stands for a setting such as `N`.
    pub steps: Vec<(usize, f64)>,
    pub step_units: Units,
    pub name: Option<usize>,
    pub size: Option<usize>,
    pub opening_unit: Option<usize>,
    pub quantity: Option<usize>,
    pub full_travel: Option<usize>,
    /// The columns that describe a valve, and their keys.
    pub attributes: Vec<usize>,
    pub keys: Arc<[String]>,
    /// Whether the keys end with a `dn` that is worked out from the size or the name.
    pub derives_dn: bool,
    /// What had to be assumed for every valve of the table.
    pub warnings: Vec<Warning>,
}

pub(super) fn all_sizes(numbers: impl IntoIterator<Item = f64>) -> bool {
    numbers.into_iter().all(|number| NOMINAL_SIZES.contains(&number))
}

/// The one kind that these labels name, if they agree.
pub(super) fn only_kind<'a>(labels: impl IntoIterator<Item = &'a Label>) -> Option<ValueKind> {
    let mut kinds = labels.into_iter().flat_map(Label::value_kinds);
    kinds.next().filter(|&first| kinds.all(|kind| kind == first))
}

impl<'a> Plan<'a> {
    pub fn new(table: &'a Table<'a>, options: &'a ReadOptions, fallback_name: &'a str) -> Result<Self, Error> {
        let mut plan = Self {
            table,
            options,
            fallback_name,
            layout: Layout::OpeningsAcross,
            tracks: Vec::new(),
            steps: Vec::new(),
            step_units: Units::default(),
            name: None,
            size: None,
            opening_unit: None,
            quantity: None,
            full_travel: None,
            attributes: Vec::new(),
            keys: Arc::default(),
            derives_dn: false,
            warnings: Vec::new(),
        };
        plan.name = options.name_column.as_deref().map(|name| table.column(name)).transpose()?;
        let columns_named = options.opening_column.is_some() || !options.value_columns.is_empty();
        if !columns_named && options.layout.is_none_or(|layout| layout == Layout::OpeningsAcross) {
            plan.find_steps()?;
        }
        if plan.steps.is_empty() {
            plan.find_tracks()?;
        }
        plan.find_descriptions();
        Ok(plan)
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

    pub fn sampled(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        self.table.sample.iter().filter_map(move |row| parse(row.text(column))).map(|number| number.value)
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
        let numeric = self
            .tracks
            .iter()
            .flat_map(|track| [track.column, track.openings])
            .chain(self.steps.iter().map(|step| step.0));
        numeric.for_each(|column| taken[column] = true);
        self.quantity = self.quantity_column().filter(|&index| !taken[index] && Some(index) != self.name);
        let first = |role| {
            self.best(role, |index, column| {
                !taken[index] && Some(index) != self.quantity && column.numbers + column.texts > 0
            })
            .first()
            .copied()
        };
        let unit_of_openings = || {
            first(Role::Quantity).filter(|&index| {
                self.table.sample.iter().any(|row| Label::new(row.text(index)).opening_unit().is_some())
            })
        };
        let [name, size, opening_unit, full_travel] = [
            self.name.or(first(Role::Name)),
            first(Role::Size),
            first(Role::OpeningUnit).or_else(unit_of_openings),
            first(Role::FullTravel),
        ];
        // An `id` that differs on every row of a long table only counts the rows.
        let counts_rows = |index: usize| {
            self.table.columns[index].title().eq_ignore_ascii_case("id")
                && self.sampled(index).count() > 1
                && self.sampled(index).is_sorted_by(|a, b| a < b)
        };
        let name = name.filter(|&index| self.name.is_some() || self.tracks.is_empty() || !counts_rows(index));
        (self.name, self.size, self.opening_unit, self.full_travel) = (name, size, opening_unit, full_travel);
        [self.name, self.opening_unit, self.quantity].into_iter().flatten().for_each(|column| taken[column] = true);
        let described =
            |&(index, column): &(usize, &Column)| !taken[index] && (column.texts > 0 || !column.labels.is_empty());
        self.attributes = self.columns().filter(described).map(|(index, _)| index).collect();

        let mut keys: Vec<String> = Vec::new();
        for &index in &self.attributes {
            let title = self.table.columns[index].title();
            let key = if title.eq_ignore_ascii_case("dn") { "dn" } else { title };
            keys.push(if key.is_empty() || keys.iter().any(|known| known == key) {
                format!("{key} column {}", index + 1).trim().to_owned()
            } else {
                key.to_owned()
            });
        }
        self.derives_dn = !keys.iter().any(|key| key == "dn") && (self.size.is_some() || self.layout != Layout::Long);
        keys.extend(self.derives_dn.then(|| "dn".to_owned()));
        self.keys = keys.into();
    }

    /// Whether a column can tell two valves apart.
    pub fn identifies(&self, column: usize) -> bool {
        !matches!(
            self.table.columns[column].role,
            Some((Role::Serial | Role::Incidental | Role::Value | Role::Uncertainty, _))
        ) && (!self.table.columns[column].labels.is_empty() || !self.table.columns[column].is_numeric())
    }

    /// A cell as part of a valve's name. A bare number takes its header along.
    pub fn name_part(&self, column: usize, text: &str) -> String {
        match self.table.columns[column].label() {
            Some(label) if text.parse::<f64>().is_ok() && label.has("dn nennweite 口径 通径") => {
                format!("DN{text}")
            }
            Some(label) if text.parse::<f64>().is_ok() && label.has("size") => format!("size {text}"),
            Some(label) if text.parse::<f64>().is_ok() => format!("{} {text}", label.text),
            _ => text.to_owned(),
        }
    }

    pub fn uses(&self, varying: &[usize]) -> Vec<ColumnUse> {
        let mut roles = vec![String::new(); self.table.columns.len()];
        for &column in &self.attributes {
            roles[column] =
                if varying.contains(&column) { "not used: it changes within a valve" } else { "attribute" }.to_owned();
        }
        let described = [
            (self.name, "name"),
            (self.size, "size"),
            (self.opening_unit, "unit of the openings"),
            (self.quantity, "quantity"),
            (self.full_travel, "full travel"),
        ];
        described
            .into_iter()
            .filter_map(|(column, role)| column.zip(Some(role)))
            .for_each(|(column, role)| roles[column] = role.to_owned());
        for track in &self.tracks {
            roles[track.openings] = "opening".to_owned();
            roles[track.column] = match track.role {
                Role::Factor(factor) => format!("factor {factor}"),
                Role::Uncertainty => "uncertainty".to_owned(),
                _ => "value".to_owned(),
            };
        }
        for &(column, opening) in &self.steps {
            roles[column] = if opening.is_nan() {
                "value at the last setting".to_owned()
            } else {
                format!("value at {}", Short(opening))
            };
        }
        roles
            .into_iter()
            .enumerate()
            .filter(|(_, role)| !role.is_empty())
            .map(|(index, role)| ColumnUse { column: self.table.describe(index), role })
            .collect()
    }
}
