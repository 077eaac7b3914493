//! From log sheets to reduced tests.

use rayon::prelude::*;
use valvefit_base::{Diagnostic, say};
use valvefit_characterization::Curve;
use valvefit_hydraulics::flowtest::{Bench, FlowTest, PipeLoss};

use super::declared::declare_all;
use super::read_bench;
use crate::{Error, Failure, Input, ReadOptions};

/// The tests of some log sheets.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct FlowTests {
    /// One for each valve and opening, in input order.
    pub tests: Vec<FlowTest>,
    /// The files, tests and rows that gave no result.
    pub failures: Vec<Failure>,
    /// What was assumed or passed over.
    pub notes: Vec<String>,
    /// The same as diagnostics.
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads and reduces log sheets on all threads. One bad file, test or row never stops the rest.
pub fn reduce_sheets(inputs: &[Input], options: &ReadOptions, bench: &Bench) -> FlowTests {
    reduce_sheets_against(inputs, options, bench, &[])
}

/// The same, with each test held against its valve's curve among those that are `declared`.
pub fn reduce_sheets_against(inputs: &[Input], options: &ReadOptions, bench: &Bench, declared: &[Curve]) -> FlowTests {
    // The bench's one figure goes only to the runs that it holds for.
    let (single, mut bench) = (bench.declared_kv, *bench);
    bench.declared_kv = None;
    let reduce = |input: &Input| {
        let mut sheet = read_bench(input, options);
        declare_all(&mut sheet.runs, declared, single, bench.dn);
        let mut results = FlowTests {
            tests: Vec::new(),
            failures: sheet.failures,
            notes: sheet.notes,
            diagnostics: sheet.diagnostics,
        };
        for run in &sheet.runs {
            let fault = |error: Error| Failure::from(error.in_file(&run.source).of_valve(&run.valve));
            let outcome = bench.reduce(run);
            let rows = outcome.as_ref().map_or_else(|_| bench.row_errors(run), |test| test.errors.clone());
            results.failures.extend(rows.into_iter().map(|row| fault(Error::data(row.cause).at_row(row.row))));
            match outcome {
                Ok(test) => results.tests.push(test),
                Err(cause) => results.failures.push(fault(Error::data(cause))),
            }
        }
        results
    };
    inputs.par_iter().map(reduce).reduce(FlowTests::default, |mut all, more| {
        all.tests.extend(more.tests);
        all.failures.extend(more.failures);
        all.notes.extend(more.notes);
        all.diagnostics.extend(more.diagnostics);
        all
    })
}

/// Fits the loss of the test pipe to the log sheet of a run without the valve.
pub fn read_pipe_loss(input: &Input, options: &ReadOptions) -> Result<PipeLoss, Error> {
    let sheet = read_bench(input, options);
    match (&sheet.runs[..], sheet.failures.first()) {
        (_, Some(failure)) => Err(Error::data(failure.diagnostic())),
        ([run], None) => PipeLoss::fit(&run.readings).map_err(Error::data),
        _ => Err(Error::unclear(say::pipe_run_unclear())),
    }
    .map_err(|error| error.in_file(input.name()))
}
