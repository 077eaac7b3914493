use minijinja::{Value, context};
use valvefit_characterization::{Exact, Form, Short};

use super::Subject;
use super::expression::Expression;
use crate::Error;

const TERMS_ON_A_LINE: usize = 3;

fn number(value: f64) -> String {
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

fn scaled(centre: f64, scale: f64) -> String {
    format!("\\frac{{x {} {}}}{{{}}}", if centre < 0.0 { '+' } else { '-' }, number(centre.abs()), number(scale))
}

pub(super) fn describe(subject: &Subject) -> Result<Value, Error> {
    let (model, scale) = (subject.valve.model(), subject.scale.clone()?);
    let expression = Expression::new(model, scale)?;
    let factor = if scale == 1.0 { String::new() } else { format!("{:.7} \\cdot ", Short(scale)) };
    let rounded = model.rounded(4e-5);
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
    let row = |(start, cubic): (f64, [f64; 4])| {
        std::iter::once(start).chain(cubic).map(|value| number(Short(value).rounded(8))).collect::<Vec<_>>()
    };
    let pieces: Vec<Vec<String>> = expression.pieces().into_iter().map(row).collect();
    Ok(
        context! { kv, lines, pieces, variable => variable.map(|(centre, scale)| scaled(centre, scale)), sound => model.is_sound() },
    )
}
