//! The test pipe, its taps and its thermometer, and the rules on them.

use super::limit::{Limit, Rule, RuleCheck};
use crate::error::positive;
use crate::{Error, Length, TemperatureDifference};

/// The sizes in mm at which a section needs four taps, in GB/T 30832 and in ISO 9644.
const FOUR_TAPS_ABOVE: f64 = 300.0;
const ISO_FOUR_TAPS_FROM: f64 = 50.0;
/// The standard gives no tolerance on L₁ = L₂ + L₃. This one, in percent, allows for a tape measure.
const SAME_LENGTH: f64 = 1.0;

/// How the bench is built, with the lengths of GB/T 30832's figure 1. A rule on what is `None` is not checked.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Rig {
    /// L₁: a section that measures the pipe's own loss, if the bench has one.
    pub pipe_section: Option<Length>,
    /// L₂: from the upstream tap to the valve.
    pub upstream_tap: Option<Length>,
    /// L₃: from the valve to the downstream tap.
    pub downstream_tap: Option<Length>,
    /// L₄: the straight pipe after that tap.
    pub outlet_run: Option<Length>,
    /// L₅: the straight pipe before the first tap.
    pub inlet_run: Option<Length>,
    /// Whether that has a flow straightener.
    pub straightener: bool,
    /// The number of taps around each section.
    pub taps: Option<u8>,
    /// Their bore.
    pub tap_bore: Option<Length>,
    /// How many degrees they lean from the perpendicular.
    pub tap_tilt: Option<f64>,
    /// The bore of the line from them to the gauge.
    pub tap_line: Option<Length>,
    /// The accuracy of the thermometer.
    pub thermometer: Option<TemperatureDifference>,
}

fn over(length: Option<Length>, other: Option<Length>) -> Option<f64> {
    Some(length?.metres() / other?.metres())
}

fn size_in_mm(dn: Option<Length>) -> Option<f64> {
    dn.map(|dn| (1e3 * dn.metres()).round())
}

impl Rig {
    pub(super) fn validate(&self) -> Result<(), Error> {
        let lengths = [
            self.pipe_section,
            self.upstream_tap,
            self.downstream_tap,
            self.outlet_run,
            self.inlet_run,
            self.tap_bore,
            self.tap_line,
        ];
        lengths.into_iter().flatten().try_for_each(|length| positive("length in m", length.metres()).map(drop))
    }

    pub(super) fn thermometer(&self, clause: &'static str) -> RuleCheck {
        Rule(clause, "thermometer", "°C", "accuracy of the thermometer")
            .one(Limit::AtMost(1.0), self.thermometer.map(|own| own.kelvin().abs()))
    }

    /// Clauses 4.2.3 and 4.3 of GB/T 30832.
    pub(super) fn gbt_checks(&self, dn: Option<Length>) -> Vec<RuleCheck> {
        let straight =
            |rule, description, limit, length| Rule("4.2.3", rule, "× DN", description).one(limit, over(length, dn));
        let inlet_run = match (self.straightener, self.pipe_section) {
            (true, _) => Limit::AtLeast(8.0),
            (false, Some(_)) => Limit::Above(15.0),
            (false, None) => Limit::Above(18.0),
        };
        let between_taps = self
            .upstream_tap
            .zip(self.downstream_tap)
            .map(|(up, down)| Length::from_metres(up.metres() + down.metres()));
        let pipe_section = self.pipe_section.map(|length| {
            let excess = over(Some(length), between_taps).map(|ratio| 100.0 * (ratio - 1.0));
            Rule("4.2.3", "pipe-section", "%", "L₁ against L₂ + L₃")
                .one(Limit::Between(-SAME_LENGTH, SAME_LENGTH), excess)
        });
        let size = size_in_mm(dn);
        let taps = if size > Some(FOUR_TAPS_ABOVE) { Limit::AtLeast(4.0) } else { Limit::OneOf(&[1.0, 2.0, 4.0]) };
        let lengths = [
            straight("upstream-tap", "L₂, from the upstream tap to the valve", Limit::AtLeast(5.0), self.upstream_tap),
            straight(
                "downstream-tap",
                "L₃, from the valve to the downstream tap",
                Limit::AtLeast(10.0),
                self.downstream_tap,
            ),
            straight("outlet-run", "L₄, straight pipe after the taps", Limit::Above(5.0), self.outlet_run),
            straight("inlet-run", "L₅, straight pipe before the taps", inlet_run, self.inlet_run),
        ];
        let of_taps = [
            Rule("4.3.1", "tap-count", "", "taps around each section").one(taps, size.and(self.taps).map(f64::from)),
            self.tap_bore("4.3.1", size),
            Rule("4.3.2", "tap-tilt", "°", "tilt of the taps").one(Limit::AtMost(5.0), self.tap_tilt.map(f64::abs)),
            Rule("4.3.2", "tap-line", "", "bore of the gauge's line, over that of the taps")
                .one(Limit::AtLeast(2.0), over(self.tap_line, self.tap_bore)),
        ];
        lengths.into_iter().chain(pipe_section).chain(of_taps).collect()
    }

    /// Table 1 of both standards.
    fn tap_bore(&self, clause: &'static str, size: Option<f64>) -> RuleCheck {
        let limit = match size.unwrap_or(f64::NAN) {
            ..20.0 => Limit::Between(1.5, 2.0),
            20.0..=50.0 => Limit::Between(2.0, 3.0),
            50.0.. => Limit::Between(3.0, 5.0),
            _ => Limit::Between(1.5, 5.0),
        };
        Rule(clause, "tap-bore", "mm", "bore of the taps")
            .one(limit, size.and(self.tap_bore).map(|bore| 1e3 * bore.metres()))
    }

    /// Clauses 4.2.1 and 4.2.5 of ISO 9644. Its L₁ to L₄ are taken to follow each other with the flow.
    pub(super) fn iso_checks(&self, dn: Option<Length>) -> Vec<RuleCheck> {
        let straight = |rule, description, least, length| {
            Rule("4.2.1", rule, "× DN", description).one(Limit::AtLeast(least), over(length, dn))
        };
        let size = size_in_mm(dn);
        let taps = if size >= Some(ISO_FOUR_TAPS_FROM) { 4.0 } else { 2.0 };
        vec![
            straight("inlet-run", "straight pipe before the taps", 10.0, self.inlet_run),
            straight("upstream-tap", "from the upstream tap to the valve", 2.0, self.upstream_tap),
            straight("downstream-tap", "from the valve to the downstream tap", 10.0, self.downstream_tap),
            straight("outlet-run", "straight pipe after the taps", 2.0, self.outlet_run),
            Rule("4.2.5", "tap-count", "", "taps around each section")
                .one(Limit::AtLeast(taps), size.and(self.taps).map(f64::from)),
            self.tap_bore("4.2.5", size),
            Rule("4.2.5", "tap-line", "", "area of the gauge's line, over that of a tap")
                .one(Limit::AtLeast(2.0), over(self.tap_line, self.tap_bore).map(|ratio| ratio * ratio)),
        ]
    }
}
