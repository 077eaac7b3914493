//! One large table that is read, fitted and written at the same time, in memory that hardly grows with it.

use std::io::Write;

use super::Tables;
use super::curves::{Origin, SliceFindings, SliceReader};
use super::fitting::fit_piece;
use crate::format::{Marks, Row, Slice, Span, open_large};
use crate::in_order::in_order;
use crate::output::Piece;
use crate::table::{Findings, presume_one_table};
use crate::{Failure, Input, ReadOptions, Saver, Summary};

/// Why the slices stop.
enum Stop {
    NeedsTheWholeTable,
    CannotWrite(std::io::Error),
}

impl From<std::io::Error> for Stop {
    fn from(error: std::io::Error) -> Self {
        Self::CannotWrite(error)
    }
}

/// Does what [`read_valves`](super::read_valves) and [`Tables::fit_and_save`] do for one input, a slice at a time.
/// The tables that it gives have the notes and the failures, and no curves. `progress` gets percents of the file.
///
/// It gives `None` unless the input is a large file of CSV or Parquet with one long table, in which each name and each
/// series stands in one place. It may find that out only at the end, and what was written and taken is then void.
pub fn fit_and_save_in_slices<Digest: Send>(
    input: &Input,
    options: &ReadOptions,
    saver: &Saver<Digest>,
    outs: Vec<&mut dyn Write>,
    progress: impl Fn(usize),
    take: impl FnMut(Digest),
) -> std::io::Result<Option<Tables>> {
    match attempt(input, options, saver, outs, progress, take) {
        Ok(tables) => Ok(Some(tables)),
        Err(Stop::NeedsTheWholeTable) => Ok(None),
        Err(Stop::CannotWrite(error)) => Err(error),
    }
}

fn needed<T>(found: Option<T>) -> Result<T, Stop> {
    found.ok_or(Stop::NeedsTheWholeTable)
}

fn attempt<Digest: Send>(
    input: &Input,
    options: &ReadOptions,
    saver: &Saver<Digest>,
    outs: Vec<&mut dyn Write>,
    progress: impl Fn(usize),
    mut take: impl FnMut(Digest),
) -> Result<Tables, Stop> {
    let mut findings = Findings::default();
    let is_a_plain_table = !input.is_in_a_project() && !options.chart.is_given();
    let (head, mut slices) =
        needed(is_a_plain_table.then(|| open_large(input, options, &mut findings.notes)).flatten())?;
    let table = needed(presume_one_table(&head, options))?;
    let origin = Origin::of(&table, std::slice::from_ref(&table), input);
    let reader = needed(SliceReader::new(&table, options, &origin))?;
    slices.start_at(&table.body);
    let above_the_body = Marks::of(head.rows(&Span { bytes: 0..table.body.bytes.start, first_row: 1 }));

    // The first slice gives the summary its columns.
    let may_part = |above: &Row, row: &Row| reader.may_part(above, row);
    let first = needed(slices.next(&may_part))?;
    let (first_curves, _) = needed(reader.read(&first).filter(|(curves, _)| !curves.is_empty()))?;
    let summary = Summary::of(&Vec::from_iter(&first_curves));
    let first_marks = first.marks_with(Marks::default());
    let work = |slice: Slice| -> Option<(SliceFindings, Marks, Piece<Digest>)> {
        let (curves, of_slice) = reader.read(&slice)?;
        let has_its_columns = saver.has_room(&summary, &curves);
        let marks = slice.marks_with(first_marks);
        has_its_columns
            .then(|| (of_slice, marks, saver.piece(&summary, fit_piece((curves, Vec::new()), saver.options))))
    };
    let (mut writer, mut of_table, mut percent) = (saver.start(&summary, outs)?, SliceFindings::default(), 0);
    let mut marks = above_the_body;
    let later = std::iter::from_fn(|| {
        progress(slices.percent() - std::mem::replace(&mut percent, slices.percent()));
        slices.next(&may_part)
    });
    in_order(std::iter::once(first).chain(later), work, |done| {
        let (of_slice, its_marks, piece) = needed(done)?;
        marks = marks.and(its_marks);
        take(writer.write(piece)?);
        needed(of_table.append(of_slice).then_some(()))
    })?;
    needed(
        (!slices.has_failed
            && !of_table.may_have_a_row_of_sizes()
            && slices.keep_the_decimal_of(&head, marks, options))
        .then_some(()),
    )?;

    let read = reader.conclude(of_table);
    findings.notes.append(read.notes);
    findings.close(&head, vec![read.ledger]);
    let failures = writer.finish(read.failures.into_iter().map(Failure::from).collect())?;
    let mut tables = Tables { failures, ..Tables::default() };
    tables.set_notes(findings.notes);
    Ok(tables)
}
