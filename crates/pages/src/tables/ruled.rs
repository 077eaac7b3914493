//! The areas of tables whose cells are set off by lines or by shading.

use super::Table;
use super::header::with_header;
use super::layout::Layout;
use super::phrases::Line;
use crate::geometry::{Area, Extent};
use crate::rules::{JOINED, Rules, between, positions};

/// A row outside the ruling belongs with it if it is within this of it.
const NEXT_ROW_WITHIN: f64 = 1.5;
/// A box with so many rows of figures, and no rule between their columns either, is a frame around a table.
const FEWEST_FRAMED_ROWS: usize = 3;

/// A strip between two level rules, and the upright rules that part it.
struct Band {
    y: Extent,
    walls: Vec<f64>,
}

fn bands(network: &Rules, area: Area) -> Vec<Band> {
    let mut heights = vec![area.y.from];
    heights.extend(positions(&network.level).into_iter().filter(|&y| area.y.widened(-JOINED).holds(y)));
    heights.push(area.y.to);
    let band = |pair: &[f64]| {
        let (y, inner) = (Extent::between(pair[0], pair[1]), between(&network.upright, area.x.widened(-JOINED)));
        Band { y, walls: positions(inner.iter().filter(|rule| rule.along.holds(y.middle()))) }
    };
    heights.windows(2).map(band).collect()
}

fn has_all(walls: &[f64], others: &[f64]) -> bool {
    others.iter().all(|other| walls.iter().any(|wall| (wall - other).abs() <= JOINED))
}

/// Tables that stand on top of each other may share their border. A new one starts where the columns are others.
fn sections(bands: &[Band]) -> Vec<Extent> {
    let parts: Vec<&[Band]> = bands
        .chunk_by(|a, b| !a.walls.is_empty() && !b.walls.is_empty())
        .filter(|part| !part[0].walls.is_empty())
        .collect();
    let mut sections: Vec<(Extent, &[f64])> = Vec::new();
    for part in parts {
        let finest = part.iter().map(|band| &band.walls[..]).max_by_key(|walls| walls.len()).unwrap_or_default();
        let y = part[0].y.union(part[part.len() - 1].y);
        // One band under a full-width line may be a row with merged cells, but several are a table of their own.
        let goes_on =
            |(_, walls): &&mut (Extent, &[f64])| has_all(walls, finest) && (part.len() == 1 || has_all(finest, walls));
        match sections.last_mut().filter(goes_on) {
            Some(section) => section.0 = section.0.union(y),
            None => sections.push((y, finest)),
        }
    }
    sections.into_iter().map(|section| section.0).collect()
}

fn frames_a_table(layout: &Layout, area: Area, band: &Band) -> bool {
    let edges: Vec<f64> = [area.x.from].into_iter().chain(band.walls.iter().copied()).chain([area.x.to]).collect();
    edges.windows(2).any(|pair| {
        let lines = layout.lines_in(Area { x: Extent::between(pair[0], pair[1]), y: band.y });
        lines.len() >= FEWEST_FRAMED_ROWS && lines.iter().filter(|line| line.values() > 1).count() >= FEWEST_FRAMED_ROWS
    })
}

/// The area of the table that a section holds; `None` if its rules are only a part of one, or of something else.
fn table_area(layout: &Layout, network: &Rules, area: Area, others: &[Area]) -> Option<Area> {
    let (lines, bands) = (layout.lines_in(area), bands(network, area));
    let columns = 1 + bands.iter().map(|band| band.walls.len()).max()?;
    let filled: usize = lines.iter().map(|line| line.0.len()).sum();
    let has_rows = lines.iter().filter(|line| line.0.len() > 1).count() > 1;
    let is_mostly_empty = 4 * filled < columns * bands.len();
    if !has_rows || is_mostly_empty || bands.iter().any(|band| frames_a_table(layout, area, band)) {
        return None;
    }
    let is_a_row = |line: &&Line| {
        let is_near = -line.area().y.overlap(area.y) < NEXT_ROW_WITHIN * line.size();
        let is_ruled_itself = others.iter().any(|other| other.holds(line.area().centre()));
        let has_an_empty_corner = lines[0].area().x.from > lines[1].0[0].area.x.to;
        let has_the_columns = line.values() > 1
            || (line.clauses().len() > 1 && 5 * line.0.len() >= 3 * columns)
            || (line.0.len() > 1 && has_an_empty_corner);
        is_near && !is_ruled_itself && has_the_columns && area.x.widened(line.size()).covers(line.area().x)
    };
    if layout.lines_below(area).first().filter(is_a_row).is_some_and(|line| line.values() > 1) {
        return None;
    }
    // A header may stand outside the ruling.
    match &layout.lines_above(area)[..] {
        [nearest, next, ..] if is_a_row(&nearest) && nearest.values() > 1 && next.values() > 1 => None,
        [nearest, ..] if is_a_row(&nearest) => Some(with_header(layout, area, nearest.size(), Some(&area.x))),
        _ => Some(area),
    }
}

pub(super) fn tables(layout: &mut Layout) -> Vec<Table> {
    let mut found: Vec<(Area, Rules)> = Vec::new();
    for network in layout.rules.networks() {
        let is_no_chart = |area: &Area| !layout.charts.iter().any(|chart| chart.widened(JOINED).covers(*area));
        if let Some(area) = network.area().filter(is_no_chart) {
            let section = |y: Extent| (Area { y, ..area }, network.through(Area { y, ..area }.widened(JOINED)));
            found.extend(sections(&bands(&network, area)).into_iter().map(section));
        }
    }
    // A table inside a frame takes its text before the frame can.
    found.sort_by(|a, b| a.0.size().total_cmp(&b.0.size()));
    let boxes: Vec<Area> =
        found.iter().filter(|(_, network)| positions(&network.level).len() > 2).map(|own| own.0).collect();
    let mut tables = Vec::new();
    for (area, network) in found {
        let holds_a_table = layout.taken.iter().any(|&taken| area.covers(taken));
        if let Some(area) = table_area(layout, &network, area, &boxes).filter(|_| !holds_a_table) {
            tables.extend(layout.take(area, true));
        }
    }
    tables
}
