//! The commands: each a request, and how its result is printed.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand};
use valvefit_jobs::report::Target;
use valvefit_jobs::{
    Answer, CheckRequest, CompareRequest, DiffRequest, DigitiseRequest, Error, ExplainRequest, ExportRequest,
    FitRequest, FlowTestRequest, InspectRequest, MatchRequest, PipeRequest, PlotRequest, PolyfitRequest,
    ProjectRequest, RebalanceRequest, ReportRequest, Request, SelectRequest, SeriesRequest, SizeRequest, SolveRequest,
    TableRequest, TrendRequest,
};

use crate::console::{Console, Outcome, print};
use crate::screen::Screen;
use crate::show;

/// The table for people lists this many valves for a duty.
const CANDIDATES_SHOWN: usize = 10;

macro_rules! example {
    ($line:literal) => {
        concat!("Example:\n  valvefit ", $line)
    };
}

#[derive(Subcommand)]
pub enum Command {
    #[command(after_help = example!("fit data/stad.csv -o stad.json -o stad-summary.csv"))]
    Fit(Box<Printed<FitRequest>>),
    #[command(after_help = example!("series data/stad.csv --terms 6 -o stad-page.html"))]
    Series(Box<Printed<SeriesRequest>>),
    #[command(after_help = example!("polyfit data/spf.csv --x opening --y kv --by valve --degree 4 --through-origin"))]
    Polyfit(Box<Printed<PolyfitRequest>>),
    #[command(after_help = example!("inspect data/stad.csv"))]
    Inspect(Box<Printed<InspectRequest>>),
    #[command(alias = "digitize", after_help = example!("digitise data/chart.pdf -o curves.csv -o check.png"))]
    Digitise(Box<Printed<DigitiseRequest>>),
    #[command(after_help = example!("compare data/stad.csv"))]
    Compare(Box<CompareArgs>),
    #[command(after_help = example!("check data/spf.csv --against linear --valve 'SPF DN50' --linear-step 5%..14%"))]
    Check(Box<Printed<CheckRequest>>),
    #[command(after_help = example!("project init data/makers"))]
    Project(Box<Printed<ProjectRequest>>),
    #[command(after_help = example!("diff data/makers/north/b7.csv data/makers-revised/north/b7.csv -o changes.html # exits 1"))]
    Diff(Box<Printed<DiffRequest>>),
    #[command(after_help = example!("match data/makers/valvefit.toml --to DN50 --to-series B7 --opening 60%"))]
    Match(Box<Printed<MatchRequest>>),
    #[command(after_help = example!("solve data/stad.csv --valve DN25 --flow 1.6m3/h --dp 10kPa"))]
    Solve(Box<Printed<SolveRequest>>),
    #[command(after_help = example!("size --flow 1000Nm3/h --p1 10bara --p2 8bara --fluid air --temperature 20C --xt 0.7 --valve-size DN40"))]
    Size(Box<Printed<SizeRequest>>),
    #[command(after_help = example!("select data/spf.csv --flow 30m3/h --dp 9.5kPa"))]
    Select(Box<Printed<SelectRequest>>),
    #[command(after_help = example!("rebalance data/stad.csv --valve DN25 --opening 3turns --dp 8kPa --available-dp 30kPa --target-flow 1.6m3/h --step 0.1"))]
    Rebalance(Box<Printed<RebalanceRequest>>),
    #[command(after_help = example!("table data/stad.csv --step 0.1"))]
    Table(Box<Printed<TableRequest>>),
    #[command(after_help = example!("export data/stad.csv --to excel -o stad.xlsx"))]
    Export(Box<ExportRequest>),
    #[command(after_help = example!("flow-test data/bench-run.csv -o measured.csv -o test-report.html"))]
    FlowTest(Box<FlowTestArgs>),
    #[command(after_help = example!("trend data/plant-log.csv -o fv-101.csv -o fv-101.html"))]
    Trend(Box<Printed<TrendRequest>>),
    #[command(after_help = example!("pipe --diameter 4mm --length 600mm --head 168mmHg --roughness 0mm --temperature 8.5C"))]
    Pipe(Box<Printed<PipeRequest>>),
    #[command(after_help = example!("report data/stad.csv -o stad.html"))]
    Report(Box<ReportRequest>),
    #[command(after_help = example!("plot data/stad.csv --valve DN25 --kind selection -o dn25.png"))]
    Plot(Box<PlotRequest>),
    #[command(after_help = example!("explain stops-short"))]
    Explain(Box<Printed<ExplainRequest>>),
    #[command(after_help = example!("serve data/stad.csv"))]
    Serve(crate::serve::ServeArgs),
    /// Print a completion script for a shell
    #[command(after_help = example!("completions bash"))]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Table,
    Json,
    Csv,
}

fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["table", "json", "csv"]).map(|word| match word.as_str() {
        "json" => Format::Json,
        "csv" => Format::Csv,
        _ => Format::Table,
    })
}

#[derive(Args)]
pub struct Printed<R: Args> {
    /// How to print the result [default: table]
    #[arg(long, value_parser = format())]
    format: Option<Format>,
    #[command(flatten)]
    request: R,
}

#[derive(Args)]
pub struct CompareArgs {
    /// Show every method in the table; JSON and CSV always have them all
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    printed: Printed<CompareRequest>,
}

#[derive(Args)]
pub struct FlowTestArgs {
    /// Print the points, checks and budget of every test, however many there are
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    printed: Printed<FlowTestRequest>,
}

impl<R: Request> Printed<R> {
    fn is_for_people(&self) -> bool {
        self.format.is_none_or(|format| format == Format::Table)
    }

    fn run(&self, console: &mut Console, show: impl FnOnce(&mut Screen, &R::Output) -> std::io::Result<()>) -> Outcome {
        let result = self.request.run(&mut console.journal)?;
        console.clear_progress();
        self.print(&result, show)
    }

    fn print(&self, result: &R::Output, show: impl FnOnce(&mut Screen, &R::Output) -> std::io::Result<()>) -> Outcome {
        print(|out| match self.format {
            Some(Format::Json) => result.write_json(out),
            Some(Format::Csv) => self.request.csv_style().write(out, |out| result.table().write_csv(out)),
            _ => show(&mut Screen::new(out), result),
        })
    }
}

fn fit(mut args: Printed<FitRequest>, console: &mut Console) -> Outcome {
    let is_only_saved = args.format.is_none() && !args.request.output.is_empty();
    args.request.only_save = is_only_saved;
    // The system frees a large catalogue at exit far sooner than dropping it would.
    let result = std::mem::ManuallyDrop::new(args.request.run(&mut console.journal)?);
    console.clear_progress();
    console.end_with(|| show::tally(&result));
    args.print(&result, |screen, result| show::fit(screen, result, is_only_saved))
}

fn export(request: &ExportRequest, console: &mut Console) -> Outcome {
    if request.to == Some(Target::Excel) && request.output.is_none() {
        return Err(Error::Usage("a workbook needs a file; give -o FILE.xlsx".to_owned()).into());
    }
    let result = request.run(&mut console.journal)?;
    console.clear_progress();
    print(|out| out.write_all(result.content().filter(|_| request.output.is_none()).unwrap_or_default()))
}

impl Command {
    pub fn run(self, console: &mut Console) -> Outcome {
        let units = console.journal.voice().units().clone();
        match self {
            Self::Fit(args) => fit(*args, console),
            Self::Series(args) => args.run(console, show::series),
            Self::Polyfit(args) => args.run(console, show::polyfit),
            Self::Inspect(args) => args.run(console, show::inspection),
            Self::Digitise(args) => args.run(console, show::charts),
            Self::Compare(mut args) => {
                args.printed.request.leading_only = args.printed.is_for_people().then_some(!args.all);
                let CompareRequest { each, by_terms, .. } = args.printed.request;
                args.printed.run(console, |screen, result| match by_terms {
                    true => show::by_terms(screen, result),
                    false => show::comparison(screen, result, each, args.all),
                })
            }
            Self::Check(args) => args.run(console, show::check),
            Self::Project(args) => args.run(console, show::project),
            Self::Diff(args) => args.run(console, show::difference),
            Self::Match(args) => args.run(console, show::matches),
            Self::Solve(args) => {
                args.run(console, |screen, result| show::service(screen, result, &result.conditions, &units))
            }
            Self::Size(args) => {
                args.run(console, |screen, result| show::service(screen, result, &result.conditions, &units))
            }
            Self::Select(mut args) => {
                if args.is_for_people() {
                    args.request.top =
                        args.request.top.or(args.request.candidate.max(CANDIDATES_SHOWN.try_into().ok()));
                }
                let result = args.request.run(&mut console.journal)?;
                console.clear_progress();
                // A project's duty brings its own units.
                args.print(&result, |screen, result| show::selection(screen, result, console.journal.voice().units()))
            }
            Self::Rebalance(args) => args.run(console, show::rebalance),
            Self::Table(args) => args.run(console, show::table),
            Self::Export(request) => export(&request, console),
            Self::FlowTest(args) => {
                args.printed.run(console, |screen, result| show::flow_tests(screen, result, args.full))
            }
            Self::Trend(args) => args.run(console, show::trends),
            Self::Pipe(args) => args.run(console, show::pipe),
            Self::Report(request) => Ok(request.run(&mut console.journal).map(drop)?),
            Self::Plot(request) => Ok(request.run(&mut console.journal).map(drop)?),
            Self::Explain(args) => args.run(console, show::explanation),
            Self::Serve(args) => args.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut crate::help::whole(), "valvefit", &mut script);
                print(|out| out.write_all(&script))
            }
        }
    }
}
