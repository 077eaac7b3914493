//! How finely a table's figures were rounded, as far as the figures themselves show.

use crate::Exact;

/// When figures are tested for a conversion: from how many digits on, and for how many before it.
#[derive(Clone, Copy)]
pub(crate) struct Conversion {
    fewest_digits_after: i32,
    most_digits_before: i32,
}

impl Conversion {
    /// Only what is plainly a product. A formula is held to figures of four digits, which a maker may well print.
    pub const PLAIN: Self = Self { fewest_digits_after: 5, most_digits_before: 2 };
    /// Any that could pass for scatter.
    pub const ANY: Self = Self { fewest_digits_after: 4, most_digits_before: 3 };
}

/// A table is taken to be converted if, by chance, fewer than one in this many would look so.
const ODDS_AGAINST_CHANCE: f64 = 1e4;
/// So many figures of one magnitude do not all lack a third digit by chance.
const FEWEST_IN_A_SHORT_DECADE: usize = 3;
/// The error of a product in `f64`, with room to spare.
const ARITHMETIC: f64 = 1e-14;

/// No figure of a table has more decimal places or more significant digits than these, in the unit it was rounded in.
pub(crate) struct Digits {
    /// The power of ten of the last place.
    last_place: i32,
    significant: i32,
    /// The magnitudes at which figures have only two digits, as where a maker prints 4.8, 48 and 104.
    short_decades: Vec<i32>,
    /// What the figures were multiplied by after they were rounded.
    factor: f64,
}

fn magnitude(value: f64) -> i32 {
    value.log10().floor() as i32
}

fn distinct_open(values: &[f64]) -> Vec<f64> {
    let mut open: Vec<f64> = values.iter().copied().filter(|&value| value > 0.0).collect();
    open.sort_by(f64::total_cmp);
    open.dedup();
    open
}

impl Digits {
    /// From the values above zero. If they are short figures times one factor, as after a change of unit, it is from those.
    pub fn of(values: &[f64], conversion: Conversion) -> Self {
        let open = distinct_open(values);
        let printed = Self::as_printed(&open);
        printed.before_conversion(&open, conversion).unwrap_or(printed)
    }

    /// From the values above zero, as they are written.
    pub fn printed(values: &[f64]) -> Self {
        Self::as_printed(&distinct_open(values))
    }

    /// The values ascend.
    fn as_printed(values: &[f64]) -> Self {
        let mut text = String::with_capacity(24);
        let mut digits = |value: f64| {
            text.clear();
            Exact(value).push_to(&mut text);
            let mantissa = text.as_bytes().split(|&byte| byte == b'e').next().unwrap_or_default();
            let is_significant = |byte: &u8| matches!(byte, b'1'..=b'9');
            let ends = mantissa.iter().position(is_significant).zip(mantissa.iter().rposition(is_significant));
            ends.map_or(0, |(first, last)| mantissa[first..=last].iter().filter(|&&byte| byte != b'.').count() as i32)
        };
        let figures: Vec<(i32, i32)> = values.iter().map(|&value| (magnitude(value), digits(value))).collect();
        let is_short =
            |decade: &&[(i32, i32)]| decade.len() >= FEWEST_IN_A_SHORT_DECADE && decade.iter().all(|own| own.1 <= 2);
        Self {
            last_place: figures.iter().map(|(magnitude, digits)| magnitude + 1 - digits).min().unwrap_or(0),
            significant: figures.iter().map(|figure| figure.1).max().unwrap_or(0),
            short_decades: figures.chunk_by(|a, b| a.0 == b.0).filter(is_short).map(|decade| decade[0].0).collect(),
            factor: 1.0,
        }
    }

    /// Each whole number is tried as the figure that the smallest value once was. The values ascend.
    fn before_conversion(&self, values: &[f64], conversion: Conversion) -> Option<Self> {
        let Conversion { fewest_digits_after, most_digits_before: most_digits } = conversion;
        if self.significant < fewest_digits_after {
            return None;
        }
        let doubts: Vec<f64> = values.iter().map(|&value| (0.5 * self.step(value)).max(ARITHMETIC * value)).collect();
        let (tries, fixed_decimals) = (10_i32.pow(most_digits as u32), self.significant);
        (2..=most_digits).chain([fixed_decimals]).find_map(|length| {
            let limit = 10_f64.powi(length);
            (1..tries).take_while(|&smallest| f64::from(smallest) < limit).find_map(|smallest| {
                let (factor, chance) = common_factor(values, &doubts, f64::from(smallest), limit)?;
                let figures: Vec<f64> = values.iter().map(|value| whole(value / factor, limit).0).collect();
                (chance * f64::from(tries) * ODDS_AGAINST_CHANCE < 1.0)
                    .then(|| Self { factor, ..Self::as_printed(&figures) })
            })
        })
    }

    /// No maker prints a single digit, so the zero of a figure such as 70 counts if no other figure has more.
    pub fn at_least_two(self) -> Self {
        if self.significant == 1 { Self { last_place: self.last_place - 1, significant: 2, ..self } } else { self }
    }

    /// The step from a figure above zero to the next that could be printed.
    pub fn step(&self, value: f64) -> f64 {
        // A figure such as 100 may come back from its conversion as 99.97.
        let figure = if self.factor == 1.0 { value } else { (value / self.factor).round() };
        let significant = if self.short_decades.contains(&magnitude(figure)) { 2 } else { self.significant };
        self.factor * 10_f64.powi(self.last_place.max(magnitude(figure) + 1 - significant))
    }
}

/// The nearest whole number whose significant digits stay under `limit`, and the step between such numbers there.
fn whole(number: f64, limit: f64) -> (f64, f64) {
    let mut step = 1.0;
    while number >= limit * step && step < f64::MAX {
        step *= 10.0;
    }
    ((number / step).round() * step, step)
}

/// The factor that makes the values of whole numbers, the first of them `smallest`, each to within its doubt. With it
/// comes the chance that any values would have passed.
fn common_factor(values: &[f64], doubts: &[f64], smallest: f64, limit: f64) -> Option<(f64, f64)> {
    let mut points = values.iter().zip(doubts);
    let (first, doubt) = points.next()?;
    let (mut low, mut high, mut chance) = ((first - doubt) / smallest, (first + doubt) / smallest, 1.0);
    for (value, doubt) in points {
        let factor = 0.5 * (low + high);
        let (figure, step) = whole(value / factor, limit);
        chance *= ((2.0 * doubt + figure * (high - low)) / (step * factor)).min(1.0);
        (low, high) = (low.max((value - doubt) / figure), high.min((value + doubt) / figure));
        if low > high {
            return None;
        }
    }
    Some((0.5 * (low + high), chance))
}
