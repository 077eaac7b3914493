use std::fmt;

/// Displays the shortest text that reads back as exactly this number.
#[derive(Debug, Clone, Copy)]
pub struct Exact(pub f64);

/// Below this, whole numbers are exact and none has an exponent.
const LONGEST_WHOLE: u64 = 10_u64.pow(15);

impl Exact {
    /// Appends the text, faster than formatting does.
    #[inline]
    pub fn push_to(self, text: &mut String) {
        self.write(text).unwrap_or_default();
    }

    #[inline]
    fn write(self, out: &mut impl fmt::Write) -> fmt::Result {
        let whole = self.0 as i64;
        if whole as f64 == self.0 && whole.unsigned_abs() < LONGEST_WHOLE {
            return out.write_str(itoa::Buffer::new().format(whole));
        }
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format(self.0);
        if self.0.abs() < LONGEST_WHOLE as f64 {
            return out.write_str(digits);
        }
        out.write_str(&digits.strip_suffix(".0").unwrap_or(digits).replace('+', ""))
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(formatter)
    }
}

/// Displays a number for people: four significant digits, or as many as the format's precision
/// says. Digits before the point are never rounded away.
#[derive(Debug, Clone, Copy)]
pub struct Short(pub f64);

impl Short {
    /// The number that is displayed at this many digits.
    pub fn rounded(self, digits: usize) -> f64 {
        let is_short_already = (self.0 as i16) as f64 == self.0 && self.0.abs() < 1e4 && digits >= 4;
        if self.0 == 0.0 || !self.0.is_finite() || is_short_already {
            return self.0;
        }
        match digits as i32 - 1 - self.0.abs().log10().floor() as i32 {
            -6..=0 => self.0.round(),
            places @ 1..=22 => {
                let power = (0..places).fold(1.0, |power, _| 10.0 * power);
                (self.0 * power).round() / power
            }
            _ => format!("{:.*e}", digits.max(1) - 1, self.0).parse().unwrap_or(self.0),
        }
    }
}

impl fmt::Display for Short {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Exact(self.rounded(formatter.precision().unwrap_or(4))).fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::Exact;

    #[test]
    fn exact_text_is_short_and_reads_back() {
        for text in
            ["0", "-7", "0.1", "0.00001", "1e-6", "1.5e-300", "1000000000000000", "1e16", "-2.5e99", "inf", "NaN"]
        {
            assert_eq!(Exact(text.parse().unwrap()).to_string(), text);
        }
        assert_eq!(Exact(-0.0).to_string(), "0");
    }
}
