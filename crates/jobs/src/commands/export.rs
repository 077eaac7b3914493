use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;
use valvefit_base::{Diagnostic, columns as column, fixed, say};
use valvefit_characterization::Valve;
use valvefit_hydraulics::{Characteriser, Density, Flow, Opening, PressureDrop, Share};
use valvefit_io::ResultTable;
use valvefit_report::{ExportOptions, NetworkUnits, Target, WorkbookDuty, export, export_characterisers};

use crate::error::{Outcome, required, usage};
use crate::journal::Subject;
use crate::request::write_pretty;
use crate::settings::{keyword, share_range};
use crate::{Answer, Journal, Request, ValveSettings};

/// Write formulas for other tools
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct ExportRequest {
    /// Language or program to write for
    #[arg(long, required = true, value_name = "TARGET", value_parser = keyword::<Target>(Target::NAMES))]
    pub to: Option<Target>,
    /// File to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Export only this valve; may be given more than once
    #[arg(long, value_name = "NAME")]
    pub valve: Vec<String>,
    /// Opening of EPANET's valves [default: fully open]
    #[arg(long)]
    pub opening: Option<Opening>,
    /// Write only GPV curves, which EPANET 2.2 and WNTR can open
    #[arg(long)]
    pub gpv_only: bool,
    /// Unit of flow of the EPANET network; with a US unit, heads are in feet and diameters in inches [default: cmh]
    #[arg(long, value_name = "UNIT", ignore_case = true, value_parser = keyword::<NetworkUnits>(NetworkUnits::NAMES))]
    pub network_units: Option<NetworkUnits>,
    /// Write the characteriser of this many points in place of the formulas, for c or st
    #[arg(long, alias = "linearize", value_name = "N")]
    pub linearise: Option<usize>,
    /// Authority of the valve in the characteriser's circuit, such as 0.3 [default: 1]
    #[arg(long, value_name = "A", value_parser = super::table::authority, requires = "linearise")]
    pub authority: Option<f64>,
    /// Kv or Cv of the fully open valve, in the unit of a table that ends before full travel
    #[arg(long, value_name = "VALUE", requires = "linearise")]
    pub kvs: Option<f64>,
    /// Flow of the duty that the workbook opens on, such as 1.25m3/h
    #[arg(long, requires = "dp")]
    pub flow: Option<Flow>,
    /// Pressure drop of that duty, such as 10kPa
    #[arg(long, requires = "flow")]
    pub dp: Option<PressureDrop>,
    /// Density of its liquid [default: that of water at 15C]
    #[arg(long, requires = "flow")]
    pub density: Option<Density>,
    /// Range of travel in which a valve should pass that flow [default: 70%..90%]
    #[arg(long, value_name = "RANGE", value_parser = share_range, requires = "flow")]
    pub window: Option<(Share, Share)>,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
}

/// What a command that makes files has made.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct FileResult {
    /// The files that were written.
    pub files: Vec<PathBuf>,
    /// The bytes, if there is one file or none was asked for.
    #[serde(skip)]
    pub content: Option<Vec<u8>>,
}

impl FileResult {
    pub(crate) fn saved(journal: &Journal, path: Option<&PathBuf>, content: impl Into<Vec<u8>>) -> Outcome<Self> {
        let content = content.into();
        path.into_iter().try_for_each(|path| journal.save(path, &content))?;
        Ok(Self { files: path.into_iter().cloned().collect(), content: Some(content) })
    }
}

impl Request for ExportRequest {
    const NAME: &'static str = "export";
    type Output = FileResult;

    fn run(&self, journal: &mut Journal) -> Outcome<FileResult> {
        let target = required(self.to, fixed::target_needed)?;
        let duty = self.workbook_duty(target)?.map(|duty| duty.in_units(journal.voice().units()));
        let catalogue = self.valves.load(journal, self.output.as_slice(), &self.valve)?;
        if let Some(count) = self.linearise {
            return self.characterisers(journal, catalogue.valves(), count, target);
        }
        let (valves, mut options) = (catalogue.valves(), ExportOptions::default());
        (options.opening, options.gpv_only, options.network_units) = (self.opening, self.gpv_only, self.network_units);
        options.duty = duty;
        let exported = export(valves, target, &options)?;
        journal.warn_of(valves);
        journal.tell(exported.diagnostics);
        for (index, error) in &exported.skipped {
            journal.fail(Subject::Valve(valves[*index].identity()), say::not_exported(Diagnostic::from(error.clone())));
        }
        if exported.skipped.len() == valves.len() {
            return Err(nothing_exported());
        }
        FileResult::saved(journal, self.output.as_ref(), exported.bytes)
    }
}

impl ExportRequest {
    fn workbook_duty(&self, target: Target) -> Outcome<Option<WorkbookDuty>> {
        let Some((flow, drop)) = self.flow.zip(self.dp) else { return Ok(None) };
        if target != Target::Excel {
            return Err(usage("only the workbook opens on a duty"));
        }
        let duty = WorkbookDuty::new(flow, drop, self.density)?;
        Ok(Some(self.window.map_or(duty, |window| duty.with_window(window))))
    }

    fn characterisers(
        &self,
        journal: &mut Journal,
        valves: &[Valve],
        count: usize,
        target: Target,
    ) -> Outcome<FileResult> {
        let (authority, mut made) = (self.authority.unwrap_or(1.0), Vec::new());
        Characteriser::validate(count, authority)?;
        journal.warn_of(valves);
        for valve in valves {
            match Characteriser::with_rated(valve, count, authority, self.kvs) {
                Ok(characteriser) => {
                    journal.warn(Subject::Valve(valve.identity()), &characteriser.warnings);
                    made.push((valve, characteriser));
                }
                Err(cause) => {
                    journal.fail(Subject::Valve(valve.identity()), say::not_exported(Diagnostic::from(cause)))
                }
            }
        }
        if made.is_empty() {
            return Err(nothing_exported());
        }
        FileResult::saved(journal, self.output.as_ref(), export_characterisers(&made, target)?)
    }
}

fn nothing_exported() -> crate::Error {
    valvefit_report::Error::Unsuitable("no valve could be exported").into()
}

impl Answer for FileResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        ResultTable::of([column::FILE], &self.files, |path| vec![path.display().to_string().into()])
    }

    fn content(&self) -> Option<&[u8]> {
        self.content.as_deref()
    }
}
