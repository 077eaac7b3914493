//! Tables with a row for each valve and a column for each opening, and their rows of sizing factors.

use rayon::prelude::*;
use valvefit_characterization::{Factor, Warning};

use super::Harvest;
use super::draft::Draft;
use super::grouping::fill_down;
use super::plan::Plan;
use super::series::{Quantity, Series, quantity_word};
use crate::number::is_numeric;
use crate::sheet::{Row, Rows};
use crate::table::is_set_aside;

struct Line<'a> {
    /// With only its descriptive cells.
    row: Row<'a>,
    series: Series,
    factors: Vec<(Factor, Series)>,
    warnings: Vec<Warning>,
}

pub(super) fn read(plan: &Plan) -> Harvest {
    let mut harvest = Harvest::default();
    let mut lines = Vec::new();
    for (found, asides) in plan.table.sheet.in_pieces(&plan.table.body, |rows| read_piece(plan, rows)) {
        lines.extend(found);
        harvest.asides.extend(asides);
    }
    let valves = attach_factors(plan, lines, &mut harvest);
    let names = names(plan, &valves);
    let finish = |(line, name): (Line, String)| {
        let Line { row, series, factors, warnings } = line;
        Draft { factors, warnings, ..Draft::new(name, &row, series, plan.step_units) }.finish(plan)
    };
    let curves: Vec<_> = valves.into_par_iter().zip(names).map(finish).collect();
    curves.into_iter().for_each(|curve| harvest.add(curve));
    harvest
}

fn read_piece<'a>(plan: &Plan<'a>, rows: &mut Rows<'a>) -> (Vec<Line<'a>>, Vec<(usize, String)>) {
    let table = plan.table;
    let described = plan
        .attributes
        .iter()
        .copied()
        .chain(plan.name)
        .chain(plan.quantity)
        .chain(plan.opening_unit)
        .max()
        .map_or(0, |last| last + 1);
    let (mut lines, mut asides, mut row, mut series) = (Vec::new(), Vec::new(), Row::default(), Series::default());
    while rows.advance(&mut row) {
        let steps = || plan.steps.iter().map(|step| step.0);
        let ordinary = steps().all(|column| is_numeric(row.text(column))) && !is_set_aside(row.text(0));
        if row.cells.is_empty() || table.is_header(&row) {
            continue;
        } else if !ordinary && table.is_aside(&row, steps()) {
            asides.push((row.number, row.line()));
            continue;
        }
        table.check_width(&row).unwrap_or_else(|error| series.fail(error));
        plan.steps.iter().for_each(|&(column, opening)| series.read_value(table, &row, opening, column));
        let row = Row { cells: row.cells[..described.min(row.cells.len())].to_vec(), ..row };
        lines.push(Line { row, series: series.take(), factors: Vec::new(), warnings: Vec::new() });
    }
    (lines, asides)
}

/// The rows of values, each with the factor rows that describe their valve in the same words.
fn attach_factors<'a>(plan: &Plan, mut lines: Vec<Line<'a>>, harvest: &mut Harvest) -> Vec<Line<'a>> {
    let quantity = |row: &Row| plan.quantity.and_then(|column| quantity_word(row.text(column)));
    for at in 1..lines.len() {
        let (above, rest) = lines.split_at_mut(at);
        // Under a merged cell that was saved as text, the first cell of a row is blank.
        let lead = plan.attributes.iter().copied().filter(|&column| plan.identifies(column)).chain(plan.name).min();
        if lead.is_some_and(|column| rest[0].row.text(column).is_empty()) {
            fill_down(plan, &mut rest[0].row, &above[at - 1].row);
        }
    }
    let Some(column) = plan.quantity else { return lines };
    let identity: Vec<usize> =
        plan.attributes.iter().copied().filter(|&column| plan.identifies(column)).chain(plan.name).collect();
    let key = |row: &Row| identity.iter().map(|&column| row.text(column).to_owned()).collect::<Vec<_>>();
    let (mut valves, mut factors, mut places) = (Vec::<Line>::new(), Vec::new(), foldhash::HashMap::default());
    for line in lines {
        match quantity(&line.row) {
            Some(Quantity::Factor(factor)) => factors.push((factor, places.get(&key(&line.row)).copied(), line)),
            None if !line.row.text(column).is_empty() && line.row.text(column).len() <= 3 => {
                harvest.asides.push((line.row.number, line.row.line()))
            }
            _ => {
                places.insert(key(&line.row), valves.len());
                valves.push(line);
            }
        }
    }
    for (factor, earlier, line) in factors {
        let Some(valve) = earlier.or_else(|| places.get(&key(&line.row)).copied()).map(|place| &mut valves[place])
        else {
            harvest.notes.push(format!(
                "{}: row {} gives {factor} for no valve of the table, and is passed over",
                plan.table.sheet.source, line.row.number
            ));
            continue;
        };
        match valve.factors.iter().find(|known| known.0 == factor) {
            None => valve.factors.push((factor, line.series)),
            Some(known) if known.1.y == line.series.y => {}
            Some(_) => valve.warnings.push(Warning::new(
                "repeated-factor",
                format!("row {} gives {factor} again, with other values; the first are used", line.row.number),
            )),
        }
    }
    valves
}

/// Each valve's name: its name cell, and the other cells that it takes to tell it from the rest.
fn names(plan: &Plan, valves: &[Line]) -> Vec<String> {
    let mut names: Vec<String> =
        valves.iter().map(|line| plan.name.map_or("", |column| line.row.text(column)).to_owned()).collect();
    let others = plan.attributes.iter().copied().filter(|&column| plan.identifies(column) && Some(column) != plan.size);
    let (words, numbers): (Vec<usize>, Vec<usize>) =
        others.partition(|&column| !plan.table.columns[column].is_numeric());
    // A valve with no name is called by the first few words that set it apart in its table.
    let varies = |&&column: &&usize| valves.iter().any(|line| line.row.text(column) != valves[0].row.text(column));
    let leading: Vec<usize> = words.iter().filter(varies).take(3).copied().chain(plan.size).collect();
    for (name, line) in names.iter_mut().zip(valves).filter(|(name, _)| name.is_empty()) {
        let parts = leading.iter().map(|&column| plan.name_part(column, line.row.text(column)));
        *name = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
    }
    let columns: Vec<usize> = plan.size.into_iter().chain(words).chain(numbers).chain(plan.quantity).collect();
    for column in columns.iter().copied().map(Some).chain([None]) {
        // For each name: how many valves have it, the first one's cell, and whether any other's differs.
        let mut namesakes: foldhash::HashMap<&str, (usize, &str, bool)> = foldhash::HashMap::default();
        for (name, line) in names.iter().zip(valves) {
            let cell = column.map_or("", |column| line.row.text(column));
            let entry = namesakes.entry(name).or_insert((0, cell, false));
            *entry = (entry.0 + 1, entry.1, entry.2 || entry.1 != cell);
        }
        if namesakes.len() == names.len() && !namesakes.contains_key("") {
            break;
        }
        let addition = |(name, line): (&String, &Line)| match (column, namesakes[name.as_str()]) {
            (Some(column), (_, _, differs)) if differs || name.is_empty() && Some(column) != plan.quantity => {
                plan.name_part(column, line.row.text(column))
            }
            (None, (1, ..)) if name.is_empty() => plan.fallback_name.to_owned(),
            (None, (2.., ..)) => format!("(row {})", line.row.number),
            _ => String::new(),
        };
        let additions: Vec<String> = names.iter().zip(valves).map(addition).collect();
        for (name, addition) in names.iter_mut().zip(additions).filter(|(_, addition)| !addition.is_empty()) {
            *name = format!("{name} {addition}").trim_start().to_owned();
        }
    }
    names
}
