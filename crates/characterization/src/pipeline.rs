//! From curves to valves, in batches that fill the kernel's vector lanes.

use rayon::prelude::*;
use valvefit_base::say;

use crate::accuracy::Score;
use crate::fitter::Fitter;
use crate::review::review;
use crate::table::Table;
use crate::{Accuracy, Characteristic, Curve, Error, FitOptions, Model, Rejected, Valve, Warning};

const BATCH: usize = 64;

/// All that fitting adds to a curve.
pub(crate) struct Analysis {
    pub options: FitOptions,
    pub model: Model,
    pub formula: Option<String>,
    pub characteristic: Characteristic,
    pub accuracy: Accuracy,
    pub readings: bool,
    /// Indices of the curve's points, ascending.
    pub excluded: Vec<usize>,
    pub warnings: Vec<Warning>,
}

/// Fits and classifies curves on all threads, keeping their order. A bad curve fails alone.
///
/// `progress` is called, from any thread, with the number of curves that have just been finished.
pub fn fit_all(
    curves: Vec<Curve>,
    options: &FitOptions,
    progress: impl Fn(usize) + Sync,
) -> Vec<Result<Valve, Rejected>> {
    // A placeholder in each slot lets the threads write their results in place.
    let blank = || Err(Rejected { name: String::new(), source: String::new(), error: Error::Malformed });
    let mut results: Vec<Result<Valve, Rejected>> = (0..curves.len()).into_par_iter().map(|_| blank()).collect();
    let batches = curves.into_par_iter().chunks(BATCH).zip(results.par_chunks_mut(BATCH));
    batches.for_each_init(
        || Fitter::new(options),
        |fitter, (batch, results)| {
            let analyses = fitter.fit(&batch, |_, table, model| finish(table, model));
            for ((curve, analysis), result) in batch.into_iter().zip(analyses).zip(results.iter_mut()) {
                *result = match analysis {
                    Ok(analysis) => Ok(Valve::new(curve, analysis)),
                    Err(error) => Err(Rejected { source: curve.source.to_string(), name: curve.name().into(), error }),
                };
            }
            progress(results.len());
        },
    );
    results
}

pub(crate) fn analyse(curve: &Curve, options: &FitOptions) -> Result<Analysis, Error> {
    Fitter::new(options).fit(std::slice::from_ref(curve), |_, table, model| finish(table, model)).remove(0)
}

pub(crate) fn finish(table: &Table, model: Model) -> Analysis {
    let score = Score::whole(table, &model);
    let mut warnings = review(table, &model, &score);
    let formula = model.formula().map(|(text, faithful)| {
        // A curve that swings a million times beyond its points has no digits left for the points.
        let swings = || <[f64; 2]>::from(model.extremes()).iter().any(|extreme| extreme.abs() > 1e6 * table.largest);
        if !faithful || (!model.sound && swings()) {
            warnings.push(say::fit_swings());
        }
        text
    });
    let mut excluded: Vec<usize> =
        (0..table.x.len()).filter(|&i| table.weights[i] == 0.0).map(|i| table.index(i)).collect();
    excluded.sort_unstable();
    let characteristic = Characteristic::new(table, &model);
    let (accuracy, readings) = (score.accuracy, table.is_readings());
    Analysis { options: *table.options, model, formula, characteristic, accuracy, readings, excluded, warnings }
}
