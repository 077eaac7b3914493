//! The types that this crate takes from valvefit-base keep their paths here, and all that a released program could use.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use serde::Serialize;
use serde::de::DeserializeOwned;
use valvefit_characterization::{Exact, OpeningUnit, Short, UnknownKeyword, Warning};

fn plain<T: Debug + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>(value: T) -> T {
    value
}

fn saved<T: Eq + Serialize + DeserializeOwned>(value: T) -> T {
    value
}

fn shown<T: Copy + Display>(value: T) -> String {
    value.to_string()
}

fn key<T: Hash>(value: T) -> T {
    value
}

#[test]
fn a_warning_is_made_of_a_code_and_a_sentence() {
    let warning = saved(plain(Warning::new("assumed-size", "no size; give --dn"))).about("A");
    assert_eq!((warning.code(), warning.message()), ("assumed-size", "A: no size; give --dn"));
    assert_eq!((warning.for_a_reader(), warning.is_assumption()), ("A: no size", true));
}

#[test]
fn numbers_are_written_in_full_or_short() {
    let mut text = String::new();
    Exact(0.1).push_to(&mut text);
    assert_eq!([text, shown(plain(Exact(2.5))), shown(plain(Short(1.234_56)))], ["0.1", "2.5", "1.235"]);
    assert_eq!((Short(1.26).rounded(2), Short(1.26).0, Exact(1.26).0), (1.3, 1.26, 1.26));
}

#[test]
fn units_of_openings_keep_their_names_and_their_order() {
    use OpeningUnit::{Degrees, Fraction, Milliamperes, Millimetres, Percent, Setting, Turns, Unknown, Volts};
    let units = [Percent, Fraction, Degrees, Turns, Millimetres, Setting, Unknown, Milliamperes, Volts];
    let names = ["percent", "fraction", "degrees", "turns", "mm", "setting", "unknown", "ma", "volts"];
    for (position, (unit, name)) in units.into_iter().zip(names).enumerate() {
        assert_eq!((unit as usize, unit.name(), OpeningUnit::NAMES[position]), (position, name, name));
        assert_eq!(shown(key(saved(plain(unit)))).parse(), Ok(unit));
    }
    assert_eq!(
        (Degrees.full_travel(), Degrees.describe(45.0), Volts.is_signal()),
        (Some(90.0), "45°".to_owned(), true)
    );
    assert_eq!(Percent.caption(), "Opening (%)");
    let refusal: Box<dyn std::error::Error> = plain(UnknownKeyword::new("yards", OpeningUnit::NAMES)).into();
    assert_eq!("yards".parse::<OpeningUnit>().unwrap_err().to_string(), refusal.to_string());
}
