use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;
use valvefit_base::{Column, Diagnostic, columns as column, fixed, say};
use valvefit_hydraulics::{Balance, Flow, Measurement, Opening, PressureDrop, Step};
use valvefit_io::{Catalogue, CsvStyle, Failure, Input, ListReader, MeasurementRow, ResultTable, Value};
use valvefit_report::{PrintedList, Tag};

use crate::error::{Outcome, required, usage};
use crate::journal::Subject;
use crate::list::{entries, name_the_fluid};
use crate::request::{identity_values, only_reason, write_pretty};
use crate::settings::installed;
use crate::source::{check_outputs, ends_in};
use crate::{
    Answer, ColumnSettings, CsvSettings, DocumentSettings, FluidSettings, Journal, Request, Source, ValveSettings,
};

const COLUMNS: [Column; 17] = [
    column::TAG,
    column::NAME,
    column::MEASURED_OPENING,
    column::MEASURED_DP_KPA,
    column::FLOW_M3H,
    column::TARGET_FLOW_M3H,
    column::DEVIATION_PERCENT,
    column::PRESETTING,
    column::OPENING,
    column::OPENING_UNIT,
    column::DP_KPA,
    column::EXPECTED_FLOW_M3H,
    column::WARNINGS,
    column::REASON,
    column::MAKER,
    column::SERIES,
    column::DN,
];

/// From a measured drop, the flow and the setting for a target flow
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct RebalanceRequest {
    /// The valve, if the input has several
    #[arg(long, value_name = "NAME")]
    pub valve: Option<String>,
    /// Setting of the valve during the measurement, such as 2.5turns
    #[arg(long)]
    pub opening: Option<Opening>,
    /// Pressure drop that was measured across the valve
    #[arg(long)]
    pub dp: Option<PressureDrop>,
    /// Pressure drop across the whole branch, including the valve
    #[arg(long, value_name = "DP")]
    pub available_dp: Option<PressureDrop>,
    /// Design flow, which the new setting is to give
    #[arg(long, value_name = "FLOW")]
    pub target_flow: Option<Flow>,
    /// Round the setting to this step, such as 0.1; "table" allows only the settings that the maker's table lists
    #[arg(long, value_name = "STEP|table")]
    pub step: Option<Step>,
    /// A table of measurements: tag, valve, setting, dp, design flow and available dp; or the list that select saved, with a measured dp
    #[arg(long, visible_alias = "schedule", value_name = "FILE")]
    pub measurements: Option<Source>,
    /// Save the record as a table (.csv, .parquet), a page to print (.html) or both (.xlsx)
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The liquid.
    #[command(flatten)]
    pub fluid: FluidSettings,
    /// The columns of the measurements.
    #[command(flatten)]
    pub columns: ColumnSettings,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
    /// What heads its documents.
    #[command(flatten)]
    pub document: DocumentSettings,
    /// How CSV is written.
    #[command(flatten)]
    pub csv: CsvSettings,
}

/// The result for one row of measurements.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Branch {
    /// The valve's tag.
    pub tag: String,
    /// Its row in the file.
    pub row: usize,
    /// Its flow and its new setting.
    #[serde(flatten)]
    pub balance: Balance,
}

/// A commissioning record.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Record {
    /// In row order.
    pub branches: Vec<Branch>,
    /// The rows that gave no flow.
    pub failures: Vec<Failure>,
}

/// Measured flows and new settings.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum RebalanceResult {
    /// For one valve.
    One(Box<Balance>),
    /// For a table of measurements.
    Record(Record),
}

impl Request for RebalanceRequest {
    const NAME: &'static str = "rebalance";
    type Output = RebalanceResult;

    fn csv_style(&self) -> CsvStyle {
        self.csv.style()
    }

    fn run(&self, journal: &mut Journal) -> Outcome<RebalanceResult> {
        let outputs = self.output.as_slice();
        check_outputs(outputs, &["html"])?;
        if let Some(source) = &self.measurements {
            if self.opening.is_some() || self.dp.is_some() || self.target_flow.is_some() {
                return Err(usage(fixed::measurements_given_twice()));
            }
            let catalogue = self.valves.load(journal, outputs, self.valve.as_slice())?;
            return self.record(journal, &catalogue, &source.input(outputs)?).map(RebalanceResult::Record);
        }
        let mut measurement = Measurement::new(
            required(self.opening, fixed::measurement_needed)?,
            required(self.dp, fixed::measurement_needed)?,
        );
        measurement.target = self.target_flow;
        let catalogue = self.valves.load(journal, outputs, self.valve.as_slice())?;
        let balance = self.completed(measurement, false).rebalance(catalogue.valve(None)?)?;
        tell_of(journal, Subject::Valve(&balance.identity), &balance);
        let (result, units) = (RebalanceResult::One(Box::new(balance.clone())), journal.voice().units());
        self.save(journal, &result.table(), &[(Tag::new("", units), Ok(&balance))])?;
        Ok(result)
    }
}

impl RebalanceRequest {
    fn save(&self, journal: &Journal, table: &ResultTable, entries: &[(Tag, Result<&Balance, Diagnostic>)]) -> Outcome {
        let (document, list) = (self.document.document(), || PrintedList::of_commissioning(entries));
        match &self.output {
            Some(path) if ends_in(path, "html") => journal.save(path, document.page(Some(&list()), &[], &[])?),
            Some(path) if ends_in(path, "xlsx") => journal.save(path, document.workbook(Some(&list()), table, &[])?),
            Some(path) => self.csv.save(journal, table, path),
            None => Ok(()),
        }
    }

    fn completed(&self, mut measurement: Measurement, is_of_unknown_fluid: bool) -> Measurement {
        (measurement.available, measurement.step) = (measurement.available.or(self.available_dp), self.step);
        measurement.fluid = self.fluid.under(&measurement.fluid, is_of_unknown_fluid);
        measurement
    }

    fn branch(&self, catalogue: &Catalogue, row: &MeasurementRow) -> Result<Branch, Diagnostic> {
        let called =
            |name: Option<&str>| installed(catalogue, name, row.size, [row.maker.as_deref(), row.series.as_deref()]);
        let in_its_table = row.source.as_ref().zip(row.valve.as_ref()).map(|(source, name)| format!("{source}:{name}"));
        let found = called(row.valve.as_deref())
            .or_else(|fault| in_its_table.and_then(|name| called(Some(&name)).ok()).ok_or(fault))?;
        let [valve] = found[..] else { return Err(say::row_fits_several_valves()) };

        let mut measurement = self.completed(row.measurement, row.fluid_name.is_some());
        // What neither the row nor an option says of the fluid is as it was when the valve was selected.
        if let Some(selected) = row.selected_for {
            let fluid = &mut measurement.fluid;
            if fluid.name.is_none() && fluid.density.is_none() && fluid.specific_gravity.is_none() {
                (fluid.name, fluid.density) = (selected.name, selected.density);
            }
            fluid.temperature = fluid.temperature.or(selected.temperature);
        }
        let mut balance = measurement.rebalance(valve)?;
        balance.word_in(&row.units);
        row.fluid_name.iter().for_each(|name| name_the_fluid(&mut balance.fluid, name));
        Ok(Branch { tag: row.tag.clone(), row: row.row, balance })
    }

    fn record(&self, journal: &mut Journal, catalogue: &Catalogue, input: &Input) -> Outcome<Record> {
        let options = self.valves.options_for_a_list(&self.columns);
        let mut reader = ListReader::new(&options);
        let mut kept = reader.measurements(input)?;
        journal.tell(reader.into_notes());
        let of_options = journal.voice().units().clone();
        kept.rows.iter_mut().flatten().for_each(|row| row.units = std::mem::take(&mut row.units).or(&of_options));
        let outcome = |row: &Result<MeasurementRow, valvefit_io::Error>| {
            let row = row.as_ref().map_err(|error| Failure::from(error.clone()))?;
            self.branch(catalogue, row).map_err(|cause| {
                cause
                    .in_units(&row.units)
                    .placed(|place| place.in_source(input.name()).of_tag(&row.tag).at_row(row.row))
                    .into()
            })
        };
        let outcomes: Vec<Result<Branch, Failure>> = kept.rows.iter().map(outcome).collect();
        for Branch { tag, balance, .. } in outcomes.iter().flatten() {
            tell_of(journal, Subject::Named(&format!("{tag} ({})", balance.identity)), balance);
        }
        let failures: Vec<Failure> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err().cloned()).collect();
        journal.fail_inputs(&failures);
        if self.output.is_some() {
            let results = ResultTable::of(COLUMNS, &outcomes, |&outcome| {
                outcome.as_ref().map_or_else(|failure| only_reason(&COLUMNS, failure), tagged_row)
            });
            let entries = entries(
                &kept,
                &outcomes,
                &of_options,
                |row| Tag::new(&row.tag, &row.units).with_particulars(&row.particulars),
                |branch| &branch.balance,
            );
            self.save(journal, &kept.beside(&results), &entries)?;
        }
        Ok(Record { branches: outcomes.into_iter().flatten().collect(), failures })
    }
}

fn tell_of(journal: &mut Journal, subject: Subject, balance: &Balance) {
    journal.warn(subject, &balance.warnings);
    balance.cause.iter().for_each(|cause| journal.fail(subject, say::no_setting_for_target(cause.clone())));
}

fn row(balance: &Balance) -> Vec<Value<'_>> {
    let figures = [
        (&balance.name).into(),
        balance.measured_opening.into(),
        balance.measured_dp_kpa.into(),
        balance.flow_m3h.into(),
        balance.target_flow_m3h.into(),
        balance.deviation_percent.into(),
        balance.presetting.as_ref().into(),
        balance.opening.into(),
        balance.opening_unit.name().into(),
        balance.dp_kpa.into(),
        balance.expected_flow_m3h.into(),
        balance.warnings.as_slice().into(),
        balance.reason.as_ref().into(),
    ];
    figures.into_iter().chain(identity_values(&balance.identity)).collect()
}

fn tagged_row(branch: &Branch) -> Vec<Value<'_>> {
    [(&branch.tag).into()].into_iter().chain(row(&branch.balance)).collect()
}

impl Answer for RebalanceResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        match self {
            Self::One(balance) => ResultTable::of(COLUMNS.into_iter().skip(1), [balance], |&balance| row(balance)),
            Self::Record(record) => ResultTable::of(COLUMNS, &record.branches, |&branch| tagged_row(branch)),
        }
    }
}
