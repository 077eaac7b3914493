//! The data sheet of one tag: the verdict, its fluid, its cases, the valve, the results, and what they rest on.

mod cases;
mod worksheet;

use std::sync::LazyLock;

use minijinja::{Value, context};
use rayon::prelude::*;
use valvefit_base::{NominalSize, SizeUnit, Units, Voice, columns as column};
use valvefit_characterization::{Short, Valve, Warning};
use valvefit_hydraulics::{Candidate, Verdict};
use valvefit_io::ResultTable;

use crate::{Document, Error, Figure, PrintedList, Tag, templates};

const METHOD: &str = "Sizing by the equations of IEC 60534-2-1. Noise by those of IEC 60534-8-3 and -8-4, 1 m from the pipe. \
    Gauge pressure is over the standard atmosphere. This sheet is a calculation, and no certification.";

static METRIC: LazyLock<Units> = LazyLock::new(Units::default);

/// The valve that was chosen for one tag.
#[derive(Debug, Clone, Copy)]
pub struct DataSheet<'a> {
    tag: Tag<'a>,
    candidate: &'a Candidate,
    valve: &'a Valve,
}

impl<'a> DataSheet<'a> {
    /// The most sheets that one file is to hold.
    pub const MOST: usize = 200;

    /// `valve` is the candidate's. The figures are in the units of results.
    pub fn new(tag: &'a str, candidate: &'a Candidate, valve: &'a Valve) -> Self {
        Self::of(Tag::new(tag, &METRIC), candidate, valve)
    }

    /// The same with the tag's own units and particulars.
    pub fn of(tag: Tag<'a>, candidate: &'a Candidate, valve: &'a Valve) -> Self {
        Self { tag, candidate, valve }
    }

    pub(crate) fn tag(&self) -> Tag<'a> {
        self.tag
    }

    fn title(&self, document: &Document) -> String {
        let title = document.title_or("Valve data sheet");
        if self.tag.name.is_empty() { title.to_owned() } else { format!("{title}: {}", self.tag.name) }
    }

    /// Without any advice on options.
    fn said<'w>(&self, warnings: impl IntoIterator<Item = &'w Warning>) -> Vec<String> {
        let voice = Voice::reader().with_units(self.tag.units);
        warnings.into_iter().map(|warning| voice.message(warning)).collect()
    }

    /// The verdict, and what it means.
    pub fn verdict(&self) -> String {
        let meaning = match self.candidate.verdict {
            Verdict::Fits => {
                "The valve passes every case within the limits, and the normal one within the wanted travel."
            }
            Verdict::Unchecked => "Nothing speaks against the valve, but not everything could be checked.",
            Verdict::Caution => "The valve passes the flow, but this needs an engineer's judgement.",
            _ => "The valve is not suitable.",
        };
        format!("Verdict: {}. {meaning}", self.candidate.verdict)
    }

    /// What the verdict rests on, the gravest first.
    fn reasons(&self) -> Vec<String> {
        self.said(self.candidate.verdict_reasons.iter().chain(&self.candidate.not_checked))
    }

    /// The valve and its setting, each fact with its label.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let (candidate, accuracy) = (self.candidate, self.valve.accuracy());
        let at_setting = candidate.setting.as_ref().map(|setting| {
            let (measure, flow) = candidate.normal.flow_as_given();
            let flow = self.tag.units.express(measure, flow * (1.0 + setting.deviation_percent / 100.0));
            format!("{} {} ({:+.1} %)", Short(flow), self.tag.units.symbol(measure), setting.deviation_percent)
        });
        let (symbol, scale) = cases::coefficient_of(candidate);
        let pipe = |bore: f64| match NominalSize::new(bore, SizeUnit::Millimetres) {
            Ok(size) if size.is_standard() && size.dn() == bore => size.to_string(),
            _ => format!("{} mm", Short(bore)),
        };
        let error = 100.0 * accuracy.larger_error();
        let facts = [
            ("Fluid", Some(candidate.normal.conditions.fluid.clone())),
            ("Maker", candidate.identity.maker().map(str::to_owned)),
            ("Series", candidate.identity.series().map(str::to_owned)),
            ("Valve", Some(candidate.name.clone())),
            ("Size", candidate.identity.size().map(|size| size.to_string())),
            ("Pipes", candidate.pipes_mm.map(|(inlet, outlet)| format!("{} in, {} out", pipe(inlet), pipe(outlet)))),
            ("Body style", candidate.style.map(|style| style.to_string())),
            ("Characteristic", Some(candidate.class.to_string())),
            ("Fully open", Some(format!("{symbol} {}", column::KVS.figure(candidate.kvs / scale)))),
            ("Setting, normal case", candidate.presetting.clone()),
            ("Flow at that setting", at_setting),
            ("Authority", candidate.authority.map(|authority| column::AUTHORITY.figure(authority))),
            ("Curve", Some(format!("within {error:.1} % of its table"))),
            ("Table", Some(crate::names::file_name(&candidate.source).to_owned())),
        ];
        facts.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
    }

    /// The assumptions and the warnings that are not among the reasons, where there are any.
    fn notes(&self) -> Vec<(&'static str, Vec<String>)> {
        let (assumptions, others): (Vec<&Warning>, _) =
            self.candidate.other_warnings().partition(|warning| warning.is_assumption());
        let notes = [("Assumptions", self.said(assumptions)), ("Other notes", self.said(others))];
        notes.into_iter().filter(|(_, notes)| !notes.is_empty()).collect()
    }

    pub(crate) fn figure(&self) -> Figure {
        Figure::of_duty(self.valve, self.candidate)
    }

    fn context(&self, document: &Document) -> Result<Value, Error> {
        Ok(context! {
            title => self.title(document),
            kind => self.candidate.verdict,
            verdict => self.verdict(),
            reasons => self.reasons(),
            particulars => self.tag.particulars,
            facts => self.facts(),
            cases => self.case_names(),
            parts => self.parts(),
            notes => self.notes(),
            chart => self.figure().svg()?,
        })
    }
}

impl Document {
    /// One HTML file with the list on A4 landscape, if there is one, and then each data sheet on an A4 page.
    /// `failures` are the tags that have no sheet. A list shows them in their rows.
    pub fn page(&self, list: Option<&PrintedList>, sheets: &[DataSheet], failures: &[String]) -> Result<String, Error> {
        let sheets: Vec<Value> = sheets.par_iter().map(|sheet| sheet.context(self)).collect::<Result<_, _>>()?;
        let failures = if list.is_some() { &[] } else { failures };
        let document = self.context(&Voice::reader());
        templates::render("data-sheets.html", context! { document, list, sheets, failures, method => METHOD })
    }
}

/// One HTML file, which prints each sheet on an A4 page. `failures` are the tags that have none.
pub fn data_sheet_page(sheets: &[DataSheet], failures: &[String]) -> Result<String, Error> {
    Document::default().page(None, sheets, failures)
}

/// A workbook of this table, and then a worksheet for each sheet.
pub fn data_sheet_workbook(table: &ResultTable, sheets: &[DataSheet]) -> Result<Vec<u8>, Error> {
    Document::default().workbook(None, table, sheets)
}
