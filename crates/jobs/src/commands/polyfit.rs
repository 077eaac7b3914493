use std::io::Write;

use rayon::prelude::*;
use serde::Serialize;
use valvefit_base::{columns as column, say};
use valvefit_fitting::{Options, Samples, fit_each};
use valvefit_io::{Failure, ListReader, PolyfitReport, ResultTable, XyColumns, XyGroup};

use crate::error::{Outcome, usage};
use crate::journal::Subject;
use crate::request::write_pretty;
use crate::settings::{OrAuto, degree};
use crate::{Answer, FileSettings, Journal, Request, Source};

/// Plain least squares on any x and y
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct PolyfitRequest {
    /// A table, or - for standard input
    #[arg(required = true)]
    pub input: Option<Source>,
    /// Column of x, by header, number or letter
    #[arg(long, value_name = "COL")]
    pub x: Option<String>,
    /// Column of y
    #[arg(long, value_name = "COL")]
    pub y: Option<String>,
    /// Degree, 0 to 20; auto goes by an information criterion
    #[arg(long, default_value = "auto", value_name = "N|auto", value_parser = degree)]
    pub degree: OrAuto<usize>,
    /// Fit each group of rows with the same text in this column
    #[arg(long, value_name = "COL")]
    pub by: Option<String>,
    /// Column of standard deviations; points are weighted by 1/σ²
    #[arg(long, value_name = "COL")]
    pub sigma: Option<String>,
    /// Make the polynomial exactly zero at x = 0
    #[arg(long)]
    pub through_origin: bool,
    /// Keep the fit monotone, and non-negative if the data is
    #[arg(long)]
    pub monotone: bool,
    /// How any file is read.
    #[command(flatten)]
    pub file: FileSettings,
}

/// A polynomial for each group of rows.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct PolyfitResult {
    /// In order of first appearance.
    pub fits: Vec<GroupFit>,
    /// The groups that gave none.
    pub failures: Vec<Failure>,
}

/// The polynomial of one group.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct GroupFit {
    /// Its coefficients and statistics.
    #[serde(flatten)]
    pub report: PolyfitReport,
    /// The row of each fitted value.
    pub rows: Vec<usize>,
}

fn samples(group: &XyGroup) -> Samples<'_> {
    let samples = Samples::new(&group.x, &group.y);
    group.weights.as_ref().map_or(samples, |weights| samples.weighted(weights))
}

impl Request for PolyfitRequest {
    const NAME: &'static str = "polyfit";
    type Output = PolyfitResult;

    fn run(&self, journal: &mut Journal) -> Outcome<PolyfitResult> {
        if self.through_origin && self.degree == Some(0) {
            return Err(usage(valvefit_fitting::Error::ConstantThroughOrigin));
        }
        let input = self.input.as_ref().ok_or_else(|| usage("give a table"))?.input(&[])?;
        let (mut columns, reading) = (XyColumns::default(), self.file.options());
        [columns.x, columns.y, columns.by, columns.sigma] = [&self.x, &self.y, &self.by, &self.sigma].map(Clone::clone);
        let mut reader = ListReader::new(&reading);
        let groups = reader.xy(&input, &columns)?;
        journal.tell(reader.into_notes());

        let options = self.degree.map_or(Options::automatic(), Options::degree);
        let options = options.through_origin(self.through_origin).monotone(self.monotone);
        let fits = fit_each(&groups.iter().map(samples).collect::<Vec<_>>(), &options);
        let entries = groups.par_iter().zip(fits).map(|(group, fit)| match (&group.error, fit) {
            (Some(error), _) => Err(error.clone().into()),
            (None, Err(error)) => Err(say::cannot_be_fitted(error.to_string())
                .about(&format!("\"{}\"", group.name))
                .in_source(input.name())
                .into()),
            (None, Ok(fit)) => {
                let mut report = PolyfitReport::new(&group.name, &group.x, &group.y, &fit);
                report.warnings.splice(..0, group.warnings.iter().cloned());
                Ok(GroupFit { report, rows: group.rows.clone() })
            }
        });
        let mut result = PolyfitResult::default();
        for entry in entries.collect::<Vec<_>>() {
            match entry {
                Ok(entry) => result.fits.push(entry),
                Err(failure) => result.failures.push(failure),
            }
        }
        result.fits.iter().for_each(|fit| journal.warn(Subject::Named(&fit.report.name), &fit.report.warnings));
        journal.fail_inputs(&result.failures);
        Ok(result)
    }
}

impl Answer for PolyfitResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let terms = self.fits.iter().flat_map(|fit| (0..=fit.report.degree).map(|power| (&fit.report, power)));
        let columns = [
            column::NAME,
            column::POWER,
            column::COEFFICIENT,
            column::STANDARD_ERROR,
            column::RESIDUAL_SD,
            column::R_SQUARED,
        ];
        ResultTable::of(columns, terms, |&(report, power)| {
            let figures =
                [Some(report.coefficients[power]), report.standard_errors[power], report.residual_sd, report.r_squared];
            [(&report.name).into(), power.into()].into_iter().chain(figures.map(Into::into)).collect()
        })
    }
}
