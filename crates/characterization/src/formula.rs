//! A model as an expression in `x`.

use valvefit_fitting::{Link, Rounded};

use crate::model::Body;
use crate::{Exact, Form, Model, RoundedSegment, RoundedShort, Short};

/// Just inside the promised 0.01 %.
pub(crate) const ALLOWANCE: f64 = 0.98e-4;

impl Model {
    /// The expression, and whether it is within 0.01 % of the model.
    pub(crate) fn formula(&self) -> Option<(String, bool)> {
        if let Body::Plain(Form::Power { scale, closed, open, exponent }) = self.body {
            return Some((power_law(scale, closed, open, exponent), true));
        }
        if let Some(short) = self.rounded_short(ALLOWANCE) {
            return Some((short_formula(&short), short.polynomial().is_faithful()));
        }
        let segments = self.rounded_segments(ALLOWANCE);
        if !segments.is_empty() {
            let faithful = segments.iter().all(|segment| segment.rise().is_faithful());
            return Some((sum_of_rises(&segments, self.range), faithful));
        }
        let rounded = self.rounded(ALLOWANCE)?;
        let mut text = String::with_capacity(20 * rounded.coefficients().len() + 8);
        text.push_str(if self.is_exponential() { "exp(" } else { "" });
        push_polynomial(&mut text, &rounded, "x");
        text.push_str(if self.is_exponential() { ")" } else { "" });
        Some((text, rounded.is_faithful()))
    }
}

/// How far x is past an opening, in the direction in which the valve opens.
fn past(opening: f64, backwards: bool) -> String {
    match opening {
        _ if backwards => format!("{} - x", Exact(opening)),
        0.0 => "x".to_owned(),
        _ => shifted("x", opening),
    }
}

/// (u + |u|)/2 is u where u is positive, and zero elsewhere.
pub(crate) fn ramp(distance: &str) -> String {
    format!("({distance} + sqrt(({distance})^2))/2")
}

fn short_formula(short: &RoundedShort) -> String {
    let distance = past(short.origin(), short.runs_backwards());
    let distance = if short.has_dead_band() { ramp(&distance) } else { distance };
    let operand = if distance == "x" { distance.clone() } else { format!("({distance})") };
    let (rounded, mut sum) = (short.polynomial(), String::new());
    match (short.is_in_root(), rounded.variable()) {
        (true, None) => push_terms(&mut sum, rounded, |text, k| match k + usize::from(rounded.times_x()) {
            0 => {}
            1 => text.extend(["*sqrt(", &distance, ")"]),
            2 => text.extend(["*", &operand]),
            halves => text.push_str(&format!("*{operand}^{}", halves as f64 / 2.0)),
        }),
        (true, Some(_)) => push_polynomial(&mut sum, rounded, &format!("sqrt({distance})")),
        (false, _) => push_polynomial(&mut sum, rounded, &operand),
    }
    match (short.link(), short.exponent()) {
        (_, Some(exponent)) if exponent < 0.0 => format!("exp({sum})/{operand}^{}", Exact(-exponent)),
        (_, Some(exponent)) => format!("{operand}^{}*exp({sum})", Exact(exponent)),
        (Link::Exponential, _) => format!("exp({sum})"),
        (Link::Square, _) => format!("({sum})^2"),
        _ => sum,
    }
}

fn power_law(scale: f64, closed: f64, open: f64, exponent: f64) -> String {
    let scale = Short(scale);
    let h = match Exact((open - closed).abs()) {
        travel if closed == 0.0 && open > 0.0 => format!("x/{travel}"),
        travel if open < closed => format!("({} - x)/{travel}", Exact(closed)),
        travel => format!("({})/{travel}", shifted("x", closed)),
    };
    let root = (exponent - 0.5).abs() < 1e-7;
    if root { format!("{scale:.6}*sqrt({h})") } else { format!("{scale:.6}*({h})^{:.6}", Short(exponent)) }
}

/// The model's lowest value, plus what each segment adds over the part of it that x has covered.
/// A segment that x has not reached adds exactly nothing, so a shut valve has exactly zero.
fn sum_of_rises(segments: &[RoundedSegment], range: (f64, f64)) -> String {
    let lowest = segments.iter().map(|segment| segment.start().1).fold(f64::INFINITY, f64::min);
    let mut terms: Vec<String> = (lowest > 0.0).then(|| Exact(lowest).to_string()).into_iter().collect();
    for segment in segments.iter().filter(|segment| !segment.is_level()) {
        let mut rise = String::new();
        push_polynomial(&mut rise, segment.rise(), &covered(segment, range));
        terms.push(if segment.is_exponential() {
            format!("{}*(exp({rise}) - 1)", Exact(segment.start().1))
        } else {
            rise
        });
    }
    terms.join(" + ").replace("+ -", "- ")
}

/// How much of a segment lies between its start and x, as a single operand.
fn covered(segment: &RoundedSegment, range: (f64, f64)) -> String {
    let (low, high) = segment.range();
    let (start, end) = if segment.runs_backwards() { (high, low) } else { (low, high) };
    let past = |knee: f64| past(knee, segment.runs_backwards());
    let ramp = |knee: f64| ramp(&past(knee));
    let is_knee = |opening: f64| opening != range.0 && opening != range.1;
    let entered = if is_knee(start) { ramp(start) } else { past(start) };
    match entered {
        _ if is_knee(end) => format!("({entered} - {})", ramp(end)),
        _ if entered == "x" => entered,
        _ => format!("({entered})"),
    }
}

fn push_polynomial(text: &mut String, rounded: &Rounded, x: &str) {
    let Some((centre, scale)) = rounded.variable() else {
        return push_sum(text, rounded, x, usize::from(rounded.times_x()));
    };
    let mut variable = if centre == 0.0 { ["(", x, "/"].concat() } else { ["((", &shifted(x, centre), ")/"].concat() };
    Exact(scale).push_to(&mut variable);
    variable.push(')');
    if rounded.times_x() {
        text.extend([x, "*("]);
    }
    push_sum(text, rounded, &variable, 0);
    text.push_str(if rounded.times_x() { ")" } else { "" });
}

fn shifted(x: &str, centre: f64) -> String {
    let mut text = [x, if centre < 0.0 { " + " } else { " - " }].concat();
    Exact(centre.abs()).push_to(&mut text);
    text
}

/// `push_factor` writes what the coefficient at a position is multiplied by.
fn push_terms(text: &mut String, rounded: &Rounded, push_factor: impl Fn(&mut String, usize)) {
    let start = text.len();
    for (k, &coefficient) in rounded.coefficients().iter().enumerate().filter(|(_, c)| **c != 0.0) {
        text.push_str(match (text.len() > start, coefficient < 0.0) {
            (true, true) => " - ",
            (true, false) => " + ",
            (false, true) => "-",
            (false, false) => "",
        });
        Exact(coefficient.abs()).push_to(text);
        push_factor(text, k);
    }
    if text.len() == start {
        text.push('0');
    }
}

fn push_sum(text: &mut String, rounded: &Rounded, variable: &str, first_power: usize) {
    push_terms(text, rounded, |text, k| {
        let power = k + first_power;
        if power > 0 {
            text.push('*');
            text.push_str(variable);
        }
        if power > 1 {
            text.push('^');
            text.extend(
                [power / 10, power % 10]
                    .into_iter()
                    .skip(usize::from(power < 10))
                    .map(|digit| char::from(b'0' + digit as u8)),
            );
        }
    });
}
