//! What speaks for and against an orientation of a table.

use valvefit_base::Code;
use valvefit_characterization::{Curve, OpeningUnit};

use super::found::Found;
use super::value_columns::unit_in_cells;
use crate::table::{Column, Table};
use crate::vocabulary::{Label, Role, Word, is_inch_size, is_nominal_size, is_size_range};

/// The weights of findings. This one can be wrong only if the table has a mistake.
const DECISIVE: i32 = 6;
/// A header says so outright.
const STATED: i32 = 4;
/// The header in the corner says so, though it may head the row as well as the column.
const CORNER: i32 = 3;
/// The numbers show a pattern that seldom arises by chance.
const TELLING: i32 = 2;
/// The numbers show a pattern that often arises by chance too.
const SLIGHT: i32 = 1;

/// Findings about one reading, each with its weight for it or against it.
#[derive(Default)]
pub(super) struct Evidence(Vec<(i32, &'static str)>);

impl Evidence {
    fn add(&mut self, holds: bool, weight: i32, finding: &'static str) {
        self.0.extend(holds.then_some((weight, finding)));
    }

    pub fn weight(&self) -> i32 {
        self.0.iter().map(|finding| finding.0).sum()
    }

    /// In words, why this reading won.
    pub fn against(&self, loser: &Self) -> Vec<String> {
        let in_favour = self.0.iter().filter(|finding| finding.0 > 0 && !loser.0.contains(finding));
        let theirs = loser.0.iter().filter(|finding| finding.0 < 0 && !self.0.contains(finding));
        in_favour
            .map(|finding| finding.1.to_owned())
            .chain(theirs.map(|finding| format!("read the other way, {}", finding.1)))
            .collect()
    }

    fn add_axes(&mut self, openings: &Axis, valves: &Axis) {
        let unit = openings.unit.filter(|&unit| unit != OpeningUnit::Millimetres);
        let of_unit = if unit.is_some_and(OpeningUnit::is_signal) { CORNER } else { DECISIVE };
        self.add(unit.is_some(), of_unit, "the openings have their unit with them");
        self.add(openings.is_even(), SLIGHT, "the openings are in even steps");
        let of_the_end = if openings.has_nominal_sizes() { SLIGHT } else { TELLING };
        self.add(openings.ends_fully_open(), of_the_end, "the openings end at full travel");
        let are_too_large = openings.unit.is_none() && openings.numbers.iter().any(|&number| number > 100.0);
        self.add(are_too_large, -TELLING, "the openings would pass 100");
        self.add(openings.is_size_range(), -CORNER, "the openings would be a range of nominal sizes");
        self.add(valves.has_nominal_sizes(), TELLING, "the valves have nominal sizes");
        self.add(!valves.has_nominal_sizes() && valves.has_inch_sizes(), SLIGHT, "the valves have sizes in inches");
    }

    /// Adds what the curves of the first rows say.
    pub fn add_curves(&mut self, found: &Found) {
        let all = found.curves.len() + found.failures.len();
        self.add(2 * found.single_points > all, -DECISIVE, "most valves would have one point");
        let most = |holds: &dyn Fn(&Curve) -> bool| 2 * found.curves.iter().filter(|curve| holds(curve)).count() > all;
        self.add(most(&|curve| !is_monotone(curve)), -STATED, "most curves would both rise and fall");
        let is_too_large = |curve: &Curve| curve.warnings().iter().any(|warning| warning.is(Code::ImplausibleSize));
        self.add(most(&is_too_large), -CORNER, "most valves would pass more than their bore can");
    }
}

pub(super) fn is_monotone(curve: &Curve) -> bool {
    let mut points: Vec<(&f64, &f64)> = curve.openings().iter().zip(curve.values()).collect();
    points.sort_by(|a, b| a.0.total_cmp(b.0));
    points.is_sorted_by(|a, b| a.1 <= b.1) || points.is_sorted_by(|a, b| a.1 >= b.1)
}

/// The numbers along the top of a table, or down its side.
struct Axis {
    numbers: Vec<f64>,
    unit: Option<OpeningUnit>,
}

impl Axis {
    fn has_nominal_sizes(&self) -> bool {
        self.may_be_sizes() && self.numbers.iter().all(|&number| is_nominal_size(number))
    }

    fn is_size_range(&self) -> bool {
        self.may_be_sizes() && is_size_range(&self.numbers) && !self.is_even()
    }

    fn has_inch_sizes(&self) -> bool {
        self.may_be_sizes() && self.numbers.iter().all(|&number| is_inch_size(number))
    }

    fn may_be_sizes(&self) -> bool {
        !self.numbers.is_empty() && self.unit.is_none_or(|unit| unit == OpeningUnit::Millimetres)
    }

    fn is_even(&self) -> bool {
        let is_even = |three: &[f64]| three[0] != three[1] && (three[0] + three[2] - 2.0 * three[1]).abs() < 1e-9;
        self.numbers.len() > 2 && self.numbers.windows(3).all(is_even)
    }

    fn ends_fully_open(&self) -> bool {
        self.numbers.iter().copied().reduce(f64::max).is_some_and(|last| last == 100.0 || last == 90.0)
    }
}

/// The two things that could be a table's openings: the numbers in its header, and a column of numbers.
pub(super) struct Rivals<'a> {
    pub table: &'a Table<'a>,
    top: Axis,
    side: Axis,
    /// The first column under a number, and the column of the side.
    first_step: &'a Column,
    corner: &'a Column,
    /// The other columns before the numbers.
    others: Vec<usize>,
}

impl<'a> Rivals<'a> {
    /// `None` if no column could hold the openings. `steps` are the columns that numbers head.
    pub fn new(table: &'a Table<'a>, steps: &[(usize, f64)]) -> Option<Self> {
        let mut others: Vec<usize> = (0..steps[0].0).filter(|&index| table.columns[index].is_filled()).collect();
        let numeric = || others.iter().copied().filter(|&index| table.columns[index].is_numeric());
        let is_named = |&index: &usize| table.columns[index].is(Role::Opening) && table.varies(index);
        let side = numeric().find(is_named).or(numeric().next_back())?;
        others.retain(|&index| index != side);
        let first_step = &table.columns[steps[0].0];
        Some(Self {
            table,
            top: Axis { numbers: steps.iter().map(|step| step.1).collect(), unit: first_step.label()?.opening_unit() },
            side: Axis { numbers: table.sampled(side).collect(), unit: unit_in_cells(table, side) },
            first_step,
            corner: &table.columns[side],
            others,
        })
    }

    fn has_described_rows(&self) -> bool {
        self.others
            .iter()
            .any(|&index| self.table.columns[index].is(Role::Name) || self.table.columns[index].is(Role::Size))
    }

    fn corner_says_opening(&self) -> bool {
        self.corner.is(Role::Opening) && !self.corner.has(Word::Size | Word::Dn)
    }

    /// Whether a lone corner that says `Turns` is over sizes, and so heads the row.
    fn opening_corner_heads_the_row(&self) -> bool {
        let ends_as_openings_do = self.side.ends_fully_open() && !self.top.ends_fully_open();
        let side_is_sizes = self.side.is_size_range() || (self.side.has_nominal_sizes() && !ends_as_openings_do);
        self.others.is_empty() && side_is_sizes && !self.top.has_nominal_sizes()
    }

    /// Whether a lone corner that says `DN` is not over sizes but beside them, and so heads the row.
    fn size_corner_heads_the_row(&self) -> bool {
        let is_metric = self.corner.has(Word::Dn);
        let side_is_sizes = self.side.has_nominal_sizes() || (self.side.has_inch_sizes() && !is_metric);
        let top_is_sizes = self.top.has_nominal_sizes() || (self.top.has_inch_sizes() && !is_metric);
        self.corner.is(Role::Size) && self.others.is_empty() && top_is_sizes && !side_is_sizes
    }

    fn group_label(&self, says: fn(&Label) -> bool) -> bool {
        self.first_step.labels.iter().any(says)
    }

    pub fn for_across(&self) -> Evidence {
        let mut evidence = Evidence::default();
        let names_the_side = self.corner_says_opening() && !self.opening_corner_heads_the_row();
        // A column that says `opening` has no sizes, whatever its numbers are.
        let unnamed = Axis { numbers: Vec::new(), unit: None };
        evidence.add_axes(&self.top, if names_the_side { &unnamed } else { &self.side });
        let is_stated = self.group_label(Label::is_of_opening) || (self.corner_says_opening() && !names_the_side);
        evidence.add(is_stated, STATED, "a header calls the first row openings");
        let corner_names_valves =
            (self.corner.is(Role::Size) || self.corner.is(Role::Name)) && !self.size_corner_heads_the_row();
        evidence.add(corner_names_valves || self.has_described_rows(), CORNER, "a column names the valves");
        evidence
    }

    pub fn for_down(&self) -> Evidence {
        let mut evidence = Evidence::default();
        evidence.add_axes(&self.side, &self.top);
        // Beside a name, `travel` or `turns` can be the valve's rated one, but `opening` cannot.
        let of_the_header = match () {
            _ if self.corner.has(Word::Opening) => DECISIVE - SLIGHT,
            _ if self.has_described_rows() => SLIGHT,
            _ => STATED,
        };
        let is_stated = self.corner_says_opening() && !self.opening_corner_heads_the_row();
        evidence.add(is_stated, of_the_header, "a header calls a column openings");
        let calls_them_sizes = self.group_label(|label| label.has(Word::Size | Word::Dn));
        evidence.add(calls_them_sizes, STATED, "a header calls the first row sizes");
        evidence.add(self.size_corner_heads_the_row(), CORNER, "the corner stands beside sizes");
        let repeats = |&index: &usize| 2 * self.table.distinct(index) <= self.table.sample.len();
        let names_repeat = self.has_described_rows() && self.others.iter().all(repeats);
        evidence.add(names_repeat && is_stated, CORNER, "each name stands on several rows");
        evidence
    }
}
