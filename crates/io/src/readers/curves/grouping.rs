//! Decides which of the rows that share a name are one valve.

use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;
use valvefit_base::say;
use valvefit_characterization::Factor;

use super::found::Found;
use super::plan::Plan;
use super::points::Points;
use super::quantity::{factor_word, is_unused_quantity};
use super::raw_curve::RawCurve;
use crate::format::{Row, Sheet};
use crate::vocabulary::{Role, names_another_quantity};

/// Two passes over the same openings that differ by more than this factor are two valves.
const SAME_VALVE: f64 = 1.25;

/// Consecutive rows that describe their valve in the same words.
pub(super) struct Run {
    /// Empty if the rows leave it blank.
    pub name: String,
    /// Where the first row starts in the sheet's text.
    pub offset: usize,
    pub rows: RangeInclusive<usize>,
    /// One for each of the plan's columns of numbers.
    pub points: SmallVec<[Points; 1]>,
}

/// The runs that share a name.
pub(super) type Group = SmallVec<[Run; 1]>;

/// A run with its first row.
struct Part<'a> {
    run: Run,
    row: Row<'a>,
}

/// Adds the curves of the rows that share a name. `numbers` has `Some` for the columns whose cells need not be read again.
pub(super) fn build(plan: &Plan, sheet: &Sheet, group: Group, numbers: &mut [Option<f64>], found: &mut Found) {
    let is_one_plain_run = matches!(&group[..], [only] if !only.name.is_empty() && !names_another_quantity(&only.name));
    if is_one_plain_run && plan.quantity.is_none() {
        for mut run in group {
            let (name, rows) = (std::mem::take(&mut run.name), [run.rows.clone()]);
            let row = sheet.row_beside_numbers(run.offset, *run.rows.start(), numbers);
            add_columns(plan, name, Part { run, row }, &rows, &[], found);
        }
        return;
    }
    let mut parts: Vec<Part> = Vec::with_capacity(group.len());
    for run in group {
        let mut row = sheet.row_beside_numbers(run.offset, *run.rows.start(), numbers);
        if let Some(above) = parts.last().filter(|_| run.name.is_empty()) {
            plan.fill_down(&mut row, &above.row);
        }
        parts.push(Part { run, row });
    }
    let name = std::mem::take(&mut parts[0].run.name);
    let is_of_no_use = |part: &mut Part| {
        plan.quantity.is_some_and(|column| is_unused_quantity(part.row.text(column))) || names_another_quantity(&name)
    };
    for part in parts.extract_if(.., is_of_no_use) {
        found.exceptions.pass_over(part.run.rows, None, say::is_another_quantity());
    }
    if parts.is_empty() {
        return;
    }
    if parts.len() == 1 && !name.is_empty() {
        return finish(plan, name, parts, found);
    }
    let mut columns: Vec<usize> = [plan.maker, plan.series, plan.size].into_iter().flatten().collect();
    let mut valves = Vec::new();
    for sized in partition(parts, &columns) {
        let telling = telling_columns(plan, &sized, name.is_empty());
        valves.extend(partition(sized, &telling));
        columns.extend(telling);
    }
    columns.sort_unstable();
    columns.dedup();
    columns.retain(|&column| {
        (name.is_empty() && ![plan.maker, plan.series].contains(&Some(column)))
            || valves.iter().any(|valve| valve[0].row.text(column) != valves[0][0].row.text(column))
    });
    for valve in valves {
        let parts = columns.iter().map(|&column| plan.name_part(column, valve[0].row.text(column)));
        let name =
            std::iter::once(name.clone()).chain(parts).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
        finish(plan, name, valve, found);
    }
}

/// The positions of the parts that agree in these columns, in order of first appearance.
fn classes(parts: &[Part], columns: &[usize]) -> Vec<usize> {
    let mut known = foldhash::HashMap::default();
    let class = |part| {
        let (next, part): (usize, &Part) = (known.len(), part);
        *known.entry(columns.iter().map(|&column| part.row.text(column)).collect::<Vec<_>>()).or_insert(next)
    };
    parts.iter().map(class).collect()
}

fn partition<'a>(parts: Vec<Part<'a>>, columns: &[usize]) -> Vec<Vec<Part<'a>>> {
    let classes = classes(&parts, columns);
    let mut sets: Vec<Vec<Part>> = Vec::new();
    sets.resize_with(classes.iter().max().map_or(0, |last| last + 1), Vec::new);
    parts.into_iter().zip(classes).for_each(|(part, class)| sets[class].push(part));
    sets
}

/// The sizing factor that a row holds in place of values.
pub(super) fn factor(plan: &Plan, row: &Row) -> Option<Factor> {
    factor_word(row.text(plan.quantity?))
}

/// The columns that divide these rows into several whole curves. Under a name, that is looked for
/// only where an opening occurs twice.
fn telling_columns(plan: &Plan, parts: &[Part], unnamed: bool) -> Vec<usize> {
    if parts.len() == 1 {
        return Vec::new();
    }
    // The number of curves, the fewest distinct openings in one, and whether any opening repeats in one.
    let divided = |columns: &[usize]| {
        let of_values = parts.iter().zip(classes(parts, columns)).filter(|(part, _)| factor(plan, &part.row).is_none());
        let mut points: Vec<(usize, u64)> = of_values
            .flat_map(|(part, class)| part.run.points[0].x.iter().map(move |x| (class, x.to_bits())))
            .collect();
        let all = points.len();
        points.sort_unstable();
        points.dedup();
        let sizes = points.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len);
        (sizes.clone().count(), sizes.min().unwrap_or(0), points.len() < all)
    };
    let repeats = divided(&[]).2;
    let candidates = plan.attributes.iter().copied().filter(|&column| {
        plan.identifies(column) && (repeats || (unnamed && !plan.table.columns[column].is_numeric()))
    });
    let telling: Vec<usize> = candidates.filter(|&column| matches!(divided(&[column]), (2.., 2.., _))).collect();
    if divided(&telling).1 >= 2 { telling } else { telling.into_iter().take(1).collect() }
}

/// Joins the parts of one valve, and adds a curve for each of its value columns and units.
fn finish(plan: &Plan, name: String, mut parts: Vec<Part>, found: &mut Found) {
    if parts.iter().all(|part| factor(plan, &part.row).is_some()) {
        return parts
            .into_iter()
            .for_each(|part| found.exceptions.pass_over(part.run.rows, None, say::is_a_factor_of_no_valve()));
    }
    if parts.len() == 1 {
        return add_curves(plan, name, parts, &[], found);
    }
    let mut factors: Vec<(Factor, Points)> = Vec::new();
    for part in parts.extract_if(.., |part| factor(plan, &part.row).is_some()) {
        let Some((named, points)) = factor(plan, &part.row).zip(part.run.points.into_iter().next()) else { continue };
        match factors.iter_mut().find(|known| known.0 == named) {
            Some(known) => known.1.append(points),
            None => factors.push((named, points)),
        }
    }
    let units: Vec<usize> = plan.flow_unit.into_iter().chain(plan.opening_unit).collect();
    let sets = partition(parts, &units);
    let several = sets.len() > 1;
    for set in sets {
        let suffix: String =
            units.iter().filter(|_| several).map(|&column| format!(" {}", set[0].row.text(column))).collect();
        add_curves(plan, name.clone() + &suffix, set, &factors, found);
    }
}

/// Adds a later part of a valve to its first. What they describe differently describes neither.
fn join(plan: &Plan, whole: &mut Part, part: Part, found: &mut Found) {
    for &column in &plan.attributes {
        if !part.row.text(column).is_empty() && part.row.text(column) != whole.row.text(column) {
            whole.row.cells.get_mut(column).map(std::mem::take);
            found.note_varying(column);
        }
    }
    whole.run.points.iter_mut().zip(part.run.points).for_each(|(points, more)| points.append(more));
}

fn add_curves(plan: &Plan, name: String, parts: Vec<Part>, factors: &[(Factor, Points)], found: &mut Found) {
    let rows: SmallVec<[RangeInclusive<usize>; 1]> = parts.iter().map(|part| part.run.rows.clone()).collect();
    let mut parts = parts.into_iter();
    let Some(mut whole) = parts.next() else { return };
    parts.for_each(|part| join(plan, &mut whole, part, found));
    add_columns(plan, name, whole, &rows, factors, found);
}

/// Adds a curve for each column of values. `rows` are those of all the parts that make the whole.
#[inline]
fn add_columns(
    plan: &Plan,
    mut name: String,
    Part { run, row }: Part,
    rows: &[RangeInclusive<usize>],
    factors: &[(Factor, Points)],
    found: &mut Found,
) {
    let shares_rows = plan.valve_columns > 1;
    let mut columns = plan.number_columns.iter().zip(run.points).peekable();
    while let Some((source, points)) = columns.next() {
        let name = match (name.is_empty(), source.name.is_empty()) {
            (true, true) => plan.fallback_name.to_owned(),
            (false, true) => std::mem::take(&mut name),
            _ => format!("{name} {}", source.name).trim_start().to_owned(),
        };
        let mut raw = RawCurve::new(name, &row, rows, points, source.units);
        (raw.factors, raw.column, raw.source) = (factors.to_vec(), shares_rows.then_some(source.column), Some(source));
        while let Some((beside, points)) = columns.next_if(|(next, _)| next.role != Role::Value) {
            match beside.role {
                Role::Factor(factor) => raw.factors.push((factor, points)),
                _ => raw.uncertainties = Some(points),
            }
        }
        add_passes(plan, raw, found);
    }
}

/// The runs of a curve through its openings, if it has several that start alike.
fn passes(x: &[f64]) -> Option<Vec<Range<usize>>> {
    if x.is_sorted() {
        return None;
    }
    let starts: Vec<usize> = (0..x.len()).filter(|&i| i == 0 || x[i] < x[i - 1]).chain([x.len()]).collect();
    let passes: Vec<Range<usize>> = starts.windows(2).map(|pair| pair[0]..pair[1]).collect();
    passes.iter().all(|pass| pass.len() > 2 && x[pass.start] == x[0]).then_some(passes)
}

/// Whether most of a pass's values are far from those of the first at the same openings.
fn is_another_valve(Points { x, y, .. }: &Points, first: &Range<usize>, pass: &Range<usize>) -> bool {
    let in_first = |i: usize| x[first.clone()].binary_search_by(|known| known.total_cmp(&x[i])).ok();
    let shared = || pass.clone().filter_map(|i| Some((y[i], y[in_first(i)?])));
    2 * shared().filter(|&(a, b)| a.max(b) > SAME_VALVE * a.min(b)).count() > shared().count()
}

/// Where the openings run through their range more than once, the passes are either repeated
/// readings or different valves that nothing in the table tells apart.
fn add_passes(plan: &Plan, mut raw: RawCurve, found: &mut Found) {
    let Some(passes) = passes(&raw.points.x) else { return raw.finish(plan, found) };
    if !raw.points.is_divisible() || !passes.iter().any(|pass| is_another_valve(&raw.points, &passes[0], pass)) {
        raw.warnings.push(say::openings_repeat(passes.len()));
        return raw.finish(plan, found);
    }
    let loses_factors = !raw.factors.is_empty() || raw.uncertainties.is_some();
    for (number, pass) in passes.into_iter().enumerate() {
        let Points { x, y, remarks } = &raw.points;
        let points = Points { x: x[pass.clone()].to_vec(), y: y[pass].to_vec(), remarks: remarks.clone() };
        let mut valve = RawCurve::new(format!("{} ({})", raw.name, number + 1), raw.row, raw.rows, points, raw.units);
        valve.source = raw.source;
        valve.warnings.push(if loses_factors { say::valve_split_without_factors() } else { say::valve_split() });
        valve.finish(plan, found);
    }
}
