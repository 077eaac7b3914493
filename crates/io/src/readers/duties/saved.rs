//! The columns that `select` adds to a schedule, for reading its list again once a measured drop has been added.

use valvefit_base::{Column, columns as column, say};
use valvefit_hydraulics::{Density, FluidSpec, Temperature};

use crate::Error;
use crate::format::Row;
use crate::readers::measured::plain_number;
use crate::readers::picker::Picker;
use crate::table::{Purpose, Table};
use crate::vocabulary::Label;

const RESULT: &str = "result of select";

/// The column that has exactly this header.
fn headed(table: &Table, key: &str) -> Option<usize> {
    table.columns.iter().position(|column| column.title() == key)
}

/// The fluid that each valve was selected for, and the table that it came from. Every saved list has them.
pub(super) struct Selected {
    pub source: Option<usize>,
    name: Option<usize>,
    temperature: Option<usize>,
    density: Option<usize>,
}

impl Selected {
    pub fn new(picker: &mut Picker) -> Self {
        let mut claim =
            |key: Column| headed(picker.table, key.key()).map(|column| picker.claim(column, Purpose::used("fluid")));
        let [name, temperature, density] =
            [column::SIZED_FLUID, column::SIZED_TEMPERATURE_C, column::SIZED_DENSITY_KGM3].map(&mut claim);
        let source = headed(picker.table, "valve_source")
            .or_else(|| headed(picker.table, column::SOURCE.key()))
            .filter(|_| name.is_some());
        source.into_iter().for_each(|column| _ = picker.claim(column, Purpose::label("valve")));
        Self { source, name, temperature, density }
    }

    pub fn is_a_saved_list(&self) -> bool {
        self.name.is_some()
    }

    /// On the sheet that is for printing, claims the results that say nothing of a measurement.
    pub fn claim_printed_results(&self, picker: &mut Picker) {
        const TITLES: [&str; 7] = ["Fluid", "Design drop", "Travel", "Flow as set", "Off by", "Verdict", "Remarks"];
        let is_a_result = |label: &Label| TITLES.contains(&label.text.split(" (").next().unwrap_or_default());
        let is_printed = self.name.is_some() && headed(picker.table, column::PRESETTING.key()).is_none();
        while is_printed && picker.first(Purpose::label(RESULT), is_a_result).is_some() {}
    }

    /// A fluid that has no known name goes by its density.
    pub fn fluid(&self, table: &Table, row: &Row) -> Result<Option<FluidSpec>, Error> {
        let Some(name) = self.name.map(|column| row.text(column)).filter(|name| !name.is_empty()) else {
            return Ok(None);
        };
        let mut spec = FluidSpec::default();
        spec.name = name.parse().ok();
        spec.temperature = plain_number(self.temperature, table, row, &[])?.map(Temperature::from_celsius);
        spec.density =
            plain_number(self.density, table, row, &[])?.filter(|_| spec.name.is_none()).map(Density::from_kg_per_m3);
        Ok(Some(spec))
    }
}

/// The results in a table that has all of `select`'s columns.
pub(super) struct SavedResults {
    pub valve: usize,
    pub presetting: usize,
    pub maker: Option<usize>,
    pub series: Option<usize>,
    pub size: Option<usize>,
    pub flow_m3h: Option<usize>,
    /// What the user has added stands after this column, or says that it was measured.
    pub last: usize,
}

impl SavedResults {
    /// Claims the results, so that none is taken for a measurement. `None` for any other table.
    pub fn new(picker: &mut Picker) -> Option<Self> {
        let table = picker.table;
        let find = |key: Column| headed(table, key.key());
        let (presetting, _) = find(column::PRESETTING).zip(find(column::IN_WINDOW))?;
        let valve = find(column::NAME)?;
        // The user's own column of that name keeps it, and the result's is `valve_maker`.
        let of_the_valve = |key: Column| headed(table, &format!("valve_{}", key.key())).or_else(|| find(key));
        let is_a_result = |&index: &usize| {
            let key = table.columns[index].title();
            index >= valve.min(presetting) && Column::with_key(key.strip_prefix("valve_").unwrap_or(key)).is_ok()
        };
        let results: Vec<usize> = (0..table.columns.len()).filter(is_a_result).collect();
        let free: Vec<usize> = picker.free().filter(|column| results.contains(column)).collect();
        free.into_iter().for_each(|column| _ = picker.claim(column, Purpose::label(RESULT)));
        picker.claim(valve, Purpose::label("valve"));
        picker.claim(presetting, Purpose::used("setting"));
        Some(Self {
            valve,
            presetting,
            maker: of_the_valve(column::MAKER),
            series: of_the_valve(column::SERIES),
            size: of_the_valve(column::DN),
            flow_m3h: find(column::FLOW_M3H),
            last: results.last().copied()?,
        })
    }

    pub fn lacks_a_measurement() -> Error {
        Error::unclear(say::list_has_no_measured_drop())
    }
}
