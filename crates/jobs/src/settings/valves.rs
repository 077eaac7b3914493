use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use valvefit_base::say;
use valvefit_characterization::{FitOptions, ModelKind, Provenance, Terms, Weights};
use valvefit_hydraulics::Share;
use valvefit_io::{Catalogue, Listing, Project, ReadOptions, Tables, read_valves};

use super::{ColumnSettings, OrAuto, TableSettings, degree, keyword};
use crate::error::{Outcome, nothing, usage};
use crate::{Journal, Source};

/// Where the valves come from, and how they are read and fitted.
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct ValveSettings {
    /// Tables, projects or saved catalogues: files, folders, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<Source>,
    /// How valves are fitted.
    #[command(flatten)]
    pub fitting: FitSettings,
    /// What a table of valves leaves unsaid.
    #[command(flatten)]
    pub table: TableSettings,
}

/// How valves are fitted.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Fitting")]
#[non_exhaustive]
pub struct FitSettings {
    /// Form of the formula; auto takes the simpler of polynomial and log-polynomial, and follows sharp bends
    #[arg(long, default_value = "auto", value_parser = model())]
    pub model: OrAuto<ModelKind>,
    /// Most numbers in a short formula, or auto; that takes the fewest within the tolerance
    #[arg(long, value_name = "N|auto", value_parser = terms)]
    pub terms: Option<Terms>,
    /// Degree, 0 to 20, of a least-squares fit to the points alone; auto follows the table within the tolerance
    #[arg(long, default_value = "auto", value_name = "N|auto", value_parser = degree)]
    pub degree: OrAuto<usize>,
    /// Make the polynomial exactly zero at opening zero
    #[arg(long)]
    pub through_origin: bool,
    /// Relative error to aim for, at the points and between them [default: 2%]
    #[arg(long)]
    pub tolerance: Option<Share>,
    /// How errors are weighted in the fit [default: by the table's uncertainties, else relative]
    #[arg(long, value_parser = keyword::<Weights>(Weights::NAMES))]
    pub weights: Option<Weights>,
    /// Allow a formula whose Kv falls as the valve opens, or goes below zero
    #[arg(long)]
    pub no_monotone: bool,
    /// Fit every point, also those that look like typing errors
    #[arg(long)]
    pub keep_outliers: bool,
    /// Follow the points as a maker's table, or smooth them as readings [default: by their scatter]
    #[arg(long, value_parser = keyword::<Provenance>(Provenance::NAMES))]
    pub treat_as: Option<Provenance>,
}

fn model() -> impl TypedValueParser<Value = OrAuto<ModelKind>> {
    PossibleValuesParser::new(["auto"].iter().chain(ModelKind::NAMES)).map(|word| word.parse().ok())
}

fn terms(text: &str) -> Result<Terms, &'static str> {
    if text == "auto" {
        Ok(Terms::Fewest)
    } else {
        text.parse().map(Terms::AtMost).or(Err("give a whole number or auto"))
    }
}

impl FitSettings {
    /// The settings as the fitting takes them, if they agree with each other.
    pub fn options(&self) -> Result<FitOptions, crate::Error> {
        let options = FitOptions::new()
            .model(self.model)
            .degree(self.degree)
            .terms(self.terms)
            .through_origin(self.through_origin)
            .weights(self.weights.unwrap_or(Weights::Uncertainty))
            .monotone(!self.no_monotone)
            .keep_outliers(self.keep_outliers)
            .treat_as(self.treat_as);
        let options = self.tolerance.map_or(options, |tolerance| options.tolerance(tolerance.fraction()));
        options.validate().map(|()| options).map_err(usage)
    }
}

impl ValveSettings {
    pub(crate) fn read_options(&self) -> ReadOptions {
        self.table.options()
    }

    /// How a schedule is read beside the valves. The settings that say where a table of valves is do not apply to it.
    pub(crate) fn options_for_a_list(&self, columns: &ColumnSettings) -> ReadOptions {
        let (mut options, shared) = (columns.added_to(ReadOptions::default()), self.read_options());
        (options.encoding, options.decimal) = (shared.encoding, shared.decimal);
        (options.ignored_columns, options.hidden) = (shared.ignored_columns, shared.hidden);
        options.size_unit = shared.size_unit;
        options
    }

    /// The input, if there is only one and it is a project.
    pub(crate) fn only_project(&self) -> Outcome<Option<Arc<Project>>> {
        if let [only] = &self.inputs[..] { only.as_project() } else { Ok(None) }
    }

    fn takes_the_projects_fitting(&self) -> Outcome<bool> {
        Ok(self.fitting.options()? == FitOptions::new() && self.inputs.len() == 1)
    }

    /// How the valves are fitted: as a project says that is the only input, unless these settings say anything.
    pub(crate) fn fitting(&self) -> Outcome<FitSettings> {
        let project = if self.takes_the_projects_fitting()? { self.only_project()? } else { None };
        let of_project = project.map_or(Ok(None), |project| crate::project::fitting(&project))?;
        Ok(of_project.unwrap_or_else(|| self.fitting.clone()))
    }

    /// Lists the inputs, and checks the settings and that no output is among the inputs.
    pub(crate) fn list(&self, journal: &mut Journal, outputs: &[PathBuf]) -> Outcome<Listing> {
        self.fitting()?;
        let listing = crate::source::list(&self.inputs, outputs)?;
        journal.tell(listing.diagnostics.clone());
        let overruled = if self.takes_the_projects_fitting()? { &[] } else { &self.inputs[..] };
        for project in overruled.iter().filter_map(|input| input.as_project().transpose()) {
            let project = project?;
            let note = || say::project_fitting_not_used().in_source(&project.path().to_string_lossy());
            journal.tell(project.tables(valvefit_io::ProjectPart::Fitting).next().map(|_| note()));
        }
        Ok(listing)
    }

    /// The caller reports the failures.
    pub(crate) fn read(&self, journal: &mut Journal, listing: &Listing) -> Tables {
        let mut tables =
            read_valves(&listing.inputs, &self.read_options(), journal.stage("reading", listing.inputs.len()));
        tables.failures.extend_from_slice(&listing.failures);
        journal.tell(std::mem::take(&mut tables.diagnostics));
        tables
    }

    /// What is to be fitted, and how. Saved valves keep their models unless a setting asks for another fit.
    pub(crate) fn to_fit(&self, tables: Tables) -> Outcome<(Tables, FitOptions)> {
        let options = self.fitting()?.options()?;
        Ok((if options == FitOptions::new() { tables } else { tables.unfitted() }, options))
    }

    /// Fits what was read.
    pub(crate) fn fit(&self, journal: &mut Journal, tables: Tables) -> Outcome<Catalogue> {
        let (tables, options) = self.to_fit(tables)?;
        let count = tables.curves.len();
        let catalogue = tables.fit(&options, journal.stage("fitting", count));
        journal.fail_inputs(catalogue.failures());
        Ok(catalogue)
    }

    /// The one input, if it is fitted already and nothing is asked that would change it.
    fn ready(&self) -> Option<&Arc<Catalogue>> {
        let TableSettings { coefficient, dn, identity, .. } = &self.table;
        let adds_nothing =
            coefficient.is_none() && dn.is_none() && identity.maker.is_none() && identity.series.is_none();
        let is_as_it_is = self.fitting.options() == Ok(FitOptions::new()) && adds_nothing;
        self.inputs.first()?.as_catalogue().filter(|_| self.inputs.len() == 1 && is_as_it_is)
    }

    /// The valves of the inputs, of which there must be some. `narrow` drops the tables that need not be fitted.
    pub(crate) fn load_narrowed(
        &self,
        journal: &mut Journal,
        outputs: &[PathBuf],
        narrow: impl FnOnce(&mut Tables, &FitOptions) -> Result<(), valvefit_io::Error>,
    ) -> Outcome<Arc<Catalogue>> {
        let catalogue = match self.ready() {
            Some(catalogue) => catalogue.clone(),
            None => {
                let listing = self.list(journal, outputs)?;
                let (mut tables, options) = self.to_fit(self.read(journal, &listing))?;
                if let Err(error) = narrow(&mut tables, &options) {
                    journal.fail_inputs(&tables.failures);
                    return Err(error.into());
                }
                Arc::new(self.fit(journal, tables)?)
            }
        };
        if catalogue.valves().is_empty() {
            return Err(nothing("there is no valve to work with"));
        }
        Ok(catalogue)
    }

    /// The valves of the inputs, of which there must be some. With `names`, only those, and no word of the others.
    pub(crate) fn load(&self, journal: &mut Journal, outputs: &[PathBuf], names: &[String]) -> Outcome<Arc<Catalogue>> {
        if names.is_empty() {
            return self.load_narrowed(journal, outputs, |_, _| Ok(()));
        }
        let catalogue = self.load_narrowed(journal, outputs, |tables, _| tables.keep_only(names))?;
        let named = names.iter().map(|name| catalogue.valve(Some(name)).cloned()).collect::<Result<_, _>>()?;
        Ok(Arc::new(Catalogue::new(named, Vec::new())))
    }
}
