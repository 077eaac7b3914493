use std::path::{Path, PathBuf};

use clap::Args;
use valvefit_characterization::{FitOptions, ModelKind, Provenance, Valve, Weights};
use valvefit_hydraulics::Share;
use valvefit_io::{Catalogue, Input, Listing, ReadOptions, Tables, list_inputs, read_valves};

use super::{TableArgs, keyword};
use crate::console::{Console, progress};
use crate::outcome::{Outcome, failed, usage};

#[derive(Args)]
pub struct ValveArgs {
    /// Tables or saved catalogues: files, folders, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    fitting: FitArgs,
    #[command(flatten)]
    table: TableArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Fitting")]
struct FitArgs {
    /// Family of the model; auto is the simpler of polynomial and log-polynomial, with knees if need be
    #[arg(long, default_value = "auto", value_parser = clap::builder::PossibleValuesParser::new(["auto"].iter().chain(ModelKind::NAMES)))]
    model: String,
    /// Degree, 0 to 20, of a least-squares fit to the points alone; auto follows the table within the tolerance
    #[arg(long, default_value = "auto", value_name = "N|auto")]
    degree: crate::commands::Degree,
    /// Make the polynomial exactly zero at opening zero
    #[arg(long)]
    through_origin: bool,
    /// Relative error to aim for, at the points and between them
    #[arg(long, default_value = "2%")]
    tolerance: Share,
    /// How much each point counts [default: by the table's uncertainties, else relative]
    #[arg(long, value_parser = keyword::<Weights>(Weights::NAMES))]
    weights: Option<Weights>,
    /// Let the fit fall and go negative
    #[arg(long)]
    no_monotone: bool,
    /// Keep apparent typos in the fit
    #[arg(long)]
    keep_outliers: bool,
    /// Follow the points as a maker's table, or smooth them as readings [default: by their scatter]
    #[arg(long, value_parser = keyword::<Provenance>(Provenance::NAMES))]
    treat_as: Option<Provenance>,
}

pub fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Refuses to write over an input.
pub fn protect<'a>(inputs: impl IntoIterator<Item = &'a Input>, output: &Path) -> Outcome {
    match output.exists().then(|| inputs.into_iter().find(|input| input.is_at(output))).flatten() {
        Some(input) => Err(usage(format!("{} is an input, and will not be overwritten", input.name()))),
        None => Ok(()),
    }
}

impl ValveArgs {
    pub fn fit_options(&self) -> Outcome<FitOptions> {
        let fitting = &self.fitting;
        let options = FitOptions::new()
            .model(fitting.model.parse().ok())
            .degree(fitting.degree.0)
            .through_origin(fitting.through_origin)
            .tolerance(fitting.tolerance.fraction())
            .weights(fitting.weights.unwrap_or(Weights::Uncertainty))
            .monotone(!fitting.no_monotone)
            .keep_outliers(fitting.keep_outliers)
            .treat_as(fitting.treat_as);
        options.validate().map(|()| options).map_err(usage)
    }

    pub fn read_options(&self) -> ReadOptions {
        self.table.options()
    }

    /// Lists the inputs, and checks the flags and that no output is among the inputs.
    pub fn list(&self, console: &mut Console, outputs: &[PathBuf]) -> Outcome<Listing> {
        self.fit_options()?;
        let listing = list_inputs(&self.inputs, outputs);
        outputs.iter().try_for_each(|output| protect(&listing.inputs, output))?;
        console.notes(&listing.notes);
        Ok(listing)
    }

    /// Lists and reads the inputs. The caller reports the failures.
    pub fn read(&self, console: &mut Console, outputs: &[PathBuf]) -> Outcome<Tables> {
        self.list(console, outputs).map(|listing| self.read_listed(console, listing))
    }

    pub fn read_listed(&self, console: &mut Console, Listing { inputs, failures, .. }: Listing) -> Tables {
        let bar = progress("reading", inputs.len());
        let mut tables = read_valves(&inputs, &self.read_options(), |count| bar.inc(count as u64));
        drop(bar);
        tables.failures.extend(failures);
        console.notes(&tables.notes);
        tables
    }

    /// Fits what was read. Saved valves keep their models unless a flag asks for another fit.
    pub fn fit(&self, console: &mut Console, tables: Tables) -> Outcome<Catalogue> {
        let options = self.fit_options()?;
        let tables = if options == FitOptions::new() { tables } else { tables.unfitted() };
        let bar = progress("fitting", tables.curves.len());
        let catalogue = tables.fit(&options, |count| bar.inc(count as u64));
        drop(bar);
        console.fail_inputs(catalogue.failures());
        Ok(catalogue)
    }

    /// The valves of the inputs, of which there must be some. With `names`, only those.
    pub fn load(&self, console: &mut Console, outputs: &[PathBuf], names: &[String]) -> Outcome<Vec<Valve>> {
        let tables = self.read(console, outputs)?;
        let catalogue = self.fit(console, tables)?;
        match names {
            _ if catalogue.valves().is_empty() => Err(failed("there is no valve to work with")),
            [] => Ok(catalogue.into_parts().0),
            _ => names.iter().map(|name| Ok(catalogue.valve(Some(name))?.clone())).collect(),
        }
    }
}
