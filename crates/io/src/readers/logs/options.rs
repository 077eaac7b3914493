use std::str::FromStr;

use chrono::{DateTime, TimeZone as _};

use chrono_tz::OffsetName;
use valvefit_base::say;

use crate::Error;
use crate::vocabulary::time::{ZoneName, offset};

/// What a log leaves unsaid, besides its [`ReadOptions`](crate::ReadOptions). A unit here outranks a header's.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct LogOptions {
    /// The valve's name. It makes all inputs one log.
    pub name: Option<String>,
    /// The column of times.
    pub time_column: Option<String>,
    /// The column of the fluid's temperature.
    pub temperature_column: Option<String>,
    /// Whether a temperature is stated for the whole log, so that only a column that is named above is read for it.
    pub has_temperature: bool,
    /// The zone of times that do not state theirs.
    pub time_zone: Option<TimeZone>,
    /// Such as `Nm3/h`.
    pub flow_unit: Option<String>,
    /// Of all the pressures, such as `barg`.
    pub pressure_unit: Option<String>,
    /// What each opening is multiplied by.
    pub opening_scale: Option<f64>,
    /// The same for the flows.
    pub flow_scale: Option<f64>,
    /// The same for the pressures.
    pub pressure_scale: Option<f64>,
}

/// A place's clock, such as `Europe/Paris`, or a fixed offset, such as `+02:00`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimeZone(Zone);

#[derive(Debug, Clone, Copy, PartialEq)]
enum Zone {
    Fixed(f64),
    Place(chrono_tz::Tz),
}

impl FromStr for TimeZone {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let zone = text.parse().ok().map(Zone::Place).or_else(|| offset(text).map(Zone::Fixed));
        zone.map(Self).ok_or_else(|| Error::unclear(say::unknown_time_zone()))
    }
}

impl TimeZone {
    /// A time of this zone in UTC. Of the hour that comes twice, it is the one nearer to the time before it.
    pub(super) fn utc(self, local: f64, before: f64) -> f64 {
        let [first, second] = self.readings(local).map(|(utc, _)| utc);
        if (second - before).abs() < (first - before).abs() { second } else { first }
    }

    /// The same where the time's own abbreviation tells which of the two it is.
    pub(super) fn utc_by_name(self, local: f64, name: ZoneName) -> f64 {
        let [(first, _), (second, its_name)] = self.readings(local);
        if its_name == Some(name) { second } else { first }
    }

    /// The earlier and the later time in UTC that a local time can be, each with the zone's abbreviation then.
    fn readings(self, local: f64) -> [(f64, Option<ZoneName>); 2] {
        const NONE: (f64, Option<ZoneName>) = (f64::NAN, None);
        let place = match self.0 {
            Zone::Fixed(offset) => return [(local - offset, None); 2],
            Zone::Place(place) => place,
        };
        let naive = DateTime::from_timestamp(local.floor() as i64, 0).filter(|_| local.is_finite());
        let Some(readings) = naive.map(|naive| place.from_local_datetime(&naive.naive_utc())) else { return [NONE; 2] };
        let reading = |time: DateTime<chrono_tz::Tz>| {
            (time.timestamp() as f64 + local - local.floor(), time.offset().abbreviation().and_then(ZoneName::new))
        };
        [readings.earliest(), readings.latest()].map(|time| time.map_or(NONE, reading))
    }
}
