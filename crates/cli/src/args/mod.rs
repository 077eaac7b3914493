//! Flags that several commands share.

mod bench;
mod duty;
mod reading;
mod valves;

use std::str::FromStr;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use valvefit_characterization::UnknownKeyword;
use valvefit_hydraulics::Share;

pub use bench::BenchArgs;
pub use duty::{DutyArgs, LiquidArgs};
pub use reading::{ColumnArgs, FileArgs, TableArgs};
pub use valves::{ValveArgs, ends_in, protect};

use crate::console::Format;

#[derive(Args)]
pub struct FormatArg {
    /// How to print the result
    #[arg(long, default_value = "table", value_parser = keyword::<Format>(Format::NAMES))]
    pub format: Format,
}

/// A parser that lists an enum's words in the help and in completions.
pub fn keyword<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = UnknownKeyword> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|word| word.parse::<T>())
}

/// `70%..90%`
pub fn share_range(text: &str) -> Result<(Share, Share), String> {
    let (low, high) = text.split_once("..").ok_or("write it like 70%..90%")?;
    let low = if high.ends_with('%') && !low.ends_with('%') { format!("{low}%") } else { low.to_owned() };
    match [low.parse::<Share>(), high.parse()] {
        [Ok(low), Ok(high)] if low < high => Ok((low, high)),
        [Err(error), _] | [_, Err(error)] => Err(error.to_string()),
        _ => Err("the lower end comes first".to_owned()),
    }
}
