//! The factors that stand in where a valve's own are not known.
//!
//! Rotary valves have those of the NPS 6 rows in table 5.10.2 of Emerson's Control Valve Handbook (5th edition).
//! The others are typical values of IEC 60534-2-1. Both were taken from public transcriptions.

use valvefit_characterization::{Curve, keywords};

/// Something of each of a valve's three factors.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Factors<T> {
    pub fl: T,
    pub xt: T,
    pub fd: T,
}

impl<T> Factors<T> {
    /// Each factor combined with the same one of `other`.
    pub fn with<U, V>(self, other: Factors<U>, combine: impl Fn(T, U) -> V) -> Factors<V> {
        Factors { fl: combine(self.fl, other.fl), xt: combine(self.xt, other.xt), fd: combine(self.fd, other.fd) }
    }
}

keywords! {
    /// The body style of a valve.
    Style {
        /// Single-seated, with the flow to open.
        Globe = "globe",
        /// The same in an angle body.
        Angle = "angle",
        /// A disc.
        Butterfly = "butterfly",
        /// A segmented or V-notch ball.
        Ball = "ball",
        /// An eccentric rotary plug.
        RotaryPlug = "rotary-plug",
    }
}

/// The first that a text has decides.
const WORDS: [(Style, &str); 5] = [
    (Style::Butterfly, "butterfly klappe papillon mariposa farfalla borboleta дисков 蝶阀 バタフライ 버터플라이"),
    (Style::Globe, "globe globo 单座 截止阀 グローブ 글로브"),
    (Style::Ball, "ball kugel bola sfera esfera sphérique шаров 球阀 ボール 볼밸브"),
    (Style::RotaryPlug, "eccentric rotary-plug drehkegel 偏心旋转"),
    (Style::Angle, "angle eckventil 角阀"),
];
const KEYS: [&str; 9] = ["typ", "style", "kind", "body", "bauart", "tipo", "тип", "类型", "種類"];

/// The share of a quarter turn at which the first set of factors holds. Below it they only grow, so it errs on the safe side.
const SIXTY_DEGREES: f64 = 2.0 / 3.0;

impl Style {
    /// The style that a text such as `Globe, single seat` names.
    pub fn named_in(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        let has = |word: &str| match word {
            // These are also inside other words.
            "ball" | "bola" | "angle" => text.split(|letter: char| !letter.is_alphabetic()).any(|part| part == word),
            _ => text.contains(word),
        };
        WORDS.iter().find(|(_, words)| words.split(' ').any(has)).map(|(style, _)| *style)
    }

    /// What a table's column of types says, or else the valve's name.
    pub fn of(curve: &Curve) -> Option<Self> {
        let is_a_type = |(key, _): &(&str, &str)| KEYS.iter().any(|word| key.to_lowercase().contains(word));
        curve
            .attributes()
            .iter()
            .filter(is_a_type)
            .find_map(|(_, text)| Self::named_in(text))
            .or_else(|| Self::named_in(curve.name()))
            .or_else(|| Self::named_in(curve.identity().series()?))
    }

    /// FL, xT and Fd at this share of the travel.
    pub(crate) fn factors(self, travel: f64) -> Factors<f64> {
        let (part_open, open) = match self {
            Self::Globe => return Factors { fl: 0.9, xt: 0.7, fd: 0.46 },
            Self::Angle => return Factors { fl: 0.9, xt: 0.72, fd: 0.46 },
            Self::RotaryPlug => return Factors { fl: 0.85, xt: 0.6, fd: 0.42 },
            Self::Butterfly => (Factors { fl: 0.66, xt: 0.33, fd: 0.49 }, Factors { fl: 0.55, xt: 0.2, fd: 0.7 }),
            Self::Ball => (Factors { fl: 0.8, xt: 0.52, fd: 0.91 }, Factors { fl: 0.58, xt: 0.2, fd: 0.99 }),
        };
        let share = ((travel - SIXTY_DEGREES) / (1.0 - SIXTY_DEGREES)).clamp(0.0, 1.0);
        part_open.with(open, |from, to| from + share * (to - from))
    }

    /// Whether its factors change as it opens.
    pub(crate) fn is_quarter_turn(self) -> bool {
        matches!(self, Self::Butterfly | Self::Ball)
    }
}
