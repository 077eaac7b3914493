//! The hour that local clocks show twice when summer time ends.

use std::ops::Range;

use crate::vocabulary::time::DAY;

const HOUR: f64 = 3600.0;
/// Clocks are put back at night. The repeated hour starts at 23:00 in some countries, and as late as 03:00 in others.
const NIGHT: Range<f64> = -HOUR..4.0 * HOUR;

fn is_at_night(seconds: f64) -> bool {
    NIGHT.contains(&((seconds + HOUR).rem_euclid(DAY) - HOUR))
}

fn hour_of(seconds: f64) -> f64 {
    (seconds / HOUR).floor()
}

/// Whether a clock has gone from near the end of an hour of the night back to near its start.
fn is_put_back(before: f64, after: f64) -> bool {
    hour_of(before) == hour_of(after) && is_at_night(after) && before - after >= 0.5 * HOUR
}

/// Lets the times run on through a repeated hour, by adding an hour to all that follow. It tells whether there was one.
pub(super) fn unfold(seconds: &mut [f64]) -> bool {
    let timed = || seconds.iter().filter(|time| time.is_finite());
    let rising = timed().zip(timed().skip(1)).map(|(before, after)| (after - before).signum()).sum::<f64>() >= 0.0;
    let mut in_order: Vec<&mut f64> = seconds.iter_mut().filter(|time| time.is_finite()).collect();
    if !rising {
        in_order.reverse();
    }
    let (mut before, mut shift, mut is_unfolded) = (f64::NAN, 0.0, false);
    // Rows in no order go back all the time, and are left as they are.
    let goes_back = in_order.windows(2).filter(|pair| *pair[1] < *pair[0]).count();
    if goes_back > in_order.len() / 10 {
        return false;
    }
    for time in in_order {
        if is_put_back(before, *time) {
            (shift, is_unfolded) = (shift + HOUR, true);
        } else if *time < before - HOUR {
            // The rows of another tag start from the beginning.
            shift = 0.0;
        }
        before = *time;
        *time += shift;
    }
    is_unfolded
}

/// In a log that was sorted by its local times, the two passes through that hour lie in turns and cannot be told apart.
/// This takes the times off those rows, and counts them.
pub(super) fn drop_if_interleaved(seconds: &mut [f64]) -> usize {
    /// Fewer repeats may be chance.
    const FEWEST_REPEATS: usize = 4;
    let repeats = || seconds.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]);
    let Some(hour) = repeats().next().filter(|&time| is_at_night(time)).map(hour_of) else { return 0 };
    let is_all_in_that_hour = repeats().all(|time| hour_of(time) == hour);
    let (count, in_that_hour) = (repeats().count(), seconds.iter().filter(|&&time| hour_of(time) == hour).count());
    let is_doubled = count >= FEWEST_REPEATS && (in_that_hour / 3..=in_that_hour / 2).contains(&count);
    if !is_all_in_that_hour || !is_doubled || in_that_hour == seconds.len() {
        return 0;
    }
    seconds.iter_mut().filter(|time| hour_of(**time) == hour).for_each(|time| *time = f64::NAN);
    in_that_hour
}
