use std::path::PathBuf;

use rayon::prelude::*;
use serde::Serialize;
use valvefit_characterization::{Exact, Short};
use valvefit_fitting::{Options, Samples, fit_each};
use valvefit_io::{Failure, Input, PolyfitReport, ResultTable, XyColumns, XyGroup, read_xy};

use super::Degree;
use crate::args::{FileArgs, FormatArg};
use crate::console::Console;
use crate::outcome::{Outcome, usage};

#[derive(clap::Args)]
pub struct Args {
    /// A table, or - for standard input
    input: PathBuf,
    /// Column of x, by header, number or letter
    #[arg(long, value_name = "COL")]
    x: Option<String>,
    /// Column of y
    #[arg(long, value_name = "COL")]
    y: Option<String>,
    /// Degree, 0 to 20; auto goes by an information criterion
    #[arg(long, default_value = "auto", value_name = "N|auto")]
    degree: Degree,
    /// Fit each group of rows with the same text in this column
    #[arg(long, value_name = "COL")]
    by: Option<String>,
    /// Column of standard deviations; points are weighted by 1/σ²
    #[arg(long, value_name = "COL")]
    sigma: Option<String>,
    /// Make the polynomial exactly zero at x = 0
    #[arg(long)]
    through_origin: bool,
    /// Keep the fit monotone, and non-negative if the data is
    #[arg(long)]
    monotone: bool,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    file: FileArgs,
}

#[derive(Serialize, Default)]
struct Results<'a> {
    fits: Vec<Entry<'a>>,
    failures: Vec<Failure>,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    report: PolyfitReport,
    /// The row of each fitted value.
    rows: &'a [usize],
}

fn samples(group: &XyGroup) -> Samples<'_> {
    let samples = Samples::new(&group.x, &group.y);
    group.weights.as_ref().map_or(samples, |weights| samples.weighted(weights))
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        if self.through_origin && self.degree.0 == Some(0) {
            return Err(usage(valvefit_fitting::Error::ConstantThroughOrigin));
        }
        let (input, mut columns, mut notes) = (Input::path(&self.input), XyColumns::default(), Vec::new());
        (columns.x, columns.y, columns.by, columns.sigma) = (self.x, self.y, self.by, self.sigma);
        let groups = read_xy(&input, &columns, &self.file.options(), &mut notes)?;
        console.notes(notes);

        let options = self
            .degree
            .0
            .map_or(Options::automatic(), Options::degree)
            .through_origin(self.through_origin)
            .monotone(self.monotone);
        let fits = fit_each(&groups.iter().map(samples).collect::<Vec<_>>(), &options);
        let entries = groups.par_iter().zip(fits).map(|(group, fit)| match (&group.error, fit) {
            (Some(error), _) => Err(error.clone().into()),
            (None, Err(error)) => Err(Failure::new(input.name(), format!("\"{}\": {error}", group.name))),
            (None, Ok(fit)) => {
                let mut report = PolyfitReport::new(&group.name, &group.x, &group.y, &fit);
                report.warnings.splice(..0, group.warnings.iter().cloned());
                Ok(Entry { report, rows: &group.rows })
            }
        });
        let mut results = Results::default();
        for entry in entries.collect::<Vec<_>>() {
            match entry {
                Ok(entry) => results.fits.push(entry),
                Err(failure) => results.failures.push(failure),
            }
        }
        let reports = || results.fits.iter().map(|entry| &entry.report);
        reports().for_each(|report| console.warn(&report.name, &report.warnings));
        console.fail(&results.failures);

        let terms = reports().flat_map(|report| (0..=report.degree).map(move |power| (report, power)));
        let table = ResultTable::new(
            &["name", "power", "coefficient", "standard_error", "residual_sd", "r_squared"],
            terms,
            |&(report, power)| {
                let (coefficient, error) = (report.coefficients[power], report.standard_errors[power]);
                vec![
                    (&report.name).into(),
                    power.into(),
                    coefficient.into(),
                    error.into(),
                    report.residual_sd.into(),
                    report.r_squared.into(),
                ]
            },
        );
        self.format.format.print(&results, table, |out, _| {
            for report in reports() {
                let [sd, r_squared] = [report.residual_sd, report.r_squared]
                    .map(|figure| figure.map_or("-".to_owned(), |figure| format!("{:.8}", Short(figure))));
                writeln!(
                    out,
                    "{}: degree {}, residual sd {sd}, R² {r_squared}",
                    report.name.replace(char::is_control, " "),
                    report.degree
                )?;
                // Rounded coefficients would not give the fit back, so they are printed in full.
                let term = |&power: &usize| {
                    vec![
                        power.into(),
                        Exact(report.coefficients[power]).to_string().into(),
                        report.standard_errors[power].into(),
                    ]
                };
                ResultTable::new(&["power", "coefficient", "standard_error"], 0..=report.degree, term)
                    .write_text(out)?;
            }
            Ok(())
        })
    }
}
