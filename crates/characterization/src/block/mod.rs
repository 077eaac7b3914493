//! Judging the models of curves side by side, one in each vector lane.
//!
//! The valves of a series have the same openings, and make one block. Whatever depends only on the openings is worked
//! out once for it. A table of any other kind leaves the block, and [`Judgement::new`] does the same for it alone.
//! Which of the two ways a curve takes depends on nothing but the curve, so its neighbours change no bit of its result.

mod between;
mod class;
mod models;
mod points;
mod shape;

use pulp::{Arch, Simd, WithSimd};
use valvefit_fitting::Lanes;

use self::between::Envelope;
use self::models::Models;
use self::shape::Shape;
use crate::accuracy::Score;
use crate::fitter::Fitted;
use crate::table::Table;
use crate::{Characteristic, Error, Model};

/// How close a model is to its table, and the table's class.
#[derive(Clone, Copy)]
pub(crate) struct Judgement {
    pub score: Score,
    pub characteristic: Characteristic,
}

impl Judgement {
    pub fn new(table: &Table, model: &Model) -> Self {
        Self { score: Score::whole(table, model), characteristic: Characteristic::new(table, model) }
    }
}

/// A curve of a block.
#[derive(Clone, Copy)]
struct Member<'a> {
    /// Its place in the batch.
    index: usize,
    table: &'a Table<'a>,
    model: &'a Model,
}

struct Block<'a> {
    shape: Shape<'a>,
    members: Vec<Member<'a>>,
}

fn blocks<'a>(tables: &'a [Table<'a>], models: &'a [Result<Fitted, Error>]) -> Vec<Block<'a>> {
    let mut blocks: Vec<Block> = Vec::new();
    for (index, (table, fitted)) in tables.iter().zip(models).enumerate() {
        let (Ok(Fitted { model, .. }), Some(shape)) = (fitted, Shape::of(table)) else { continue };
        let member = Member { index, table, model };
        match blocks.iter_mut().rfind(|block| block.shape == shape) {
            Some(block) => block.members.push(member),
            None => blocks.push(Block { shape, members: vec![member] }),
        }
    }
    blocks
}

/// The judgement of each curve that is in a block.
pub(crate) fn judge(tables: &[Table], models: &[Result<Fitted, Error>]) -> Vec<Option<Judgement>> {
    judge_on(Arch::new(), tables, models)
}

fn judge_on(instructions: Arch, tables: &[Table], models: &[Result<Fitted, Error>]) -> Vec<Option<Judgement>> {
    let mut judged = vec![None; tables.len()];
    instructions.dispatch(Run { blocks: &blocks(tables, models), judged: &mut judged });
    judged
}

struct Run<'a> {
    blocks: &'a [Block<'a>],
    judged: &'a mut [Option<Judgement>],
}

impl WithSimd for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let zero = Lanes::splat(simd, 0.0);
        let (mut values, mut logs, mut models, mut envelope) = (Vec::new(), Vec::new(), Models::new(), Envelope::new());
        for Block { shape, members } in self.blocks {
            let places = shape.places();
            for members in members.chunks(S::F64_LANES) {
                values.resize(shape.openings.len(), zero);
                for lane in 0..S::F64_LANES {
                    // A spare lane repeats the last curve, so that it holds no number that is out of range.
                    for (lanes, &value) in values.iter_mut().zip(&*members[lane.min(members.len() - 1)].table.y) {
                        lanes.set_lane(lane, value);
                    }
                }
                logs.clear();
                for value in &values[shape.shut..] {
                    logs.push(value.ln());
                }
                let (at_points, between_points) = models.values(zero, members, &places).split_at(values.len());
                let residuals = points::residuals(shape, members, &values, at_points);
                let between = envelope.worst(shape, &places, [&values, &logs, between_points]);
                let profiles = class::profiles(shape, &places, &values, &logs);
                for (lane, &Member { index, table, model }) in members.iter().enumerate() {
                    let (kvs, stated) = (model.at(model.range.1), table.y[table.y.len() - 1]);
                    let score = Score::of(&residuals.of_lane(lane), table.options.tolerance);
                    self.judged[index] = Some(Judgement {
                        score: score.completed(between.of_lane(lane), Some((kvs, stated))),
                        characteristic: Characteristic::of(table, kvs, &profiles.of_lane(lane)),
                    });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fitter::Fitter;
    use crate::{Curve, FitOptions, ModelKind, OpeningUnit, Terms};

    /// Rising tables of three shapes, with dips, plateaus and shut points.
    fn curves() -> Vec<Curve> {
        let mut random = fastrand::Rng::with_seed(7);
        let shapes: [&[f64]; 3] =
            [&[10., 20., 30., 40., 50., 60., 70., 80., 90., 100.], &[0., 5., 30., 45., 90.], &[1., 2., 4.]];
        let curve = |number: usize| {
            let (openings, shut, mut value) =
                (shapes[number % 3], random.usize(..4).saturating_sub(1), random.f64() + 0.01);
            let next = |place: usize| {
                value *=
                    [1.0, 0.99, 1.0 + random.f64(), 1.0 + 3.0 * random.f64()][random.usize(..9).min(3 - place % 2)];
                if place < shut { 0.0 } else { value }
            };
            let curve = Curve::new("", openings.to_vec(), (0..openings.len()).map(next).collect()).unwrap();
            curve.with_units(OpeningUnit::Percent, crate::CoefficientUnit::Kv)
        };
        (0..150).map(curve).collect()
    }

    fn figures(judgement: &Judgement) -> serde_json::Value {
        serde_json::json!([judgement.score.accuracy, judgement.characteristic, judgement.score.worst])
    }

    fn assert_close(one: &serde_json::Value, other: &serde_json::Value) {
        use serde_json::Value::{Array, Number, Object};
        match (one, other) {
            (Array(one), Array(other)) => one.iter().zip(other).for_each(|(one, other)| assert_close(one, other)),
            // Two places may be equally far off, so the opening between points is held to its error instead.
            (Object(one), Object(other)) => {
                one.keys().filter(|key| *key != "between_opening").for_each(|key| assert_close(&one[key], &other[key]));
            }
            (Number(one), Number(other)) => {
                let [one, other] = [one, other].map(|number| number.as_f64().unwrap());
                assert!((one - other).abs() <= 1e-11 * (1.0 + other.abs()), "{one} against {other}");
            }
            _ => assert_eq!(one, other),
        }
    }

    #[test]
    fn a_block_gives_what_each_curve_gets_alone_on_any_instructions() {
        let (curves, free) = (curves(), FitOptions::new().monotone(false));
        let models = [ModelKind::Polynomial, ModelKind::LogPolynomial, ModelKind::Pchip, ModelKind::QuickOpening];
        let others =
            [FitOptions::new(), free.degree(2), free.degree(2).through_origin(true), free.terms(Terms::Fewest)];
        for options in models.map(|model| FitOptions::new().model(model)).into_iter().chain(others) {
            let (tables, models) = Fitter::new(&options).tables_and_models(&curves);
            let [widest, scalar] =
                [Arch::new(), Arch::Scalar].map(|instructions| judge_on(instructions, &tables, &models));
            assert!(widest.iter().flatten().count() > 40);
            for (index, judgement) in widest.iter().enumerate().filter_map(|(index, found)| Some((index, (*found)?))) {
                let (table, model) = (&tables[index], &models[index].as_ref().unwrap().model);
                assert_eq!(figures(&judgement), figures(&scalar[index].unwrap()));
                assert_close(&figures(&judgement), &figures(&Judgement::new(table, model)));
                let accuracy = judgement.score.accuracy;
                if let Some(opening) = accuracy.between_opening() {
                    let gap = &table.gaps()[table.x.partition_point(|&x| x < opening) - 1];
                    let (low, high) = gap.bounds((opening - gap.opening(0.0)) / gap.width());
                    let error = (model.at(opening) / model.at(opening).clamp(low, high) - 1.0).abs();
                    assert_close(&error.into(), &accuracy.between_points().into());
                }
            }
        }
    }
}
