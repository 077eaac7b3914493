//! The data sheet of one tag: its fluid, its cases, the valve, the results, and what they rest on.

use minijinja::{Value, context};
use rayon::prelude::*;
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Image, Workbook, Worksheet, XlsxError};
use valvefit_base::{Column, columns as column, say};
use valvefit_characterization::{Short, Valve, Warning};
use valvefit_hydraulics::{Candidate, OperatingPoint};
use valvefit_io::ResultTable;

use crate::error::render_error;
use crate::{Error, Figure, templates};

const METHOD: &str = "Sizing by the equations of IEC 60534-2-1. Noise by those of IEC 60534-8-3 and -8-4, 1 m from the pipe. \
                      Pressures are absolute, and a flow in m³/h is at the inlet. This sheet is a calculation, and no certification.";
/// Excel's number for that paper.
pub(crate) const A4: u8 = 9;
/// Excel's limit on the name of a sheet.
const LONGEST_NAME: usize = 31;
/// Characters in a line of a workbook's notes.
const LINE: usize = 105;

type Figured = fn(&OperatingPoint) -> Option<f64>;

/// The rows of the table of cases that state the service.
const SERVICE: [(Column, Figured); 13] = [
    (column::FLOW_M3H, |case| Some(case.flow_m3h)),
    (column::FLOW_KGH, |case| Some(case.conditions.flow_kgh)),
    (column::FLOW_NM3H, |case| case.conditions.flow_nm3h),
    (column::P1_KPA_ABS, |case| case.p1_kpa_abs),
    (column::P2_KPA_ABS, |case| Some(case.p1_kpa_abs? - case.dp_kpa)),
    (column::DP_KPA, |case| Some(case.dp_kpa)),
    (column::TEMPERATURE_C, |case| case.conditions.temperature_c),
    (column::DENSITY_KGM3, |case| Some(case.conditions.density_kgm3)),
    (column::VISCOSITY_CP, |case| case.conditions.viscosity_cp),
    (column::VAPOUR_PRESSURE_KPA_ABS, |case| case.conditions.vapour_pressure_kpa_abs),
    (column::MOLAR_MASS, |case| case.conditions.molar_mass),
    (column::Z, |case| case.conditions.z),
    (column::GAMMA, |case| case.conditions.gamma),
];
/// Those that give the results.
const RESULTS: [(Column, Figured); 10] = [
    (column::KV_NEEDED, |case| Some(case.kv).filter(|kv| kv.is_finite())),
    (column::OPENING_PERCENT, |case| case.opening_percent),
    (column::FL, |case| case.conditions.fl),
    (column::XT, |case| case.conditions.xt),
    (column::FD, |case| case.conditions.fd),
    (column::INSTALLED_GAIN, |case| case.installed_gain),
    (column::OUTLET_VELOCITY_MS, |case| case.conditions.outlet_velocity_ms),
    (column::OUTLET_MACH, |case| case.conditions.outlet_mach),
    (column::XF, |case| case.conditions.xf),
    (column::NOISE_DBA, |case| case.conditions.noise_dba),
];

/// The valve that was chosen for one tag.
#[derive(Debug, Clone, Copy)]
pub struct DataSheet<'a> {
    tag: &'a str,
    candidate: &'a Candidate,
    valve: &'a Valve,
}

struct Line {
    label: String,
    unit: &'static str,
    cells: Vec<String>,
}

impl<'a> DataSheet<'a> {
    /// The most sheets that one file is to hold.
    pub const MOST: usize = 200;

    /// `valve` is the candidate's.
    pub fn new(tag: &'a str, candidate: &'a Candidate, valve: &'a Valve) -> Self {
        Self { tag, candidate, valve }
    }

    fn title(&self) -> String {
        if self.tag.is_empty() { "Valve data sheet".to_owned() } else { format!("Valve data sheet: {}", self.tag) }
    }

    fn cases(&self) -> Vec<(&'static str, &'a OperatingPoint)> {
        let Candidate { minimum, normal, maximum, .. } = self.candidate;
        let all = [("Minimum", minimum.as_ref()), ("Normal", Some(normal)), ("Maximum", maximum.as_ref())];
        all.into_iter().filter_map(|(case, point)| Some((case, point?))).collect()
    }

    fn verdict(&self) -> String {
        match &self.candidate.reason {
            Some(reason) if !self.candidate.meets_every_case => format!("Not suitable: {reason}."),
            Some(reason) => format!("The valve meets every case, but {reason}."),
            None if self.candidate.in_window => {
                "The valve meets every case, within the wanted range of travel.".to_owned()
            }
            None => "The valve meets every case, outside the wanted range of travel.".to_owned(),
        }
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let (candidate, accuracy) = (self.candidate, self.valve.accuracy());
        let at_setting = candidate
            .setting
            .as_ref()
            .map(|setting| format!("{} m³/h ({:+.1} %)", Short(setting.flow_m3h), setting.deviation_percent));
        let facts = [
            ("Fluid", Some(candidate.normal.conditions.fluid.clone())),
            ("Maker", candidate.identity.maker().map(str::to_owned)),
            ("Series", candidate.identity.series().map(str::to_owned)),
            ("Valve", Some(candidate.name.clone())),
            ("Size", candidate.identity.size().map(|size| size.to_string())),
            ("Body style", candidate.style.map(|style| style.to_string())),
            ("Characteristic", Some(candidate.class.to_string())),
            ("Kvs", Some(format!("{} m³/h", Short(candidate.kvs)))),
            ("Setting, normal case", candidate.presetting.clone()),
            ("Flow at that setting", at_setting),
            ("Authority", candidate.authority.map(|authority| column::AUTHORITY.figure(authority))),
            (
                "Curve",
                Some(format!(
                    "within {:.1} % of its table",
                    100.0 * accuracy.worst_point().max(accuracy.between_points())
                )),
            ),
            ("Table", Some(crate::names::file_name(&candidate.source).to_owned())),
        ];
        facts.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
    }

    /// The service, and the results.
    fn parts(&self) -> [(&'static str, Vec<Line>); 2] {
        let cases = self.cases();
        let line = |column: &Column, cell: &dyn Fn(&OperatingPoint) -> Option<String>| {
            let cells: Vec<Option<String>> = cases.iter().map(|case| cell(case.1)).collect();
            let has_any = cells.iter().any(Option::is_some);
            has_any.then(|| Line {
                label: column.label().to_owned(),
                unit: column.unit(),
                cells: cells.into_iter().map(|cell| cell.unwrap_or("–".to_owned())).collect(),
            })
        };
        let figured = |(column, figure): &(Column, Figured)| line(column, &|point| Some(column.figure(figure(point)?)));
        let worded = [
            line(&column::CHOKED, &|point| Some(if point.choked? { "yes" } else { "no" }.to_owned())),
            line(&column::CAVITATION, &|point| Some(point.conditions.cavitation?.to_string())),
        ];

        [
            ("Service", SERVICE.iter().filter_map(figured).collect()),
            ("Results", RESULTS.iter().map(figured).chain(worded).flatten().collect()),
        ]
    }

    /// The assumptions and the warnings, without any advice on options.
    fn notes(&self) -> [(&'static str, Vec<String>); 2] {
        let told = |assumed: bool| {
            let warnings = self.candidate.warnings.iter().filter(|warning| warning.is_assumption() == assumed);
            warnings.map(Warning::for_a_reader).map(str::to_owned).collect::<Vec<_>>()
        };
        let (mut assumptions, warnings) = (told(true), told(false));
        assumptions.extend(
            self.candidate.normal.p1_kpa_abs.is_none().then(|| say::choking_not_checked().for_a_reader().to_owned()),
        );
        [("Assumptions", assumptions), ("Warnings", warnings)]
    }

    fn figure(&self) -> Figure {
        Figure::of_duty(self.valve, self.candidate)
    }

    fn context(&self) -> Result<Value, Error> {
        let lines = |lines: Vec<Line>| {
            lines.into_iter().map(|Line { label, unit, cells }| context! { label, unit, cells }).collect::<Vec<_>>()
        };
        Ok(context! {
            title => self.title(),
            verdict => self.verdict(),
            suits => self.candidate.meets_every_case,
            facts => self.facts(),
            cases => self.cases().iter().map(|case| case.0).collect::<Vec<_>>(),
            parts => self.parts().map(|(title, part)| (title, lines(part))),
            notes => self.notes(),
            chart => self.figure().svg()?,
        })
    }

    fn worksheet(&self, picture: &[u8]) -> Result<Worksheet, XlsxError> {
        let (mut sheet, bold, plain) = (Worksheet::new(), Format::new().set_bold(), Format::new());
        let (heading, right) =
            (bold.clone().set_border_bottom(FormatBorder::Thin), Format::new().set_align(FormatAlign::Right));
        let wrapped = Format::new().set_text_wrap().set_align(FormatAlign::Top);
        let paragraph = |sheet: &mut Worksheet, row: u32, text: &str| {
            sheet
                .merge_range(row, 0, row, 5, text, &wrapped)?
                .set_row_height(row, 15.0 * text.chars().count().div_ceil(LINE).max(1) as f64)
                .map(drop)
        };
        sheet.set_paper_size(A4).set_print_fit_to_pages(1, 1).set_screen_gridlines(false);
        sheet.set_column_width(0, 22)?.set_column_range_width(1, 4, 11)?.set_column_width(5, 38)?;
        sheet.write_string_with_format(0, 0, self.title(), &bold.clone().set_font_size(14))?;
        paragraph(&mut sheet, 1, &self.verdict())?;
        let mut row = 2;
        for (label, text) in self.facts() {
            row += 1;
            sheet.write_string(row, 0, label)?.write_string(row, 1, text)?;
        }
        for (title, lines) in self.parts() {
            row += 2;
            sheet.write_row_with_format(row, 0, [title, ""], &heading)?;
            sheet.write_row_with_format(
                row,
                2,
                self.cases().iter().map(|case| case.0),
                &heading.clone().set_align(FormatAlign::Right),
            )?;
            for line in lines {
                row += 1;
                sheet.write_row(row, 0, [line.label.as_str(), line.unit])?;
                for (column, cell) in (2..).zip(line.cells) {
                    match cell.parse::<f64>() {
                        Ok(number) => sheet.write_number_with_format(row, column, number, &plain)?,
                        Err(_) => sheet.write_string_with_format(row, column, cell, &right)?,
                    };
                }
            }
        }
        sheet.insert_image(
            row + 2,
            0,
            &Image::new_from_buffer(picture)?
                .set_scale_to_size(470, 360, true)
                .set_alt_text("The valve's curve and the duty points"),
        )?;
        row += 20;
        for (title, notes) in self.notes().into_iter().filter(|(_, notes)| !notes.is_empty()) {
            row += 1;
            sheet.write_string_with_format(row, 0, title, &bold)?;
            for note in notes {
                row += 1;
                paragraph(&mut sheet, row, &format!("• {note}"))?;
            }
        }
        paragraph(&mut sheet, row + 2, METHOD)?;
        sheet.write_string(row + 4, 0, "Prepared by, date")?.write_string(row + 4, 4, "Checked by, date")?;
        Ok(sheet)
    }
}

/// One HTML file, which prints each sheet on an A4 page. `failures` are the tags that have none.
pub fn data_sheet_page(sheets: &[DataSheet], failures: &[String]) -> Result<String, Error> {
    let sheets: Vec<Value> = sheets.par_iter().map(DataSheet::context).collect::<Result<_, _>>()?;
    templates::render("data-sheets.html", context! { sheets, failures, method => METHOD })
}

/// A workbook of this table, and then a worksheet for each sheet.
pub fn data_sheet_workbook(table: &ResultTable, sheets: &[DataSheet]) -> Result<Vec<u8>, Error> {
    let pictures: Vec<Vec<u8>> = sheets.par_iter().map(|sheet| sheet.figure().png()).collect::<Result<_, _>>()?;
    let fill = || {
        let mut workbook = Workbook::new();
        let list = workbook.add_worksheet();
        table.fill(list)?;
        list.set_paper_size(A4).set_landscape().set_print_fit_to_pages(1, 0);
        for (number, (sheet, picture)) in (1..).zip(sheets.iter().zip(&pictures)) {
            // The number keeps two names apart, whatever has to be cut from them.
            let is_allowed =
                |letter: &char| !"[]:*?/\\'".contains(*letter) && !letter.is_control() && letter.len_utf16() == 1;
            let tag = if sheet.tag.is_empty() { "Data sheet" } else { sheet.tag };
            let mut worksheet = sheet.worksheet(picture)?;
            worksheet.set_name(
                format!("{number} {tag}").chars().filter(is_allowed).take(LONGEST_NAME).collect::<String>(),
            )?;
            worksheet.set_active(sheets.len() == 1);
            workbook.push_worksheet(worksheet);
        }
        workbook.save_to_buffer()
    };
    fill().map_err(render_error)
}
