use std::fmt;

/// Displays the shortest text that reads back as exactly this number.
#[derive(Debug, Clone, Copy)]
pub struct Exact(pub f64);

impl Exact {
    /// Appends the text, faster than formatting does.
    pub fn push_to(self, text: &mut String) {
        let mut buffer = ryu::Buffer::new();
        let digits = buffer.format(self.0 + 0.0);
        text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.push_to(&mut text);
        formatter.write_str(&text)
    }
}

/// Displays a number for people: four significant digits, or as many as the format's precision
/// says. Digits before the point are never rounded away.
#[derive(Debug, Clone, Copy)]
pub struct Short(pub f64);

impl Short {
    /// The number that is displayed at this many digits.
    pub fn rounded(self, digits: usize) -> f64 {
        if self.0 == 0.0 || !self.0.is_finite() {
            return self.0;
        }
        match digits as i32 - 1 - self.0.abs().log10().floor() as i32 {
            -6..=0 => self.0.round(),
            places @ 1..=22 => {
                let power = 10_f64.powi(places);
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
