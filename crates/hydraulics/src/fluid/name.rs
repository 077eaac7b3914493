//! Fluids by name.

use std::fmt;
use std::str::FromStr;

use valvefit_characterization::Short;

use super::components::{COMPONENTS, Shares, present};
use super::glycol::{ETHYLENE, Glycol, PROPYLENE, STRONGEST};
use crate::Error;

const EXAMPLES: &str = "water, steam, propylene-glycol:30%, ethylene-glycol:40%, air, nitrogen, oxygen, argon, helium, \
                        hydrogen, methane, ethane, propane, butane, carbon-dioxide or methane:90%,ethane:7%,nitrogen:3%";
const AIR: [(&str, f64); 3] = [("nitrogen", 0.7812), ("oxygen", 0.2096), ("argon", 0.0092)];
/// The shares of an analysis may miss the whole by this much, since they are rounded.
const ROUNDING: f64 = 0.005;

/// Water, steam, glycol in water, or a gas or a mixture of gases. It is parsed from its name.
///
/// Glycol is in percent by mass, or by volume as in `propylene-glycol:30%vol`. A gas's shares are by mole.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FluidName(pub(super) Named);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Named {
    Water,
    Steam,
    /// With its percentage by mass.
    Glycol(&'static Glycol, f64),
    Gas(Shares),
}

fn percentage(text: &str) -> Option<f64> {
    text.trim().strip_suffix('%')?.trim().parse().ok().filter(|percent| (0.0..=100.0).contains(percent))
}

/// Adds a share of one gas, or of air. `None` if there is no such gas.
fn add(shares: &mut Shares, name: &str, share: f64) -> Option<()> {
    if name == "air" {
        return AIR.iter().try_for_each(|(name, own)| add(shares, name, own * share));
    }
    shares[COMPONENTS.iter().position(|own| own.names.contains(&name))?] += share;
    Some(())
}

fn glycol(text: &str) -> Result<Named, &'static str> {
    let kind = match () {
        _ if text.contains("propylene") => &PROPYLENE,
        _ if text.contains("ethylene") => &ETHYLENE,
        _ => return Err("does not say which glycol"),
    };
    let number = |word: &str| word.split_inclusive('%').next().and_then(percentage);
    let spaced = text.replace("-%", "%").replace("-glycol", " ").replace(":-", " ");
    let percent = spaced
        .split([':', ' '])
        .map(|word| word.trim_start_matches('-'))
        .find_map(number)
        .ok_or("has no percentage")?;
    let percent = if text.contains("vol") { kind.by_mass(percent) } else { percent };
    if percent <= STRONGEST {
        Ok(Named::Glycol(kind, percent))
    } else {
        Err("is stronger than the 60 % by mass that is covered")
    }
}

/// `30%-pg` as `30%-propylene-glycol`.
fn spelt_out(text: &str) -> Option<String> {
    let short =
        text.split(|letter: char| !letter.is_alphabetic()).find(|word| ["pg", "mpg", "eg", "meg"].contains(word))?;
    Some(text.replace(short, if short.ends_with("pg") { "propylene-glycol:" } else { "ethylene-glycol:" }))
}

fn gas(text: &str) -> Result<Named, &'static str> {
    let mut shares = Shares::default();
    for part in text.split([',', ';', '+']) {
        let (name, share) = part.split_once(':').unwrap_or((part, "100%"));
        let percent = percentage(&share.replace("-%", "%").replace(":-", ":").trim_matches('-').replace('-', "?"));
        let percent = percent.ok_or("has a share that is no percentage")?;
        add(&mut shares, &name.trim_matches('-').replace("sulph", "sulf"), percent / 100.0)
            .ok_or("is no known fluid")?;
    }
    let total: f64 = shares.iter().sum();
    if (total - 1.0).abs() <= ROUNDING {
        Ok(Named::Gas(shares.map(|share| share / total)))
    } else {
        Err("does not add up to 100 %")
    }
}

impl FromStr for FluidName {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let fail = |problem| Error::Quantity { text: text.to_owned(), problem, examples: EXAMPLES };
        let words = text.trim().to_lowercase().replace([' ', '_'], "-");
        match words.as_str() {
            _ if text.contains(":-") => Err("has a share below zero"),
            "water" => Ok(Named::Water),
            "steam" => Ok(Named::Steam),
            _ if words.contains("glycol") => glycol(&words),
            _ if let Some(spelt_out) = spelt_out(&words) => glycol(&spelt_out),
            _ => gas(&words),
        }
        .map(Self)
        .map_err(fail)
    }
}

impl fmt::Display for FluidName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = match self.0 {
            Named::Water => "water".to_owned(),
            Named::Steam => "steam".to_owned(),
            Named::Glycol(kind, percent) => format!("{}, {:.3} % by mass", kind.name, Short(percent)),
            _ if "air".parse() == Ok(*self) => "air".to_owned(),
            Named::Gas(shares) => {
                let part = |(own, share): (&super::components::Component, f64)| match share {
                    1.0 => own.names[0].to_owned(),
                    _ => format!("{} {} %", own.names[0], Short(100.0 * share)),
                };
                present(&shares).map(part).collect::<Vec<_>>().join(", ")
            }
        };
        formatter.write_str(&words.replace('-', " "))
    }
}
