//! Fits a table to the width of a terminal.
//!
//! First the columns of prose move below their rows. Then headers and texts wrap. What still does not
//! fit follows as a further table, with the first column repeated. A number is never broken.

use std::io::{Result, Write};

use comfy_table::{CellAlignment, ColumnConstraint, Table, Width, presets};
use unicode_width::UnicodeWidthStr;
use valvefit_jobs::base::Column as Description;
use valvefit_jobs::io::{ResultTable, Value};

use super::wrapped;

const GAP: usize = 2;

/// Text is not squeezed narrower than this, and a longer word is broken.
const NARROWEST_TEXT: usize = 20;

#[derive(Clone)]
struct Column<'a> {
    index: usize,
    description: &'a Description,
    header: String,
    is_numeric: bool,
    least: usize,
    width: usize,
}

fn columns<'a>(table: &'a ResultTable) -> Vec<Column<'a>> {
    // For each column that has anything: its widest cell, and whether it has numbers.
    let mut contents = vec![None; table.columns().len()];
    for row in table.rows() {
        for ((content, description), value) in contents.iter_mut().zip(table.descriptions()).zip(row) {
            if value != Value::Empty && value != Value::from("") {
                let (width, is_numeric) = content.get_or_insert((0, false));
                *width = value.shown_in(description).width().max(*width);
                *is_numeric |= matches!(value, Value::Number(_) | Value::Count(_));
            }
        }
    }
    let column = |(index, description): (usize, &'a Description)| {
        let ((content, is_numeric), header) = (contents[index]?, description.heading().replace(char::is_control, " "));
        let longest_word = header.split(' ').map(UnicodeWidthStr::width).max().unwrap_or(0);
        let in_two_lines = (longest_word..).find(|&width| textwrap::wrap(&header, width).len() <= 2)?;
        let least = longest_word.max(if is_numeric { content } else { content.min(NARROWEST_TEXT) });
        Some(Column { index, description, header, is_numeric, least, width: content.max(in_two_lines) })
    };
    table.descriptions().iter().enumerate().filter_map(column).collect()
}

fn total(widths: impl Iterator<Item = usize>) -> usize {
    widths.map(|width| width + GAP).sum::<usize>().saturating_sub(GAP)
}

/// Groups of columns that fit side by side, each led by the first column.
fn bands<'a>(columns: &[Column<'a>], width: usize) -> Vec<Vec<Column<'a>>> {
    let mut bands = vec![Vec::new()];
    for column in columns {
        let needed = |band: &Vec<Column>| total(band.iter().chain([column]).map(|column| column.least));
        if bands.last().is_some_and(|band| band.len() > 1 && needed(band) > width) {
            bands.push(vec![columns[0].clone()]);
        }
        bands.last_mut().into_iter().for_each(|band| band.push(column.clone()));
    }
    bands
}

/// Narrows headers first, which costs the fewest lines, and then the widest text.
fn squeeze(band: &mut [Column], width: usize) {
    for _ in width..total(band.iter().map(|column| column.width)) {
        let rank = |column: &&mut Column| {
            (column.width > column.least, column.is_numeric || column.width < NARROWEST_TEXT, column.width)
        };
        band.iter_mut().max_by_key(rank).into_iter().for_each(|column| column.width -= 1);
    }
}

fn write_row(out: &mut dyn Write, band: &[Column], cell: impl Fn(&Column) -> String) -> Result<()> {
    let mut row = Table::new();
    row.load_style(presets::NOTHING).add_row(band.iter().map(cell));
    for (position, (drawn, column)) in row.column_iter_mut().zip(band).enumerate() {
        let gap = if position == 0 { 0 } else { GAP };
        drawn
            .set_padding((gap as u16, 0))
            .set_constraint(ColumnConstraint::Absolute(Width::Fixed((column.width + gap) as u16)));
        drawn.set_cell_alignment(if column.is_numeric { CellAlignment::Right } else { CellAlignment::Left });
    }
    writeln!(out, "{}", row.trim_fmt())
}

pub fn write(out: &mut dyn Write, table: &ResultTable, width: usize) -> Result<()> {
    let all = columns(table);
    let fits = total(all.iter().map(|column| column.width)) <= width;
    let (below, beside): (Vec<Column>, Vec<Column>) =
        all.into_iter().partition(|column| !fits && column.description.is_prose());
    for (number, mut band) in bands(&beside, width).into_iter().filter(|band| !band.is_empty()).enumerate() {
        squeeze(&mut band, width);
        if number > 0 {
            writeln!(out)?;
        }
        write_row(out, &band, |column| textwrap::wrap(&column.header, column.width).join("\n"))?;
        write_row(out, &band, |column| "─".repeat(column.width))?;
        for row in table.rows() {
            write_row(out, &band, |column| row[column.index].shown_in(column.description))?;
            let texts = below.iter().map(|column| &row[column.index]).filter(|value| **value != Value::Empty);
            for text in texts.map(Value::to_string).filter(|text| number == 0 && !text.is_empty()) {
                writeln!(out, "{}", wrapped(&text, Some(width), ("    ", "    ")))?;
            }
        }
    }
    Ok(())
}
