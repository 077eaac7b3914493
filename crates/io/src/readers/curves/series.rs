//! Gives the valves of a table their maker and their series.
//!
//! A column outranks an option, an option outranks a title, and a title outranks the sheet's name. The sizes of a
//! table are one series, unless its names or columns tell trims or flow directions apart.

use std::hash::Hash;

use foldhash::{HashMap, HashSet};
use valvefit_base::{Identity, Value, say};
use valvefit_characterization::Curve;
use valvefit_hydraulics::Style;

use super::found::Found;
use super::plan::Plan;
use crate::notes::Notes;
use crate::vocabulary::number::is_gap;
use crate::vocabulary::{Heading, Word, extended};

/// The attribute that holds the body style which a title names.
const STYLE_KEY: &str = "body style";

/// A maker and a series, and the positions of their valves in the table.
struct Family<'a> {
    maker: Option<&'a str>,
    series: String,
    valves: Vec<usize>,
}

/// Positions by their keys, in order of first appearance.
fn grouped<K: Hash + Eq + Clone>(
    positions: impl IntoIterator<Item = usize>,
    key: impl Fn(usize) -> K,
) -> Vec<(K, Vec<usize>)> {
    let (mut groups, mut places) = (Vec::<(K, Vec<usize>)>::new(), HashMap::default());
    for position in positions {
        let key = key(position);
        let place = *places.entry(key.clone()).or_insert(groups.len());
        if place == groups.len() {
            groups.push((key, Vec::new()));
        }
        groups[place].1.push(position);
    }
    groups
}

/// What a valve has in a column that describes it.
pub(super) fn cell<'a>(plan: &Plan, curve: &'a Curve, column: Option<usize>) -> Option<&'a str> {
    let key = &plan.keys[plan.attributes.binary_search(&column?).ok()?];
    let (_, text) = curve.attributes().iter().find(|(known, _)| known == key)?;
    let is_unknown = is_gap(text) || ["?", "unknown"].iter().any(|word| text.eq_ignore_ascii_case(word));
    (!is_unknown).then_some(text)
}

struct Sorter<'a> {
    plan: &'a Plan<'a>,
    heading: &'a Heading,
    curves: Vec<&'a Curve>,
    /// What the lines in the midst of the table say of each valve; empty if there are none.
    sections: &'a [Heading],
}

impl<'a> Sorter<'a> {
    fn cell(&self, valve: usize, column: Option<usize>) -> Option<&'a str> {
        cell(self.plan, self.curves[valve], column)
    }

    /// What a valve's name or model has besides its size. Reading has put that where its series will be.
    fn stem(&self, valve: usize) -> &'a str {
        self.curves[valve].identity().series().or_else(|| self.cell(valve, self.plan.model)).unwrap_or_default()
    }

    /// The families that the columns of makers and series, and then the valves' names, make.
    fn by_name(&self) -> Vec<Family<'a>> {
        let (plan, options) = (self.plan, self.plan.options);
        let stated = |valve: usize| {
            let headings = || self.sections.get(valve).into_iter().chain([self.heading]);
            let maker = self.cell(valve, plan.maker).or(options.maker.as_deref());
            let series = self.cell(valve, plan.series).or(options.series.as_deref());
            (
                maker.or_else(|| headings().find_map(|heading| heading.maker.as_deref())),
                series.or_else(|| headings().find_map(|heading| heading.stated_series.as_deref())),
            )
        };
        let mut families = Vec::new();
        for ((maker, stated), valves) in grouped(0..self.curves.len(), stated) {
            let (stems, titled) =
                (grouped(valves.iter().copied(), |valve| self.stem(valve)), self.heading.subject.as_deref());
            // Names such as `B7-15` and `B7-20` only number the valves of one series.
            let letters_of =
                |stem: &str| stem.replace(|letter: char| letter.is_ascii_digit() || ".,".contains(letter), "");
            let only_number_them = stems.len() == valves.len()
                && stems.len() > 1
                && stems.windows(2).all(|pair| letters_of(pair[0].0) == letters_of(pair[1].0));
            if stems.len() == 1 || only_number_them {
                let stem = Some(stems[0].0).filter(|stem| !stem.is_empty() && !only_number_them);
                families.push(Family {
                    maker,
                    series: stated.or(stem).or(titled).unwrap_or_default().to_owned(),
                    valves,
                });
                continue;
            }
            let family = |(stem, valves)| Family {
                maker,
                series: extended(stated.or(titled).unwrap_or_default(), stem),
                valves,
            };
            families.extend(stems.into_iter().map(family));
        }
        families
    }

    /// How many of these valves have the size of another.
    fn repeated_sizes(&self, valves: &[usize]) -> usize {
        let sizes = || valves.iter().filter_map(|&valve| self.curves[valve].identity().size());
        sizes().count() - sizes().collect::<HashSet<_>>().len()
    }

    /// Splits a family by a column, if the column is of trims or directions, or tells valves of one size apart.
    fn split(&self, family: Family<'a>, column: usize) -> Vec<Family<'a>> {
        let is_of_variants = self.plan.is_of_variants(column);
        let repeats = self.repeated_sizes(&family.valves);
        if !is_of_variants && repeats == 0 {
            return vec![family];
        }
        let variants =
            grouped(family.valves.iter().copied(), |valve| self.cell(valve, Some(column)).unwrap_or_default());
        // An article number also differs between valves of one size, but is shared by none.
        let is_shared = 2 * variants.len() <= family.valves.len() || (variants.len() == 2 && repeats == 1);
        let tells_apart = || variants.iter().map(|variant| self.repeated_sizes(&variant.1)).sum::<usize>() < repeats;
        if variants.len() < 2 || !(is_of_variants || (is_shared && tells_apart())) {
            return vec![family];
        }
        let variant = |(text, valves)| Family { maker: family.maker, series: extended(&family.series, text), valves };
        variants.into_iter().map(variant).collect()
    }

    /// Splits a family by the trims or directions that head its rows.
    fn split_by_section(&self, family: Family<'a>) -> Vec<Family<'a>> {
        let subject = |valve: usize| self.sections.get(valve).and_then(|section| section.subject.as_deref());
        let variant = |(text, valves): (Option<&str>, _)| Family {
            maker: family.maker,
            series: extended(&family.series, text.unwrap_or_default()),
            valves,
        };
        grouped(family.valves.iter().copied(), subject).into_iter().map(variant).collect()
    }

    /// Tells of the options that a column has outranked.
    fn note_unused_options(&self, notes: &mut Notes) {
        let (plan, options) = (self.plan, self.plan.options);
        let valves = || 0..self.curves.len();
        let outranked = |column: Option<usize>, given: &Option<String>| {
            let differs = |&valve: &usize| {
                self.cell(valve, column).zip(given.as_deref()).is_some_and(|(cell, given)| cell != given)
            };
            valves().filter(differs).count()
        };
        let has_another_size = |curve: &&&Curve| {
            curve.identity().size().zip(options.nominal_size()).is_some_and(|(size, given)| size != given)
        };
        let counts = [
            ("maker", outranked(plan.maker, &options.maker)),
            ("series", outranked(plan.series, &options.series)),
            ("dn", self.curves.iter().filter(has_another_size).count()),
        ];
        for (option, count) in counts.into_iter().filter(|&(_, count)| count > 0) {
            notes.add(&plan.table.sheet.source, say::option_outranked(Value::option(option), count));
        }
    }
}

/// The columns of text that could tell series apart, with those that say so first.
pub(super) fn variant_columns(plan: &Plan) -> Vec<usize> {
    let could_tell = |&column: &usize| {
        let is_taken = [plan.size, plan.maker, plan.series, plan.model].contains(&Some(column));
        let described = &plan.table.columns[column];
        let is_of_words = described.texts > 0 && !described.is_numeric() && !described.has(Word::Size | Word::Dn);
        !is_taken && plan.identifies(column) && (is_of_words || plan.is_of_variants(column))
    };
    let mut columns: Vec<usize> = plan.attributes.iter().copied().filter(could_tell).collect();
    columns.sort_by_key(|&column| !plan.is_of_variants(column));
    columns
}

pub(super) fn assign(plan: &Plan, heading: &Heading, found: &mut Found, notes: &mut Notes) {
    let Found { curves, sections, .. } = found;
    let (options, columns) = (plan.options, variant_columns(plan));
    let has_a_column = !columns.is_empty() || [plan.maker, plan.series, plan.model].iter().any(Option::is_some);
    let is_given = [&options.maker, &options.series, &heading.maker, &heading.stated_series, &heading.subject];
    let is_given = is_given.iter().any(|text| text.is_some()) || options.dn.is_some() || !sections.is_empty();
    if !has_a_column && !is_given && curves.iter().all(|curve| curve.identity().series().is_none()) {
        return;
    }
    let sorter = Sorter { plan, heading, curves: curves.iter().collect(), sections };
    sorter.note_unused_options(notes);
    let split_all =
        |families: Vec<_>, column| families.into_iter().flat_map(|family| sorter.split(family, column)).collect();
    let mut families = sorter.by_name();
    if !sections.is_empty() {
        families = families.into_iter().flat_map(|family| sorter.split_by_section(family)).collect();
    }
    let families = columns.into_iter().fold(families, split_all);
    let (mut shared, mut family_of) = (Vec::new(), vec![0; curves.len()]);
    for Family { maker, series, valves } in families {
        valves.into_iter().for_each(|valve| family_of[valve] = shared.len());
        shared.push(Identity::default().with_series(maker, Some(&series)));
    }
    for (curve, family) in curves.iter_mut().zip(family_of) {
        curve.change_identity(|identity| identity.in_series_of(&shared[family]));
    }
    if let Some(style) = heading.subject.as_deref().and_then(Style::named_in) {
        curves.iter_mut().filter(|curve| Style::of(curve).is_none()).for_each(|curve| keep_style(curve, style));
    }
}

/// Sizing takes a valve's style from its series. A series that has taken the title's place must not lose the title's style.
fn keep_style(curve: &mut Curve, style: Style) {
    let attributes = curve.attributes().iter().chain([(STYLE_KEY, style.name())]);
    let attributes = attributes.map(|(key, text)| (key.to_owned(), text.to_owned())).collect();
    *curve = curve.clone().with_attributes(attributes);
}
