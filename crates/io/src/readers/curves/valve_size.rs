//! The size of one valve: from its cell, its header, its name or its table's title, and held against its Kv.

use valvefit_base::{Diagnostic, NominalSize, SizeInName, SizeUnit, say};
use valvefit_characterization::{CoefficientUnit, Warning};

use super::plan::Plan;
use crate::readers::sizes::not_read;
use crate::vocabulary::{Label, Word, looks_like_a_date};

/// A full-bore ball valve, which is as open as a pipe, reaches a Kv of 0.3·DN². Nothing has this much.
const GREATEST_KV_OVER_DN_SQUARED: f64 = 0.5;
/// Small bodies take very small trims. From this DN on, even a multi-stage trim has this much.
const LARGE_DN: f64 = 400.0;
const LEAST_KV_OVER_DN_SQUARED: f64 = 2e-4;

/// What a table says of a valve's size.
#[derive(Default)]
pub(super) struct ValveSize {
    pub size: Option<NominalSize>,
    /// Why the size is missing or in doubt.
    pub doubt: Option<Diagnostic>,
    /// The number that gave it, if that had no unit of its own.
    bare_number: Option<f64>,
}

/// The size in a name. A length in mm beside a word such as `stroke` or `port` is none.
pub(super) fn in_name(name: &str) -> Result<Option<SizeInName>, Diagnostic> {
    let found = NominalSize::find_in(name).map_err(|problem| not_read(name, problem))?;
    Ok(found.filter(|found| !found.is_a_length || !Label::new(name).has(Word::Travel | Word::Part | Word::Dimension)))
}

/// Whether a valve of this size could have this Kv when it is fully open.
fn is_plausible(size: NominalSize, kv: f64) -> bool {
    let ratio = kv / size.dn().powi(2);
    ratio <= GREATEST_KV_OVER_DN_SQUARED && (size.dn() < LARGE_DN || ratio >= LEAST_KV_OVER_DN_SQUARED)
}

impl ValveSize {
    /// `cell` is the valve's cell or header that is meant as its size, or empty.
    pub fn find(plan: &Plan, cell: &str, name: &str) -> Self {
        let named = || in_name(name).map(|found| found.map(|found| found.size));
        let stated = match (!cell.is_empty()).then(|| plan.size_scale.read(cell)).transpose().map(Option::flatten) {
            Ok(Some(size)) => {
                let rival = named().ok().flatten().filter(|&in_name| in_name != size);
                let doubt = rival.map(|in_name| say::sizes_disagree(size, in_name));
                return Self { size: Some(size), doubt, bare_number: NominalSize::bare_number(cell) };
            }
            // A name such as `B7 DN8` settles what its cell leaves open.
            Err(doubt) => named().ok().flatten().map(Some).ok_or(doubt),
            Ok(None) if looks_like_a_date(name) => Err(say::size_is_a_date(name)),
            Ok(None) => named(),
        };
        match stated {
            Ok(size) => Self { size: size.or(plan.titled_size), ..Self::default() },
            Err(doubt) => Self { doubt: Some(doubt), ..Self::default() },
        }
    }

    /// The size that the valve keeps, given its largest value. A size in doubt is not used, since every velocity
    /// and noise level would rest on it. The user's own size stands in for a missing one.
    pub fn settle(
        self,
        plan: &Plan,
        largest: f64,
        unit: CoefficientUnit,
        warnings: &mut Vec<Warning>,
    ) -> Option<NominalSize> {
        let (given, kv) = (plan.options.nominal_size(), unit.in_kv().map(|scale| scale * largest));
        let Some(size) = self.size.or(given) else {
            warnings.extend(self.doubt);
            return None;
        };
        warnings.extend(self.doubt.filter(|_| self.size.is_some()));
        let Some(kv) = kv.filter(|&kv| !is_plausible(size, kv)) else {
            warnings.extend((!size.is_standard()).then(|| say::size_is_unusual(size)));
            return Some(size);
        };
        let in_given_unit = |(number, unit): (f64, SizeUnit)| NominalSize::new(number, unit).ok();
        let other = self.bare_number.zip(plan.options.size_unit).and_then(in_given_unit);
        let other = other.into_iter().chain(given).find(|&other| is_plausible(other, kv));
        let symbol = unit.symbol().unwrap_or_default();
        warnings.extend(match other {
            Some(_) => None,
            None if kv > size.dn().powi(2) * LEAST_KV_OVER_DN_SQUARED => {
                Some(say::size_too_small(size, symbol, largest))
            }
            None => Some(say::size_too_large(size, symbol, largest)),
        });
        other
    }
}
