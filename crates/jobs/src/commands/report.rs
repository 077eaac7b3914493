use std::path::PathBuf;

use valvefit_io::{Failure, Input, read_bench, read_valves};
use valvefit_report::Language;

use crate::error::{Outcome, nothing, usage};
use crate::{BenchSettings, DocumentSettings, FileResult, Journal, Request, ValveSettings};

/// Write one HTML report of valves or of flow tests
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct ReportRequest {
    /// The HTML file to write
    #[arg(short, long, value_name = "FILE", default_value = "report.html")]
    pub output: Option<PathBuf>,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
    /// The bench and the rules of a flow test.
    #[command(flatten)]
    pub bench: BenchSettings,
    /// What heads its documents.
    #[command(flatten)]
    pub document: DocumentSettings,
}

impl Request for ReportRequest {
    const NAME: &'static str = "report";
    type Output = FileResult;

    fn run(&self, journal: &mut Journal) -> Outcome<FileResult> {
        let (outputs, options) = (self.output.as_slice(), self.bench.columns.added_to(self.valves.read_options()));
        let listing = self.valves.list(journal, outputs)?;
        // Standard input can be read only once, so a log sheet there needs --standard.
        let is_log_sheet = |input: &Input| {
            let runs = if input.name() == "stdin" { Vec::new() } else { read_bench(input, &options).runs };
            // A table of valves may have a flow and a drop too, but only one for each opening.
            let has_several_flows = runs.iter().any(|run| {
                run.opening.is_some() && run.readings.iter().any(|reading| reading.flow_m3h != run.readings[0].flow_m3h)
            });
            has_several_flows
                || (!runs.is_empty() && read_valves(std::slice::from_ref(input), &options, |_| {}).reports.is_empty())
        };
        let has_options_of_a_test =
            self.bench.standard.is_some() || self.bench.declared.is_some() || self.bench.declared_kv.is_some();
        if has_options_of_a_test || listing.inputs.first().is_some_and(is_log_sheet) {
            journal.fail_inputs(&listing.failures);
            let results = self.bench.reduce(journal, &listing.inputs, &options, outputs)?;
            if results.tests.is_empty() {
                return Err(nothing("there is no test to report"));
            }
            return FileResult::saved(journal, self.output.as_ref(), self.bench.report(&self.document, &results)?);
        }
        if self.bench.language.is_some_and(|language| language != Language::English) {
            return Err(usage("only the report of flow tests comes in other languages"));
        }
        let tables = self.valves.read(journal, &listing);
        let catalogue = self.valves.fit(journal, tables)?;
        if catalogue.valves().is_empty() {
            return Err(nothing("there is no valve to report"));
        }
        journal.warn_of(catalogue.valves());
        let failures: Vec<String> = catalogue.failures().iter().map(Failure::for_a_reader).collect();
        FileResult::saved(
            journal,
            self.output.as_ref(),
            self.document.document().valve_report(catalogue.valves(), &failures)?,
        )
    }
}
