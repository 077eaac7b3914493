//! A model as an expression in a programming language.

use valvefit_characterization::{Form, Model, RoundedSegment, RoundedShort};
use valvefit_fitting::{Link, Pchip, Rounded};

use crate::Error;

/// Far inside the promised 0.01 %, so that Δp, which doubles the error, and the inverse are inside it too.
const ALLOWANCE: f64 = 1e-8;
const PROMISE: f64 = 4e-5;

/// How a language writes exp(a) and aᵇ.
pub(crate) struct Syntax {
    pub exp: &'static str,
    pub pow: &'static str,
}

impl Syntax {
    /// The variable of a short formula, from the distance past its origin.
    pub fn variable(&self, distance: String, is_in_root: bool) -> String {
        if is_in_root { format!("{}({distance}, 0.5)", self.pow) } else { distance }
    }

    /// The value of a short formula, from its polynomial `sum` in the variable `v`.
    pub fn linked(&self, link: Link, sum: String, v: &str, exponent: Option<String>) -> String {
        let Self { exp, pow } = self;
        match (link, exponent) {
            (_, Some(exponent)) => format!("{pow}({v}, {exponent}) * {exp}({sum})"),
            (Link::Exponential, _) => format!("{exp}({sum})"),
            (Link::Square, _) => format!("{pow}({sum}, 2.0)"),
            _ => sum,
        }
    }
}

/// A real literal, with the decimal point that C and structured text need.
pub(crate) fn real(number: f64) -> String {
    let text = format!("{:?}", number + 0.0);
    if text.contains('.') { text } else { text.replace('e', ".0e") }
}

/// `left - number`, without a doubled sign.
fn minus(left: &str, number: f64) -> String {
    format!("{left} {} {}", if number < 0.0 { '+' } else { '-' }, real(number.abs()))
}

/// Σ coefficients\[k\]·uᵏ in nested form.
pub(crate) fn horner(coefficients: impl DoubleEndedIterator<Item = String>, u: &str) -> String {
    coefficients.rev().reduce(|inner, coefficient| format!("{coefficient} + {u} * ({inner})")).unwrap_or_default()
}

/// The first of a series of ever coarser roundings that is faithful.
fn faithful<T>(round: impl Fn(f64) -> Option<T>) -> Result<T, Error> {
    let unfaithful = Error::Unsuitable("no written form is within 0.01 % of this model; fit it at a lower degree");
    [ALLOWANCE, 1e-6, PROMISE].into_iter().find_map(round).ok_or(unfaithful)
}

/// The model's segments with this share of error; `None` if that cannot be written.
fn written_segments(model: &Model, share: f64) -> Option<Vec<RoundedSegment>> {
    Some(model.rounded_segments(share)).filter(|all| all.iter().all(|segment| segment.rise().is_faithful()))
}

fn scaled_variable(x: &str, (centre, scale): (f64, f64)) -> String {
    format!("({}) / ({})", minus(x, centre), real(scale))
}

/// A polynomial in `x`, whose own variable is `u`.
fn polynomial(rounded: &Rounded, x: &str, u: &str) -> String {
    let sum = horner(rounded.coefficients().iter().map(|&coefficient| real(coefficient)), u);
    if rounded.times_x() { format!("{x} * ({sum})") } else { sum }
}

fn segment_value(segment: &RoundedSegment, x: &str, syntax: &Syntax) -> String {
    let (start, value) = (segment.start().0, real(segment.start().1));
    let distance =
        if segment.runs_backwards() { format!("({} - {x})", real(start)) } else { format!("({})", minus(x, start)) };
    let u = segment.rise().variable().map_or(distance.clone(), |own| format!("({})", scaled_variable(&distance, own)));
    match polynomial(segment.rise(), &distance, &u) {
        _ if segment.is_level() => value,
        rise if segment.is_exponential() => format!("{value} * {}({rise})", syntax.exp),
        rise => format!("{value} + {rise}"),
    }
}

fn short_value(short: &RoundedShort, x: &str, syntax: &Syntax) -> String {
    let distance = match short.origin() {
        origin if short.runs_backwards() => format!("({} - {x})", real(origin)),
        0.0 => x.to_owned(),
        origin => format!("({})", minus(x, origin)),
    };
    let v = syntax.variable(distance, short.is_in_root());
    let u = short.polynomial().variable().map_or(v.clone(), |own| format!("({})", scaled_variable(&v, own)));
    syntax.linked(short.link(), polynomial(short.polynomial(), &v, &u), &v, short.exponent().map(real))
}

/// How a model is written.
enum Written<'a> {
    Polynomial {
        rounded: Box<Rounded>,
        exponential: bool,
    },
    Power {
        scale: f64,
        closed: f64,
        open: f64,
        exponent: f64,
    },
    /// An interpolating model, by the first x of each cubic.
    Cubics(&'a Pchip),
    /// A model with knees, or one that shuts at an end.
    Segments(Vec<RoundedSegment>),
    Short(Box<RoundedShort>),
}

/// A model in two steps: a variable made from x, and the Kv made from both.
pub(super) struct Expression<'a> {
    model: &'a Model,
    scale: f64,
    written: Written<'a>,
}

impl<'a> Expression<'a> {
    pub fn new(model: &'a Model, scale: f64) -> Result<Self, Error> {
        if model.is_short() {
            let short = faithful(|share| model.rounded_short(share).filter(|own| own.polynomial().is_faithful()))?;
            return Ok(Self { model, scale, written: Written::Short(Box::new(short)) });
        }
        let segments = faithful(|share| written_segments(model, share))?;
        if !segments.is_empty() {
            return Ok(Self { model, scale, written: Written::Segments(segments) });
        }
        let written = match model.form() {
            form @ (Form::Polynomial(_) | Form::Exponential(_)) => Written::Polynomial {
                rounded: Box::new(faithful(|share| model.rounded(share).filter(Rounded::is_faithful))?),
                exponential: matches!(form, Form::Exponential(_)),
            },
            &Form::Power { scale, closed, open, exponent } => Written::Power { scale, closed, open, exponent },
            Form::Piecewise(pchip) => Written::Cubics(pchip),
        };
        Ok(Self { model, scale, written })
    }

    /// The variable u as an expression in `x`; `None` if it is x itself.
    pub fn variable(&self, x: &str) -> Option<String> {
        let variable = match &self.written {
            Written::Polynomial { rounded, .. } => rounded.variable(),
            Written::Power { closed, open, .. } => Some((*closed, open - closed)),
            Written::Cubics(_) | Written::Segments(_) | Written::Short(_) => None,
        };
        variable.map(|variable| scaled_variable(x, variable))
    }

    /// The first x of each stretch that has its own expression, ascending, and the Kv there.
    pub fn branches(&self, x: &str, u: &str, syntax: &Syntax) -> Vec<(f64, String)> {
        let in_kv = |own: String| if self.scale == 1.0 { own } else { format!("{} * ({own})", real(self.scale)) };
        let whole = |own: String| vec![(self.model.range().0, in_kv(own))];
        match &self.written {
            Written::Polynomial { rounded, exponential: false } => whole(polynomial(rounded, x, u)),
            Written::Polynomial { rounded, .. } => whole(format!("{}({})", syntax.exp, polynomial(rounded, x, u))),
            Written::Power { scale, exponent, .. } => {
                whole(format!("{} * {}({u}, {})", real(*scale), syntax.pow, real(*exponent)))
            }
            Written::Cubics(_) => {
                let piece = |(start, cubic): (f64, [f64; 4])| {
                    (start, horner(cubic.into_iter().map(real), &format!("({})", minus(x, start))))
                };
                self.cubics().into_iter().map(piece).collect()
            }
            Written::Short(short) => {
                let (open, shut) = (in_kv(short_value(short, x, syntax)), real(0.0));
                match (short.has_dead_band(), short.runs_backwards()) {
                    (false, _) => vec![(self.model.range().0, open)],
                    (true, false) => vec![(self.model.range().0, shut), (short.origin(), open)],
                    (true, true) => vec![(self.model.range().0, open), (short.origin(), shut)],
                }
            }
            Written::Segments(segments) => {
                segments.iter().map(|own| (own.range().0, in_kv(segment_value(own, x, syntax)))).collect()
            }
        }
    }

    /// Each cubic's first x and its coefficients in Kv; none unless the model interpolates.
    pub fn cubics(&self) -> Vec<(f64, [f64; 4])> {
        let Written::Cubics(pchip) = self.written else { return Vec::new() };
        pchip.pieces().map(|(start, cubic)| (start, cubic.map(|coefficient| coefficient * self.scale))).collect()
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
