use std::path::{Path, PathBuf};

use clap::Args;
use valvefit_characterization::{Short, Status};
use valvefit_hydraulics::flowtest::{Bench, Standard};
use valvefit_hydraulics::{Length, Share, Temperature};
use valvefit_io::{Failure, FlowTests, Input, ReadOptions, read_pipe_loss, reduce_sheets, write_atomically};

use super::{ColumnArgs, keyword, protect};
use crate::console::Console;
use crate::outcome::Outcome;

#[derive(Args)]
#[command(next_help_heading = "Flow tests")]
pub struct BenchArgs {
    /// Standard whose rules and averaging apply [default: gbt30832]
    #[arg(long, value_parser = keyword::<Standard>(Standard::NAMES))]
    pub standard: Option<Standard>,
    /// Water temperature, where the sheet has none
    #[arg(long)]
    temperature: Option<Temperature>,
    /// Measured bore of the test pipe [default: the nominal size]
    #[arg(long)]
    bore: Option<Length>,
    /// Readings of a run without the valve, for the pipe's loss
    #[arg(long, value_name = "FILE")]
    pipe_loss: Option<PathBuf>,
    /// Kv that the maker declares, for the rules of ISO 9644
    #[arg(long, value_name = "KV")]
    declared_kv: Option<f64>,
    /// Accuracy of the flow meter, such as 0.5% [default: the standard's limit]
    #[arg(long, value_name = "SHARE")]
    flow_accuracy: Option<Share>,
    /// Accuracy of the pressure drop [default: the standard's limit]
    #[arg(long, value_name = "SHARE")]
    dp_accuracy: Option<Share>,
    /// Accuracy of the water's density [default: 0.03%]
    #[arg(long, value_name = "SHARE")]
    density_accuracy: Option<Share>,
    /// Accuracy of the diameter [default: 0.5%]
    #[arg(long, value_name = "SHARE")]
    diameter_accuracy: Option<Share>,
    /// Keep low-Reynolds strays in the averages
    #[arg(long)]
    keep_strays: bool,
    /// A particular for the report, such as maker=Acme; may be given more than once
    #[arg(long, value_name = "KEY=TEXT", value_parser = detail)]
    detail: Vec<(String, String)>,
    #[command(flatten)]
    pub columns: ColumnArgs,
}

fn detail(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned())).ok_or("write it like maker=Acme")
}

impl BenchArgs {
    /// Reduces the inputs, and reports their warnings and failures.
    pub fn reduce(
        &self,
        console: &mut Console,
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
        if let Some(path) = &self.pipe_loss {
            let input = Input::path(path);
            outputs.iter().try_for_each(|output| protect([&input], output))?;
            bench.pipe_loss = Some(read_pipe_loss(&input, options)?);
            inputs.retain(|input| !input.is_at(path));
        }
        let results = reduce_sheets(&inputs, &self.columns.added_to(options.clone()), &bench);
        console.notes(&results.notes);
        console.fail_inputs(&results.failures);
        for test in &results.tests {
            console.warn(&test.title(), &test.warnings);
            let broken = test.checks.iter().filter(|check| check.status == Status::Fail);
            console.fail(broken.map(|check| {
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

    pub fn save_report(&self, results: &FlowTests, path: &Path) -> Outcome {
        let failures: Vec<String> = results.failures.iter().map(Failure::to_string).collect();
        let html = valvefit_report::flow_test_report(&results.tests, &self.detail, &failures)?;
        Ok(write_atomically(path, |out| out.write_all(html.as_bytes()))?)
    }
}
