//! Columns that describe the fluid or the rig. Each is used, or checked to say what is assumed anyway, or refused.

use valvefit_base::say;
use valvefit_hydraulics::{Density, Dimension, FluidName, FluidSpec, Liquid, Temperature, Unit, Viscosity};

use super::measured::{Measured, optional};
use super::picker::Picker;
use crate::Error;
use crate::format::Row;
use crate::table::{Purpose, Table};
use crate::vocabulary::number::is_gap;
use crate::vocabulary::{Label, Word};

/// A density this close to water's moves a Kv by no more than half a percent.
const SAME_DENSITY: f64 = 0.01;
/// Water is no more viscous than this even when it is about to freeze, in m²/s.
const MOST_VISCOUS_WATER: f64 = 1.8e-6;
/// A bare density under this is a specific gravity.
const GREATEST_SPECIFIC_GRAVITY: f64 = 20.0;

/// Refuses a table that has one of these columns filled.
pub(super) fn refuse(picker: &Picker, columns: impl IntoIterator<Item = usize>) -> Result<(), Error> {
    let table = picker.table;
    let found = columns.into_iter().find(|&column| table.columns[column].is_filled());
    found.map_or(Ok(()), |column| Err(table.at(Error::unclear(say::column_is_not_read()), table.heading_row(), column)))
}

fn is_water(name: &str) -> bool {
    Label::new(name).is_plain_water()
}

/// The columns that say what the fluid is.
pub(super) struct FluidColumns {
    name: Option<usize>,
    pub density: Option<Measured>,
    viscosity: Option<Measured>,
}

impl FluidColumns {
    pub fn new(picker: &mut Picker) -> Self {
        let table = picker.table;
        let mut claim = |role, is_it: &dyn Fn(&Label) -> bool| {
            let of_no_case =
                picker.first(Purpose::used(role), |label| is_it(label) && !label.has(Word::Least | Word::Greatest));
            of_no_case.or_else(|| picker.first(Purpose::used(role), is_it))
        };
        // No other quantity has these units, so they tell the column whatever else its header says.
        let is_in = |label: &Label, dimension| label.unit(|unit| Unit::named(unit, dimension)).is_some();
        let is_a_viscosity = |label: &Label| {
            label.has(Word::Viscosity)
                || (label.text.contains(['(', '['])
                    && (is_in(label, Dimension::DynamicViscosity) || is_in(label, Dimension::KinematicViscosity)))
        };
        let density = claim("density", &|label| label.has(Word::Density) || is_in(label, Dimension::Density));
        let viscosity = claim("viscosity", &is_a_viscosity);
        let has_names = |&column: &usize| !table.columns[column].is_numeric();
        let is_of_the_fluid = |label: &Label| {
            label.has(Word::Fluid)
                && !label.has(Word::Phase)
                && !label.is_of_a_measurement()
                && !label.has(Word::Id | Word::Serial)
        };
        let mut names = picker
            .find(|label| label.is(Word::Fluid))
            .into_iter()
            .chain(picker.find(is_of_the_fluid).into_iter().filter(has_names));
        Self {
            name: names.next().map(|column| picker.claim(column, Purpose::used("fluid"))),
            density: density.map(|column| Measured::new::<Density>(table, column)),
            viscosity: viscosity.map(|column| Measured::new::<Viscosity>(table, column)),
        }
    }

    pub fn density_and_viscosity(&self, table: &Table, row: &Row) -> Result<FluidSpec, Error> {
        let mut spec = FluidSpec::default();
        match &self.density {
            Some(own) if table.columns[own.column].has(Word::Gravity) => {
                spec.specific_gravity = table.quantity(row, own.column)?.map(|own| own.0)
            }
            density => spec.density = optional(density, table, row)?,
        }
        spec.viscosity = optional(&self.viscosity, table, row)?;
        Ok(spec)
    }

    /// The column that names a row's fluid, and that name if it is a known one.
    pub fn name(&self, row: &Row) -> Option<(usize, Result<FluidName, valvefit_hydraulics::Error>)> {
        let column = self.name.filter(|&column| !is_gap(row.text(column)))?;
        Some((column, if is_water(row.text(column)) { "water" } else { row.text(column) }.parse()))
    }

    /// Refuses a row that is not of water at this temperature.
    pub fn check(&self, table: &Table, row: &Row, temperature: Option<Temperature>) -> Result<(), Error> {
        let water = temperature.and_then(|temperature| Liquid::water(temperature).ok()).unwrap_or_default().density();
        let is_named_water = |column: usize| is_gap(row.text(column)) || is_water(row.text(column));
        let is_as_dense = |own: &Measured| {
            let bare = || {
                Some(table.quantity(row, own.column).ok()??.0)
                    .map(|bare| bare * if bare < GREATEST_SPECIFIC_GRAVITY { 1e3 } else { 1.0 })
            };
            let stated = own.read::<Density>(table, row).ok().flatten().map(Density::kg_per_m3).or_else(bare);
            is_gap(row.text(own.column))
                || stated.is_some_and(|stated| (stated / water.kg_per_m3() - 1.0).abs() <= SAME_DENSITY)
        };
        let is_as_thin = |own: &Measured| {
            own.read::<Viscosity>(table, row)
                .is_ok_and(|read| read.is_none_or(|own| own.kinematic(water) <= MOST_VISCOUS_WATER))
        };
        let other = self.name.filter(|&column| !is_named_water(column));
        let other = other.or_else(|| Some(self.density.as_ref().filter(|own| !is_as_dense(own))?.column));
        let other = other.or_else(|| Some(self.viscosity.as_ref().filter(|own| !is_as_thin(own))?.column));
        other.map_or(Ok(()), |column| Err(table.at(Error::unclear(say::column_is_not_of_water()), row.number, column)))
    }
}
