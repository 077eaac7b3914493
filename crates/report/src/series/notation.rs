//! The formula of a series in a programming language, and as it is printed.

use valvefit_characterization::SeriesForm;
use valvefit_fitting::Link;

use crate::export::{Syntax, horner};

/// How a language names its functions.
pub(super) struct Language {
    syntax: Syntax,
    max: &'static str,
}

impl Language {
    pub const PYTHON: Self = Self { syntax: Syntax { exp: "math.exp", pow: "math.pow" }, max: "max" };
    pub const C: Self = Self { syntax: Syntax { exp: "exp", pow: "pow" }, max: "fmax" };
    pub const JAVASCRIPT: Self = Self { syntax: Syntax { exp: "Math.exp", pow: "Math.pow" }, max: "Math.max" };
    pub const EXCEL: Self = Self { syntax: Syntax { exp: "EXP", pow: "POWER" }, max: "MAX" };

    /// `coefficient` writes the one at a place among the form's names.
    pub fn expression(&self, form: &SeriesForm, x: &str, coefficient: impl Fn(usize) -> String) -> String {
        let (Self { syntax, max }, count) = (self, form.powers.len());
        let origin = || coefficient(count + usize::from(form.has_exponent));
        let d = match () {
            _ if form.runs_backwards => format!("{max}({} - {x}, 0.0)", origin()),
            _ if form.has_origin => format!("{max}({x} - {}, 0.0)", origin()),
            _ => x.to_owned(),
        };
        let v = syntax.variable(d, form.is_in_root);
        let sum = horner((0..count).map(&coefficient), &v);
        let sum = if form.powers.start > 0 { format!("{v} * ({sum})") } else { sum };
        syntax.linked(form.link, sum, &v, form.has_exponent.then(|| coefficient(count)))
    }
}

/// What stands before and after an index, an exponent and the name of a function.
pub(super) struct Markup {
    index: [&'static str; 2],
    exponent: [&'static str; 2],
    function: &'static str,
    minus: char,
}

impl Markup {
    pub const HTML: Self =
        Self { index: ["<sub>", "</sub>"], exponent: ["<sup>", "</sup>"], function: " ", minus: '−' };
    pub const TEXT: Self = Self { index: ["", ""], exponent: ["^", ""], function: " ", minus: '-' };
    pub const LATEX: Self = Self { index: ["_{", "}"], exponent: ["^{", "}"], function: "\\", minus: '-' };

    /// The right side of the formula, and then the equation of d if it has one. They hold no user's text.
    pub fn equations(&self, form: &SeriesForm) -> Vec<String> {
        let indexed = |name: &str, index: usize| format!("{name}{}{index}{}", self.index[0], self.index[1]);
        let raised = |base: &str, exponent: &str| format!("{base}{}{exponent}{}", self.exponent[0], self.exponent[1]);
        let (d, function, minus) = (if form.has_origin { "d" } else { "x" }, self.function, self.minus);
        let term = |power: usize| match power as f64 / if form.is_in_root { 2.0 } else { 1.0 } {
            0.0 => indexed("a", power),
            1.0 => indexed("a", power) + d,
            exponent => indexed("a", power) + &raised(d, &exponent.to_string()),
        };
        let sum = form.powers.clone().map(term).collect::<Vec<_>>().join(" + ");
        let value = match form.link {
            Link::Exponential if form.has_exponent => format!("{}{function}exp({sum})", raised(d, "p")),
            Link::Exponential => format!("{function}exp({sum})"),
            Link::Square => raised(&format!("({sum})"), "2"),
            _ => sum,
        };
        let origin = indexed("x", 0);
        let past = if form.runs_backwards { format!("{origin} {minus} x") } else { format!("x {minus} {origin}") };
        let distance = if form.has_dead_band { format!("d = {function}max({past}, 0)") } else { format!("d = {past}") };
        std::iter::once(value).chain(form.has_origin.then_some(distance)).collect()
    }
}
