//! Reads a page's column of times as seconds, however they are written.

use std::sync::atomic::{AtomicBool, Ordering};

use valvefit_base::{Diagnostic, Value, say};

use super::clock::{Basis, Clock, TimeColumn, seconds_in};
use super::page::{Page, Strays};
use super::{LogOptions, TimeZone, repeated_hour};
use crate::Error;
use crate::format::Stored;
use crate::vocabulary::number::parse;
use crate::vocabulary::time::{DAY, Stamp};

/// Seconds since 1970 lie in this range from 2001 to 2096.
const RECENT: std::ops::Range<f64> = 1e9..4e9;
/// A spreadsheet's number for the first day of 1970.
const SPREADSHEET_1970: f64 = 25_569.0;

fn span(seconds: &[f64]) -> f64 {
    seconds.iter().copied().fold(f64::NAN, f64::max) - seconds.iter().copied().fold(f64::NAN, f64::min)
}

/// Dates such as 03/04/2026 are read both ways. The way that more of them allow wins, and else the shorter log.
fn stamped(page: &Page, column: usize, zone: Option<TimeZone>, notes: &mut Vec<Diagnostic>) -> Result<Vec<f64>, Error> {
    let first = page.table.sample.iter().find_map(|row| Stamp::parse(row.text(column)));
    let has_unclear_zones = AtomicBool::new(false);
    let seconds = |stamp: Stamp, order: usize| match (stamp.zone.filter(|_| stamp.days.is_some()), zone) {
        (Some(name), Some(zone)) => Some(zone.utc_by_name(stamp.seconds(order)?, name)),
        (_, None) if first.is_some_and(|first| first.zone != stamp.zone) && stamp.clock.is_some() => {
            has_unclear_zones.store(true, Ordering::Relaxed);
            None
        }
        _ => stamp.seconds(order),
    };
    let read = |order: usize| {
        page.cells(column, |_, cell| match cell {
            Stored::Text(text) => Stamp::parse(text).and_then(|stamp| seconds(stamp, order)).unwrap_or(f64::NAN),
            Stored::Time { seconds, .. } => seconds,
            _ => f64::NAN,
        })
    };
    let starts_with_a_year = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count() == 4;
    let day_first = read(0)?;
    if has_unclear_zones.load(Ordering::Relaxed) {
        return Err(page.table.at(Error::unclear(say::zone_names_are_unclear()), page.table.heading_row(), column));
    }
    if page.table.sample.iter().any(|row| starts_with_a_year(row.text(column))) {
        return Ok(day_first);
    }
    let both = [day_first, read(1)?];
    let [faults, other_faults] = both.each_ref().map(|own| own.iter().filter(|own| own.is_nan()).count());
    let is_month_first = (other_faults, span(&both[1])) < (faults, span(&both[0]));
    if faults == other_faults && span(&both[0]) != span(&both[1]) {
        let first = if is_month_first { "month" } else { "day" };
        notes.push(say::date_order_assumed(Value::term(first)));
    }
    let [day_first, month_first] = both;
    Ok(if is_month_first { month_first } else { day_first })
}

/// Numbers as seconds, by their header's unit, or else by their size.
fn counted(page: &Page, column: usize, notes: &mut Vec<Diagnostic>) -> Result<(Vec<f64>, Basis), Error> {
    let mut numbers = page.readings(column, &Strays::default())?;
    let first = page.table.sample.iter().find_map(|row| parse(row.text(column))).map_or(0.0, |own| own.value);
    let of_epoch = [1.0, 1e-3, 1e-6, 1e-9].into_iter().find(|unit| RECENT.contains(&(unit * first)));
    let has_fractions = numbers.iter().take(page.table.sample.len()).any(|own| own.fract() != 0.0);
    let (unit, origin, basis) = match (of_epoch, page.table.columns[column].find(seconds_in)) {
        (Some(unit), _) => (unit, 0.0, Basis::Utc),
        (None, Some(unit)) => (unit, 0.0, Basis::Undated),
        _ if has_fractions && RECENT.contains(&(DAY * (first - SPREADSHEET_1970))) => {
            (DAY, SPREADSHEET_1970, Basis::Local)
        }
        _ => {
            notes.push(say::seconds_assumed());
            (1.0, 0.0, Basis::Undated)
        }
    };
    numbers.iter_mut().for_each(|own| *own = unit * (*own - origin));
    Ok((numbers, basis))
}

/// A time of day that jumps by more than half a day has passed midnight.
fn through_midnight(seconds: &mut [f64]) {
    let mut before = None;
    for own in seconds.iter_mut().filter(|own| own.is_finite()) {
        *own += before.map_or(0.0, |before: f64| DAY * ((before - *own) / DAY).round());
        before = Some(*own);
    }
}

impl Clock {
    pub fn read(page: &Page, time: &TimeColumn, options: &LogOptions) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let says_utc =
            page.table.columns[time.column].labels.iter().any(|own| own.words().iter().any(|word| word == "utc"));
        let (mut seconds, mut basis) = match time.first {
            None => counted(page, time.column, &mut notes)?,
            Some(first) => {
                let basis = match () {
                    _ if first.days.is_none() => Basis::Undated,
                    _ if first.offset.is_some() || says_utc || first.zone.and(options.time_zone).is_some() => {
                        Basis::Utc
                    }
                    _ => Basis::Local,
                };
                (stamped(page, time.column, options.time_zone, &mut notes)?, basis)
            }
        };
        if let Some(column) = time.of_day {
            seconds
                .iter_mut()
                .zip(stamped(page, column, None, &mut notes)?)
                .for_each(|(date, own)| *date += own.rem_euclid(DAY));
        }
        if basis == Basis::Undated && time.first.is_some() {
            through_midnight(&mut seconds);
        }
        if basis == Basis::Local {
            let interleaved = repeated_hour::drop_if_interleaved(&mut seconds);
            notes.extend((interleaved > 0).then(|| say::hour_is_interleaved(interleaved)));
        }
        if basis == Basis::Local && options.time_zone.is_none() && repeated_hour::unfold(&mut seconds) {
            notes.push(say::hour_is_repeated());
            basis = Basis::Unfolded;
        }
        if let Some(zone) = options.time_zone.filter(|_| basis == Basis::Local) {
            let mut before = f64::NAN;
            for own in &mut seconds {
                *own = zone.utc(*own, before);
                before = if own.is_nan() { before } else { *own };
            }
            basis = Basis::Utc;
        }
        Ok(Self::of(seconds, basis, notes))
    }
}
