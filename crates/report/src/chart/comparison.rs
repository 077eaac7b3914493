//! Charts of fitting methods over all valves.

use valvefit_characterization::{Comparison, MethodScore, TermsScore, ValveScore};

use super::axis::Axis;
use super::spec::{COLOURS, Chart, GREY, Mark, Series};
use crate::comparison::{leading, method_label};

/// Errors are drawn between these percentages. Beyond them a method is simply exact, or useless.
const SHOWN_ERRORS: (f64, f64) = (0.03, 300.0);
/// A distribution has at most so many steps, however many valves there are.
const MOST_STEPS: usize = 300;
/// How far above and below its line an interval's ends are marked, in rows.
const SERIF: f64 = 0.12;
const LABEL_ABOVE: f64 = 0.33;

/// For each of the leading methods, and of the ways of fitting.
const LINES: [Mark; 6] =
    [Mark::Line, Mark::Dashed(7, 3), Mark::Dashed(2, 2), Mark::Thin, Mark::Dashed(13, 4), Mark::Dashed(2, 5)];

fn shown(error: f64) -> f64 {
    error.clamp(SHOWN_ERRORS.0, SHOWN_ERRORS.1)
}

/// For each method, the share of valves whose error is at most that on the axis.
fn distribution(
    title: &str,
    caption: &str,
    (comparison, own): (&Comparison, &str),
    error: fn(&ValveScore) -> Option<f64>,
) -> Chart {
    let steps = |(place, method): (usize, &MethodScore)| {
        let scores = comparison.valves.iter().flatten().filter(|score| score.name == method.name);
        let mut errors: Vec<f64> = scores.filter_map(error).map(shown).collect();
        errors.sort_by(f64::total_cmp);
        // An interpolation that is exact everywhere would only be a line up the axis.
        errors.last().filter(|&&largest| largest > SHOWN_ERRORS.0)?;
        let (count, steps) = (errors.len(), errors.len().min(MOST_STEPS));
        let rank = |step: usize| step * count / steps;
        let share = |step: usize| 100.0 * rank(step) as f64 / count as f64;
        let points =
            (1..=steps).flat_map(|step| [share(step - 1), share(step)].map(|share| (errors[rank(step) - 1], share)));
        Some(Series::new(method_label(&method.name, own), LINES[place], COLOURS[place], points))
    };
    let series: Vec<Series> = leading(comparison).filter_map(steps).collect();
    let x = Axis::logarithmic(caption, series.iter().flat_map(|own| &own.points).map(|point| point.0));
    Chart::new(title, x, Axis::linear("Valves within it (%)", [0.0, 100.0], 6), series)
}

fn by_terms(title: &str, scores: &[TermsScore]) -> Chart {
    let mut series = Vec::new();
    for (way, (colour, line)) in scores
        .chunk_by(|a, b| a.name == b.name)
        .zip([COLOURS[6], GREY, COLOURS[4]].into_iter().zip([LINES[0], LINES[2], LINES[4]]))
    {
        let points = |error: fn(&TermsScore) -> f64| {
            way.iter().map(move |score| (score.terms as f64, error(score).max(SHOWN_ERRORS.0)))
        };
        series.extend([
            Series::new(method_label(&way[0].name, ""), line, colour, points(|score| score.larger_error_median)),
            Series::new("", Mark::Dots, colour, points(|score| score.larger_error_median)),
            Series::new("", Mark::Thin, colour, points(|score| score.larger_error_p90)),
        ]);
    }
    let points = || series.iter().flat_map(|own| &own.points);
    let x = Axis::whole("Terms", points().map(|point| point.0));
    let y = Axis::logarithmic("Larger error (%): median, and p90 thin", points().map(|point| point.1));
    Chart::new(title, x, y, series)
}

fn differences(title: &str, (comparison, own): (&Comparison, &str)) -> Chart {
    let paired: Vec<_> =
        leading(comparison).filter_map(|(place, method)| Some((method, method.from_pchip?, COLOURS[place]))).collect();
    let rows = paired.len() as f64;
    let mut series = vec![Series::new("", Mark::Thin, GREY, [(0.0, 0.5), (0.0, rows + 0.5)])];
    let ends = paired.iter().flat_map(|(_, own, _)| [own.low, own.high, Some(own.median)]).flatten();
    let (left, right) = ends.fold((0.0_f64, 0.0_f64), |(left, right), end| (left.min(end), right.max(end)));
    for (row, (method, difference, colour)) in paired.into_iter().enumerate() {
        let y = rows - row as f64;
        let serif = |x: f64| [(x, y), (x, y - SERIF), (x, y + SERIF), (x, y)];
        series.push(Series::new(
            "",
            Mark::Line,
            colour,
            [difference.low, difference.high].into_iter().flatten().flat_map(serif),
        ));
        series.push(Series::new("", Mark::Dots, colour, [(difference.median, y)]));
        series.push(Series::new(
            method_label(&method.name, own),
            Mark::Tagged(0),
            colour,
            [(0.5 * (left + right), y + LABEL_ABOVE)],
        ));
    }
    let points = series.iter().flat_map(|own| &own.points).map(|point| point.0);
    let x = Axis::linear("Left-out error less PCHIP's (points of %): median, 95 % interval", points, 8);
    Chart::new(title, x, Axis::linear("", [0.5, rows + 0.5], 1).without_ticks(), series)
}

pub(super) fn charts(comparison: &Comparison, scores: &[TermsScore], own: &str) -> Vec<Chart> {
    let (all, same) = (comparison.valves.len(), scores.first().map_or(0, |score| score.valves));
    let larger = |score: &ValveScore| Some(score.larger_error());
    let mut charts = vec![
        distribution(
            &format!("(a) At and between the points, n = {all}"),
            "Larger error (%)",
            (comparison, own),
            larger,
        ),
        distribution("(b) At a point that is left out", "Left-out error (%)", (comparison, own), |score| score.loo),
        differences("(c) Difference from PCHIP, valve by valve", (comparison, own)),
    ];
    charts.extend((same > 0).then(|| by_terms(&format!("(d) Against the number of terms, n = {same}"), scores)));
    charts
}
