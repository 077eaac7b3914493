//! One module for each command.

mod check;
mod compare;
mod export;
mod fit;
mod flow_test;
mod inspect;
mod pipe;
mod plot;
mod polyfit;
mod report;
mod select;
mod size;
mod solve;

use std::str::FromStr;

use clap::{CommandFactory, Subcommand};

use crate::console::{Console, print};
use crate::outcome::Outcome;

macro_rules! example {
    ($line:literal) => {
        concat!("Example:\n  valvefit ", $line)
    };
}

#[derive(Subcommand)]
pub enum Command {
    /// Fit and classify every valve
    #[command(after_help = example!("fit data/stad.csv -o stad.json -o stad-summary.csv"))]
    Fit(fit::Args),
    /// Plain least squares on any x and y
    #[command(after_help = example!("polyfit data/spf.csv --x opening --y kv --by valve --degree 4 --through-origin"))]
    Polyfit(polyfit::Args),
    /// Show how files are understood, without fitting them
    #[command(after_help = example!("inspect data/stad.csv"))]
    Inspect(inspect::Args),
    /// Accuracy of each fitting method on your tables
    #[command(after_help = example!("compare data/stad.csv"))]
    Compare(compare::Args),
    /// Hold curves against their stated characteristic
    #[command(after_help = example!("check data/spf.csv --against linear --valve 'SPF DN50' --linear-step 5%..14%"))]
    Check(check::Args),
    /// From two of opening, flow and pressure drop, the third
    #[command(after_help = example!("solve data/stad.csv --valve DN25 --flow 1.6m3/h --dp 10kPa"))]
    Solve(solve::Args),
    /// The Kv that a duty needs, by IEC 60534-2-1
    #[command(after_help = example!("size --flow 1000Nm3/h --p1 10bara --p2 8bara --molar-mass 28.97 --gamma 1.4 --temperature 20C --xt 0.7"))]
    Size(size::Args),
    /// Rank valves for a duty, or choose one for each duty of a schedule
    #[command(after_help = example!("select data/spf.csv --flow 30m3/h --dp 9.5kPa"))]
    Select(Box<select::Args>),
    /// Write formulas for other tools
    #[command(after_help = example!("export data/stad.csv --to excel -o stad.xlsx"))]
    Export(export::Args),
    /// Reduce bench readings to Kv and ζ
    #[command(after_help = example!("flow-test data/bench-run.csv -o measured.csv -o test-report.html"))]
    FlowTest(flow_test::Args),
    /// Flow from head loss along a pipe, and back
    #[command(after_help = example!("pipe --diameter 4mm --length 600mm --head 168mmHg --roughness 0mm --temperature 8.5C"))]
    Pipe(pipe::Args),
    /// Write one HTML report of valves or of flow tests
    #[command(after_help = example!("report data/stad.csv -o stad.html"))]
    Report(report::Args),
    /// Draw charts as SVG or PNG
    #[command(after_help = example!("plot data/stad.csv --valve DN25 --kind selection -o dn25.png"))]
    Plot(plot::Args),
    /// Print a completion script for a shell
    #[command(after_help = example!("completions bash"))]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn run(self, console: &mut Console) -> Outcome {
        match self {
            Self::Fit(args) => args.run(console),
            Self::Polyfit(args) => args.run(console),
            Self::Inspect(args) => args.run(console),
            Self::Compare(args) => args.run(console),
            Self::Check(args) => args.run(console),
            Self::Solve(args) => args.run(console),
            Self::Size(args) => args.run(console),
            Self::Select(args) => args.run(console),
            Self::Export(args) => args.run(console),
            Self::FlowTest(args) => args.run(console),
            Self::Pipe(args) => args.run(console),
            Self::Report(args) => args.run(console),
            Self::Plot(args) => args.run(console),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut crate::Cli::command(), "valvefit", &mut script);
                print(|out| out.write_all(&script))
            }
        }
    }
}

/// A degree, or `auto`.
#[derive(Clone, Copy)]
pub struct Degree(pub Option<usize>);

impl FromStr for Degree {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.parse() {
            Ok(degree) if degree <= valvefit_fitting::MAX_DEGREE => Ok(Self(Some(degree))),
            Ok(degree) => Err(format!("degree {degree} is above the limit of {}", valvefit_fitting::MAX_DEGREE)),
            Err(_) if text == "auto" => Ok(Self(None)),
            Err(_) => Err("give a whole number or auto".to_owned()),
        }
    }
}
