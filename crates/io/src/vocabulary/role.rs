//! What a header says that its column holds.

use valvefit_characterization::{Class, Curve, Factor};

use super::{Label, Word, Words};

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

impl Label {
    /// Whether it speaks of the opening, in whatever measure.
    pub fn is_of_opening(&self) -> bool {
        self.has(Word::Opening | Word::Travel)
    }

    /// Whether it counts travel towards the closed valve, as `% closed` and `angle from open` do, and `turns from closed` does not.
    pub fn is_of_closing(&self) -> bool {
        let after_from = self.words.iter().skip_while(|word| !super::dictionary::whole(word).has(Word::From)).skip(1);
        let is_from_open = after_from.take(2).any(|word| super::dictionary::whole(word).has(Word::FullyOpen));
        let is_towards_closed = self.has(Word::Closed) && !self.has(Word::From) && !self.lower.contains('=');
        let is_of_travel = self.opening_unit().is_some() || self.has(Word::Travel);
        is_of_travel && (is_towards_closed || is_from_open)
    }

    /// The role, and its rank. Among columns of one role, the higher rank wins.
    pub fn role(&self) -> Option<(Role, u8)> {
        if self.words.is_empty() {
            return (self.lower == "#").then_some((Role::Serial, 1));
        }
        let only_says_unit = self.has(Word::Unit) && self.words.len() <= 2 && !self.lower.contains(['(', '[']);
        if only_says_unit {
            return Some((if self.is_of_opening() { Role::OpeningUnit } else { Role::Quantity }, 1));
        }
        if (self.has(Word::Whole) && self.has(Word::Stroke)) || self.has(Word::FullTravel) {
            return Some((Role::FullTravel, 1));
        }
        self.role_alone().or_else(|| self.role_of_a_word())
    }

    /// Symbols and loose words mean something only when they stand alone.
    fn role_alone(&self) -> Option<(Role, u8)> {
        let roles: [(Words, Role, u8); 7] = [
            (Word::UncertaintySymbol.into(), Role::Uncertainty, 1),
            (Word::OpeningSymbol.into(), Role::Opening, 2),
            (Word::ValueSymbol.into(), Role::Value, 2),
            (Word::Serial.into(), Role::Serial, 1),
            (Word::Flow | Word::Pressure, Role::Incidental, 1),
            (Word::Unit | Word::Quantity, Role::Quantity, 1),
            (Word::Inch.into(), Role::Size, 1),
        ];
        // A lone `P` may as well be a valve's name.
        roles.into_iter().find(|row| self.is(row.0) && self.lower != "p").map(|row| (row.1, row.2))
    }

    fn role_of_a_word(&self) -> Option<(Role, u8)> {
        let has_plain = |kind: Word| {
            self.words
                .iter()
                .map(|word| super::dictionary::whole(word))
                .any(|own| own.has(kind) && !own.has(Word::Rated))
        };
        let is_relative_value = self.has(Word::Relative) && !self.is_of_opening();
        Some(match () {
            _ if self.has(Word::Uncertainty) => (Role::Uncertainty, 1),
            _ if self.has(Word::Fl) => (Role::Factor(Factor::Fl), 1),
            _ if self.has(Word::Xt) => (Role::Factor(Factor::Xt), 1),
            _ if self.has(Word::Fd) => (Role::Factor(Factor::Fd), 1),
            _ if has_plain(Word::Kv) => (Role::Value, 6),
            _ if has_plain(Word::Cv) => (Role::Value, 5),
            _ if self.has(Word::Zeta) => (Role::Value, 3),
            _ if self.has(Word::Rated) => (Role::Value, 1),
            _ if self.has(Word::Opening) => (Role::Opening, 4),
            _ if self.has(Word::Travel) || self.is_of_closing() => (Role::Opening, 3),
            _ if self.has(Word::Coefficient | Word::ShareSymbol) || is_relative_value => (Role::Value, 4),
            _ if self.has(Word::Size | Word::Dn) || self.words.iter().any(|word| word == "nps") => (Role::Size, 1),
            _ if self.has(Word::Signal) && self.opening_unit().is_some() => (Role::Opening, 1),
            _ if self.has(Word::Remark | Word::Condition | Word::Time | Word::Temperature | Word::Signal) => {
                (Role::Incidental, 1)
            }
            // Such words describe a valve without naming it, as in `valve type`.
            _ if self.has(Word::Kind | Word::Characteristic | Word::Maker | Word::Series) => return None,
            _ if self.has(Word::Name | Word::Valve) => (Role::Name, 3),
            _ if self.has(Word::Model | Word::Tag) => (Role::Name, 2),
            _ if self.has(Word::Id) => (Role::Name, 1),
            _ => return None,
        })
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.role().is_some_and(|own| own.0 == role)
    }

    /// Whether it is a column's name, as `Valve` is and `Valve 1`, `DN50` or `Cv` is not.
    pub fn is_heading(&self) -> bool {
        let heads = match self.role().map(|role| role.0) {
            Some(Role::Value | Role::Factor(_)) => false,
            Some(Role::Name) => {
                let is_compound = !self.text.is_ascii() && self.has(Word::Model | Word::Tag);
                is_compound || self.is(Word::Valve | Word::Model | Word::Tag) || self.has(Word::Name)
            }
            Some(_) => true,
            None => self.has(Word::Type),
        };
        heads && !self.text.contains(|letter: char| letter.is_ascii_digit())
    }

    /// Whether it names something that is measured on a bench or in a plant.
    pub fn is_of_a_measurement(&self) -> bool {
        let is_a_pressure = self.has(Word::Pressure) && self.words.iter().any(|word| word.len() > 1);
        is_a_pressure || self.has(Word::Flow | Word::Drop | Word::Temperature) && self.words != ["q"]
    }
}

/// Whether a text names a quantity such as torque or weight, and so no valve: `Max. torque (Nm)`, `DN50 weight` or
/// `kJ/kg`, but not `High-torque ball valve`.
pub(crate) fn names_another_quantity(text: &str) -> bool {
    let could_be_one = |word: &str| word.len() > 1 && super::dictionary::could_say(word, Word::OtherQuantity);
    if !text.split(|letter: char| !letter.is_alphabetic()).any(could_be_one) {
        return false;
    }
    let mut text = text.to_owned();
    if let Ok(Some(found)) = valvefit_base::NominalSize::find_in(&text) {
        text.replace_range(found.span, " ");
    }
    let (name, unit) = text.split_once(['(', '[', '/', ',']).unwrap_or((&text, ""));
    let (whole, last_word) = (Label::new(&text), name.split_whitespace().last().unwrap_or_default());
    let is_so_named = Label::new(last_word).is(Word::OtherQuantity) || Label::new(name).words.len() == 1;
    let starts_as_a_title =
        (whole.is_of_opening() || whole.has(Word::Caption)) && name.split_whitespace().next().is_some_and(could_be_one);
    let is_in_such_a_unit = Label::new(unit).has(Word::OtherQuantity);
    (is_so_named || starts_as_a_title || is_in_such_a_unit) && !whole.has(Word::Kv | Word::Cv | Word::Zeta)
}

/// The class that a table's own column states for a valve, such as `declared` or `flow characteristic`.
pub fn declared_class(curve: &Curve) -> Option<Class> {
    let stated = curve.attributes().iter().find(|(key, _)| Label::new(key).has(Word::Characteristic))?;
    let label = Label::new(stated.1);
    let classes = [
        (Word::EqualPercentage, Class::EqualPercentage),
        (Word::QuickOpening, Class::QuickOpening),
        (Word::Linear, Class::Linear),
    ];
    classes.into_iter().find(|(word, _)| label.has(*word) && !label.has(Word::Modified)).map(|(_, class)| class)
}
