//! From a trace to values at round openings, each with its uncertainty.

use valvefit_base::Short;
use valvefit_pages::{Trace, TracedPoint};

use super::scale::{Scale, multiples, round_step};

/// A line is read at round openings, with at least this many steps along its axis.
const FEWEST_STEPS: f64 = 60.0;
/// A line is carried on to a round opening only if that changes its value by less than this share of the frame: at the
/// shut end, and at the open one, which gives Kvs.
const MOST_CARRIED: [f64; 2] = [0.015, 0.035];
/// The direction of a line's end is taken over this share of the frame.
const END_STRETCH: f64 = 0.025;
/// Beyond its end, a line leaves that direction by at most this share of the distance.
const MOST_BENT: f64 = 0.35;
/// What is carried on is this much less sure, for each unit of the distance.
const CARRIED_DOUBT: f64 = 0.25;

/// A place of a trace, by its positions along the axis of openings and along that of values.
#[derive(Debug, Clone, Copy)]
struct Place {
    along: f64,
    value: f64,
    margin: f64,
}

/// A value of a chart, as its axes have it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reading {
    pub opening: f64,
    pub value: f64,
    pub uncertainty: f64,
}

/// A trace against its axis of openings.
pub(super) struct Reader<'a> {
    trace: &'a Trace,
    openings: Scale,
    values: Scale,
    /// By ascending position along the openings.
    places: Vec<Place>,
}

/// A point's positions along the two axes, that of `first_axis` first.
pub(super) fn positions(point: &TracedPoint, first_axis: usize) -> [f64; 2] {
    if first_axis == 0 { [point.x, point.y] } else { [point.y, point.x] }
}

impl<'a> Reader<'a> {
    pub fn new(trace: &'a Trace, opening_axis: usize, [openings, values]: [Scale; 2]) -> Self {
        let place = |point: &TracedPoint| {
            let [along, value] = positions(point, opening_axis);
            Place { along, value, margin: point.margin }
        };
        let mut places: Vec<Place> = trace.points.iter().map(place).collect();
        if places.first().map(|first| first.along) > places.last().map(|last| last.along) {
            places.reverse();
        }
        // Where a line is upright, it may seem to lean back.
        (1..places.len()).for_each(|index| places[index].along = places[index].along.max(places[index - 1].along));
        Self { trace, openings, values, places }
    }

    fn ends(&self) -> [Place; 2] {
        [self.places[0], self.places[self.places.len() - 1]]
    }

    /// The trace beyond one of its ends, where it goes on bending as it does before that. `inwards` starts at that end.
    fn carried_on<'p>(&self, along: f64, mut inwards: impl Iterator<Item = &'p Place> + Clone) -> Option<Place> {
        let end = *inwards.next()?;
        let at_a_distance = |stretches: f64| {
            let is_clear = |place: &&Place| {
                (place.along - end.along).hypot(place.value - end.value)
                    >= stretches * END_STRETCH * self.values.length()
            };
            inwards.clone().find(is_clear).copied()
        };
        let slope = |one: Place, other: Place| {
            Some((other.value - one.value) / (other.along - one.along)).filter(|slope| slope.is_finite())
        };
        let near = at_a_distance(1.0).or(inwards.clone().last().copied())?;
        let (distance, first_slope) = (along - end.along, slope(end, near)?);
        let bend = at_a_distance(2.0)
            .and_then(|far| Some((slope(near, far)? - first_slope) / (far.along - end.along)))
            .unwrap_or(0.0);
        let most_bent = MOST_BENT * distance.abs();
        let value =
            end.value + first_slope * distance + (bend * distance * (along - near.along)).clamp(-most_bent, most_bent);
        Some(Place { along, value, margin: end.margin + CARRIED_DOUBT * distance.hypot(value - end.value) })
    }

    /// The trace at a position.
    fn at(&self, along: f64) -> Place {
        let [first, last] = self.ends();
        match self.places.partition_point(|place| place.along < along) {
            0 => self.carried_on(along, self.places.iter()).unwrap_or(first),
            next if next == self.places.len() => self.carried_on(along, self.places.iter().rev()).unwrap_or(last),
            next => {
                let (from, to) = (self.places[next - 1], self.places[next]);
                let between = |from_value: f64, to_value: f64| {
                    from_value + (to_value - from_value) * (along - from.along) / (to.along - from.along)
                };
                Place { along, value: between(from.value, to.value), margin: between(from.margin, to.margin) }
            }
        }
    }

    /// Where a line is steep, its width and the doubt of the opening become a doubt of the value.
    fn reading(&self, opening: f64, place: Place) -> Reading {
        let ([first, last], sideways) = (self.ends(), place.margin.hypot(self.openings.doubt));
        let centre = place.along.clamp(first.along, last.along);
        let beside = [-sideways, sideways].map(|step| self.at((centre + step).clamp(first.along, last.along)).value);
        let climb = beside.into_iter().map(|value| (value - self.at(centre).value).abs()).fold(0.0, f64::max);
        let distance = place.margin.hypot(climb).hypot(self.values.doubt);
        Reading {
            opening,
            value: self.values.value(place.value),
            uncertainty: self.values.change(place.value, distance),
        }
    }

    fn step(&self) -> f64 {
        round_step(self.openings.ends[1] - self.openings.ends[0], FEWEST_STEPS)
    }

    /// The roundest opening that a place may stand for, from `before` it to `after` it. Failing that, its own.
    fn round_opening(&self, place: Place, before: f64, after: f64) -> f64 {
        let own = self.openings.value(place.along);
        let [one, other] = [place.along - before, place.along + after].map(|along| self.openings.value(along));
        let (low, high) = self.openings.range();
        let most_carried = MOST_CARRIED[usize::from(own > 0.5 * (low + high))];
        let is_near = |&opening: &f64| {
            (self.at(self.openings.position(opening)).value - place.value).abs() <= most_carried * self.values.length()
        };
        let span = self.openings.ends[1] - self.openings.ends[0];
        let steps =
            [round_step(span, 4.0), round_step(span, 8.0), round_step(span, 16.0), self.step(), 0.1 * self.step()];
        let nearest = |step: f64| {
            multiples(step, one.min(other), one.max(other))
                .filter(is_near)
                .min_by(|a, b| (a - own).abs().total_cmp(&(b - own).abs()))
        };
        steps.into_iter().find_map(nearest).unwrap_or(Short(own).rounded(5))
    }

    /// The readings, by ascending opening.
    pub fn readings(&self) -> Vec<Reading> {
        let leeway = |place: Place| place.margin + self.openings.doubt;
        let mut readings: Vec<Reading> = if self.trace.is_of_points {
            let of_point = |&place: &Place| {
                self.reading(self.round_opening(place, 0.5 * leeway(place), 0.5 * leeway(place)), place)
            };
            self.places.iter().map(of_point).collect()
        } else {
            let ([first, last], unseen) = (self.ends(), self.trace.unseen_end);
            // A line's round or square cap sticks out beyond its true end.
            let start = self.round_opening(first, leeway(first) + unseen, leeway(first) + 0.5 * unseen);
            let end = self.round_opening(last, leeway(last) + 0.5 * unseen, leeway(last) + unseen);
            let (low, high, step) = (start.min(end), start.max(end), self.step());
            let openings = [low].into_iter().chain(multiples(step, low + 0.3 * step, high - 0.3 * step)).chain([high]);
            openings.map(|opening| self.reading(opening, self.at(self.openings.position(opening)))).collect()
        };
        readings.sort_by(|a, b| a.opening.total_cmp(&b.opening));
        readings
    }
}
