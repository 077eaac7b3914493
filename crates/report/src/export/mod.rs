//! Formulas for other tools.

mod characteriser;
mod code;
mod excel;
mod excel_duty;
mod excel_front;
mod expression;
mod latex;
mod network_units;
mod simulators;

use minijinja::{Value, context};
use valvefit_base::{Diagnostic, say};
use valvefit_characterization::{Exact, Valve, keywords};
use valvefit_hydraulics::{Opening, kv_scale};

pub use characteriser::export_characterisers;
pub use excel_duty::WorkbookDuty;
pub(crate) use expression::{Syntax, horner, real};
pub(crate) use latex::number as latex_number;
pub use network_units::NetworkUnits;

use crate::{Error, identifiers, templates};

keywords! {
    /// A language or program to export to.
    Target {
        /// A workbook with live formulas.
        Excel = "excel",
        /// A Python module.
        Python = "python",
        /// C99 source.
        C = "c",
        /// A script that is also a CommonJS module.
        JavaScript = "javascript",
        /// IEC 61131-3 structured text.
        StructuredText = "st",
        /// A LaTeX document.
        Latex = "latex",
        /// An EPANET 2.3 input file with PCV and GPV curves.
        Epanet = "epanet",
        /// Records for the `TwoWayTable` valve of the Modelica Buildings library.
        Modelica = "modelica",
    }
}

/// Settings of an export.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The opening of EPANET's valves; the end of each table if `None`.
    pub opening: Option<Opening>,
    /// Leaves out EPANET's PCV lines, which only version 2.3 can read.
    pub gpv_only: bool,
    /// Those of the network that EPANET's valves are for; m³/h if `None`.
    pub network_units: Option<NetworkUnits>,
    /// The duty that the workbook opens on; one that suits its middle valve if `None`.
    pub duty: Option<WorkbookDuty>,
}

/// An exported file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Export {
    /// Its contents; UTF-8 text for every target but Excel.
    pub bytes: Vec<u8>,
    /// The position of each valve that is not in it, and why.
    pub skipped: Vec<(usize, Error)>,
    /// Where the target needed more than a table has. The file says so too.
    pub notes: Vec<String>,
    /// The same as diagnostics.
    pub diagnostics: Vec<Diagnostic>,
}

/// A valve that is being exported.
struct Subject<'a> {
    valve: &'a Valve,
    id: String,
    /// The Kv of one unit of its table.
    scale: Result<f64, Error>,
}

impl Subject<'_> {
    /// The units, the range and the error of the fit, in words.
    fn about(&self) -> Vec<String> {
        let (curve, (low, high)) = (self.valve.curve(), self.valve.model().range());
        let accuracy = self.valve.accuracy();
        let mut lines = vec![
            format!("x: {}, valid from {} to {}.", curve.opening_unit().caption(), Exact(low), Exact(high)),
            format!(
                "Worst error of the fit: {:.2} % at the table's points, and {:.2} % between them.",
                100.0 * accuracy.worst_point(),
                100.0 * accuracy.between_points()
            ),
        ];
        if self.scale.as_ref().is_ok_and(|&scale| scale != 1.0) {
            lines.push(format!("Converted to Kv from the table's {}.", curve.coefficient_unit().caption()));
        }
        lines.extend(self.valve.warnings().iter().map(|warning| format!("Warning: {}.", warning.for_a_reader())));
        lines
    }

    fn context(&self, described: Value) -> Value {
        let identity = self.valve.identity();
        context! { id => self.id, name => identity.name(), label => identity.to_string(), maker => identity.maker(), series => identity.series(), dn => identity.dn().map(|dn| Exact(dn).to_string()), source => self.valve.curve().source(), about => self.about(), ..described }
    }
}

/// Writes Kv(x), Δp(x, Q), Q(x, Δp) and the opening for a Kv, or the target's own form of a valve.
/// A valve that does not suit the target is skipped, and the rest are written.
pub fn export(valves: &[Valve], target: Target, options: &ExportOptions) -> Result<Export, Error> {
    let ids = identifiers(valves.iter().map(Valve::name));
    let subjects =
        valves.iter().zip(ids).map(|(valve, id)| Subject { valve, id, scale: kv_scale(valve).map_err(Error::from) });
    let (mut skipped, mut notes, mut contexts) = (Vec::new(), Vec::new(), Vec::new());
    let (mut workbook, mut diagnostics) = (excel::Calculator::default(), Vec::new());
    for (index, subject) in subjects.enumerate() {
        let mut remarks = Vec::new();
        let described = match target {
            Target::Excel => workbook.add(&subject).map(|()| context! {}),
            Target::Latex => latex::describe(&subject, &mut remarks),
            Target::Epanet => simulators::epanet(&subject, options, &mut remarks),
            Target::Modelica => simulators::modelica(&subject, &mut remarks),
            _ => code::describe(&subject, target),
        };
        match described {
            Ok(described) => {
                diagnostics.extend(
                    remarks
                        .iter()
                        .map(|note| say::export_note(note).placed(|place| place.of_valve(subject.valve.name()))),
                );
                notes.extend(remarks.iter().map(|note| format!("{}: {note}", subject.valve.name())));
                contexts.push(subject.context(context! { notes => remarks, ..described }));
            }
            Err(error) => skipped.push((index, error)),
        }
    }
    if target == Target::Epanet && options.network_units.is_none() {
        diagnostics.push(say::network_units_assumed());
    }
    let network = options.network_units.unwrap_or(NetworkUnits::Cmh);
    let of_network =
        context! { pcv => !options.gpv_only, units => network.name().to_uppercase(), is_us => network.is_us() };
    let bytes = match target {
        Target::Excel => workbook.finish(options.duty)?,
        _ => templates::render(target.name(), context! { valves => contexts, ..of_network })?.into_bytes(),
    };
    Ok(Export { bytes, skipped, notes, diagnostics })
}
