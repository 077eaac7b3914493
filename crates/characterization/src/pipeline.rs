//! From curves to valves, in batches that fill the kernel's vector lanes.

use rayon::prelude::*;
use valvefit_base::say;

use crate::block::{self, Judgement};
use crate::fitter::{Fitted, Fitter};
use crate::model::Flaws;
use crate::review::review;
use crate::table::Table;
use crate::{Accuracy, Characteristic, Curve, Error, FitOptions, Model, Rejected, Valve, Warning, Weights};

/// So many curves fill the lanes of several shapes, and all their work stays in the cache.
const BATCH: usize = 64;

/// All that fitting adds to a curve.
pub(crate) struct Analysis {
    pub weights: Weights,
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
    let batches: Vec<Vec<Curve>> = curves.into_par_iter().chunks(BATCH).collect();
    let fit_batch = |fitter: &mut BatchFitter, batch: Vec<Curve>| {
        let mut results = Vec::with_capacity(batch.len());
        fitter.fit(batch, |result| results.push(result));
        progress(results.len());
        results
    };
    batches.into_par_iter().map_init(|| BatchFitter::new(options), fit_batch).flatten_iter().collect()
}

/// Fits and classifies curves on the calling thread, and keeps its work space from one call to the next.
pub struct BatchFitter<'a>(Fitter<'a>);

impl<'a> BatchFitter<'a> {
    /// For curves that are all fitted with these options.
    pub fn new(options: &'a FitOptions) -> Self {
        Self(Fitter::new(options))
    }

    /// Hands each curve's valve to `take`, in order. The results are those of [`fit_all`].
    pub fn fit(&mut self, curves: impl IntoIterator<Item = Curve>, mut take: impl FnMut(Result<Valve, Rejected>)) {
        let (mut curves, mut batch) = (curves.into_iter().peekable(), Vec::new());
        while curves.peek().is_some() {
            batch.extend(curves.by_ref().take(BATCH));
            for (analysis, curve) in self.analyse(&batch).into_iter().zip(batch.drain(..)) {
                take(match analysis {
                    Ok(analysis) => Ok(Valve::new(curve, analysis)),
                    Err(error) => Err(Rejected { source: curve.source().into(), name: curve.name().into(), error }),
                });
            }
        }
    }

    fn analyse(&mut self, curves: &[Curve]) -> Vec<Result<Analysis, Error>> {
        let (tables, models) = self.0.tables_and_models(curves);
        let mut judged = block::judge(&tables, &models);
        let analysis = |(index, fitted): (usize, Result<Fitted, Error>)| {
            let (fitted, table) = (fitted?, &tables[index]);
            let judgement = judged[index].take().unwrap_or_else(|| Judgement::new(table, &fitted.model));
            Ok(conclude(table, fitted, &judgement))
        };
        models.into_iter().enumerate().map(analysis).collect()
    }
}

pub(crate) fn analyse(curve: &Curve, options: &FitOptions) -> Result<Analysis, Error> {
    BatchFitter::new(options).analyse(std::slice::from_ref(curve)).remove(0)
}

/// For a model that was fitted apart from any batch.
pub(crate) fn finish(table: &Table, model: Model) -> Analysis {
    let flaws = if model.sound { Flaws::default() } else { model.flaws(table.direction().sign()) };
    let judgement = Judgement::new(table, &model);
    conclude(table, Fitted { model, flaws }, &judgement)
}

#[inline]
fn conclude(table: &Table, Fitted { model, flaws }: Fitted, judgement: &Judgement) -> Analysis {
    let &Judgement { score, characteristic } = judgement;
    let mut warnings = review(table, &model, &flaws, &score);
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
    let (accuracy, readings) = (score.accuracy, table.is_readings());
    Analysis { weights: table.options.weights, model, formula, characteristic, accuracy, readings, excluded, warnings }
}
