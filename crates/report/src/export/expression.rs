//! A model as an expression in a programming language.

use valvefit_characterization::{Form, Model};

use crate::Error;

/// Far inside the promised 0.01 %, so that Δp, which doubles the error, and the inverse are inside it too.
const ALLOWANCE: f64 = 1e-8;
const PROMISE: f64 = 4e-5;

/// How a language writes exp(a) and aᵇ.
pub(super) struct Syntax {
    pub exp: &'static str,
    pub pow: &'static str,
}

/// A real literal, with the decimal point that C and structured text need.
pub(super) fn real(number: f64) -> String {
    let text = format!("{:?}", number + 0.0);
    if text.contains('.') { text } else { text.replace('e', ".0e") }
}

/// `left - number`, without a doubled sign.
fn minus(left: &str, number: f64) -> String {
    format!("{left} {} {}", if number < 0.0 { '+' } else { '-' }, real(number.abs()))
}

/// Σ coefficients\[k\]·uᵏ in nested form.
pub(super) fn horner(coefficients: impl DoubleEndedIterator<Item = String>, u: &str) -> String {
    coefficients.rev().reduce(|inner, coefficient| format!("{coefficient} + {u} * ({inner})")).unwrap_or_default()
}

/// A model in two steps: a variable made from x, and the Kv made from both.
pub(super) struct Expression<'a> {
    model: &'a Model,
    scale: f64,
    /// Centre and scale of the variable.
    variable: Option<(f64, f64)>,
    coefficients: Vec<f64>,
    times_x: bool,
}

impl<'a> Expression<'a> {
    pub fn new(model: &'a Model, scale: f64) -> Result<Self, Error> {
        let mut expression = Self { model, scale, variable: None, coefficients: Vec::new(), times_x: false };
        match *model.form() {
            Form::Polynomial(_) | Form::Exponential(_) => {
                let faithful = [ALLOWANCE, 1e-6, PROMISE]
                    .into_iter()
                    .find_map(|share| model.rounded(share).filter(|rounded| rounded.is_faithful()));
                let rounded = faithful.ok_or(Error::Unsuitable(
                    "no written form is within 0.01 % of this model; fit it at a lower degree",
                ))?;
                (expression.variable, expression.coefficients, expression.times_x) =
                    (rounded.variable(), rounded.coefficients().to_vec(), rounded.times_x());
            }
            Form::Power { closed, open, .. } => expression.variable = Some((closed, open - closed)),
            Form::Piecewise(_) => {}
        }
        Ok(expression)
    }

    /// The variable u as an expression in `x`; `None` if it is x itself.
    pub fn variable(&self, x: &str) -> Option<String> {
        self.variable.map(|(centre, scale)| format!("({}) / ({})", minus(x, centre), real(scale)))
    }

    /// The Kv; `None` for a piecewise model.
    pub fn value(&self, x: &str, u: &str, syntax: &Syntax) -> Option<String> {
        let sum = horner(self.coefficients.iter().map(|&coefficient| real(coefficient)), u);
        let own = match *self.model.form() {
            Form::Polynomial(_) if self.times_x => format!("{x} * ({sum})"),
            Form::Polynomial(_) => sum,
            Form::Exponential(_) => format!("{}({sum})", syntax.exp),
            Form::Power { scale, exponent, .. } => format!("{} * {}({u}, {})", real(scale), syntax.pow, real(exponent)),
            Form::Piecewise(_) => return None,
        };
        Some(if self.scale == 1.0 { own } else { format!("{} * ({own})", real(self.scale)) })
    }

    /// Each piece's first x and its coefficients in Kv; none unless the model is piecewise.
    pub fn pieces(&self) -> Vec<(f64, [f64; 4])> {
        let Form::Piecewise(pchip) = self.model.form() else { return Vec::new() };
        pchip.pieces().map(|(start, cubic)| (start, cubic.map(|coefficient| coefficient * self.scale))).collect()
    }

    /// Each piece's first x and its Kv as an expression in `x`.
    pub fn piece_values(&self) -> Vec<(String, String)> {
        let piece = |(start, cubic): (f64, [f64; 4])| {
            (real(start), horner(cubic.into_iter().map(real), &format!("({})", minus("x", start))))
        };
        self.pieces().into_iter().map(piece).collect()
    }

    /// The least and greatest Kv that the inverse accepts, with room for the rounding of the coefficients.
    pub fn kv_range(&self) -> (f64, f64) {
        let (least, greatest) = self.model.extremes();
        ((self.scale * (least * (1.0 - 1e-6) - 1e-10 * greatest)).max(0.0), self.scale * greatest * (1.0 + 1e-6))
    }

    /// Whether the Kv grows with the opening; `None` if the model turns, and so has no inverse.
    pub fn rising(&self) -> Option<bool> {
        let ends = self.model.sample(2);
        self.model.is_sound().then(|| ends[1].1 >= ends[0].1)
    }
}
