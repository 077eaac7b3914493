//! The readers of one list: a schedule, measurements, pipe readings, plant logs, or x and y.

use valvefit_base::Diagnostic;
use valvefit_hydraulics::trend::Log;

use super::duties::{KeptRows, MeasurementRow, ScheduleRow, measurements, schedule};
use super::logs::{self, LogOptions};
use super::pipe::{self, PipeReading};
use super::xy::{self, XyColumns, XyGroup};
use crate::table::Findings;
use crate::{Error, Input, ReadOptions};

/// Reads lists, and gathers what was assumed or passed over in them.
pub struct ListReader<'a> {
    options: &'a ReadOptions,
    findings: Findings,
}

impl<'a> ListReader<'a> {
    /// A reader that has read nothing yet.
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { options, findings: Findings::default() }
    }

    /// As [`read_whole_schedule`](crate::read_whole_schedule).
    pub fn schedule(&mut self, input: &Input) -> Result<KeptRows<ScheduleRow>, Error> {
        schedule::read(input, self.options, &mut self.findings)
    }

    /// As [`read_measurements`](crate::read_measurements).
    pub fn measurements(&mut self, input: &Input) -> Result<KeptRows<MeasurementRow>, Error> {
        measurements::read(input, self.options, &mut self.findings)
    }

    /// As [`read_pipe_readings`](crate::read_pipe_readings).
    pub fn pipe_readings(&mut self, input: &Input) -> Result<Vec<Result<PipeReading, Error>>, Error> {
        pipe::read(input, self.options, &mut self.findings)
    }

    /// As [`read_logs`](crate::read_logs).
    pub fn logs(&mut self, inputs: &[Input], of_logs: &LogOptions) -> Vec<Result<Log, Error>> {
        logs::read(inputs, self.options, of_logs, &mut self.findings)
    }

    /// As [`read_xy`](crate::read_xy).
    pub fn xy(&mut self, input: &Input, columns: &XyColumns) -> Result<Vec<XyGroup>, Error> {
        xy::read(input, columns, self.options, &mut self.findings)
    }

    /// The notes on all that it has read, with the assumptions first.
    pub fn into_notes(self) -> Vec<Diagnostic> {
        self.findings.notes.into_vec()
    }
}
