use std::path::PathBuf;

use valvefit_base::{Value, say};
use valvefit_characterization::Status;
use valvefit_hydraulics::flowtest::{Agreement, Bench, Declared, FlowTest, Rig, Standard};
use valvefit_hydraulics::{Length, Share, Temperature, TemperatureDifference};
use valvefit_io::{FlowTests, Input, ReadOptions, read_pipe_loss, reduce_sheets_against};
use valvefit_report::Language;

use super::{ColumnSettings, DocumentSettings, keyword, pair, question_size};
use crate::error::Outcome;
use crate::journal::Subject;
use crate::{Journal, Source};

/// The bench and the rules of a flow test.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Flow tests")]
#[non_exhaustive]
pub struct BenchSettings {
    /// Standard whose rules and averaging apply [default: gbt30832]
    #[arg(long, value_parser = keyword::<Standard>(Standard::NAMES))]
    pub standard: Option<Standard>,
    /// Water temperature, where the sheet has none
    #[arg(long)]
    pub temperature: Option<Temperature>,
    /// Measured bore of the test pipe [default: the nominal size]
    #[arg(long)]
    pub bore: Option<Length>,
    /// Readings of a run without the valve, for the pipe's loss
    #[arg(long, value_name = "FILE")]
    pub pipe_loss: Option<Source>,
    /// Kv that the maker declares for the fully open valve, or for the one opening that was tested
    #[arg(long, value_name = "KV")]
    pub declared_kv: Option<f64>,
    /// Table of the curves that the maker declares, to hold each opening against
    #[arg(long, value_name = "FILE", conflicts_with = "declared_kv")]
    pub declared: Option<Source>,
    /// Allowed deviation from the declared Kv; beyond it the test fails [default: 10%, which only warns]
    #[arg(long, value_name = "SHARE")]
    pub declared_tolerance: Option<Share>,
    /// Accuracy of the flow meter, such as 0.5% [default: the standard's limit]
    #[arg(long, value_name = "SHARE")]
    pub flow_accuracy: Option<Share>,
    /// Accuracy of the differential pressure gauge [default: the standard's limit]
    #[arg(long, value_name = "SHARE")]
    pub dp_accuracy: Option<Share>,
    /// Accuracy of the water's density [default: 0.03%]
    #[arg(long, value_name = "SHARE")]
    pub density_accuracy: Option<Share>,
    /// Accuracy of the test pipe's bore [default: 0.5%]
    #[arg(long, value_name = "SHARE")]
    pub diameter_accuracy: Option<Share>,
    /// Keep readings that stray at low Reynolds numbers in the averages
    #[arg(long)]
    pub keep_strays: bool,
    /// The disc moves with the flow, as in a check valve, so Kv is given against the flow
    #[arg(long, visible_alias = "check-valve")]
    pub moving_disc: bool,
    /// Pressure ratio at which the valve starts to cavitate
    #[arg(long)]
    pub xfz: Option<f64>,
    /// Language of the report [default: en]
    #[arg(long, value_parser = keyword::<Language>(Language::NAMES))]
    pub language: Option<Language>,
    /// Column of times, so that it is not taken for temperatures
    #[arg(long, value_name = "COL")]
    pub time_column: Option<String>,
    /// An entry for the head of the report, such as maker=Acme; may be given more than once
    #[arg(long, value_name = "KEY=TEXT", value_parser = pair)]
    pub detail: Vec<(String, String)>,
    /// The columns of a log sheet, a schedule or pipe readings.
    #[command(flatten)]
    pub columns: ColumnSettings,
    /// The test pipe, its taps and its thermometer.
    #[command(flatten)]
    pub rig: RigSettings,
}

/// The test pipe, its taps and its thermometer.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Test rig")]
#[non_exhaustive]
pub struct RigSettings {
    /// L1 of GB/T 30832: a section that measures the pipe's own loss
    #[arg(long, value_name = "LENGTH")]
    pub pipe_section: Option<Length>,
    /// L2: from the upstream tap to the valve
    #[arg(long, value_name = "LENGTH")]
    pub upstream_tap: Option<Length>,
    /// L3: from the valve to the downstream tap
    #[arg(long, value_name = "LENGTH")]
    pub downstream_tap: Option<Length>,
    /// L4: straight pipe after the downstream tap
    #[arg(long, value_name = "LENGTH")]
    pub outlet_run: Option<Length>,
    /// L5: straight pipe before the first tap
    #[arg(long, value_name = "LENGTH")]
    pub inlet_run: Option<Length>,
    /// The straight pipe before the first tap has a flow straightener
    #[arg(long)]
    pub straightener: bool,
    /// Number of pressure taps around the pipe at each measuring point
    #[arg(long, value_name = "N")]
    pub taps: Option<u8>,
    /// Bore of the pressure taps
    #[arg(long, value_name = "BORE")]
    pub tap_bore: Option<Length>,
    /// Tilt of the pressure taps from the perpendicular to the pipe, in degrees
    #[arg(long, value_name = "DEGREES")]
    pub tap_tilt: Option<f64>,
    /// Bore of the line from the taps to the gauge
    #[arg(long, value_name = "BORE")]
    pub tap_line: Option<Length>,
    /// Accuracy of the thermometer, such as 0.5K
    #[arg(long, value_name = "DT")]
    pub thermometer_accuracy: Option<TemperatureDifference>,
}

impl RigSettings {
    fn rig(&self) -> Rig {
        let mut rig = Rig::default();
        (rig.pipe_section, rig.upstream_tap, rig.downstream_tap) =
            (self.pipe_section, self.upstream_tap, self.downstream_tap);
        (rig.outlet_run, rig.inlet_run, rig.straightener) = (self.outlet_run, self.inlet_run, self.straightener);
        (rig.taps, rig.tap_bore, rig.tap_tilt, rig.tap_line) = (self.taps, self.tap_bore, self.tap_tilt, self.tap_line);
        rig.thermometer = self.thermometer_accuracy;
        rig
    }
}

impl BenchSettings {
    /// Reduces the inputs, and reports their warnings and failures.
    pub(crate) fn reduce(
        &self,
        journal: &mut Journal,
        inputs: &[Input],
        options: &ReadOptions,
        outputs: &[PathBuf],
    ) -> Outcome<FlowTests> {
        let mut bench = Bench::new(self.standard.unwrap_or(Standard::Gbt30832));
        (bench.dn, bench.bore, bench.temperature) = (options.dn, self.bore, self.temperature);
        (bench.declared_kv, bench.keep_strays) = (self.declared_kv, self.keep_strays);
        bench.declared_tolerance = self.declared_tolerance;
        (bench.moving_disc, bench.xfz, bench.rig) = (self.moving_disc, self.xfz, self.rig.rig());
        let accuracies = &mut bench.accuracies;
        (accuracies.flow, accuracies.dp) = (self.flow_accuracy, self.dp_accuracy);
        accuracies.density = self.density_accuracy.unwrap_or(accuracies.density);
        accuracies.diameter = self.diameter_accuracy.unwrap_or(accuracies.diameter);
        bench.validate()?;
        let mut inputs = inputs.to_vec();
        if let Some(source) = &self.pipe_loss {
            bench.pipe_loss = Some(read_pipe_loss(&source.input(outputs)?, options)?);
            inputs.retain(|input| !source.as_path().is_some_and(|path| input.is_at(path)));
        }
        let mut options = self.columns.added_to(options.clone());
        options.ignored_columns.extend(self.time_column.clone());
        let declared = self
            .declared
            .as_ref()
            .map(|source| source.curves(journal, outputs, None, options.size_unit))
            .transpose()?;
        inputs.retain(|input| !self.declared.as_ref().and_then(Source::as_path).is_some_and(|path| input.is_at(path)));
        let results = reduce_sheets_against(&inputs, &options, &bench, &declared.unwrap_or_default());
        question_size(journal, "dn", options.dn);
        journal.tell(results.diagnostics.clone());
        journal.fail_inputs(&results.failures);
        for test in &results.tests {
            let title = test.title();
            journal.warn(Subject::Named(&title), &test.warnings);
            for check in test.checks.iter().filter(|check| check.status == Status::Fail) {
                let (value, unit) = (check.value.unwrap_or(f64::NAN), format!(" {}", check.unit));
                let fault =
                    say::rule_fails(check.clause, Value::term(check.description), value, unit.trim_end(), &check.limit);
                journal.fail(Subject::Run, fault.about(&title));
            }
        }
        results
            .tests
            .chunk_by(FlowTest::is_of_one_valve_with)
            .for_each(|tests| self.tell_of_deviations(journal, tests));
        Ok(results)
    }

    /// Names the openings of one valve that are off its declared curve. A tolerance that the user gives is a requirement.
    fn tell_of_deviations(&self, journal: &mut Journal, tests: &[FlowTest]) {
        let name = tests[0].identity().with_size(None).to_string();
        for agreement in [Agreement::Outside, Agreement::InDoubt] {
            let those = || {
                tests
                    .iter()
                    .filter_map(|test| Some((test, test.declared.filter(|declared| declared.agreement == agreement)?)))
            };
            let Some((_, Declared { tolerance_percent, .. })) = those().next() else { continue };
            let places = Value::all(those().map(|(test, declared)| {
                let opening = test.opening.map_or(Value::term("full opening"), |opening| test.opening_unit.at(opening));
                say::off_at(format!("{:+.1}", declared.deviation_percent), opening)
            }));
            match agreement {
                Agreement::InDoubt => {
                    journal.warn(Subject::Named(&name), &[say::declared_in_doubt(tolerance_percent, places)])
                }
                _ if self.declared_tolerance.is_some() => {
                    journal.fail(Subject::Named(&name), say::off_the_declared(tolerance_percent, places))
                }
                _ => journal.warn(Subject::Named(&name), &[say::off_the_declared(tolerance_percent, places)]),
            }
        }
    }

    pub(crate) fn report(&self, heading: &DocumentSettings, results: &FlowTests) -> Outcome<String> {
        let language = self.language.unwrap_or(Language::English);
        let voice = language.voice();
        let failures: Vec<String> = results.failures.iter().map(|failure| voice.line(&failure.diagnostic())).collect();
        Ok(heading.document().flow_test_report(language, &results.tests, &self.detail, &failures)?)
    }
}
