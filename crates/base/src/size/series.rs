//! The sizes in which valves are made, in DN and in inches.

/// Needle valves go down to this DN, and the butterfly valves of hydropower stations up to this one.
pub(super) const SMALLEST_DN: f64 = 1.0;
pub(super) const LARGEST_DN: f64 = 6000.0;
pub(super) const MM_IN_AN_INCH: f64 = 25.4;

/// The sizes in inches below 4, each with its DN. From 4 inches on, the DN is 25 times the inches.
const SMALL_INCHES: [(f64, f64); 12] = [
    (0.125, 6.0),
    (0.25, 8.0),
    (0.375, 10.0),
    (0.5, 15.0),
    (0.75, 20.0),
    (1.0, 25.0),
    (1.25, 32.0),
    (1.5, 40.0),
    (2.0, 50.0),
    (2.5, 65.0),
    (3.0, 80.0),
    (3.5, 90.0),
];
const DN_FOR_AN_INCH: f64 = 25.0;
/// Up to this many inches valves are made in every whole inch, and above it in even ones.
const LAST_ODD_INCH: f64 = 9.0;
const LARGEST_STANDARD_INCHES: f64 = 160.0;
/// A bare number above this is far more often a DN than inches. If it is inches, the valve's Kv gives that away.
const LARGEST_BARE_INCHES: f64 = 24.0;
/// Most series in inches end here or before.
const LARGEST_USUAL_INCHES: f64 = 48.0;
/// Small sizes that have no counterpart in inches, but that makers of radiator and instrument valves use.
const SMALL_DN: [f64; 1] = [12.0];
/// A length in mm that is this close to a size in inches is that size, converted and rounded.
const CONVERSION_ROUNDING: f64 = 0.051;

pub(super) fn dn_of_inches(inches: f64) -> f64 {
    SMALL_INCHES.iter().find(|size| size.0 == inches).map_or(DN_FOR_AN_INCH * inches, |size| size.1)
}

pub(super) fn is_standard_inches(inches: f64) -> bool {
    let step = if inches <= LAST_ODD_INCH { 1.0 } else { 2.0 };
    let is_a_large_size = (4.0..=LARGEST_STANDARD_INCHES).contains(&inches) && inches % step == 0.0;
    is_a_large_size || SMALL_INCHES.iter().any(|size| size.0 == inches)
}

pub(super) fn is_standard_dn(dn: f64) -> bool {
    let inches = dn / DN_FOR_AN_INCH;
    SMALL_INCHES.iter().any(|size| size.1 == dn)
        || SMALL_DN.contains(&dn)
        || (inches >= 4.0 && is_standard_inches(inches))
}

/// The size in inches that a length such as 50.8 mm was converted from.
pub(super) fn inches_in(millimetres: f64) -> Option<f64> {
    let eighths = (8.0 * millimetres / MM_IN_AN_INCH).round() / 8.0;
    let is_converted = (MM_IN_AN_INCH * eighths - millimetres).abs() < CONVERSION_ROUNDING;
    (is_converted && !is_standard_dn(millimetres) && is_standard_inches(eighths)).then_some(eighths)
}

/// The unit of a bare number, if only one unit makes a valve size of it.
pub(super) fn only_unit_of(number: f64) -> Option<super::SizeUnit> {
    if number > LARGEST_BARE_INCHES {
        return Some(super::SizeUnit::Millimetres);
    }
    match (is_standard_dn(number), is_standard_inches(number)) {
        (true, false) => Some(super::SizeUnit::Millimetres),
        (false, true) => Some(super::SizeUnit::Inches),
        _ => None,
    }
}

/// Whether a number may be inches in a table that has other sizes in inches. 30 and 40 may, and 15 and 50 may not.
pub(super) fn could_end_a_range_in_inches(number: f64) -> bool {
    let is_a_large_size = is_standard_inches(number) && (number <= LARGEST_USUAL_INCHES || !is_standard_dn(number));
    is_a_large_size || only_unit_of(number) != Some(super::SizeUnit::Millimetres)
}
