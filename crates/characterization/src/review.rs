//! The warnings that a fit earns.

use crate::accuracy::Score;
use crate::screen::odd_point;
use crate::table::Table;
use crate::{Accuracy, CoefficientUnit, Exact, Model, OpeningUnit, Short, Trend, Warning};

/// Points named one by one; the rest are counted.
const MOST_NAMED: usize = 10;
/// A formula of fewer coefficients cannot have bent round an odd point.
const FEWEST_COEFFICIENTS_ROUND_A_POINT: usize = 6;

/// The code of every warning that fitting adds.
pub(crate) const CODES: [&str; 14] = [
    "excluded-point",
    "excluded-zero",
    "suspect-point",
    "falling",
    "not-monotone",
    "unknown-coefficient",
    "stops-short",
    "assumed-readings",
    "kink",
    "tolerance",
    "between-points",
    "fit-reverses",
    "fit-negative",
    "formula-digits",
];

pub(crate) fn review(table: &Table, model: &Model, score: &Score) -> Vec<Warning> {
    let mut warnings = Vec::new();
    review_points(table, &mut warnings);
    review_table(table, &mut warnings);
    review_bends(table, model, &mut warnings);
    review_model(table, model, score, &mut warnings);
    warnings
}

fn review_points(table: &Table, warnings: &mut Vec<Warning>) {
    let at = |i: usize| table.curve.opening_unit.describe(table.x[i]);
    let (code, fate) =
        if table.options.keep_outliers { ("suspect-point", "kept") } else { ("excluded-point", "left out") };
    let last = table.x.len() - 1;
    for &i in table.typos.iter().take(MOST_NAMED) {
        let note = if table.span.contains(&i) { "" } else { ", and the model does not reach that far" };
        let message = format!(
            "{} at {} breaks the run of the table and looks like a typo; it is {fate}{note}",
            Exact(table.y[i]),
            at(i)
        );
        warnings.push(Warning::new(code, message));
    }
    if table.typos.len() > MOST_NAMED {
        warnings.push(Warning::new(code, format!("{} more such points are {fate}", table.typos.len() - MOST_NAMED)));
    }
    let mut zeros =
        (0..=last).filter(|&i| table.weights[i] == 0.0 && table.y[i] == 0.0 && table.typos.binary_search(&i).is_err());
    if let Some(first) = zeros.next() {
        let message = format!(
            "this model cannot reach zero; {} zero value(s), the first at {}, are left out",
            1 + zeros.count(),
            at(first)
        );
        warnings.push(Warning::new("excluded-zero", message));
    }
    // A slipped decimal point in the last value keeps the table rising, so screening cannot see it.
    if let [.., a, b, c] = table.y[..]
        && last > 3
        && c > 5.0 * b
        && b < 2.0 * a
        && table.x[last] - table.x[last - 1] < 3.0 * (table.x[last - 1] - table.x[last - 2])
    {
        let message = format!(
            "{} at {} is {:.2} times the value before it; it is kept, but check it",
            Exact(c),
            at(last),
            Short(c / b)
        );
        warnings.push(Warning::new("suspect-point", message));
    }
}

fn review_table(table: &Table, warnings: &mut Vec<Warning>) {
    let curve = table.curve;
    match table.trend {
        Trend::Rising => {}
        Trend::Falling => {
            warnings.push(Warning::new("falling", "the table falls as the opening grows, and is fitted as falling"))
        }
        Trend::Turning => {
            warnings.push(Warning::new(
                "not-monotone",
                "the table both falls and rises; it is fitted without the monotone constraint",
            ));
        }
    }
    if curve.coefficient_unit == CoefficientUnit::Unknown {
        warnings.push(Warning::new(
            "unknown-coefficient",
            "the table does not say Kv or Cv; to size from it, give --coefficient",
        ));
    }
    if table.trend == Trend::Rising && table.range().1 < curve.full_travel() {
        let [last, full] = [table.range().1, curve.full_travel()].map(|x| curve.opening_unit.describe(x));
        let message =
            format!("the table stops at {last}, short of the full travel of {full}; Kvs and the class refer to {last}");
        warnings.push(Warning::new("stops-short", message));
    }
    if let Some(scatter) = table.assumed_scatter.filter(|_| table.options.is_polynomial_family()) {
        let message = format!(
            "the points scatter by {:.2} % as readings do, and are smoothed; to follow them, give --treat-as table",
            Short(100.0 * scatter)
        );
        warnings.push(Warning::new("assumed-readings", message));
    }
}

/// A formula that follows its table follows a wrong figure too, so what it had to bend round is named.
fn review_bends(table: &Table, model: &Model, warnings: &mut Vec<Warning>) {
    let knees = model.knees();
    let is_bent = !knees.is_empty() || model.coefficient_count() >= FEWEST_COEFFICIENTS_ROUND_A_POINT;
    if table.is_readings() || model.segments().is_empty() || !is_bent {
        return;
    }
    let ((x, y), unit) = (table.means(), table.curve.opening_unit);
    let odd = odd_point(&x, &y, table.direction().sign()).filter(|_| table.trend != Trend::Turning);
    if let Some(i) = odd {
        let (value, opening) = (Exact(y[i]), unit.describe(x[i]));
        let message = format!("{value} at {opening} lies off the run of its neighbours; it is kept, but check it");
        warnings.push(Warning::new("suspect-point", message));
        return;
    }
    // A knee beside a closed point or a plateau is in the nature of a valve.
    let is_at_a_stop = |i: usize| y[i - 1..=i + 1].contains(&0.0) || y[i - 1] == y[i] || y[i] == y[i + 1];
    let kinks = (1..x.len() - 1).filter(|&i| knees.contains(&x[i]) && !is_at_a_stop(i));
    let kinks: Vec<String> = kinks.map(|i| unit.describe(x[i])).collect();
    if !kinks.is_empty() {
        let message = format!("the table bends sharply at {}; the formula follows it with a knee", kinks.join(" and "));
        warnings.push(Warning::new("kink", message));
    }
}

pub(crate) fn between_warning(accuracy: &Accuracy, unit: OpeningUnit, remark: &str) -> Option<Warning> {
    let (error, opening) = (Short(100.0 * accuracy.between_points()), unit.describe(accuracy.between_opening()?));
    let message = format!("between the table's points the fit strays {error:.3} % from them, at {opening}; {remark}");
    Some(Warning::new("between-points", message))
}

fn review_model(table: &Table, model: &Model, score: &Score, warnings: &mut Vec<Warning>) {
    let unit = table.curve.opening_unit;
    if !score.accuracy.within_tolerance() {
        let (accuracy, tolerance) = (&score.accuracy, Short(100.0 * table.options.tolerance));
        let miss = if accuracy.worst_point() >= score.worst {
            format!("is {:.3} % off at {}", Short(100.0 * score.worst), unit.describe(accuracy.worst_opening()))
        } else {
            format!("gives {:.3} where the table has zero", Short(score.worst * table.zero_scale))
        };
        let note = if table.noisy && table.options.degree.is_none() && table.options.is_polynomial_family() {
            "; a closer fit would follow the scatter"
        } else {
            ""
        };
        warnings
            .push(Warning::new("tolerance", format!("the fit {miss}, beyond the tolerance of {tolerance} %{note}")));
    }
    if score.accuracy.between_points() > table.options.tolerance_between() {
        let remark = format!("the tolerance is {} %", Short(100.0 * table.options.tolerance_between()));
        warnings.extend(between_warning(&score.accuracy, unit, &remark));
    }
    if model.sound {
        return;
    }
    let flaws = model.flaws(table.direction().sign());
    if let Some((from, to)) = flaws.reversal.filter(|_| table.trend != Trend::Turning) {
        let (moves, against) = if table.trend == Trend::Rising { ("falls", "rises") } else { ("rises", "falls") };
        let message = format!(
            "the fit {moves} from {} to {}, although the table {against}",
            unit.describe(from),
            unit.describe(to)
        );
        warnings.push(Warning::new("fit-reverses", message));
    }
    if let Some(least) = flaws.negative {
        warnings.push(Warning::new("fit-negative", format!("the fit goes negative, down to {}", Short(least))));
    }
}
