use minijinja::{Value, context};
use valvefit_characterization::{Exact, Form, Model, RoundedSegment, RoundedShort, Short};
use valvefit_fitting::Link;

use super::Subject;
use super::expression::Expression;
use crate::Error;
use crate::names::latex_letter;

const TERMS_ON_A_LINE: usize = 3;
/// Inside the promised 0.01 %, also for Δp, with no more digits than that needs.
const ALLOWANCE: f64 = 4e-5;

pub(crate) fn number(value: f64) -> String {
    let text = Exact(value).to_string();
    text.split_once('e').map_or(text.clone(), |(digits, power)| format!("{digits} \\times 10^{{{power}}}"))
}

/// The lines of a sum of powers.
fn sum(coefficients: &[f64], variable: &str) -> Vec<String> {
    let term = |(position, (power, coefficient)): (usize, (usize, &f64))| {
        let sign = if *coefficient < 0.0 {
            "- "
        } else if position > 0 {
            "+ "
        } else {
            ""
        };
        let factor = match power {
            0 => String::new(),
            1 => format!("\\,{variable}"),
            _ => format!("\\,{variable}^{{{power}}}"),
        };
        format!("{sign}{}{factor}", number(coefficient.abs()))
    };
    let terms: Vec<String> =
        coefficients.iter().enumerate().filter(|(_, coefficient)| **coefficient != 0.0).enumerate().map(term).collect();
    if terms.is_empty() {
        vec!["0".to_owned()]
    } else {
        terms.chunks(TERMS_ON_A_LINE).map(|line| line.join(" ")).collect()
    }
}

fn shifted(variable: &str, centre: f64) -> String {
    format!("{variable} {} {}", if centre < 0.0 { '+' } else { '-' }, number(centre.abs()))
}

fn scaled(variable: &str, (centre, scale): (f64, f64)) -> String {
    format!("\\frac{{{}}}{{{}}}", shifted(variable, centre), number(scale))
}

/// The equations of one segment, in the distance s from its start.
fn segment(segment: &RoundedSegment, factor: &str) -> Value {
    let ((start, value), rise) = (segment.start(), segment.rise());
    let [low, high] = <[f64; 2]>::from(segment.range()).map(number);
    let kv = match number(value) {
        start if segment.is_level() => format!("{factor}{start}"),
        start if segment.is_exponential() => format!("{factor}{start}\\,\\exp(s \\cdot p)"),
        _ if value == 0.0 => format!("{factor}s \\cdot p"),
        start if factor.is_empty() => format!("{start} + s \\cdot p"),
        start => format!("{factor}({start} + s \\cdot p)"),
    };
    if segment.is_level() {
        return context! { low, high, kv };
    }
    let distance = match start {
        _ if segment.runs_backwards() => format!("{} - x", number(start)),
        0.0 => "x".to_owned(),
        _ => shifted("x", start),
    };
    let variable = rise.variable().map(|variable| scaled("s", variable));
    context! { low, high, kv, lines => sum(rise.coefficients(), if variable.is_some() { "u" } else { "s" }), variable, distance }
}

/// The equations of a short formula, in x itself or in the distance s from its origin.
fn short_formula(short: &RoundedShort, factor: &str) -> Value {
    let rounded = short.polynomial();
    let past = match short.origin() {
        origin if short.runs_backwards() => format!("{} - x", number(origin)),
        0.0 => "x".to_owned(),
        origin => shifted("x", origin),
    };
    let past = if short.has_dead_band() { format!("\\max({past},\\,0)") } else { past };
    let distance = Some(if short.is_in_root() { format!("\\sqrt{{{past}}}") } else { past }).filter(|own| own != "x");
    let v = if distance.is_some() { "s" } else { "x" };
    let kv = match (short.link(), short.exponent(), rounded.times_x()) {
        (_, Some(exponent), _) => format!("{v}^{{{}}}\\,\\exp p", number(exponent)),
        (Link::Exponential, ..) => "\\exp p".to_owned(),
        (Link::Square, _, true) => format!("({v}\\,p)^2"),
        (Link::Square, _, false) => "p^2".to_owned(),
        (.., true) => format!("{v}\\,p"),
        (.., false) => "p".to_owned(),
    };
    let variable = rounded.variable().map(|variable| scaled(v, variable));
    let lines = sum(rounded.coefficients(), if variable.is_some() { "u" } else { v });
    context! { kv => format!("{factor}{kv}"), lines, variable, distance }
}

/// The equations of a model that is written in one piece.
fn whole(model: &Model, factor: &str) -> Value {
    let rounded = model.rounded(ALLOWANCE);
    let (kv, variable) = match (model.form(), &rounded) {
        (Form::Power { scale, closed, open, exponent }, _) => (
            format!("{factor}{}\\,u^{{{}}}", number(Short(*scale).rounded(7)), number(Short(*exponent).rounded(7))),
            Some((*closed, open - closed)),
        ),
        (Form::Exponential(_), Some(rounded)) => (format!("{factor}\\exp p"), rounded.variable()),
        (_, Some(rounded)) => (format!("{factor}{}p", if rounded.times_x() { "x\\," } else { "" }), rounded.variable()),
        _ => ("a + b\\,(x - x_0) + c\\,(x - x_0)^2 + d\\,(x - x_0)^3".to_owned(), None),
    };
    let lines = rounded.map(|rounded| sum(rounded.coefficients(), if variable.is_some() { "u" } else { "x" }));
    context! { kv, lines, variable => variable.map(|variable| scaled("x", variable)) }
}

pub(super) fn describe(subject: &Subject, notes: &mut Vec<String>) -> Result<Value, Error> {
    let texts = subject.about().into_iter().chain([subject.valve.identity().to_string()]);
    if texts.flat_map(|text| text.chars().collect::<Vec<_>>()).any(|letter| latex_letter(letter).is_none()) {
        notes.push("letters that LaTeX's own fonts lack are written by their Unicode numbers, as [U+8776].".to_owned());
    }
    let (model, scale) = (subject.valve.model(), subject.scale.clone()?);
    let expression = Expression::new(model, scale)?;
    let factor = if scale == 1.0 { String::new() } else { format!("{:.7} \\cdot ", Short(scale)) };
    let segments = model.rounded_segments(ALLOWANCE);
    let equations: Vec<Value> = if let Some(short) = model.rounded_short(ALLOWANCE) {
        vec![short_formula(&short, &factor)]
    } else if segments.is_empty() {
        vec![whole(model, &factor)]
    } else {
        segments.iter().map(|own| segment(own, &factor)).collect()
    };
    let row = |(start, cubic): (f64, [f64; 4])| {
        std::iter::once(start).chain(cubic).map(|value| number(Short(value).rounded(8))).collect::<Vec<_>>()
    };
    let pieces: Vec<Vec<String>> = expression.cubics().into_iter().map(row).collect();
    Ok(context! { equations, pieces, sound => model.is_sound() })
}
