use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;
use valvefit_base::{Diagnostic, columns as column, fixed, say};
use valvefit_hydraulics::Opening;
use valvefit_io::ResultTable;
use valvefit_report::{ExportOptions, Target, export};

use crate::error::{Outcome, required};
use crate::journal::Subject;
use crate::request::write_pretty;
use crate::settings::keyword;
use crate::source::save;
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
    pub(crate) fn saved(path: Option<&PathBuf>, content: impl Into<Vec<u8>>) -> Outcome<Self> {
        let content = content.into();
        path.into_iter().try_for_each(|path| save(path, &content))?;
        Ok(Self { files: path.into_iter().cloned().collect(), content: Some(content) })
    }
}

impl Request for ExportRequest {
    const NAME: &'static str = "export";
    type Output = FileResult;

    fn run(&self, journal: &mut Journal) -> Outcome<FileResult> {
        let target = required(self.to, fixed::target_needed)?;
        let catalogue = self.valves.load(journal, self.output.as_slice(), &self.valve)?;
        let (valves, mut options) = (catalogue.valves(), ExportOptions::default());
        (options.opening, options.gpv_only) = (self.opening, self.gpv_only);
        let exported = export(valves, target, &options)?;
        journal.warn_of(valves);
        journal.tell(exported.diagnostics);
        for (index, error) in &exported.skipped {
            journal.fail(Subject::Valve(valves[*index].identity()), say::not_exported(Diagnostic::from(error.clone())));
        }
        if exported.skipped.len() == valves.len() {
            return Err(valvefit_report::Error::Unsuitable("no valve could be exported").into());
        }
        FileResult::saved(self.output.as_ref(), exported.bytes)
    }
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
