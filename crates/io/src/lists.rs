//! Schedules of duties, and readings along a pipe.

use valvefit_hydraulics::{Flow, Head, Pressure, PressureDrop, Pressures, Temperature};

use crate::format::open_sheets;
use crate::label::{Label, Role};
use crate::quantities::{DROP_WORDS, FLOW_WORDS, Measured, TEMPERATURE_WORDS, columns, each_row, is_tap, optional};
use crate::sheet::Row;
use crate::table::{Table, read_first};
use crate::{Error, Input, ReadOptions};

/// One duty of a schedule.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ScheduleRow {
    /// The valve's tag, or its row if there is no such column.
    pub tag: String,
    /// The row in the file.
    pub row: usize,
    /// The normal flow.
    pub flow: Flow,
    /// The pressures across the valve at that flow.
    pub pressures: Pressures,
    /// The least flow.
    pub min_flow: Option<Flow>,
    /// The greatest flow.
    pub max_flow: Option<Flow>,
    /// The drop of the rest of the circuit.
    pub circuit: Option<PressureDrop>,
    /// The fluid's temperature.
    pub temperature: Option<Temperature>,
}

fn missing(table: &Table, what: &str) -> Error {
    Error::unclear(format!("no header names {what}; the columns are {}", table.list_columns()))
}

/// Reads a list of duties. A bad row fails alone. `notes` gets what was passed over.
pub fn read_schedule(
    input: &Input,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Result<ScheduleRow, Error>>, Error> {
    read_first(&open_sheets(input, options, notes)?, notes, schedule)
}

fn schedule(table: &Table, notes: &mut Vec<String>) -> Result<Vec<Result<ScheduleRow, Error>>, Error> {
    const LEAST: &str = "min minimum 最小";
    const GREATEST: &str = "max maximum 最大";
    const CIRCUIT: &str = "circuit system branch kreis 回路 支路";
    let flow_of = |wanted: fn(&Label) -> bool| {
        Measured::find::<Flow>(table, |label| label.has(FLOW_WORDS) && !label.has(TEMPERATURE_WORDS) && wanted(label))
    };
    let flow = flow_of(|label| !label.has(LEAST) && !label.has(GREATEST)).ok_or_else(|| missing(table, "the flow"))?;
    let (min_flow, max_flow) = (flow_of(|label| label.has(LEAST)), flow_of(|label| label.has(GREATEST)));
    let drop = Measured::find::<PressureDrop>(table, |label| {
        label.has(DROP_WORDS) && !label.has(CIRCUIT) && !label.has(LEAST) && !label.has(GREATEST)
    });
    let circuit = Measured::find::<PressureDrop>(table, |label| label.has(CIRCUIT) && label.has(DROP_WORDS));
    let tap = |number, words| {
        Measured::find::<Pressure>(table, |label| is_tap(label, number, words) && !label.has(TEMPERATURE_WORDS))
    };
    let (inlet, outlet) = (tap("1", "inlet upstream 阀前"), tap("2", "outlet downstream 阀后"));
    let temperature = Measured::find::<Temperature>(table, |label| label.has(TEMPERATURE_WORDS));
    let pressure_column =
        drop.as_ref().or(outlet.as_ref()).ok_or_else(|| missing(table, "the pressure drop, or p1 and p2"))?.column;
    let named = |label: &Label| label.role().is_some_and(|role| role.0 == Role::Name);
    let tag = columns(table, |label| label.has("tag 位号"))
        .chain(columns(table, named))
        .chain((0..table.columns.len()).filter(|&index| !table.columns[index].is_numeric()))
        .next();

    let duty = |row: &Row| {
        table.check_width(row)?;
        let drop = optional(&drop, table, row)?;
        let outlet = optional(&outlet, table, row)?.filter(|_| drop.is_none());
        let pressures = Pressures::from_parts(optional(&inlet, table, row)?, outlet, drop);
        let pressures = pressures.map_err(|cause| table.at(Error::data(cause), row.number, pressure_column))?;
        Ok(ScheduleRow {
            tag: tag
                .map(|column| row.text(column))
                .filter(|tag| !tag.is_empty())
                .map_or_else(|| format!("row {}", row.number), str::to_owned),
            row: row.number,
            flow: flow.require(table, row)?,
            pressures,
            min_flow: optional(&min_flow, table, row)?,
            max_flow: optional(&max_flow, table, row)?,
            circuit: optional(&circuit, table, row)?,
            temperature: optional(&temperature, table, row)?,
        })
    };
    Ok(each_row(table, &[flow.column, pressure_column], notes, |row| {
        duty(row).map_err(|error: Error| tag.into_iter().fold(error, |error, tag| error.of_valve(row.text(tag))))
    }))
}

/// A head loss, a flow, or both.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PipeReading {
    /// The row in the file.
    pub row: usize,
    /// The head loss.
    pub head: Option<Head>,
    /// The flow; of several flow columns, the measured or else the first.
    pub flow: Option<Flow>,
}

/// Reads a table of head losses, flows or both. A bad row fails alone. `notes` gets what was passed over.
pub fn read_pipe_readings(
    input: &Input,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Result<PipeReading, Error>>, Error> {
    read_first(&open_sheets(input, options, notes)?, notes, |table, notes| {
        let head =
            Measured::find::<Head>(table, |label| label.has(DROP_WORDS) || label.has("h δh manometer mercury 水头"));
        let flow_of = |words| Measured::find::<Flow>(table, |label| label.has(FLOW_WORDS) && label.has(words));
        let flow = flow_of("measured 实测").or_else(|| flow_of(FLOW_WORDS));
        let numeric: Vec<usize> = head.iter().chain(&flow).map(|measured| measured.column).collect();
        if numeric.is_empty() {
            return Err(missing(table, "a head loss or a flow"));
        }
        // `mercury (mm)` is a manometer reading, just as `head (mmHg)` is.
        let mercury = head
            .as_ref()
            .is_some_and(|head| table.columns[head.column].labels.iter().any(|label| label.has("mercury 水银")));
        let read_head = |row: &Row| match head.as_ref().filter(|_| mercury) {
            Some(head) => head
                .text(table, row)?
                .map(|text| {
                    format!("{}hg", text.trim_end_matches("hg"))
                        .parse()
                        .map_err(|cause| table.at(Error::data(cause), row.number, head.column))
                })
                .transpose(),
            None => optional(&head, table, row),
        };
        Ok(each_row(table, &numeric, notes, |row| {
            table.check_width(row)?;
            Ok(PipeReading { row: row.number, head: read_head(row)?, flow: optional(&flow, table, row)? })
        }))
    })
}
