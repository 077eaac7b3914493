//! What the header of a log's column says of its signal: in words, by its unit, or by the letters of an instrument's tag.

use valvefit_characterization::OpeningUnit;
use valvefit_hydraulics::{Flow, Pressure, Temperature};

use super::{Label, Word};

/// The first letters of tags, after ISA 5.1.
const POSITIONS: &str = "zt zi zit";
const VALVES: &str = "fv fcv pv pcv tv tcv lv lcv hv hcv cv";
const FLOWS: &str = "ft fi fit fe fr";
const DROPS: &str = "pdt pdi pdit dpt dpi dpit";
const PRESSURES: &str = "pt pi pit";
const TEMPERATURES: &str = "tt ti tit te";
const LEVELS: &str = "lt li lit lc lic";
const FLOW_CONTROLLERS: &str = "fc fic frc";
const OTHER_CONTROLLERS: &str = "pc pic tc tic lc lic hic";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Signal {
    Opening,
    Flow,
    Drop,
    Inlet,
    Outlet,
    Temperature,
}

impl Signal {
    pub const ALL: [Self; 6] = [Self::Opening, Self::Flow, Self::Drop, Self::Inlet, Self::Outlet, Self::Temperature];

    pub fn name(self) -> &'static str {
        ["opening", "flow", "pressure drop", "inlet pressure", "outlet pressure", "temperature"][self as usize]
    }

    /// The option that names its column.
    pub fn option(self) -> String {
        format!("{}-column", ["opening", "flow", "dp", "p1", "p2", "temperature"][self as usize])
    }
}

/// How well a header fits a signal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// It could be, but only the user can say.
    Possible,
    Likely,
    Named,
}

impl Label {
    fn is_tagged(&self, letters: &str) -> bool {
        let is_a_tag = |pair: &[String]| {
            pair[1].starts_with(|letter: char| letter.is_ascii_digit()) && letters.split(' ').any(|own| own == pair[0])
        };
        self.words.windows(2).any(is_a_tag)
    }

    /// The unit of a quantity of this type that it names.
    pub fn unit_of<T: std::str::FromStr>(&self) -> Option<String> {
        let unit = self.unit(|unit| format!("1 {unit}").parse::<T>().is_ok().then(|| unit.to_owned()))?;
        Some(unit.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).map_or(unit.clone(), str::to_owned))
    }

    /// Whether it is of a mode, a unit or a statistic, and so of no signal.
    fn is_about_a_signal(&self) -> bool {
        let without_minutes = Self::new(&self.lower.replace("/min", ""));
        let is_a_scale = self.lower.contains("0=") && self.lower.contains("100");
        (self.lower.contains('=') && !is_a_scale)
            || without_minutes.has(Word::Least | Word::Greatest | Word::Statistic | Word::Quality)
    }

    /// Whether a word such as `delta` stands before that of something other than a pressure, as in `DeltaTSp`.
    fn is_another_difference(&self) -> bool {
        let is_general = |word: &String| ["delta", "diff", "difference", "differential"].contains(&word.as_str());
        let is_of_another = |pair: &[String]| {
            is_general(&pair[0]) && pair[1].starts_with(|letter: char| letter.is_alphabetic() && letter != 'p')
        };
        !self.has(Word::Pressure) && self.words.windows(2).any(is_of_another)
    }

    pub fn fit(&self, signal: Signal) -> Option<Fit> {
        let (is_flow, is_pressure) = (self.unit_of::<Flow>().is_some(), self.unit_of::<Pressure>().is_some());
        let is_temperature =
            self.has(Word::Temperature) || self.is_tagged(TEMPERATURES) || self.unit_of::<Temperature>().is_some();
        let is_other =
            is_temperature || self.is_tagged(LEVELS) || self.has(Word::TemperatureChange | Word::Setpoint | Word::Pump);
        let is_drop = (self.has(Word::Drop) && (is_pressure || !self.is_another_difference())) || self.is_tagged(DROPS);
        let is_a_pressure =
            !is_other && !is_drop && (is_pressure || self.has(Word::Pressure) || self.is_tagged(PRESSURES));
        let is_output =
            self.has(Word::ControllerOutput) && (self.is_tagged(FLOW_CONTROLLERS) || self.is_tagged(OTHER_CONTROLLERS));
        let [named, likely, possible] = match signal {
            _ if self.is_about_a_signal() => return None,
            Signal::Opening if is_flow || is_pressure || is_temperature || self.has(Word::Pump) => return None,
            Signal::Opening => {
                let is_position = self.is_of_opening() || self.is_of_closing() || self.is_tagged(POSITIONS);
                let has_its_unit = self.opening_unit().is_some_and(|unit| unit != OpeningUnit::Setting);
                let is_command = is_output
                    || (has_its_unit && self.has(Word::Valve | Word::ControllerOutput))
                    || (self.has(Word::Signal) && !self.has(Word::Flow))
                    || (self.is_tagged(VALVES) && !self.has(Word::Flow | Word::Pressure | Word::Drop));
                [is_position && !self.has(Word::Setpoint | Word::Signal), is_position || is_command, has_its_unit]
            }
            Signal::Flow
                if is_other || is_pressure || is_output || self.has(Word::Kv | Word::Cv | Word::Coefficient) =>
            {
                return None;
            }
            Signal::Flow => {
                let is_its_symbol = self.words.first().is_some_and(|word| word.starts_with('q') && word.len() <= 2);
                let is_controlled =
                    self.is_tagged(FLOW_CONTROLLERS) && self.words.last().is_some_and(|word| word == "pv");
                let is_named = self.has(Word::Flow) || self.is_tagged(FLOWS);
                [
                    is_named && !self.is_of_opening(),
                    is_flow || is_its_symbol || is_controlled,
                    self.is_tagged(FLOW_CONTROLLERS),
                ]
            }
            Signal::Drop => [is_drop && !is_other && !is_flow && !self.has(Word::Pipe | Word::Circuit), false, false],
            Signal::Inlet => [is_a_pressure && self.has(Word::Upstream), false, is_a_pressure],
            Signal::Outlet => [is_a_pressure && self.has(Word::Downstream), false, is_a_pressure],
            Signal::Temperature => {
                [is_temperature && !self.has(Word::Ambient | Word::Setpoint | Word::TemperatureChange), false, false]
            }
        };
        [(named, Fit::Named), (likely, Fit::Likely), (possible, Fit::Possible)]
            .into_iter()
            .find(|own| own.0)
            .map(|own| own.1)
    }
}
