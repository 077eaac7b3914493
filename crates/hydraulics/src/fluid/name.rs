//! Fluids by name.

use std::fmt;
use std::str::FromStr;

use valvefit_characterization::Short;

use super::components::{COMPONENTS, Shares, mean, present};
use super::glycol::{Glycol, STRONGEST};
use super::recipe::{Basis, Ingredient, Part, Recipe, Steam};
use crate::Error;

const EXAMPLES: &str = "water, steam, propylene-glycol:30%, ethylene-glycol:40%, air, nitrogen, oxygen, argon, helium, \
                        hydrogen, methane, ethane, propane, butane, carbon-dioxide or methane:90%,ethane:7%,nitrogen:3%";
const AIR: [(&str, f64); 3] = [("nitrogen", 0.7812), ("oxygen", 0.2096), ("argon", 0.0092)];
/// The shares of an analysis may miss the whole by this much, since they are rounded.
const ROUNDING: f64 = 0.005;
const NOT_WHOLE: &str = "does not add up to 100 %";

/// Water, steam, glycol in water, or a gas or a mixture of gases. It is parsed from its name, whole or not at all.
///
/// Glycol is in percent by mass, or by volume as in `propylene-glycol:30%vol`. A gas's shares are by mole.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FluidName {
    pub(super) named: Named,
    /// What the name says of steam, which its temperature has to bear out.
    pub(super) steam: Option<Steam>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Named {
    Water,
    Steam,
    /// With its percentage by mass.
    Glycol(&'static Glycol, f64),
    Gas(Shares),
}

/// Glycol in water. The glycol's own share has to be stated, since `glycol/water 40%` is not 60 % of glycol.
fn glycol(kind: &'static Glycol, percent: Option<f64>, recipe: &Recipe) -> Result<Named, &'static str> {
    let percent = percent.ok_or("has no percentage for its glycol")?;
    let rest: Vec<&Part> = recipe.parts.iter().filter(|part| part.ingredient != Ingredient::Glycol(kind)).collect();
    let water = match rest[..] {
        [] if recipe.parts.len() == 1 => None,
        [&Part { ingredient: Ingredient::Water, percent }] if recipe.parts.len() == 2 => percent,
        _ => return Err("has more in it than one glycol and water"),
    };
    if water.is_some_and(|water| (water + percent - 100.0).abs() > 100.0 * ROUNDING) {
        return Err(NOT_WHOLE);
    }
    let by_mass = match recipe.basis {
        None | Some(Basis::Mass) => percent,
        Some(Basis::Volume) => kind.by_mass(percent),
        Some(Basis::Mole) => return Err("gives its glycol by mole, and not by mass or by volume"),
    };
    if by_mass <= STRONGEST {
        Ok(Named::Glycol(kind, by_mass))
    } else {
        Err("is stronger than the 60 % by mass that is covered")
    }
}

/// The shares by mole in one ingredient of a gas.
fn shares_of(ingredient: Ingredient) -> Shares {
    let mut shares = Shares::default();
    for (position, (share, component)) in shares.iter_mut().zip(&COMPONENTS).enumerate() {
        *share = match ingredient {
            Ingredient::Gas(gas) => f64::from(gas == position),
            Ingredient::Air => {
                AIR.iter().find(|(name, _)| *name == component.names[0]).map_or(0.0, |(_, share)| *share)
            }
            Ingredient::Water | Ingredient::Steam => f64::from(component.names[0] == "water"),
            Ingredient::Glycol(_) => 0.0,
        };
    }
    shares
}

/// A gas's shares by volume are those by mole.
fn gas(recipe: &Recipe) -> Result<Named, &'static str> {
    let (mut moles, mut whole) = (Shares::default(), 0.0);
    for part in &recipe.parts {
        let percent = part.percent.or((recipe.parts.len() == 1).then_some(100.0));
        let (share, shares) = (percent.ok_or("has a part without a percentage")? / 100.0, shares_of(part.ingredient));
        let amount =
            if recipe.basis == Some(Basis::Mass) { share / mean(&shares, |gas| gas.molar_mass) } else { share };
        moles.iter_mut().zip(shares).for_each(|(total, share)| *total += amount * share);
        whole += share;
    }
    let total: f64 = moles.iter().sum();
    if (whole - 1.0).abs() <= ROUNDING { Ok(Named::Gas(moles.map(|amount| amount / total))) } else { Err(NOT_WHOLE) }
}

fn named(recipe: &Recipe) -> Result<Named, &'static str> {
    let its_glycol = recipe.parts.iter().find_map(|part| match part.ingredient {
        Ingredient::Glycol(kind) => Some((kind, part.percent)),
        _ => None,
    });
    match (&recipe.parts[..], its_glycol) {
        ([], _) => Err("is no known fluid"),
        ([Part { ingredient: Ingredient::Water, percent: None | Some(100.0) }], _) => Ok(Named::Water),
        ([Part { ingredient: Ingredient::Steam, percent: None | Some(100.0) }], _) => Ok(Named::Steam),
        (_, Some((kind, percent))) => glycol(kind, percent, recipe),
        (parts, None) if parts.iter().all(|part| matches!(part.ingredient, Ingredient::Water | Ingredient::Steam)) => {
            Err("is not all water or all steam, and two-phase flow is not covered")
        }
        (_, None) => gas(recipe),
    }
}

impl FromStr for FluidName {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = Recipe::parse(text).and_then(|recipe| Ok(Self { named: named(&recipe)?, steam: recipe.steam }));
        name.map_err(|problem| Error::Quantity { text: text.to_owned(), problem, examples: EXAMPLES })
    }
}

impl FluidName {
    /// Whether it is steam, in any state.
    pub fn is_steam(&self) -> bool {
        self.named == Named::Steam
    }

    /// Whether it is steam or a gas, and no liquid.
    pub fn is_gas(&self) -> bool {
        matches!(self.named, Named::Steam | Named::Gas(_))
    }
}

fn is_air(shares: &Shares) -> bool {
    shares.iter().zip(shares_of(Ingredient::Air)).all(|(share, of_air)| (share - of_air).abs() < 1e-9)
}

impl fmt::Display for FluidName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = match self.named {
            Named::Water => "water".to_owned(),
            Named::Steam => "steam".to_owned(),
            Named::Glycol(kind, percent) => format!("{}, {:.3} % by mass", kind.name, Short(percent)),
            Named::Gas(shares) if is_air(&shares) => "air".to_owned(),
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
