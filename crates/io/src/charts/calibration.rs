//! The scale of an axis, from the numbers that are printed along it. Distances are in ems.

use unicode_normalization::UnicodeNormalization;
use valvefit_base::{Diagnostic, say};
use valvefit_pages::AxisLabel;

use super::meaning::Meaning;
use super::scale::{Scale, are_ends};
use crate::Decimal;
use crate::vocabulary::number::{self, Number};

/// A number stands within this of its mark, and a row of numbers as a whole within the next.
const AT_ITS_MARK: f64 = 0.6;
const MOST_SHIFT: f64 = 0.7;
/// The middle of a number that has no mark is this sure.
const UNMARKED_DOUBT: f64 = 0.15;
const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// `10⁻¹` or `2×10³`.
fn power_of_ten(text: &str) -> Option<f64> {
    let text = text.replace(' ', "");
    let (times, power) = text.rsplit_once("10")?;
    let digit = |letter: char| {
        RAISED.iter().position(|&raised| raised == letter).and_then(|digit| char::from_digit(digit as u32, 10))
    };
    let power: String =
        power.chars().map(|letter| if letter == '⁻' { Some('-') } else { digit(letter) }).collect::<Option<_>>()?;
    let times = if times.is_empty() { 1.0 } else { number::parse(times.strip_suffix(['×', 'x', '·', '*'])?)?.value };
    Some(times * 10_f64.powi(power.parse().ok()?))
}

/// `½`, `1½` or `1 1/2`.
pub(super) fn mixed_number(text: &str) -> Option<f64> {
    let plain: String = text
        .chars()
        .flat_map(|letter| (!letter.is_ascii()).then_some(' ').into_iter().chain([letter]))
        .nfkc()
        .collect();
    let (before, below) = plain.split_once(['/', '⁄'])?;
    let (whole, above) = before.trim().rsplit_once([' ', '-']).unwrap_or(("0", before));
    let [whole, above, below] = [whole, above, below].map(|digits| digits.trim().parse::<u8>().ok().map(f64::from));
    Some(whole? + above? / below.filter(|&below| Some(below) > above)?)
}

fn parsed(label: &AxisLabel) -> Option<Number<'_>> {
    let plain = || number::parse(&label.text).filter(|number| !number.marked);
    power_of_ten(&label.text)
        .or_else(|| mixed_number(&label.text))
        .map(|value| Number { value, ..Number::ZERO })
        .or_else(plain)
}

/// The line of least squares through some pairs, as a function.
pub(super) fn line_through(pairs: &[(f64, f64)]) -> impl Fn(f64) -> f64 + use<> {
    let count = pairs.len() as f64;
    let (x, y) =
        (pairs.iter().map(|pair| pair.0).sum::<f64>() / count, pairs.iter().map(|pair| pair.1).sum::<f64>() / count);
    let slope = pairs.iter().map(|pair| (pair.0 - x) * (pair.1 - y)).sum::<f64>()
        / pairs.iter().map(|pair| (pair.0 - x).powi(2)).sum::<f64>();
    move |at| y + slope * (at - x)
}

fn worst_miss(pairs: &[(f64, f64)]) -> f64 {
    let line = line_through(pairs);
    pairs
        .iter()
        .map(|&(x, y)| (line(x) - y).abs())
        .fold(0.0, |worst, miss| if miss.is_nan() { f64::INFINITY } else { worst.max(miss) })
}

/// One axis as it is drawn.
pub(super) struct DrawnAxis<'a> {
    pub edges: [f64; 2],
    pub marks: &'a [f64],
    /// How exactly its marks were found.
    pub precision: f64,
}

impl DrawnAxis<'_> {
    fn nearest_mark(&self, to: f64) -> f64 {
        self.marks
            .iter()
            .chain(&self.edges)
            .copied()
            .min_by(|a, b| (a - to).abs().total_cmp(&(b - to).abs()))
            .unwrap_or(to)
    }

    /// Moves the numbers that stand at marks onto them, and leaves the others out. `None` if they stand between the marks.
    fn snapped(&self, numbers: &[(f64, f64)], em: f64) -> Option<Vec<(f64, f64)>> {
        const SHIFTS: i32 = 14;
        let line = line_through(numbers);
        let with_shift = |shift: f64| {
            let at_a_mark = |&(even, _): &(f64, f64)| {
                Some((even, self.nearest_mark(line(even) + shift)))
                    .filter(|own| (own.1 - line(even) - shift).abs() < 0.3 * em)
            };
            let mut marked: Vec<(f64, f64)> = numbers.iter().filter_map(at_a_mark).collect();
            // A number may stand near a mark of another value, as 0.55 does at the top of a frame.
            while marked.len() > 2 && worst_miss(&marked) > 3.0 * self.precision + 0.12 * em {
                let fitted = line_through(&marked);
                let miss = |index: &usize| (fitted(marked[*index].0) - marked[*index].1).abs();
                marked.remove((0..marked.len()).max_by(|a, b| miss(a).total_cmp(&miss(b)))?);
            }
            let is_near = |&(even, mark): &(f64, f64)| (mark - line(even)).abs() <= MOST_SHIFT * em;
            let has_both_edges = self.edges.iter().all(|edge| marked.iter().any(|own| (own.1 - edge).abs() < 0.3 * em));
            (marked.len() >= 2 && (3 * marked.len() >= numbers.len() || has_both_edges) && marked.iter().all(is_near))
                .then_some(marked)
        };
        let shifts = (-SHIFTS..=SHIFTS).map(|count| f64::from(count) / f64::from(SHIFTS) * MOST_SHIFT * em);
        let shift_of = |marked: &[(f64, f64)]| {
            marked.iter().map(|&(even, mark)| mark - line(even)).sum::<f64>() / marked.len() as f64
        };
        let ways: Vec<Vec<(f64, f64)>> = shifts.filter_map(with_shift).collect();
        let most = ways.iter().map(Vec::len).max()?;
        let nearly_most = || ways.iter().filter(|way| 4 * way.len() >= 3 * most);
        let rank = |way: &&Vec<(f64, f64)>| {
            shift_of(way).abs() / em - 0.3 * way.len() as f64 / most as f64 + worst_miss(way) / em
        };
        let best = nearly_most().min_by(|a, b| rank(a).total_cmp(&rank(b)))?;
        let is_as_near_the_other_way =
            |way: &Vec<(f64, f64)>| (shift_of(way) + shift_of(best)).abs() < 0.3 * shift_of(best).abs();
        (shift_of(best).abs() < 0.1 * em || !nearly_most().any(is_as_near_the_other_way)).then(|| best.clone())
    }

    /// The scale on which these values stand at these places, and how many of the numbers are snapped to marks.
    fn scale_of(&self, numbers: &[(f64, f64)], em: f64, is_log: bool) -> Option<(Scale, usize)> {
        let evened = |&(value, at): &(f64, f64)| (if is_log { value.log10() } else { value }, at);
        let all: Vec<(f64, f64)> = numbers.iter().map(evened).collect();
        // One zero may serve both axes, and the numbers at the ends are often moved to keep clear of each other.
        let is_at_an_end = |at: f64| self.edges.iter().any(|edge| (at - edge).abs() < 1.7 * em);
        let inner: Vec<(f64, f64)> = all.iter().copied().filter(|number| !is_at_an_end(number.1)).collect();
        let sure = if inner.len() >= 3 { &inner } else { &all };
        let is_near = |line: &dyn Fn(f64) -> f64, &(even, at): &(f64, f64)| {
            (line(even) - at).abs() < if is_at_an_end(at) { 1.7 } else { AT_ITS_MARK } * em
        };
        let line = line_through(sure);
        if worst_miss(sure) > AT_ITS_MARK * em || !all.iter().all(|number| is_near(&line, number)) {
            return None;
        }
        let in_line: Vec<(f64, f64)> =
            all.iter().copied().filter(|&(even, at)| (line(even) - at).abs() < 0.3 * em).collect();
        let numbers = if in_line.len() >= sure.len() { &in_line } else { sure };
        let snapped = self.snapped(numbers, em);
        let (pairs, least_doubt) =
            snapped.as_ref().map_or((numbers, UNMARKED_DOUBT * em), |snapped| (snapped, self.precision));
        let even_at = line_through(&pairs.iter().map(|&(even, at)| (at, even)).collect::<Vec<_>>());
        let ends = self.edges.map(|edge| if is_log { 10_f64.powf(even_at(edge)) } else { even_at(edge) });
        let scale = Scale { edges: self.edges, ends, is_log, doubt: least_doubt + worst_miss(pairs) };
        (are_ends(ends) && (!is_log || ends.iter().all(|&end| end > 0.0)))
            .then_some((scale, snapped.map_or(0, |snapped| snapped.len())))
    }
}

/// A scale that is moved onto its marks, if those are enough. They are surer than the edges of a thick or an open frame.
pub(super) fn on_its_marks(scale: Scale, round_marks: &[(f64, f64)]) -> Scale {
    const FEWEST: usize = 4;
    let span = round_marks.first().zip(round_marks.last()).map_or(0.0, |(first, last)| (last.1 - first.1).abs());
    let pairs: Vec<(f64, f64)> = round_marks.iter().map(|&(value, at)| (scale.evened(value), at)).collect();
    let are_enough = pairs.len() >= FEWEST && span >= 0.55 * scale.length() && worst_miss(&pairs) <= scale.doubt;
    if are_enough {
        Scale { edges: scale.ends.map(|end| line_through(&pairs)(scale.evened(end))), ..scale }
    } else {
        scale
    }
}

/// An axis that is read from its numbers.
pub(super) struct Calibration {
    pub scale: Scale,
    /// Of the unit after the numbers.
    pub unit: Meaning,
    /// Whether the numbers stand at no grid lines or ticks.
    pub is_unmarked: bool,
}

/// `Ok(None)` if there are no numbers to read.
pub(super) fn calibrate(
    axis: &DrawnAxis,
    labels: &[AxisLabel],
    decimal: Option<Decimal>,
) -> Result<Option<Calibration>, Diagnostic> {
    let numbers: Vec<(Number, &AxisLabel)> = labels.iter().filter_map(|label| Some((parsed(label)?, label))).collect();
    if numbers.len() < 2 || 2 * numbers.len() < labels.len() {
        return Ok(None);
    }
    let em = numbers.iter().map(|own| own.1.size).fold(f64::INFINITY, f64::min);
    let decimal = decimal.or_else(|| labels.iter().find_map(|label| number::evidence(&label.text)));
    let scale_with = |decimal: Decimal| {
        let placed: Vec<(f64, f64)> =
            numbers.iter().map(|(number, label)| (number.clone().settled(decimal).value, label.at)).collect();
        let mut scales: Vec<(Scale, usize)> =
            [false, true].into_iter().filter_map(|is_log| axis.scale_of(&placed, em, is_log)).collect();
        // Two numbers above zero fit either kind of scale, so only the marks between them can tell.
        if placed.len() == 2 && scales.len() == 2 {
            scales.retain(|(scale, _)| scale.round_marks(axis.marks, axis.precision).is_some());
            scales.truncate(usize::from(scales.len() == 1));
        }
        scales.into_iter().min_by(|a, b| b.1.cmp(&a.1).then(a.0.doubt.total_cmp(&b.0.doubt)))
    };
    let texts = || valvefit_base::Value::list(labels.iter().map(|label| label.text.as_str()).take(6), labels.len());
    let (scale, snapped) = match decimal
        .map_or_else(|| [Decimal::Point, Decimal::Comma].map(scale_with), |decimal| [scale_with(decimal), None])
    {
        [Some(one), Some(other)] if one != other => return Err(say::axis_numbers_may_be_thousands(texts())),
        [Some(found), _] | [None, Some(found)] => found,
        [None, None] => return Err(say::axis_numbers_are_uneven(texts())),
    };
    let unit = numbers.iter().map(|own| &own.0.unit).find(|unit| !unit.is_empty());
    let unit = unit.map_or(Ok(Meaning::Unsaid), |unit| {
        Meaning::of_unit(unit).ok_or_else(|| say::axis_numbers_have_an_unknown_unit(texts()))
    })?;
    Ok(Some(Calibration { scale, unit, is_unmarked: snapped == 0 }))
}
