use serde_json::json;
use valvefit_characterization::{Curve, Method, compare};
use valvefit_io::ResultTable;

use crate::args::{FormatArg, ValveArgs};
use crate::console::{Console, plain};
use crate::outcome::{Outcome, failed};

#[derive(clap::Args)]
pub struct Args {
    /// A row for each valve and method, instead of each method over all valves
    #[arg(long)]
    each: bool,
    /// Compare only tables with at least this many points
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    min_points: usize,
    /// Compare only tables that never fall
    #[arg(long)]
    rising_only: bool,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    valves: ValveArgs,
}

fn never_falls(curve: &Curve) -> bool {
    let mut points: Vec<(&f64, &f64)> = curve.openings().iter().zip(curve.values()).collect();
    points.sort_by(|a, b| a.0.total_cmp(b.0));
    points.is_sorted_by_key(|point| point.1)
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        let tables = self.valves.read(console, &[])?.unfitted();
        console.fail(&tables.failures);
        let curves: Vec<&Curve> = tables
            .curves
            .iter()
            .filter(|curve| curve.values().len() >= self.min_points && (!self.rising_only || never_falls(curve)))
            .collect();
        if curves.is_empty() {
            return Err(failed("there is no table to compare on"));
        }
        curves.iter().for_each(|curve| console.warn(curve.name(), curve.warnings()));
        let comparison = compare(&curves, &Method::all(&self.valves.fit_options()?));
        let scored = || curves.iter().zip(&comparison.valves);
        let valves: Vec<_> = scored()
            .map(|(curve, scores)| json!({ "name": curve.name(), "source": curve.source(), "methods": scores }))
            .collect();
        let result =
            json!({ "unit": "percent", "methods": comparison.methods, "valves": valves, "failures": tables.failures });
        let table = if self.each {
            let rows = scored().flat_map(|(curve, scores)| scores.iter().map(move |score| (curve.name(), score)));
            ResultTable::new(
                &["valve", "method", "worst_point", "loo", "r_squared", "coefficients", "falling", "negative"],
                rows,
                |&(name, score)| {
                    let figures =
                        [score.worst_point.into(), score.loo.into(), score.r_squared.into(), score.coefficients.into()];
                    [name.into(), (&score.name).into()]
                        .into_iter()
                        .chain(figures)
                        .chain([score.falling.into(), score.negative.into()])
                        .collect()
                },
            )
        } else {
            let columns = [
                "name",
                "valves",
                "worst_point_median",
                "worst_point_p90",
                "loo_median",
                "loo_p90",
                "r_squared_median",
                "coefficients_median",
                "falling",
                "negative",
            ];
            ResultTable::new(&columns, &comparison.methods, |&method| {
                let figures = [
                    method.worst_point_median,
                    method.worst_point_p90,
                    method.loo_median,
                    method.loo_p90,
                    method.r_squared_median,
                    method.coefficients_median,
                ];
                let counts = [method.falling.into(), method.negative.into()];
                [(&method.name).into(), method.valves.into()]
                    .into_iter()
                    .chain(figures.map(Into::into))
                    .chain(counts)
                    .collect()
            })
        };
        self.format.format.print(&result, table, |out, table| {
            plain(out, table).and_then(|()| writeln!(out, "Errors are in percent; loo is the left-out error."))
        })
    }
}
