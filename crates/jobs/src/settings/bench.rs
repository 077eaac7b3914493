use std::path::PathBuf;

use valvefit_characterization::{Short, Status};
use valvefit_hydraulics::flowtest::{Bench, Standard};
use valvefit_hydraulics::{Length, Share, Temperature};
use valvefit_io::{Failure, FlowTests, Input, ReadOptions, read_pipe_loss, reduce_sheets};

use super::{ColumnSettings, keyword, pair};
use crate::error::Outcome;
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
    /// Kv that the maker declares, for the rules of ISO 9644
    #[arg(long, value_name = "KV")]
    pub declared_kv: Option<f64>,
    /// Accuracy of the flow meter, such as 0.5% [default: the standard's limit]
    #[arg(long, value_name = "SHARE")]
    pub flow_accuracy: Option<Share>,
    /// Accuracy of the pressure drop [default: the standard's limit]
    #[arg(long, value_name = "SHARE")]
    pub dp_accuracy: Option<Share>,
    /// Accuracy of the water's density [default: 0.03%]
    #[arg(long, value_name = "SHARE")]
    pub density_accuracy: Option<Share>,
    /// Accuracy of the diameter [default: 0.5%]
    #[arg(long, value_name = "SHARE")]
    pub diameter_accuracy: Option<Share>,
    /// Keep low-Reynolds strays in the averages
    #[arg(long)]
    pub keep_strays: bool,
    /// A particular for the report, such as maker=Acme; may be given more than once
    #[arg(long, value_name = "KEY=TEXT", value_parser = pair)]
    pub detail: Vec<(String, String)>,
    /// The columns of a log sheet, a schedule or pipe readings.
    #[command(flatten)]
    pub columns: ColumnSettings,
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
        let results = reduce_sheets(&inputs, &self.columns.added_to(options.clone()), &bench);
        journal.notes(&results.notes);
        journal.fail_inputs(&results.failures);
        for test in &results.tests {
            journal.warn(&test.title(), &test.warnings);
            let broken = test.checks.iter().filter(|check| check.status == Status::Fail);
            journal.fail(broken.map(|check| {
                let found = format!("{} {}", Short(check.value.unwrap_or(f64::NAN)), check.unit);
                format!(
                    "{}: clause {} fails: {} is {}, and must be {}",
                    test.title(),
                    check.clause,
                    check.description,
                    found.trim_end(),
                    check.limit
                )
            }));
        }
        Ok(results)
    }

    pub(crate) fn report(&self, results: &FlowTests) -> Outcome<String> {
        let failures: Vec<String> = results.failures.iter().map(Failure::to_string).collect();
        Ok(valvefit_report::flow_test_report(&results.tests, &self.detail, &failures)?)
    }
}
