//! A model as an expression in `x`.

use valvefit_fitting::{Allowance, Direction, Monotone, Rounded};

use crate::{Exact, Form, Model, Short};

/// Just inside the promised 0.01 %.
const ALLOWANCE: f64 = 0.98e-4;

impl Model {
    /// The model's polynomial with the fewest digits that keep the model within `share` of its
    /// value and, if it is sound, sound. `None` if the model has no polynomial.
    pub fn rounded(&self, share: f64) -> Option<Rounded> {
        let polynomial = self.polynomial()?;
        let rising = polynomial.value(self.range.1) >= polynomial.value(self.range.0);
        let shape = Monotone::new(if rising { Direction::Rising } else { Direction::Falling });
        let (allowance, shape) = match self.form {
            Form::Exponential(_) => (Allowance::Absolute(share), shape),
            _ => (Allowance::Relative(share), shape.non_negative(true)),
        };
        Some(polynomial.rounded(allowance, self.sound.then_some(&shape)))
    }

    /// The expression, and whether it is within 0.01 % of the model.
    pub(crate) fn formula(&self) -> Option<(String, bool)> {
        if let Form::Power { scale, closed, open, exponent } = self.form {
            let scale = Short(scale);
            let h = match Exact((open - closed).abs()) {
                travel if closed == 0.0 && open > 0.0 => format!("x/{travel}"),
                travel if open < closed => format!("({} - x)/{travel}", Exact(closed)),
                travel => format!("({})/{travel}", shifted(closed)),
            };
            let root = (exponent - 0.5).abs() < 1e-7;
            return Some((
                if root { format!("{scale:.6}*sqrt({h})") } else { format!("{scale:.6}*({h})^{:.6}", Short(exponent)) },
                true,
            ));
        }
        let rounded = self.rounded(ALLOWANCE)?;
        let exponential = matches!(self.form, Form::Exponential(_));
        let mut text = String::with_capacity(20 * rounded.coefficients().len() + 8);
        text.push_str(if exponential { "exp(" } else { "" });
        match rounded.variable() {
            None => push_sum(&mut text, &rounded, "x", usize::from(rounded.times_x())),
            Some((centre, scale)) => {
                let mut variable =
                    if centre == 0.0 { "(x/".to_owned() } else { ["((", &shifted(centre), ")/"].concat() };
                Exact(scale).push_to(&mut variable);
                variable.push(')');
                text.push_str(if rounded.times_x() { "x*(" } else { "" });
                push_sum(&mut text, &rounded, &variable, 0);
                text.push_str(if rounded.times_x() { ")" } else { "" });
            }
        }
        text.push_str(if exponential { ")" } else { "" });
        Some((text, rounded.is_faithful()))
    }
}

fn shifted(centre: f64) -> String {
    let mut text = String::from(if centre < 0.0 { "x + " } else { "x - " });
    Exact(centre.abs()).push_to(&mut text);
    text
}

fn push_sum(text: &mut String, rounded: &Rounded, variable: &str, first_power: usize) {
    let start = text.len();
    for (k, &coefficient) in rounded.coefficients().iter().enumerate().filter(|(_, c)| **c != 0.0) {
        text.push_str(match (text.len() > start, coefficient < 0.0) {
            (true, true) => " - ",
            (true, false) => " + ",
            (false, true) => "-",
            (false, false) => "",
        });
        Exact(coefficient.abs()).push_to(text);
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
    }
    if text.len() == start {
        text.push('0');
    }
}
