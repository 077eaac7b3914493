//! Tables to fit, and a calculator for printed formulas.

use fastrand::Rng;
use valvefit_characterization::{CoefficientUnit, Curve, FitOptions, OpeningUnit, Trend, Valve};

pub fn curve(x: &[f64], y: &[f64]) -> Curve {
    Curve::new("V", x.to_vec(), y.to_vec()).unwrap().with_units(OpeningUnit::Percent, CoefficientUnit::Kv)
}

/// A table at even steps up to 100 %.
pub fn table(y: &[f64]) -> Curve {
    curve(&(1..=y.len()).map(|i| 100.0 * i as f64 / y.len() as f64).collect::<Vec<_>>(), y)
}

pub fn law(count: u32, mut phi: impl FnMut(f64) -> f64) -> Vec<f64> {
    (1..=count).map(|i| 100.0 * phi(f64::from(i) / f64::from(count))).collect()
}

pub fn fit(curve: Curve) -> Valve {
    curve.fit(&FitOptions::new()).unwrap()
}

pub fn codes(valve: &Valve) -> Vec<&str> {
    valve.warnings().iter().map(|warning| warning.code()).collect()
}

pub fn excluded(valve: &Valve) -> Vec<f64> {
    valve.points().filter(|point| point.excluded).map(|point| point.value).collect()
}

pub fn normal(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0
}

/// Evaluates a printed formula as a calculator would.
struct Calculator<'a>(&'a str, f64);

impl Calculator<'_> {
    fn take(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn sum(&mut self) -> f64 {
        let mut total = if self.take("-") { -self.product() } else { self.product() };
        while let Some(sign) = self.take("+").then_some(1.0).or_else(|| self.take("-").then_some(-1.0)) {
            total += sign * self.product();
        }
        total
    }

    fn product(&mut self) -> f64 {
        let mut total = self.power();
        while let Some(times) = self.take("*").then_some(true).or_else(|| self.take("/").then_some(false)) {
            total = if times { total * self.power() } else { total / self.power() };
        }
        total
    }

    fn power(&mut self) -> f64 {
        let base = self.atom();
        if self.take("^") { base.powf(self.atom()) } else { base }
    }

    fn atom(&mut self) -> f64 {
        for (open, function) in [("exp(", f64::exp as fn(f64) -> f64), ("sqrt(", f64::sqrt), ("(", |value| value)] {
            if self.take(open) {
                let value = function(self.sum());
                assert!(self.take(")"));
                return value;
            }
        }
        if self.take("x") {
            return self.1;
        }
        let text = self.0.trim_start();
        let end = text.find([' ', '*', '/', '^', ')']).unwrap_or(text.len());
        self.0 = &text[end..];
        text[..end].parse().unwrap()
    }
}

#[track_caller]
pub fn assert_formula_holds(valve: &Valve) {
    let (formula, sign) =
        (valve.formula().unwrap(), if valve.characteristic().trend() == Trend::Falling { -1.0 } else { 1.0 });
    let top = valve.model().extremes().1;
    let mut previous = None;
    for (x, value) in valve.model().sample(400) {
        let printed = Calculator(formula, x).sum();
        assert!(
            (printed - value).abs() <= 1e-4 * value.abs().max(1e-6 * top),
            "{formula} gives {printed} for {value} at {x}"
        );
        if valve.model().is_sound() {
            assert!(
                printed >= -1e-12 * top && sign * (printed - previous.unwrap_or(printed)) >= -1e-12 * top,
                "{formula} at {x}"
            );
        }
        previous = Some(printed);
    }
}

pub fn printed(valve: &Valve, x: f64) -> f64 {
    Calculator(valve.formula().unwrap(), x).sum()
}
