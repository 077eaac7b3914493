//! One module for each command.

mod check;
mod compare;
mod diff;
mod digitise;
mod explain;
mod export;
mod fit;
mod flow_test;
mod inspect;
mod matches;
mod pipe;
mod plot;
mod polyfit;
mod project;
mod rebalance;
mod report;
mod select;
mod series;
mod size;
mod solve;
mod table;
mod trend;

pub use check::{CheckLimits, CheckRequest, CheckResult, CheckedValve};
pub use compare::{CompareRequest, CompareResult, ComparedValve};
pub use diff::{DiffRequest, DiffResult};
pub use digitise::{DigitiseRequest, DigitiseResult};
pub use explain::{ExplainRequest, ExplainResult, Explanation};
pub use export::{ExportRequest, FileResult};
pub use fit::{FitRequest, FitResult, Tally};
pub use flow_test::{FlowTestRequest, FlowTestResult};
pub use inspect::{InspectRequest, InspectResult};
pub use matches::{MatchRequest, MatchResult, MatchedValve};
pub use pipe::{FrictionLaw, PipeRequest, PipeResult, PipeRow, PipeTable};
pub use plot::{Image, PlotRequest};
pub use polyfit::{GroupFit, PolyfitRequest, PolyfitResult};
pub use project::{AddedInput, ProjectAction, ProjectRequest, ProjectResult};
pub use rebalance::{Branch, RebalanceRequest, RebalanceResult, Record};
pub use report::ReportRequest;
pub use select::{Choice, Contents, Schedule, SelectRequest, SelectResult};
pub use series::{SeriesRequest, SeriesResult};
pub use size::SizeRequest;
pub use solve::SolveRequest;
pub use table::{Signal, TableRequest, TableResult, TableRow, TabledValve};
pub use trend::{LogSettings, TrendRequest, TrendResult};

use crate::Command;

/// Every command.
pub const COMMANDS: &[Command] = &[
    Command::of::<FitRequest>(),
    Command::of::<SeriesRequest>(),
    Command::of::<PolyfitRequest>(),
    Command::of::<InspectRequest>(),
    Command::of::<DigitiseRequest>(),
    Command::of::<CompareRequest>(),
    Command::of::<CheckRequest>(),
    Command::of::<ProjectRequest>(),
    Command::of::<DiffRequest>(),
    Command::of::<MatchRequest>(),
    Command::of::<SolveRequest>(),
    Command::of::<SizeRequest>(),
    Command::of::<SelectRequest>(),
    Command::of::<RebalanceRequest>(),
    Command::of::<TableRequest>(),
    Command::of::<ExportRequest>(),
    Command::of::<FlowTestRequest>(),
    Command::of::<TrendRequest>(),
    Command::of::<PipeRequest>(),
    Command::of::<ReportRequest>(),
    Command::of::<PlotRequest>(),
    Command::of::<ExplainRequest>(),
];
