//! The jobs that have a screen. Each is a command, whose options are its form.

mod results;
mod run;
mod selection;

use std::sync::LazyLock;

use clap::Arg;
use serde::Serialize;
use valvefit_jobs::{CsvSettings, DocumentSettings, FitSettings, SelectRequest, ValveSettings};

use self::run::Run;
pub(crate) use self::run::{Asked, download, show};
use crate::blocks::Block;
use crate::forms::{Form, is_among, options_of, options_of_command};
use crate::refusal::{Outcome, Refusal};

/// Which of the project's valves a job works on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Scope {
    /// It reads only the files that its form names.
    None,
    All,
    /// Those of one series, or all.
    Chosen,
    OneSeries,
}

/// A file that a job hands out.
#[derive(Serialize)]
struct Download {
    file: &'static str,
    label: &'static str,
    /// The command that makes it, if that is not the job's own; and what an export is for.
    #[serde(skip)]
    command: Option<(&'static str, Option<&'static str>)>,
    /// Whether it is a table of valves, which the project can take in.
    is_a_table: bool,
}

const fn file(file: &'static str, label: &'static str) -> Download {
    Download { file, label, command: None, is_a_table: false }
}

const fn made_by(command: &'static str, file: &'static str, label: &'static str) -> Download {
    Download { file, label, command: Some((command, None)), is_a_table: false }
}

const fn export(target: &'static str, file: &'static str, label: &'static str) -> Download {
    Download { file, label, command: Some(("export", Some(target))), is_a_table: false }
}

const fn table_of_valves(file: &'static str, label: &'static str) -> Download {
    Download { file, label, command: None, is_a_table: true }
}

#[derive(Serialize)]
pub(crate) struct Job {
    pub name: &'static str,
    /// What the page's menu calls it.
    pub tab: &'static str,
    title: &'static str,
    /// What its button says. A screen that has only downloads has none.
    action: &'static str,
    #[serde(skip)]
    command: &'static str,
    scope: Scope,
    pub form: Form,
    downloads: Vec<Download>,
    #[serde(skip)]
    present: fn(&mut Run) -> Outcome<Vec<Block>>,
}

/// The options of a table of valves that hold for a schedule or a table of measurements too.
const OF_A_LIST: &str = "encoding decimal ignore-column hidden size-unit";

/// A command's options, less those that the project stands for and those in `without`; but with those in `kept`.
fn besides_the_valves(command: &str, without: &str, kept: &str) -> Vec<Arg> {
    let of_valves = options_of::<ValveSettings>();
    let is_of_valves = |option: &Arg| of_valves.iter().any(|other| other.get_id() == option.get_id());
    let mut options = options_of_command(command);
    options.retain(|option| is_among(option, kept) || !(is_of_valves(option) || is_among(option, without)));
    options
}

const OF_ONE_DUTY: &str = "flow load dt dp p1 p2 tag top candidate duty min-flow min-dp min-p1 min-p2 min-temperature \
    max-flow max-dp max-p1 max-p2 max-temperature";

pub(crate) static JOBS: LazyLock<[Job; 10]> = LazyLock::new(|| {
    let with_fitting = |command| [besides_the_valves(command, "", ""), options_of::<FitSettings>()].concat();
    let of_downloads = [
        besides_the_valves("export", "to flow dp density window", ""),
        options_of::<DocumentSettings>(),
        options_of::<CsvSettings>(),
    ];
    [
        Job {
            name: "series",
            tab: "Series",
            title: "One short formula for a series",
            action: "Find the formula",
            command: "series",
            scope: Scope::OneSeries,
            form: Form::new(&with_fitting("series"), "terms tolerance"),
            downloads: vec![
                file("series.html", "Catalogue page"),
                file("series.xlsx", "Workbook"),
                file("series.csv", "CSV"),
                file("series.tex", "LaTeX"),
                file("series.py", "Python"),
                file("series.c", "C"),
                file("series.js", "JavaScript"),
            ],
            present: results::series,
        },
        Job {
            name: "select",
            tab: "Select",
            title: "Select a valve for a duty",
            action: "Rank the valves",
            command: "select",
            scope: Scope::All,
            form: Form::new(&SelectRequest::duty_options(), "tag flow dp p1 p2 fluid temperature window"),
            downloads: vec![
                file("data-sheet.html", "Data sheet"),
                file("data-sheet.xlsx", "Ranking and data sheet for Excel"),
                export("excel", "valves.xlsx", "Live workbook on this duty"),
            ],
            present: selection::ranking,
        },
        Job {
            name: "schedule",
            tab: "Schedule",
            title: "A valve for each duty of a schedule",
            action: "Choose the valves",
            command: "select",
            scope: Scope::All,
            form: Form::new(&besides_the_valves("select", OF_ONE_DUTY, OF_A_LIST), "schedule window step circuit-dp"),
            downloads: vec![
                file("schedule.html", "To print"),
                file("schedule.xlsx", "Workbook"),
                file("schedule.csv", "CSV"),
            ],
            present: selection::schedule,
        },
        Job {
            name: "rebalance",
            tab: "Rebalance",
            title: "From measured drops to new settings",
            action: "Find the settings",
            command: "rebalance",
            scope: Scope::All,
            form: Form::new(
                &besides_the_valves("rebalance", "", OF_A_LIST),
                "measurements valve opening dp target-flow available-dp step",
            ),
            downloads: vec![
                file("record.html", "To print"),
                file("record.xlsx", "Workbook"),
                file("record.csv", "CSV"),
            ],
            present: results::rebalance,
        },
        Job {
            name: "match",
            tab: "Match",
            title: "Replacements for a valve",
            action: "Find replacements",
            command: "match",
            scope: Scope::All,
            form: Form::new(&besides_the_valves("match", "", ""), "to to-series to-maker opening"),
            downloads: vec![file("replacements.xlsx", "Workbook"), file("replacements.csv", "CSV")],
            present: results::replacements,
        },
        Job {
            name: "diff",
            tab: "Diff",
            title: "What has changed between two editions",
            action: "Find the changes",
            command: "diff",
            scope: Scope::None,
            form: Form::new(&options_of_command("diff"), "old new tolerance"),
            downloads: vec![file("changes.html", "Page"), file("changes.xlsx", "Workbook"), file("changes.csv", "CSV")],
            present: results::difference,
        },
        Job {
            name: "flow-test",
            tab: "Flow test",
            title: "From bench readings to Kv and ζ",
            action: "Reduce the readings",
            command: "flow-test",
            scope: Scope::None,
            form: Form::new(&options_of_command("flow-test"), "inputs standard dn temperature"),
            downloads: vec![
                file("test-report.html", "Test report"),
                table_of_valves("measured.csv", "Measured curves"),
            ],
            present: results::flow_tests,
        },
        Job {
            name: "trend",
            tab: "Plant log",
            title: "A valve's curve from its plant log",
            action: "Read the log",
            command: "trend",
            scope: Scope::None,
            form: Form::new(&options_of_command("trend"), "inputs name fluid"),
            downloads: vec![file("log-report.html", "Report"), table_of_valves("logged-curves.csv", "Curves")],
            present: results::trends,
        },
        Job {
            name: "compare",
            tab: "Compare",
            title: "The accuracy of each fitting method",
            action: "Compare the methods",
            command: "compare",
            scope: Scope::Chosen,
            form: Form::new(&with_fitting("compare"), "each by-terms"),
            downloads: vec![
                file("methods.csv", "CSV"),
                file("methods.svg", "Figures as SVG"),
                file("methods.pdf", "Figures as PDF"),
                file("methods.tex", "LaTeX"),
            ],
            present: results::comparison,
        },
        Job {
            name: "download",
            tab: "Download",
            title: "Download the catalogue",
            action: "",
            command: "fit",
            scope: Scope::All,
            form: Form::new(of_downloads.iter().flatten(), ""),
            downloads: vec![
                file("catalogue.json", "Catalogue"),
                file("summary.xlsx", "Summary for Excel"),
                file("summary.csv", "Summary as CSV"),
                made_by("report", "report.html", "Report"),
                made_by("series", "all-series.html", "Pages of all series"),
                export("excel", "valves.xlsx", "Live workbook"),
                export("python", "valves.py", "Python"),
                export("c", "valves.c", "C"),
                export("javascript", "valves.js", "JavaScript"),
                export("st", "valves.st", "Structured text"),
                export("epanet", "valves.inp", "EPANET"),
                export("modelica", "Valves.mo", "Modelica"),
                export("latex", "valves.tex", "LaTeX"),
            ],
            present: |_| Ok(Vec::new()),
        },
    ]
});

impl Job {
    pub fn named(name: &str) -> Outcome<&'static Self> {
        JOBS.iter().find(|job| job.name == name).ok_or_else(|| Refusal::new("there is no such job"))
    }

    /// Whether its form is kept as a `[[duty]]`.
    pub fn is_of_a_duty(&self) -> bool {
        self.name == "select"
    }
}
