//! Dates and times as loggers and historians write them.

use chrono::NaiveDate;

pub(crate) const DAY: f64 = 86_400.0;
const HOUR: f64 = 3600.0;
const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// Abbreviations that stand for one offset only, in hours.
const ZONES: [(&str, f64); 15] = [
    ("z", 0.0),
    ("utc", 0.0),
    ("gmt", 0.0),
    ("cet", 1.0),
    ("cest", 2.0),
    ("mez", 1.0),
    ("mesz", 2.0),
    ("est", -5.0),
    ("edt", -4.0),
    ("cdt", -5.0),
    ("mst", -7.0),
    ("mdt", -6.0),
    ("pst", -8.0),
    ("pdt", -7.0),
    ("jst", 9.0),
];

/// A date, a time of day, or both.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Stamp {
    /// Days since 1970 if the day comes before the month, and if it comes after. Most dates have only one reading.
    pub days: Option<[Option<i32>; 2]>,
    /// Seconds since midnight.
    pub clock: Option<f64>,
    /// Seconds east of Greenwich.
    pub offset: Option<f64>,
    /// An abbreviation that does not give the offset, such as `CST`, which China and America both have.
    pub zone: Option<ZoneName>,
}

/// Two to five capitals, filled up with spaces.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ZoneName([u8; 5]);

impl ZoneName {
    pub fn new(text: &str) -> Option<Self> {
        let mut letters = [b' '; 5];
        letters.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        (text.len() >= 2 && text.bytes().all(|letter| letter.is_ascii_uppercase())).then_some(Self(letters))
    }
}

fn days(year: u32, month: u32, day: u32) -> Option<i32> {
    let year = if year < 100 { 2000 + year } else { year };
    Some(NaiveDate::from_ymd_opt(year.try_into().ok()?, month, day)?.to_epoch_days())
}

fn date(text: &str) -> Option<[Option<i32>; 2]> {
    let mut parts = text.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|part| !part.is_empty());
    let [first, second, third] = [parts.next()?, parts.next()?, parts.next()?];
    let number = |part: &str| part.parse::<u32>().ok();
    let named = |part: &str| {
        Some(
            1 + MONTHS.iter().position(|own| part.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(own)))?
                as u32,
        )
    };
    let both = match (number(first), number(second), number(third)?) {
        _ if parts.next().is_some() => return None,
        (Some(year), month, day) if first.len() == 4 => [days(year, month.or_else(|| named(second))?, day); 2],
        _ if !matches!(third.len(), 2 | 4) => return None,
        (Some(day), None, year) => [days(year, named(second)?, day); 2],
        (None, Some(day), year) => [days(year, named(first)?, day); 2],
        (Some(first), Some(second), year) => [days(year, second, first), days(year, first, second)],
        (None, None, _) => return None,
    };
    both.iter().any(Option::is_some).then_some(both)
}

/// `Z`, `CEST`, `+02:00` or `UTC-5`, in seconds.
pub(crate) fn offset(text: &str) -> Option<f64> {
    let (name, number) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let named = ZONES.iter().find(|zone| zone.0.eq_ignore_ascii_case(name.trim())).map(|zone| HOUR * zone.1);
    let Some(digits) = number.get(1..) else { return named };
    let digits = digits.split(' ').next().unwrap_or_default();
    let (hours, minutes) =
        digits.split_once(':').or(digits.split_at_checked(2).filter(|_| digits.len() == 4)).unwrap_or((digits, "0"));
    let size = HOUR * f64::from(hours.parse::<u8>().ok().filter(|&hours| hours <= 14)?)
        + 60.0 * f64::from(minutes.parse::<u8>().ok()?);
    (name.trim().is_empty() || named == Some(0.0)).then_some(if number.starts_with('-') { -size } else { size })
}

impl Stamp {
    pub fn parse(text: &str) -> Option<Self> {
        let Some(colon) = text.find(':') else { return Some(Self { days: Some(date(text)?), ..Self::default() }) };
        let before = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit());
        let own = &text[before.len()..];
        let (figures, after) =
            own.split_at(own.find(|letter| !matches!(letter, '0'..='9' | ':' | '.' | ',')).unwrap_or(own.len()));
        let mut parts = figures.splitn(3, ':');
        let (hours, minutes): (u32, u8) =
            (parts.next()?.parse().ok()?, parts.next()?.parse().ok().filter(|&own| own < 60)?);
        let seconds =
            parts.next().map_or(Some(0.0), |own| own.parse().or_else(|_| own.replace([',', ':'], ".").parse()).ok())?;
        let after = after.trim_start();
        let starts = |half: &str| after.get(..2).is_some_and(|start| start.eq_ignore_ascii_case(half));
        let says = |words: [&str; 3]| !before.is_ascii() && words.iter().any(|word| before.contains(word));
        let hours = match () {
            _ if starts("pm") || says(["下午", "午後", "오후"]) => hours % 12 + 12,
            _ if starts("am") || says(["上午", "午前", "오전"]) => hours % 12,
            _ => hours,
        };
        let zone = if starts("pm") || starts("am") { after[2..].trim_start() } else { after };
        let before = before.trim_end_matches(['T', ' ']);
        let (offset, zone) = match offset(zone) {
            None if !zone.is_empty() => (None, Some(ZoneName::new(zone)?)),
            offset => (offset, None),
        };
        Some(Self {
            days: if before.is_empty() { None } else { Some(date(before)?) },
            clock: Some(HOUR * f64::from(hours) + 60.0 * f64::from(minutes) + seconds),
            offset,
            zone,
        })
    }

    /// Since 1970 on its own clock, or in UTC if it has an offset. `order` picks one of [`Stamp::days`].
    pub fn seconds(&self, order: usize) -> Option<f64> {
        let days = self.days.map_or(Some(0), |both| both[order])?;
        Some(DAY * f64::from(days) + self.clock.unwrap_or(0.0) - self.offset.unwrap_or(0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::Stamp;

    #[test]
    fn one_moment_in_many_spellings() {
        // By `date -u -d 2026-01-25T14:05:09 +%s`.
        const MOMENT: f64 = 1_769_349_909.0;
        for text in [
            "2026-01-25T14:05:09Z",
            "2026-01-25 16:05:09+02:00",
            "2026-01-25 09:05:09.000 -0500",
            "2026-01-25 09:05:09 EST",
            "25.01.2026 14:05:09,0",
            "25-Jan-26 14:05:09",
            "Jan 25, 2026 2:05:09 PM",
            "1/25/2026 2:05:09 pm UTC",
            "2026/1/25 下午2:05:09",
            "2026年1月25日 14:05:09",
        ] {
            let stamp = Stamp::parse(text).unwrap();
            assert_eq!(stamp.seconds(0).or(stamp.seconds(1)), Some(MOMENT), "{text}");
        }
        for text in ["Bad", "12.5", "1:99", "2026-13-45 10:00", "In0: Mean", "10:00 somewhere", "1.2.3"] {
            assert_eq!(Stamp::parse(text), None, "{text}");
        }
    }
}
