//! Follows one line from slice to slice.
//!
//! Several guesses at its way are kept side by side. Each earns a score for the ink that it finds where it expected it,
//! and pays for bends and for blank paper. A guess that stays behind is dropped, so a line keeps to itself at a crossing
//! even if the other one has more ink.

use super::filter::Course;
use super::ink::Tint;
use super::slices::{Crossing, Slices};

/// What a slice earns: with the line's own ink; in a gap between dashes or under the grid; within wider ink; on a line that
/// was traced before; and on blank paper.
const OWN_INK: f64 = 1.0;
const IN_A_GAP: f64 = 0.65;
const WITHIN_OTHERS: f64 = 0.75;
const ON_ANOTHER: f64 = 0.45;
const BLANK: f64 = -0.6;
/// A smooth line, a knee and a corner: the variance of the change of slope, and what it costs.
const BENDS: [(f64, f64); 3] = [(0.0, 0.0), (0.004, 0.4), (0.15, 7.0)];
/// What a bend costs more if the line is not seen alone.
const UNSEEN_BEND: f64 = 1.5;
/// A line runs within this slope of the slices' normal. At 1 it is level or upright.
const STEEPEST: f64 = 1.45;
/// The centre of a clean crossing is measured to this, in pixels.
const NOISE: f64 = 0.35;
/// A guess that passes this near to ink is in no gap between dashes.
const BESIDE: f64 = 1.5;
const GUESSES: usize = 8;
/// A guess is dropped if it is this far behind the best, or has been behind for so many slices.
const FURTHEST_BEHIND: f64 = 22.0;
const LONGEST_BEHIND: u32 = 45;
/// The search ends when the best guess has lost this much, which is a break for a label of about 80 pixels.
const GIVE_UP: f64 = 40.0;

/// How a line looks.
#[derive(Debug, Clone, Copy)]
pub(super) struct Style {
    pub tint: Tint,
    /// Across it.
    pub width: f64,
    /// No gap between its dashes spans more slices.
    pub longest_gap: u32,
}

impl Style {
    pub fn has_the_tint(&self, tint: Tint) -> bool {
        // Thin lines and the ends of dashes are paler, and compression bleeds colours.
        self.tint.angle_to(tint) < 0.26 && (0.45..1.7).contains(&(tint.strength() / self.tint.strength()))
    }

    fn is_hidden_by(&self, veil: f32) -> bool {
        veil > 0.45 * self.tint.strength()
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Seen {
    /// The crossing of this index is the line's own.
    Alone(usize),
    /// It is somewhere in that crossing.
    Among(usize),
    Hidden,
    Nothing,
}

/// What a line does on one slice.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub slice: usize,
    pub seen: Seen,
    /// The place that was measured, and its variance.
    pub sighting: Option<(f64, f64)>,
    /// The variance of the bend that was needed to reach it.
    pub bend: f64,
}

#[derive(Clone, Copy)]
struct Guess {
    course: Course,
    score: f64,
    step: Step,
    /// Its step before, among those that are kept.
    previous: Option<usize>,
    /// The slices since it saw ink, and those of them that were blank.
    unseen: u32,
    blank: u32,
    behind: u32,
}

impl Guess {
    /// The guess that goes on through a crossing, if that is near enough.
    fn through(self, index: usize, crossing: &Crossing, style: &Style) -> Option<Self> {
        let own_width = style.width * self.course.slope.hypot(1.0);
        let excess = crossing.width() - own_width;
        let is_alone = excess < 0.7 + 0.25 * own_width && crossing.owner.is_none() && style.has_the_tint(crossing.tint);
        let (at, noise) = if is_alone {
            // A narrower crossing is the end of a dash, or is partly under the grid.
            (
                crossing.at,
                NOISE + 0.5 * excess.abs() + if style.is_hidden_by(crossing.veil) { 0.4 * own_width } else { 0.0 },
            )
        } else {
            let room = 0.5 * excess.max(0.0);
            (self.course.at.clamp(crossing.at - room, crossing.at + room), 2.0 * NOISE)
        };
        let is_free_inside = !is_alone && at == self.course.at;
        let with_bend = |&(bend, cost): &(f64, f64)| {
            // A bend shows only some slices after it, or after the gap that it was in.
            let course = self.course.bent(bend, (0.5 * f64::from(self.unseen)).max(4.0));
            let spread = course.variance + noise * noise;
            let surprise = (at - course.at).powi(2) / spread;
            let cost = cost
                + if is_alone || bend == 0.0 { 0.0 } else { UNSEEN_BEND }
                + 0.5 * (surprise - 2.0).max(0.0)
                + 0.5 * (spread / (self.course.variance + noise * noise)).ln();
            (surprise < 16.0).then_some((course, bend, cost))
        };
        // Only a line's own ink shows a bend, and no corner is believed across a long gap.
        let bends = &BENDS[..if is_alone && self.blank <= style.longest_gap { 3 } else { 2 }];
        let (course, bend, cost) = bends.iter().filter_map(with_bend).min_by(|a, b| a.2.total_cmp(&b.2))?;
        let sighting = (!is_free_inside).then_some((at, noise * noise));
        let course = sighting.map_or(course, |(at, variance)| course.seen(at, variance));
        let (seen, gain) = match crossing.owner {
            _ if is_alone => (Seen::Alone(index), OWN_INK),
            None if excess > 0.7 => (Seen::Among(index), WITHIN_OTHERS),
            _ => (Seen::Among(index), ON_ANOTHER),
        };
        let step = Step { seen, sighting, bend, ..self.step };
        (course.slope.abs() < STEEPEST).then_some(Self {
            course,
            score: self.score + gain - cost,
            step,
            unseen: 0,
            blank: 0,
            ..self
        })
    }

    /// The guess that goes on without ink.
    fn past(self, veil: f32, style: &Style, is_on_ink: bool) -> Self {
        let (seen, blank) =
            if style.is_hidden_by(veil) { (Seen::Hidden, self.blank) } else { (Seen::Nothing, self.blank + 1) };
        let gain = match () {
            _ if blank > style.longest_gap => BLANK,
            _ if is_on_ink => 0.5 * ON_ANOTHER,
            _ => IN_A_GAP,
        };
        let step = Step { seen, sighting: None, bend: 0.0, ..self.step };
        Self { score: self.score + gain, step, unseen: self.unseen + 1, blank, ..self }
    }

    fn is_the_same_as(&self, other: &Self) -> bool {
        let saw_the_same = self.step.seen == other.step.seen || (self.unseen > 0 && other.unseen > 0);
        saw_the_same
            && (self.course.at - other.course.at).abs() < 1.0
            && (self.course.slope - other.course.slope).abs() < 0.12
    }
}

/// Follows a line that has this course on the slice before the first of `order`, as far as it finds ink.
pub(super) fn follow(slices: &Slices, order: impl Iterator<Item = usize>, course: Course, style: &Style) -> Vec<Step> {
    let start = Step { slice: 0, seen: Seen::Nothing, sighting: None, bend: 0.0 };
    let mut guesses = vec![Guess { course, score: 0.0, step: start, previous: None, unseen: 0, blank: 0, behind: 0 }];
    let (mut kept, mut best) = (Vec::<(Step, Option<usize>)>::new(), (0.0, None));
    for slice in order {
        let mut next = Vec::new();
        for guess in &guesses {
            let guess = Guess { course: guess.course.advanced(), step: Step { slice, ..guess.step }, ..*guess };
            let (at, crossings) = (guess.course.at, &slices.crossings[slice]);
            let Some(veil) = slices.veil_at(slice, at) else { continue };
            let reach = 6.0 + 3.0 * guess.course.variance.sqrt() + 0.3 * f64::from(guess.unseen);
            let first = crossings.partition_point(|crossing| crossing.to < at - reach);
            let near = crossings.iter().enumerate().skip(first).take_while(|(_, crossing)| crossing.from <= at + reach);
            let is_on_ink =
                near.clone().any(|(_, crossing)| (crossing.from - BESIDE..crossing.to + BESIDE).contains(&at));
            next.extend(near.filter_map(|(index, crossing)| guess.through(index, crossing, style)));
            next.push(guess.past(veil, style, is_on_ink));
        }
        next.sort_by(|a, b| b.score.total_cmp(&a.score));
        let Some(lead) = next.first().map(|guess| guess.score).filter(|&lead| lead > best.0 - GIVE_UP) else { break };
        guesses.clear();
        for mut guess in next.into_iter().take_while(|guess| guess.score > lead - FURTHEST_BEHIND) {
            guess.behind = if guesses.is_empty() { 0 } else { guess.behind + 1 };
            if guesses.len() < GUESSES
                && guess.behind <= LONGEST_BEHIND
                && !guesses.iter().any(|known| known.is_the_same_as(&guess))
            {
                kept.push((guess.step, guess.previous));
                guess.previous = Some(kept.len() - 1);
                if guess.unseen == 0 && guess.score > best.0 {
                    best = (guess.score, guess.previous);
                }
                guesses.push(guess);
            }
        }
    }
    let mut steps: Vec<Step> =
        std::iter::successors(best.1, |&index| kept[index].1).map(|index| kept[index].0).collect();
    steps.reverse();
    steps
}
