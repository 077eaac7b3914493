//! Decides which of the rows that share a name are one valve.

use valvefit_characterization::{Factor, Warning};

use super::Harvest;
use super::down::{Group, Run};
use super::draft::Draft;
use super::plan::Plan;
use super::series::{Quantity, Series, quantity_word};
use crate::label::Role;
use crate::sheet::Row;

/// Two passes over the same openings that differ by more than this factor are two valves.
const SAME_VALVE: f64 = 1.25;

/// A run with its first row.
struct Part<'a> {
    run: Run,
    row: Row<'a>,
}

/// Adds the curves of the rows that share a name.
pub(super) fn build(plan: &Plan, group: Group, harvest: &mut Harvest) {
    let sheet = plan.table.sheet;
    let mut parts: Vec<Part> = Vec::with_capacity(group.len());
    for run in group {
        let mut row = sheet.row_at(run.offset, run.row);
        if let Some(above) = parts.last().filter(|_| run.name.is_empty()) {
            fill_down(plan, &mut row, &above.row);
        }
        parts.push(Part { run, row });
    }
    let name = std::mem::take(&mut parts[0].run.name);
    if parts.len() == 1 && !name.is_empty() {
        return finish(plan, name, parts, harvest);
    }
    let mut columns: Vec<usize> = plan.size.into_iter().collect();
    let mut valves = Vec::new();
    for sized in partition(parts, &columns) {
        let telling = telling_columns(plan, &sized, name.is_empty());
        valves.extend(partition(sized, &telling));
        columns.extend(telling);
    }
    columns.sort_unstable();
    columns.dedup();
    columns.retain(|&column| {
        name.is_empty() || valves.iter().any(|valve| valve[0].row.text(column) != valves[0][0].row.text(column))
    });
    for valve in valves {
        let parts = columns.iter().map(|&column| plan.name_part(column, valve[0].row.text(column)));
        let name =
            std::iter::once(name.clone()).chain(parts).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
        finish(plan, name, valve, harvest);
    }
}

/// Copies the descriptive cells of the row above into the blank ones of `row`.
pub(super) fn fill_down<'a>(plan: &Plan, row: &mut Row<'a>, above: &Row<'a>) {
    row.cells.resize(row.cells.len().max(plan.table.columns.len()), Default::default());
    for column in plan.attributes.iter().copied().chain(plan.opening_unit).chain(plan.quantity).chain(plan.name) {
        if row.text(column).is_empty() && plan.identifies(column) {
            row.cells[column] = above.cell(column).clone();
        }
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

fn factor(plan: &Plan, row: &Row) -> Option<Factor> {
    match quantity_word(row.text(plan.quantity?))? {
        Quantity::Factor(factor) => Some(factor),
        Quantity::Value(_) => None,
    }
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
            .flat_map(|(part, class)| part.run.series[0].x.iter().map(move |x| (class, x.to_bits())))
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
fn finish(plan: &Plan, name: String, mut parts: Vec<Part>, harvest: &mut Harvest) {
    let mut factors: Vec<(Factor, Series)> = Vec::new();
    if parts.len() > 1 {
        for part in parts.extract_if(.., |part| factor(plan, &part.row).is_some()) {
            let (own, series) =
                (factor(plan, &part.row).unwrap_or(Factor::Fl), part.run.series.into_iter().next().unwrap_or_default());
            match factors.iter_mut().find(|known| known.0 == own) {
                Some(known) => known.1.append(series),
                None => factors.push((own, series)),
            }
        }
        let units: Vec<usize> = plan.quantity.into_iter().chain(plan.opening_unit).collect();
        let sets = partition(parts, &units);
        let several = sets.len() > 1;
        for set in sets {
            let suffix: String =
                units.iter().filter(|_| several).map(|&column| format!(" {}", set[0].row.text(column))).collect();
            if let Some(whole) = join(plan, set, harvest) {
                add_curves(plan, name.clone() + &suffix, whole, &factors, harvest);
            }
        }
    } else if let Some(part) = parts.pop().filter(|part| factor(plan, &part.row).is_none()) {
        add_curves(plan, name, part, &factors, harvest);
    }
}

fn join<'a>(plan: &Plan, parts: Vec<Part<'a>>, harvest: &mut Harvest) -> Option<Part<'a>> {
    let mut parts = parts.into_iter();
    let mut whole = parts.next()?;
    for part in parts {
        for &column in &plan.attributes {
            if !part.row.text(column).is_empty() && part.row.text(column) != whole.row.text(column) {
                whole.row.cells.get_mut(column).map(std::mem::take);
                if !harvest.varying.contains(&column) {
                    harvest.varying.push(column);
                }
            }
        }
        whole.run.series.iter_mut().zip(part.run.series).for_each(|(own, more)| own.append(more));
    }
    Some(whole)
}

fn add_curves(plan: &Plan, mut name: String, part: Part, factors: &[(Factor, Series)], harvest: &mut Harvest) {
    let Part { run, row } = part;
    let mut tracks = plan.tracks.iter().zip(run.series).peekable();
    while let Some((track, series)) = tracks.next() {
        let name = match (name.is_empty(), track.name.is_empty()) {
            (true, true) => plan.fallback_name.to_owned(),
            (false, true) => std::mem::take(&mut name),
            _ => format!("{name} {}", track.name).trim_start().to_owned(),
        };
        let mut draft = Draft::new(name, &row, series, track.units);
        draft.factors = factors.to_vec();
        while let Some((beside, series)) = tracks.next_if(|(track, _)| track.role != Role::Value) {
            match beside.role {
                Role::Factor(factor) => draft.factors.push((factor, series)),
                _ => draft.uncertainties = Some(series),
            }
        }
        add_passes(plan, draft, harvest);
    }
}

/// Where the openings run through their range more than once, the passes are either repeated
/// readings or different valves that nothing in the table tells apart.
fn add_passes(plan: &Plan, mut draft: Draft, harvest: &mut Harvest) {
    let Series { x, y, oddities } = &draft.series;
    let starts: Vec<usize> = if x.is_sorted() {
        Vec::new()
    } else {
        (0..x.len()).filter(|&i| i == 0 || x[i] < x[i - 1]).chain([x.len()]).collect()
    };
    let passes = || starts.windows(2).map(|pair| pair[0]..pair[1]);
    if starts.len() > 2 && passes().all(|pass| pass.len() > 2 && x[pass.start] == x[0]) {
        let first = 0..starts[1];
        let differs = |pass: std::ops::Range<usize>| {
            let shared =
                pass.filter_map(|i| Some((y[i], y[x[first.clone()].binary_search_by(|x0| x0.total_cmp(&x[i])).ok()?])));
            let (apart, count) = shared.fold((0, 0), |(apart, count), (a, b)| {
                (apart + usize::from(a.max(b) > SAME_VALVE * a.min(b)), count + 1)
            });
            2 * apart > count
        };
        if passes().any(differs) && oddities.as_ref().is_none_or(|oddities| oddities.is_plain()) {
            for (number, pass) in passes().enumerate() {
                let series = Series { x: x[pass.clone()].to_vec(), y: y[pass].to_vec(), oddities: oddities.clone() };
                let mut own = Draft::new(format!("{} ({})", draft.name, number + 1), draft.row, series, draft.units);
                own.warnings.push(Warning::new(
                    "split-valve",
                    "the openings start again with other values, so these rows are taken as a valve of their own",
                ));
                harvest.add(own.finish(plan));
            }
            return;
        }
        let message = format!(
            "the openings run through {} times, and are taken as repeated readings of one valve; if they are not, name each valve",
            starts.len() - 1
        );
        draft.warnings.push(Warning::new("repeated-openings", message));
    }
    harvest.add(draft.finish(plan));
}
