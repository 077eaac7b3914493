//! The columns of a list that describe its fluid: by name, or by its properties.

use valvefit_base::{Diagnostic, Value, say};
use valvefit_hydraulics::{FluidPressure, FluidSpec};

use super::terminal::is_normal;
use crate::Error;
use crate::format::Row;
use crate::readers::conditions::FluidColumns;
use crate::readers::measured::{Measured, optional, plain_number};
use crate::readers::picker::Picker;
use crate::table::{Purpose, Table};
use crate::vocabulary::{Label, Word};

/// What a row says of its fluid.
pub(super) struct RowFluid {
    pub spec: FluidSpec,
    /// Its name, if valvefit does not know that and goes by the row's properties.
    pub unknown_name: Option<String>,
    pub warnings: Vec<Diagnostic>,
}

pub(super) struct Properties {
    pub common: FluidColumns,
    pub vapour_pressure: Option<Measured>,
    critical_pressure: Option<Measured>,
    molar_mass: Option<usize>,
    gamma: Option<usize>,
    z: Option<usize>,
}

impl Properties {
    pub fn new(picker: &mut Picker) -> Result<Self, Error> {
        let is_a_pressure = |label: &Label| label.has(Word::Pressure) || label.unit_of::<FluidPressure>().is_some();
        let mut pressure = |role, word: Word, symbols: &[&str]| {
            picker.one::<FluidPressure>(role, None, |label| {
                is_normal(label)
                    && ((label.has(word) && is_a_pressure(label) && !label.has(Word::Drop | Word::Fl))
                        || label.is_symbol(symbols))
            })
        };
        let vapour_pressure = pressure("vapour pressure", Word::Vapour, &["pv", "pvap", "psat"])?;
        let critical_pressure = pressure("critical pressure", Word::Critical, &["pc", "pcrit"])?;
        let mut number = |role, word: Word, symbols: &[&str]| {
            picker.first(Purpose::used(role), |label| is_normal(label) && (label.has(word) || label.is_symbol(symbols)))
        };
        let molar_mass = number("molar mass", Word::MolarMass, &["mw", "m"]);
        let gamma = number("ratio of specific heats", Word::Gamma, &["k"]);
        let z = number("compressibility factor", Word::Compressibility, &["z", "z1"]);
        Ok(Self { common: FluidColumns::new(picker), vapour_pressure, critical_pressure, molar_mass, gamma, z })
    }

    /// A name that is not known will do beside the properties that size the fluid.
    pub fn read(&self, table: &Table, row: &Row) -> Result<RowFluid, Error> {
        let pressure = |column| Ok::<_, Error>(optional::<FluidPressure>(column, table, row)?.map(Into::into));
        let mut spec = self.common.density_and_viscosity(table, row)?;
        (spec.vapour_pressure, spec.critical_pressure) =
            (pressure(&self.vapour_pressure)?, pressure(&self.critical_pressure)?);
        spec.molar_mass = plain_number(self.molar_mass, table, row, &["kg/kmol", "g/mol", "lb/lbmol"])?;
        (spec.gamma, spec.z) = (plain_number(self.gamma, table, row, &[])?, plain_number(self.z, table, row, &[])?);

        let mut unknown_name = None;
        if let Some((column, name)) = self.common.name(row) {
            let has_weight = spec.density.is_some() || spec.specific_gravity.or(spec.molar_mass).is_some();
            // A specific gravity alone would make a liquid of "natural gas".
            let lacks_gas_properties = Label::new(row.text(column)).has(Word::Gas) && spec.gamma.is_none();
            match name {
                Ok(name) => spec.name = Some(name),
                Err(_) if has_weight && !lacks_gas_properties => unknown_name = Some(row.text(column).to_owned()),
                Err(cause) => {
                    return Err(table.at(
                        Error::data(say::fluid_needs_properties(Diagnostic::from(cause))),
                        row.number,
                        column,
                    ));
                }
            }
        }
        let unused = set_aside_the_needless(&mut spec).map(|property| say::property_not_needed(Value::term(property)));
        Ok(RowFluid { spec, unknown_name, warnings: unused.into_iter().collect() })
    }
}

/// Process data often have a gas's critical pressure and a liquid's molar mass, which no equation here takes.
/// This takes such a property out, and names it.
fn set_aside_the_needless(spec: &mut FluidSpec) -> Option<&'static str> {
    let is_gas_by_properties = spec.gamma.or(spec.z).is_some();
    let is_liquid_by_properties =
        spec.density.is_some() || spec.specific_gravity.is_some() || spec.vapour_pressure.is_some();
    match spec
        .name
        .map(|name| name.is_gas())
        .or(is_gas_by_properties.then_some(true))
        .or(is_liquid_by_properties.then_some(false))?
    {
        true => spec.critical_pressure.take().map(|_| "critical pressure of a gas"),
        false => spec.molar_mass.take().map(|_| "molar mass of a liquid"),
    }
}
