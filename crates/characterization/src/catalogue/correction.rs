//! A user's correction of a maker's table. The valve carries a note of it into every output.

use valvefit_base::{Code, NominalSize, say};

use crate::{Class, Curve, Error, Exact, Short, Warning};

/// Two figures that differ by this share are the same figure, once written out and read again.
const SAME_FIGURE: f64 = 1e-9;

/// What a correction does to one valve.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// Sets the value at an opening, or leaves the point out.
    Point {
        /// In the table's unit.
        opening: f64,
        /// The maker's figure that is meant. If the table has another, nothing is changed.
        was: Option<f64>,
        /// `None` leaves the point out.
        value: Option<f64>,
    },
    /// Renames the valve.
    Name(String),
    /// Sets its nominal size.
    Size(NominalSize),
    /// Sets its class, whatever its curve is.
    Class(Class),
}

fn is_same(one: f64, other: f64) -> bool {
    (one - other).abs() <= SAME_FIGURE * one.abs().max(other.abs())
}

/// A value that was worked out, as from ζ, is meant by any figure that it rounds to in three digits or more.
fn is_meant_by(value: f64, figure: f64) -> bool {
    const MOST_PRINTED_DIGITS: usize = 8;
    let is_worked_out = value != Short(value).rounded(MOST_PRINTED_DIGITS);
    is_same(value, figure)
        || (is_worked_out && (3..=MOST_PRINTED_DIGITS).any(|digits| is_same(Short(value).rounded(digits), figure)))
}

impl Curve {
    /// The curve with a change, and a note that gives its reason. If the table no longer has the figure that the change
    /// is for, it is the curve as it is, with a warning.
    pub fn corrected(&self, change: &Change, reason: &str) -> Result<Self, Error> {
        let mut curve = self.clone();
        let note = match change {
            &Change::Point { opening, was, value } => return curve.with_point(opening, was, value, reason),
            Change::Name(name) => {
                curve.change_identity(|identity| identity.with_name(name));
                say::valve_renamed(self.name(), reason)
            }
            Change::Size(_)
                if self.warnings().iter().any(|warning| warning.is_worded_like(&say::zeta_converted(0.0))) =>
            {
                return Err(Error::Options(
                    "its Kv was worked out from ζ and its old size; correct that in a copy of its table",
                ));
            }
            &Change::Size(size) => {
                curve.change_identity(|identity| identity.with_size(Some(size)));
                say::size_corrected(size, reason)
            }
            &Change::Class(class) => {
                curve = curve.with_stated_class(Some(class));
                say::class_corrected(class.name(), reason)
            }
        };
        Ok(curve.with_warnings([note]))
    }

    /// The notes of its corrections.
    pub fn corrections(&self) -> impl Iterator<Item = &Warning> {
        self.warnings().iter().filter(|warning| warning.is(Code::Corrected))
    }

    /// Its name before any correction, by which a correction finds it.
    pub fn name_as_read(&self) -> &str {
        let renaming = self.corrections().find(|note| note.is_worded_like(&say::valve_renamed("", "")));
        match renaming.and_then(|note| note.values().next()) {
            Some((_, valvefit_base::Value::Text(name))) => name,
            _ => self.name(),
        }
    }

    fn with_point(self, opening: f64, was: Option<f64>, value: Option<f64>, reason: &str) -> Result<Self, Error> {
        let there: Vec<usize> = (0..self.openings.len()).filter(|&i| is_same(self.openings[i], opening)).collect();
        let is_meant = |&i: &usize| was.is_none_or(|was| is_meant_by(self.values[i], was));
        let meant: Vec<usize> = there.iter().copied().filter(is_meant).collect();
        let (at, now) = (self.opening_unit.at(opening), there.first().map(|&i| self.values[i]));
        let (mut x, mut y, mut u) = (self.openings.to_vec(), self.values.to_vec(), self.uncertainties().to_vec());
        let is_of_this_point = |note: &Warning| note.values().any(|named| named == ("opening", &at));
        let repeated = self.corrections().any(is_of_this_point).then(|| say::point_corrected_twice(at.clone()));
        let note = match (&meant[..], was, value) {
            (&[i], _, Some(value)) => say::point_corrected(std::mem::replace(&mut y[i], value), at, value, reason),
            (&[i], _, None) => {
                x.remove(i);
                u.drain(i.min(u.len())..(i + 1).min(u.len()));
                say::point_left_out(y.remove(i), at, reason)
            }
            ([], None, Some(value)) => {
                if !u.is_empty() || !(self.start_of_travel()..=self.full_travel()).contains(&opening) {
                    return Err(Error::Options(
                        "no point can be added outside the travel, or to a table with uncertainties",
                    ));
                }
                let place = x.iter().position(|&own| own > opening).unwrap_or(x.len());
                x.insert(place, opening);
                y.insert(place, value);
                say::point_added(value, at, reason)
            }
            ([], ..) => {
                let warning = match (now, was) {
                    (Some(now), _) if value.is_some_and(|value| is_same(now, value)) => {
                        say::correction_is_needless(now, at)
                    }
                    (Some(now), Some(was)) => say::correction_is_outdated(at, Exact(was).to_string(), now, reason),
                    _ => say::correction_has_no_point(at, reason),
                };
                return Ok(self.with_warnings([warning]));
            }
            _ => return Err(Error::Options("the table has several such points; tell them apart with `was`")),
        };
        Ok(self.with_points(x, y, u)?.with_warnings([note]).with_warnings(repeated))
    }
}
