//! Settings that several commands share.

mod bench;
mod chart;
mod choice;
mod duty;
mod filter;
mod fluid;
mod installation;
mod output;
mod reading;
mod valves;

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use valvefit_characterization::UnknownKeyword;
use valvefit_fitting::MAX_DEGREE;
use valvefit_hydraulics::Share;

pub use bench::{BenchSettings, RigSettings};
pub use chart::ChartSettings;
pub use choice::CaseSettings;
pub(crate) use choice::{installed, question_size};
pub use duty::DutySettings;
pub use filter::FilterSettings;
pub use fluid::FluidSettings;
pub use installation::InstallationSettings;
pub use output::{CsvSettings, DocumentSettings};
pub use reading::{ColumnSettings, FileSettings, IdentitySettings, TableSettings};
pub use valves::{FitSettings, ValveSettings};

/// An option whose word `auto` stands for `None`. Under this name, clap leaves that to the option's own parser.
pub(crate) type OrAuto<T> = Option<T>;

pub(crate) fn degree(text: &str) -> Result<OrAuto<usize>, String> {
    match text.parse() {
        Ok(degree) if degree <= MAX_DEGREE => Ok(Some(degree)),
        Ok(degree) => Err(format!("degree {degree} is above the limit of {MAX_DEGREE}")),
        Err(_) if text == "auto" => Ok(None),
        Err(_) => Err("give a whole number or auto".to_owned()),
    }
}

/// `maker=Acme`
pub(crate) fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned())).ok_or("write it like maker=Acme")
}

/// A parser that lists an enum's words in the help and in completions.
pub(crate) fn keyword<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = UnknownKeyword> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|word| word.parse::<T>())
}

/// `70%..90%`
pub(crate) fn share_range(text: &str) -> Result<(Share, Share), String> {
    let (low, high) = text.split_once("..").ok_or("write it like 70%..90%")?;
    let low = if high.ends_with('%') && !low.ends_with('%') { format!("{low}%") } else { low.to_owned() };
    match [low.parse::<Share>(), high.parse()] {
        [Ok(low), Ok(high)] if low < high => Ok((low, high)),
        [Err(error), _] | [_, Err(error)] => Err(error.to_string()),
        _ => Err("the lower end comes first".to_owned()),
    }
}

/// Whether an option is given, and a row of a list has had something else used.
fn is_overruled<T: PartialEq>(given: Option<T>, used: Option<T>) -> bool {
    given.is_some() && given != used
}

fn those_overruled<const N: usize>(options: [(&'static str, bool); N]) -> impl Iterator<Item = &'static str> {
    options.into_iter().filter_map(|(option, is_overruled)| is_overruled.then_some(option))
}
