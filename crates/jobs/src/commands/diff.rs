use std::io::Write;
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use serde::Serialize;
use valvefit_base::{Code, Column, Diagnostic, Identity, columns as column, file_name, say};
use valvefit_characterization::{ChangedPoint, CoefficientUnit, Curve, Difference, OpeningUnit, Revision};
use valvefit_hydraulics::Share;
use valvefit_io::{CsvStyle, Failure, Listing, ResultTable, Tables, Value, read_valves};

use crate::error::{Outcome, nothing, required, usage};
use crate::journal::Subject;
use crate::request::{IDENTITY, identity_values, write_pretty};
use crate::source::{check_outputs, ends_in, list};
use crate::{Answer, CsvSettings, DocumentSettings, Journal, Request, Source, TableSettings};

/// A smaller change is that of a figure that was converted and written out, and never a maker's revision.
const USUAL_TOLERANCE: f64 = 1e-4;
/// The warnings of a valve that could make a difference or hide one.
const OF_THE_CATALOGUE: [Code; 3] = [Code::OutdatedCorrection, Code::Conflict, Code::Overtravel];

const COLUMNS: [Column; 10] = [
    column::CHANGE,
    column::NAME,
    column::OLD_NAME,
    column::OPENING,
    column::OPENING_UNIT,
    column::OLD,
    column::NEW,
    column::COEFFICIENT_UNIT,
    column::CHANGE_PERCENT,
    column::INTERPOLATED,
];

/// What has changed between two catalogues
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct DiffRequest {
    /// The earlier one: a table, a folder, a project or a saved catalogue
    #[arg(required = true)]
    pub old: Option<Source>,
    /// The later one
    #[arg(required = true)]
    pub new: Option<Source>,
    /// Change of a figure that does not count [default: 0.01%]
    #[arg(long, value_name = "SHARE")]
    pub tolerance: Option<Share>,
    /// Save a page (.html) or a workbook (.xlsx) with the changes marked, or the list (.csv); may be given more than once
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// What the tables on both sides leave unsaid.
    #[command(flatten)]
    pub table: TableSettings,
    /// What heads its documents.
    #[command(flatten)]
    pub document: DocumentSettings,
    /// How CSV is written.
    #[command(flatten)]
    pub csv: CsvSettings,
}

/// How two catalogues differ.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DiffResult {
    /// The valves.
    pub difference: Difference,
    /// The files and valves that could not be read, on either side. The valves of such a file count as added or removed.
    pub failures: Vec<Failure>,
}

/// A valve in the JSON of a difference.
#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    identity: &'a Identity,
    source: &'a str,
    #[serde(flatten)]
    revision: Option<Was<'a>>,
    /// Its corrections.
    warnings: Vec<&'a Diagnostic>,
}

#[derive(Serialize)]
struct Was<'a> {
    old_name: &'a str,
    old: &'a Identity,
    opening_unit: OpeningUnit,
    coefficient_unit: CoefficientUnit,
    points: &'a [ChangedPoint],
}

impl<'a> Entry<'a> {
    fn of(curve: &'a Curve) -> Self {
        Self {
            identity: curve.identity(),
            source: curve.source(),
            revision: None,
            warnings: curve.corrections().collect(),
        }
    }

    fn revised(Revision { old, new, changes, .. }: &'a Revision) -> Self {
        let (opening_unit, coefficient_unit) = (new.opening_unit(), new.coefficient_unit());
        let was =
            Was { old_name: old.name(), old: old.identity(), opening_unit, coefficient_unit, points: &changes.points };
        Self { revision: Some(was), ..Self::of(new) }
    }
}

/// What the comparison could not see.
fn limits_of(difference: &Difference) -> impl Iterator<Item = Diagnostic> {
    let counted = |has: fn(&Revision) -> bool| {
        let mut those = difference.revised.iter().filter(|own| has(own));
        those.next().map(|first| (1 + those.count(), first.new.identity().to_string()))
    };
    let steps = counted(|own| own.changes.steps_differ).map(|(count, first)| say::steps_differ(count, first));
    steps
        .into_iter()
        .chain(counted(|own| own.changes.scales_differ).map(|(count, first)| say::scales_differ(count, first)))
}

impl DiffRequest {
    fn read(&self, journal: &mut Journal) -> Outcome<[Tables; 2]> {
        let listing = |side: &Option<Source>| {
            list(std::slice::from_ref(required(side.as_ref(), || "two inputs are needed")?), &self.output)
        };
        let (old, new, options) = (listing(&self.old)?, listing(&self.new)?, self.table.options());
        let progress = journal.stage("reading", old.inputs.len() + new.inputs.len());
        let read = |listing: Listing| {
            let mut tables = read_valves(&listing.inputs, &options, &progress);
            tables.failures.extend(listing.failures);
            tables.diagnostics.extend(listing.diagnostics);
            let edited = tables.saved_warnings(Code::EditedPoints);
            tables.diagnostics.extend(edited);
            tables.unfitted()
        };
        let sides: [Tables; 2] = rayon::join(|| read(old), || read(new)).into();
        for tables in &sides {
            journal.tell(tables.diagnostics.iter().cloned());
            journal.fail_inputs(&tables.failures);
        }
        Ok(sides)
    }

    fn save(&self, journal: &Journal, result: &DiffResult, path: &Path) -> Outcome {
        let (document, failures) = (self.document.document(), result.failures.iter().map(Failure::for_a_reader));
        let notes: Vec<String> =
            failures.chain(limits_of(&result.difference).map(|own| own.for_a_reader().to_owned())).collect();
        match () {
            _ if ends_in(path, "html") => journal.save(path, document.difference_page(&result.difference, &notes)?),
            _ if ends_in(path, "xlsx") => {
                journal.save(path, document.difference_workbook(&result.difference, &result.table(), &notes)?)
            }
            _ => self.csv.save(journal, &result.table(), path),
        }
    }
}

impl Request for DiffRequest {
    const NAME: &'static str = "diff";
    type Output = DiffResult;

    fn csv_style(&self) -> CsvStyle {
        self.csv.style()
    }

    fn run(&self, journal: &mut Journal) -> Outcome<DiffResult> {
        check_outputs(&self.output, &["html"])?;
        let tolerance = self.tolerance.map_or(USUAL_TOLERANCE, Share::fraction);
        if !(0.0..1.0).contains(&tolerance) {
            return Err(usage("the tolerance is from 0 to under 100 %"));
        }
        let [old, new] = self.read(journal)?;
        if old.curves.is_empty() || new.curves.is_empty() {
            return Err(nothing("there is no valve to work with"));
        }
        for curve in &new.curves {
            let weighty = curve.warnings().iter().filter(|own| OF_THE_CATALOGUE.iter().any(|&code| own.is(code)));
            weighty.for_each(|warning| journal.warn(Subject::Valve(curve.identity()), std::slice::from_ref(warning)));
        }
        let mut difference = Difference::between(&old.curves, &new.curves, tolerance);
        // A valve that cannot be read on one side has its error, and is neither added nor removed.
        for (valves, other_side) in [(&mut difference.added, &old), (&mut difference.removed, &new)] {
            let unread: HashSet<(&str, &str)> =
                other_side.failures.iter().filter_map(|own| Some((file_name(&own.source), own.valve()?))).collect();
            valves.retain(|curve| !unread.contains(&(file_name(curve.source()), curve.name())));
        }
        journal.tell(limits_of(&difference));
        let [renamed, changed] = [difference.renamed().count(), difference.changed().count()];
        journal.tell(
            (!difference.is_none())
                .then(|| say::catalogues_differ(difference.added.len(), difference.removed.len(), renamed, changed)),
        );
        let result = DiffResult { difference, failures: [old.failures, new.failures].concat() };
        journal.save_each(&self.output, |journal, path| self.save(journal, &result, path))?;
        Ok(result)
    }
}

/// A row of the list of changes.
enum Row<'a> {
    Whole(&'static str, &'a Curve),
    Renamed(&'a Revision),
    Point(&'a Revision, &'a ChangedPoint),
}

impl<'a> Row<'a> {
    fn values(&self) -> Vec<Value<'a>> {
        let (change, curve) = match *self {
            Self::Whole(change, curve) => (change, curve),
            Self::Renamed(revision) => ("renamed", &revision.new),
            Self::Point(revision, _) => ("changed", &revision.new),
        };
        let mut row = vec![change.into(), curve.name().into()];
        match *self {
            Self::Whole(..) => {}
            Self::Renamed(revision) => row.push(revision.old.identity().to_string().into()),
            Self::Point(_, point) => row.extend([
                Value::Empty,
                point.opening.into(),
                curve.opening_unit().name().into(),
                point.old.into(),
                point.new.into(),
                curve.coefficient_unit().name().into(),
                point.change_percent.into(),
                point.interpolated.into(),
            ]),
        }
        row.resize(COLUMNS.len(), Value::Empty);
        let corrections: Vec<&str> = curve.corrections().map(Diagnostic::for_a_reader).collect();
        row.into_iter()
            .chain(identity_values(curve.identity()))
            .chain([curve.source().into(), corrections.join("; ").into()])
            .collect()
    }
}

impl Answer for DiffResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        #[derive(Serialize)]
        struct Whole<'a> {
            added: Vec<Entry<'a>>,
            removed: Vec<Entry<'a>>,
            renamed: Vec<Entry<'a>>,
            changed: Vec<Entry<'a>>,
            other_openings: Vec<&'a Identity>,
            unchanged: usize,
            failures: &'a [Failure],
        }
        let difference = &self.difference;
        let whole = Whole {
            added: difference.added.iter().map(Entry::of).collect(),
            removed: difference.removed.iter().map(Entry::of).collect(),
            renamed: difference.renamed().map(Entry::revised).collect(),
            changed: difference.changed().map(Entry::revised).collect(),
            other_openings: difference
                .revised
                .iter()
                .filter(|own| own.changes.steps_differ)
                .map(|own| own.new.identity())
                .collect(),
            unchanged: difference.unchanged,
            failures: &self.failures,
        };
        write_pretty(out, &whole)
    }

    fn table(&self) -> ResultTable<'_> {
        let difference = &self.difference;
        let rows = (difference.added.iter().map(|curve| Row::Whole("added", curve)))
            .chain(difference.removed.iter().map(|curve| Row::Whole("removed", curve)))
            .chain(difference.renamed().map(Row::Renamed))
            .chain(
                difference.changed().flat_map(|own| own.changes.points.iter().map(move |point| Row::Point(own, point))),
            );
        ResultTable::of(
            COLUMNS.into_iter().chain(IDENTITY).chain([column::SOURCE, column::WARNINGS]),
            rows,
            Row::values,
        )
    }
}
