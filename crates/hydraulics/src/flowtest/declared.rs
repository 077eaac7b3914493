//! A measured Kv against the one that the maker declares.

use serde::Serialize;
use valvefit_base::keywords;
use valvefit_characterization::CoefficientUnit;

/// The tolerance on a rated Kv in GB/T 4213, by a second-hand summary. No standard at hand has one for each opening.
pub(super) const USUAL_TOLERANCE_PERCENT: f64 = 10.0;

keywords! {
    /// How a measured Kv stands to the tolerance around the declared one.
    Agreement {
        /// It is within the tolerance, by more than its uncertainty.
        Within = "within",
        /// It is nearer to the tolerance's edge than its uncertainty, so the test cannot tell.
        InDoubt = "in-doubt",
        /// It is outside the tolerance, by more than its uncertainty.
        Outside = "outside",
    }
}

/// What the maker declares for one opening, and how the test bears it out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Declared {
    /// The declared Kv.
    pub kv: f64,
    /// What it was declared in.
    pub coefficient_unit: CoefficientUnit,
    /// How far the measured Kv is above it.
    pub deviation_percent: f64,
    /// The expanded uncertainty of that, in the same percent.
    pub uncertainty_percent: f64,
    /// The deviation that is allowed either way.
    pub tolerance_percent: f64,
    /// The outcome.
    pub agreement: Agreement,
}

impl Declared {
    /// `measured` and `uncertainty` are in Kv.
    pub(super) fn new(
        kv: f64,
        coefficient_unit: CoefficientUnit,
        measured: f64,
        uncertainty: f64,
        tolerance_percent: f64,
    ) -> Self {
        let (deviation_percent, uncertainty_percent) = (100.0 * (measured / kv - 1.0), 100.0 * uncertainty / kv);
        let agreement = match deviation_percent.abs() - tolerance_percent {
            excess if excess > uncertainty_percent => Agreement::Outside,
            excess if excess > -uncertainty_percent => Agreement::InDoubt,
            _ => Agreement::Within,
        };
        Self { kv, coefficient_unit, deviation_percent, uncertainty_percent, tolerance_percent, agreement }
    }
}
