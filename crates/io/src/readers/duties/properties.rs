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
use crate::vocabulary::number::is_gap;
use crate::vocabulary::{Label, Word};

/// What a row says of its fluid.
pub(super) struct RowFluid {
    pub spec: FluidSpec,
    /// Its name, if valvefit does not know that and goes by the row's properties.
    pub unknown_name: Option<String>,
    /// What a column of phases says.
    pub is_gas: Option<bool>,
    pub warnings: Vec<Diagnostic>,
}

pub(super) struct Properties {
    pub common: FluidColumns,
    pub vapour_pressure: Option<Measured>,
    critical_pressure: Option<Measured>,
    molar_mass: Option<usize>,
    gamma: Option<usize>,
    z: Option<usize>,
    phase: Option<usize>,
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
        let vapour_pressure = pressure("vapour pressure", Word::Vapour, &["pv", "vp", "pvap", "psat"])?;
        let critical_pressure = pressure("critical pressure", Word::Critical, &["pc", "pcrit"])?;
        let mut number = |role, word: Word, symbols: &[&str]| {
            picker.first(Purpose::used(role), |label| is_normal(label) && (label.has(word) || label.is_symbol(symbols)))
        };
        let molar_mass = number("molar mass", Word::MolarMass, &["mw", "m"]);
        let gamma = number("ratio of specific heats", Word::Gamma, &["k"]);
        let z = number("compressibility factor", Word::Compressibility, &["z", "z1"]);
        // A column headed `state` or `phase` may be of something else, such as a project.
        let table = picker.table;
        let is_a_phase =
            |cell: Label| cell.has(Word::Gas | Word::Liquid | Word::Multiphase) || cell.is_symbol(&["g", "v", "l"]);
        let has_phases = |&column: &usize| table.sample.iter().any(|row| is_a_phase(Label::new(row.text(column))));
        let phase = picker
            .find(|label| label.has(Word::Phase))
            .into_iter()
            .find(has_phases)
            .map(|column| picker.claim(column, Purpose::used("phase")));
        Ok(Self { phase, common: FluidColumns::new(picker), vapour_pressure, critical_pressure, molar_mass, gamma, z })
    }

    fn is_gas(&self, table: &Table, row: &Row) -> Result<Option<bool>, Error> {
        let Some(column) = self.phase.filter(|&column| !is_gap(row.text(column))) else { return Ok(None) };
        let (text, label) = (row.text(column), Label::new(row.text(column)));
        match (label.has(Word::Gas) || label.is_symbol(&["g", "v"]), label.has(Word::Liquid) || label.is_symbol(&["l"]))
        {
            (is_gas, is_liquid) if is_gas != is_liquid => Ok(Some(is_gas)),
            _ => Err(table.at(Error::data(say::phase_is_unknown(text)), row.number, column)),
        }
    }

    /// A name that is not known will do beside the properties that size the fluid.
    pub fn read(&self, table: &Table, row: &Row) -> Result<RowFluid, Error> {
        let pressure = |column| Ok::<_, Error>(optional::<FluidPressure>(column, table, row)?.map(Into::into));
        let mut spec = self.common.density_and_viscosity(table, row)?;
        (spec.vapour_pressure, spec.critical_pressure) =
            (pressure(&self.vapour_pressure)?, pressure(&self.critical_pressure)?);
        spec.molar_mass = plain_number(self.molar_mass, table, row, &["kg/kmol", "g/mol", "lb/lbmol"])?;
        (spec.gamma, spec.z) = (plain_number(self.gamma, table, row, &[])?, plain_number(self.z, table, row, &[])?);

        let (is_gas, mut unknown_name) = (self.is_gas(table, row)?, None);
        if let Some((column, name)) = self.common.name(row) {
            let has_weight = spec.density.is_some() || spec.specific_gravity.or(spec.molar_mass).is_some();
            // A specific gravity alone would make a liquid of "natural gas".
            let lacks_gas_properties =
                Label::new(row.text(column)).has(Word::Gas) && is_gas != Some(false) && spec.gamma.is_none();
            let has_density = spec.density.is_some() || spec.specific_gravity.is_some();
            let is_said_to_be_liquid =
                is_gas.map_or(spec.vapour_pressure.is_some() && spec.gamma.is_none(), |is_gas| !is_gas);
            match name {
                // Such as propane, which valvefit knows only as a gas.
                Ok(name) if name.is_gas() && !name.is_steam() && has_density && is_said_to_be_liquid => {
                    unknown_name = Some(row.text(column).to_owned())
                }
                Ok(name) if is_gas == Some(true) && "water".parse() == Ok(name) => spec.name = "steam".parse().ok(),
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
        let unused = set_aside_the_needless(&mut spec).into_iter().flatten();
        Ok(RowFluid {
            spec,
            unknown_name,
            is_gas,
            warnings: unused.map(|property| say::property_not_needed(Value::term(property))).collect(),
        })
    }
}

/// Process data often have more than the equations take, such as a liquid's molar mass or a gas's density beside its Z.
/// This takes such properties out, and names them.
fn set_aside_the_needless(spec: &mut FluidSpec) -> [Option<&'static str>; 3] {
    let has_liquid_properties =
        spec.density.is_some() || spec.specific_gravity.is_some() || spec.vapour_pressure.is_some();
    let is_gas = spec
        .name
        .map_or(spec.gamma.or(spec.z).is_some() || !has_liquid_properties && spec.molar_mass.is_some(), |name| {
            name.is_gas()
        });
    if !is_gas {
        let gravity = spec.specific_gravity.take_if(|_| spec.density.is_some());
        return [
            spec.molar_mass.take().map(|_| "molar mass of a liquid"),
            gravity.map(|_| "specific gravity beside a density"),
            None,
        ];
    }
    [
        spec.critical_pressure.take().map(|_| "critical pressure of a gas"),
        spec.specific_gravity.take_if(|_| spec.molar_mass.is_some()).map(|_| "specific gravity beside a molar mass"),
        spec.density.take_if(|_| spec.z.is_some()).map(|_| "density of a gas beside its Z"),
    ]
}
