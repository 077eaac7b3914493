//! The vocabulary of headers, in English, German and Chinese.

use unicode_normalization::UnicodeNormalization;
use valvefit_characterization::{Class, Curve, Factor, OpeningUnit, Short};
use valvefit_hydraulics::{Dimension, Length, Unit};

use crate::ValueKind;
use crate::number::parse;

/// What a column of a valve table holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Name,
    Size,
    Opening,
    Value,
    OpeningUnit,
    /// The unit of the values, or which quantity a row holds.
    Quantity,
    Factor(Factor),
    Uncertainty,
    FullTravel,
    /// A running number.
    Serial,
    /// Remarks and test conditions, which never tell two valves apart.
    Incidental,
}

pub(crate) const OPENING_WORDS: &str =
    "opening openings open position pos stellung ventilstellung öffnung oeffnung öffnungsgrad öffnungswinkel 开度 阀位";
const TRAVEL_WORDS: &str = "travel stroke lift hub ventilhub angle rotation winkel drehwinkel stellwinkel turns turn umdrehungen handwheel \
                            setting settings preset presetting einstellung voreinstellung degrees deg 行程 角度 转角 圈数 档位 设定";

/// The first row that matches gives the role. Among columns of one role, the higher rank wins.
const ROLES: [(&str, Role, u8); 17] = [
    ("uncertainty unsicherheit 不确定度", Role::Uncertainty, 1),
    ("fl", Role::Factor(Factor::Fl), 1),
    ("xt", Role::Factor(Factor::Xt), 1),
    ("fd", Role::Factor(Factor::Fd), 1),
    ("kv kvwert kvwerte", Role::Value, 6),
    ("cv cvwert", Role::Value, 5),
    ("zeta ζ ξ widerstandsbeiwert 阻力系数 流阻系数", Role::Value, 3),
    ("kvs cvs", Role::Value, 1),
    (OPENING_WORDS, Role::Opening, 3),
    (TRAVEL_WORDS, Role::Opening, 2),
    (
        "coefficient coeff coef durchflusskoeffizient durchflusskennwert phi φ relative 流量系数 相对流量",
        Role::Value,
        4,
    ),
    ("dn size nps diameter nennweite größe groesse 口径 通径 规格 尺寸 直径", Role::Size, 1),
    (
        "remark remarks note notes comment comments bemerkung date datum time timestamp zeit run repeat trial reading sample replicate \
         temperature temp temperatur dp δp druck area voltage volt rate durchfluss 备注 日期 时间 温度 压差 压力 流量 面积 电压",
        Role::Incidental,
        1,
    ),
    ("type typ class rating style series trim characteristic declared maker manufacturer file 类型", Role::Name, 0),
    ("name valve ventil bezeichnung armatur 名称 阀门", Role::Name, 3),
    ("model modell tag product produkt artikel curve 型号 位号", Role::Name, 2),
    ("id", Role::Name, 1),
];

/// Headers that mean something only when they stand alone.
const WHOLE_LABELS: [(&str, Role, u8); 5] = [
    ("x h percent", Role::Opening, 1),
    ("y value values wert k", Role::Value, 2),
    ("no nr index row item unnamed 序号", Role::Serial, 1),
    ("flow pressure q", Role::Incidental, 1),
    ("unit units einheit quantity parameter 单位", Role::Quantity, 1),
];

/// A header or a title, broken into lower-case words.
#[derive(Debug, Clone, Default)]
pub(crate) struct Label {
    pub text: String,
    lower: String,
    words: Vec<String>,
}

fn is_han(letter: char) -> bool {
    ('\u{3400}'..='\u{9fff}').contains(&letter)
}

impl Label {
    pub fn new(text: &str) -> Self {
        let plain: String = if text.is_ascii() { text.to_owned() } else { text.replace('º', "°").nfkc().collect() };
        let letters: Vec<char> = plain.chars().take(300).collect();
        let mut words = Vec::<String>::new();
        let mut open = false;
        for (i, &letter) in letters.iter().enumerate() {
            let before = if i > 0 { letters[i - 1] } else { ' ' };
            let after = letters.get(i + 1).copied().unwrap_or(' ');
            let inner_mark = matches!(letter, '.' | ',') && before.is_ascii_digit() && after.is_ascii_digit();
            let digit = |letter: char| letter.is_ascii_digit() || matches!(letter, '.' | ',');
            // `valveSize` is two words, but `xT` and `kPa` are one.
            let hump =
                letter.is_uppercase() && before.is_lowercase() && words.last().is_some_and(|word| word.len() > 1);
            let continues = open && digit(letter) == digit(before) && is_han(letter) == is_han(before) && !hump;
            open = letter.is_alphanumeric() || inner_mark;
            match words.last_mut() {
                Some(word) if open && continues => word.extend(letter.to_lowercase()),
                _ if open || matches!(letter, '%' | '°') => words.push(letter.to_lowercase().collect()),
                _ => {}
            }
        }
        Self { text: text.to_owned(), lower: plain.to_lowercase(), words }
    }

    /// Whether it has one of these space-separated words. Chinese words are found inside longer ones.
    pub fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| word_in(word, list))
    }

    /// Whether its first word is one of these and nothing but a unit follows.
    pub fn is(&self, list: &str) -> bool {
        let bare =
            self.lower.split(['(', '[', '/', ':']).next().unwrap_or_default().trim().trim_end_matches(['.', '%', ' ']);
        list.split(' ').any(|word| word == bare)
    }

    pub fn role(&self) -> Option<(Role, u8)> {
        if self.words.is_empty() {
            return (self.lower == "#").then_some((Role::Serial, 1));
        }
        let of_opening = self.has(OPENING_WORDS) || self.has(TRAVEL_WORDS);
        if self.has("unit units einheit 单位") && self.words.len() <= 2 && !self.lower.contains(['(', '[']) {
            return Some((if of_opening { Role::OpeningUnit } else { Role::Quantity }, 1));
        }
        if (self.has("full rated max total") && self.has("travel stroke turns lift")) || self.has("nennhub 额定行程")
        {
            return Some((Role::FullTravel, 1));
        }
        if self.is("sigma σ sd u") {
            return Some((Role::Uncertainty, 1));
        }
        let whole = WHOLE_LABELS.iter().find(|row| self.is(row.0));
        // Rank 0 marks words that describe a valve without naming it, as in `valve type`.
        whole.or_else(|| ROLES.iter().find(|row| self.has(row.0))).filter(|row| row.2 > 0).map(|row| (row.1, row.2))
    }

    pub fn opening_unit(&self) -> Option<OpeningUnit> {
        let units = || self.words.iter().filter_map(|word| opening_unit_word(word));
        units()
            .find(|&unit| unit != OpeningUnit::Setting)
            .or(units().next())
            .or(self.lower.contains("0-1)").then_some(OpeningUnit::Fraction))
    }

    /// The unit that a title gives to the openings, as in `Kv at opening (%)`.
    pub fn mentioned_opening_unit(&self) -> Option<OpeningUnit> {
        self.opening_unit().filter(|_| self.has(OPENING_WORDS) || self.has(TRAVEL_WORDS))
    }

    /// The kinds of value that it names.
    pub fn value_kinds(&self) -> impl Iterator<Item = ValueKind> {
        let share = self.lower.replace(' ', "");
        let relative = [
            "kv/kv", "cv/cv", "kv(%", "cv(%", "kv[%", "cv[%", "kv%", "cv%", "%ofkv", "%ofcv", "%kv", "%cv", "%ofmax",
            "%ofrated",
        ];
        let relative =
            relative.iter().any(|form| share.contains(form) && !share.contains("kv/cv") && !share.contains("cv/kv"))
                || (self.has("relative rel relativer 相对") && !self.has(OPENING_WORDS) && !self.has(TRAVEL_WORDS));
        let imperial = self.has("uk imp imperial");
        let kinds = self
            .words
            .iter()
            .filter_map(|word| value_kind_word(word))
            .filter(move |&kind| !relative && kind != ValueKind::Relative);
        let kinds = kinds.map(move |kind| if kind == ValueKind::Cv && imperial { ValueKind::CvUk } else { kind });
        kinds.chain((relative || self.has("phi φ")).then_some(ValueKind::Relative))
    }

    /// The opening that heads a column, such as `10%`, `Kv at 2.5 turns` or `cv_30`.
    pub fn as_opening(&self) -> Option<f64> {
        const FILLERS: &str = "at bei of kv cv wert 时";
        if let Some(number) = parse(&self.text).filter(|number| number.unit.is_empty()) {
            return Some(number.value);
        }
        let known = |word: &&String| {
            opening_unit_word(word).is_some()
                || [FILLERS, OPENING_WORDS, TRAVEL_WORDS].iter().any(|list| word_in(word, list))
        };
        let mut others = self.words.iter().filter(|word| !known(word));
        others.next().and_then(|word| parse(word)).filter(|_| others.next().is_none()).map(|number| number.value)
    }

    /// What may be a unit: the text in brackets, or else the last words.
    fn unit_texts(&self) -> impl Iterator<Item = &str> {
        let inside =
            self.lower.split(['(', '[']).skip(1).map(|part| part.split([')', ']', ',']).next().unwrap_or(part));
        let starts = self
            .lower
            .char_indices()
            .filter(|&(_, letter)| " _/,([".contains(letter) || is_han(letter))
            .map(|(at, letter)| at + letter.len_utf8());
        let tails = std::iter::once(0).chain(starts).map(|at| self.lower[at..].trim_end_matches(']'));
        tails.chain(inside).filter(|text| !text.is_empty())
    }

    pub fn unit<T>(&self, named: impl Fn(&str) -> Option<T>) -> Option<T> {
        self.unit_texts().find_map(named)
    }

    /// The size that it names, such as `DN 15`, `50 mm`, `NPS 2` or `1-1/2"`, in mm.
    pub fn size(&self, column: Option<&Self>) -> Option<f64> {
        let number = |word: &String| word.replace(',', ".").parse::<f64>().ok();
        if let Some(at) = self.words.iter().position(|word| word == "dn") {
            return self.words.get(at + 1).and_then(number);
        }
        let says = |list| self.has(list) || column.is_some_and(|column| column.has(list));
        // `in` is the inch at the end or after a number, but not in `Größe in mm`.
        let in_inches = |label: &Self| {
            let after_number = label.words.windows(2).any(|pair| number(&pair[0]).is_some() && pair[1] == "in");
            after_number || label.words.last().is_some_and(|last| last == "in") || label.has("nps inch inches zoll")
        };
        if self.lower.contains(['"', '″', '′']) || in_inches(self) || column.is_some_and(in_inches) {
            let parts: Vec<f64> = self
                .lower
                .split(|letter: char| !letter.is_ascii_digit())
                .filter_map(|part| part.parse().ok())
                .collect();
            let inches = match parts[..] {
                [whole, top, bottom] => whole + top / bottom,
                [top, bottom] if self.lower.contains(['/', '⁄']) => top / bottom,
                _ => self.words.iter().find_map(number)?,
            };
            let usual = [
                (0.25, 8.0),
                (0.375, 10.0),
                (0.5, 15.0),
                (0.75, 20.0),
                (1.25, 32.0),
                (1.5, 40.0),
                (2.5, 65.0),
                (3.0, 80.0),
            ];
            return Some(usual.iter().find(|size| size.0 == inches).map_or(25.0 * inches, |size| size.1));
        }
        self.words.first().and_then(number).filter(|_| says("dn mm nennweite 口径 通径"))
    }

    /// [`Label::size`] as a length.
    pub fn bore(&self, column: Option<&Self>) -> Option<Length> {
        self.size(column).filter(|size| size.is_finite() && *size > 0.0).map(|size| Length::from_metres(size / 1e3))
    }

    /// The m³/h in one of the flow unit that it names, as in `Kv (l/min)`.
    pub fn flow_scale(&self) -> Option<f64> {
        self.unit(|text| Unit::named(text, Dimension::Flow)).map(|unit| Short(3600.0 * unit.to_si(1.0)).rounded(15))
    }
}

/// The class that a table's own column states for a valve, such as `declared` or `flow characteristic`.
pub fn declared_class(curve: &Curve) -> Option<Class> {
    let states = |key: &str| Label::new(key).has("declared characteristic character kennlinie 特性");
    let label = Label::new(curve.attributes().iter().find(|(key, _)| states(key))?.1);
    let classes = [
        ("modified modifiziert 修正 近似", Class::Other),
        ("equal eq eqp gleichprozentig 等百分比", Class::EqualPercentage),
        ("quick 快开", Class::QuickOpening),
        ("linear lin 线性 直线", Class::Linear),
    ];
    classes
        .into_iter()
        .find(|(words, _)| label.has(words))
        .map(|(_, class)| class)
        .filter(|&class| class != Class::Other)
}

fn word_in(word: &str, list: &str) -> bool {
    if word.starts_with(is_han) {
        list.split(' ').any(|known| known.starts_with(is_han) && word.contains(known))
    } else {
        list.split(' ').any(|known| known == word)
    }
}

/// The unit that a lower-case word stands for.
pub(crate) fn opening_unit_word(word: &str) -> Option<OpeningUnit> {
    Some(match word {
        "%" | "percent" | "pct" | "percentage" | "prozent" | "百分比" => OpeningUnit::Percent,
        "°" | "º" | "deg" | "degree" | "degrees" | "grad" | "度" | "角度" | "转角" => OpeningUnit::Degrees,
        "turn" | "turns" | "rev" | "umdrehungen" | "umdr" | "圈" | "圈数" => OpeningUnit::Turns,
        "mm" | "毫米" => OpeningUnit::Millimetres,
        "fraction" => OpeningUnit::Fraction,
        "setting" | "settings" | "preset" | "presetting" | "einstellung" | "voreinstellung" | "档位" => {
            OpeningUnit::Setting
        }
        _ => return None,
    })
}

/// The kind of value that a lower-case word stands for.
pub(crate) fn value_kind_word(word: &str) -> Option<ValueKind> {
    Some(match word {
        "kv" | "kvs" | "kvwert" | "kvwerte" => ValueKind::Kv,
        "cv" | "cvs" | "cvwert" => ValueKind::Cv,
        "cv-uk" => ValueKind::CvUk,
        "relative" | "%" => ValueKind::Relative,
        _ if word_in(word, "zeta ζ ξ widerstandsbeiwert 阻力系数 流阻系数") => ValueKind::Zeta,
        _ => return None,
    })
}
