//! The sheet that a workbook opens on: from a flow and a drop to each size's setting, and from a setting to the flow.

use rust_xlsxwriter::{
    Color, ConditionalFormatFormula, DataValidation, DataValidationRule, Format, FormatAlign, FormatBorder, Formula,
    Worksheet, XlsxError,
};
use valvefit_base::columns as column;
use valvefit_characterization::{Short, Valve};
use valvefit_hydraulics::Limits;

use super::WorkbookDuty;
use super::excel_duty::{DROP_UNITS, FLOW_UNITS};
use super::expression::real;
use crate::names::{file_name, maker_and_series};

/// The cells that the other sheets take.
pub(super) const NEEDED_KV: &str = "Select!$B$9";
pub(super) const SETTING: &str = "Select!$B$13";
pub(super) const DENSITY: &str = "Select!$B$7";

const FLOW_FACTOR: &str = "VLOOKUP($C$5,Units!$A$1:$B$5,2,0)";
const DROP_FACTOR: &str = "VLOOKUP($C$6,Units!$C$1:$D$6,2,0)";
/// The rows above the first valve.
const TOP: u32 = 16;
/// More valves than this would print too small on one page.
const ONE_PAGE: usize = 70;

pub(super) fn input() -> Format {
    Format::new()
        .set_background_color(Color::RGB(0xfff2cc))
        .set_border(FormatBorder::Thin)
        .set_border_color(Color::RGB(0xbf9000))
}

/// Three digits, whatever the size of the number.
fn rounded() -> Format {
    Format::new().set_num_format("[<1]0.000;[<100]0.00;0").set_align(FormatAlign::Right)
}

/// Column I, after the hidden ranks.
const SERIES_COLUMN: u16 = 8;

/// The size of each unit in m³/h and in kPa.
pub(super) fn units() -> Result<Worksheet, XlsxError> {
    let mut sheet = Worksheet::new();
    for (column, menu) in [(0, FLOW_UNITS), (2, DROP_UNITS)] {
        for (row, &name) in (0..).zip(menu.names) {
            sheet.write_string(row, column, name)?.write_number(row, column + 1, menu.size(name))?;
        }
    }
    sheet.set_name("Units")?;
    Ok(sheet)
}

/// A valve's rank as `select` has it, as one number; empty if it cannot pass the duty.
fn rank(valve: &Valve, row: u32) -> String {
    // Its travel may be counted from the wrong end, so it is never chosen.
    if valve.is_falling() {
        return "\"\"".to_owned();
    }
    let (curve, (start, end)) = (valve.curve(), valve.curve().travel());
    let [low, high] = <[f64; 2]>::from(valve.model().range()).map(|x| real(100.0 * (x - start) / (end - start)));
    let distance = format!("ABS(E{row}-($B$8+$C$8)/2)");
    let within = format!("{distance}+IF({distance}<=($C$8-$B$8)/2,0,IF(OR(E{row}<{low}+5,E{row}>{high}-5),2000,1000))");
    let most_flow = |dn: f64| {
        3600.0 * Limits::default().velocity.metres_per_second() * std::f64::consts::FRAC_PI_4 * (dn / 1e3).powi(2)
    };
    let rank = curve.nominal_size().map_or(within.clone(), |dn| {
        let excess = format!("$B$5*{FLOW_FACTOR}/{}", real(most_flow(dn)));
        format!("IF({excess}>1,1000000*{excess}+{distance}/1000,{within})")
    });
    format!("IF(ISNUMBER(E{row}),{rank},\"\")")
}

/// A formula with the result that is shown by viewers that do not calculate.
fn live(formula: impl AsRef<str>, result: impl ToString) -> Formula {
    Formula::new(formula).set_result(result.to_string())
}

/// Each valve's maker and series; and its file, where another valve has the same and its name too.
fn origins(valves: &[Valve]) -> Vec<String> {
    let mut counts = std::collections::HashMap::<_, usize>::new();
    valves.iter().for_each(|valve| *counts.entry((valve.name(), maker_and_series(valve))).or_default() += 1);
    let origin = |valve: &Valve| match maker_and_series(valve) {
        whose if counts[&(valve.name(), whose.clone())] == 1 => whose,
        whose => format!("{whose} {}", file_name(valve.curve().source())).trim_start().to_owned(),
    };
    valves.iter().map(origin).collect()
}

/// `valves` are those of the sheet `Calculator` from its row `first_row`, each with the Kv of one unit of its table.
pub(super) fn front(
    valves: &[(&Valve, f64)],
    first_row: u32,
    given: Option<WorkbookDuty>,
) -> Result<Worksheet, XlsxError> {
    let (mut sheet, bold) = (Worksheet::new(), Format::new().set_bold());
    let Some(&(middle, scale)) = valves.get(valves.len() / 2) else { return Ok(sheet) };
    let (setting, value) = middle.model().sample(6)[4];
    let (duty, setting) =
        (given.unwrap_or(WorkbookDuty::example(scale * value.abs().max(1e-6))), Short(setting).rounded(2));
    let all: Vec<Valve> = valves.iter().map(|&(valve, _)| valve.clone()).collect();
    let (best, origins, last) = (duty.first_choice(&all), origins(&all), TOP + valves.len() as u32);
    sheet
        .set_name("Select")?
        .set_screen_gridlines(false)
        .set_paper_size(crate::workbook::A4)
        .set_print_fit_to_pages(1, u16::from(valves.len() <= ONE_PAGE));
    sheet
        .set_column_width(0, 32)?
        .set_column_range_width(1, 4, 11)?
        .set_column_range_width(5, 6, 17)?
        .set_column_hidden(7)?;
    let has_series = origins.iter().any(|origin| !origin.is_empty());
    sheet
        .set_print_area(0, 0, last + 1, if has_series { SERIES_COLUMN } else { 6 })?
        .set_repeat_rows(TOP - 1, TOP - 1)?
        .set_row_height(TOP - 1, 32)?;
    sheet.write_with_format(0, 0, "Valve selection and setting", &bold.clone().set_font_size(15))?;
    sheet.write(1, 0, "Type in the yellow cells. The liquid is taken as thin as water, and not to cavitate.")?;
    write_inputs(&mut sheet, duty, setting)?;
    let place = format!("MATCH(MIN($H${0}:$H${last}),$H${0}:$H${last},0)", TOP + 1);
    let name = live(
        format!("IFERROR(INDEX(A{}:A{last},{place}),\"none\")", TOP + 1),
        best.map_or("none", |best| valves[best].0.name()),
    );
    sheet.write(9, 0, "Best valve")?.write_formula_with_format(9, 1, name, &bold)?;
    if has_series {
        let series = live(
            format!("IFERROR(INDEX(I{}:I{last},{place})&\"\",\"\")", TOP + 1),
            best.map_or("", |best| &origins[best]),
        );
        let heading = bold.clone().set_border_bottom(FormatBorder::Medium).set_indent(1);
        sheet.set_column_width(SERIES_COLUMN, 32)?.write_with_format(
            TOP - 1,
            SERIES_COLUMN,
            "Maker and series",
            &heading,
        )?;
        sheet.write_formula_with_format(9, 5, series, &bold)?;
    }
    write_headings(&mut sheet, setting, duty.flow_unit)?;
    for (index, &valve) in valves.iter().enumerate() {
        let line = Line {
            index,
            calculator_row: first_row + index as u32,
            place_of_best: &place,
            is_best: best == Some(index),
            origin: &origins[index],
        };
        write_valve(&mut sheet, valve, duty, setting, line)?;
    }
    let marked = ConditionalFormatFormula::new().set_rule(format!("=LEFT($F{},4)=\"best\"", TOP + 1).as_str());
    sheet.add_conditional_format(
        TOP,
        0,
        last - 1,
        5,
        &marked.set_format(bold.set_background_color(Color::RGB(0xc6efce))),
    )?;
    sheet
        .write(last + 1, 0, "A dash means outside the valve's table. Nothing is extrapolated.")?
        .set_formula_result_default("");
    Ok(sheet)
}

fn write_inputs(sheet: &mut Worksheet, duty: WorkbookDuty, setting: f64) -> Result<(), XlsxError> {
    let (flow, drop) =
        (FLOW_UNITS.typed(duty.flow_m3h, duty.flow_unit), DROP_UNITS.typed(duty.drop_kpa, duty.drop_unit));
    let bold = Format::new().set_bold();
    sheet.write_with_format(3, 0, "From flow to setting", &bold)?.write_with_format(
        11,
        0,
        "From setting to flow",
        &bold,
    )?;
    let inputs = [
        (4, "Flow", flow),
        (5, "Pressure drop", drop),
        (6, "Density over water's", duty.relative_density),
        (7, "Wanted travel, from and to (%)", duty.window[0]),
        (12, "Setting", setting),
        (13, "Measured pressure drop", drop),
    ];
    let not_negative = DataValidation::new().allow_decimal_number(DataValidationRule::GreaterThanOrEqualTo(0.0));
    for (row, label, value) in inputs {
        sheet.write(row, 0, label)?.write_with_format(row, 1, value, &input())?.add_data_validation(
            row,
            1,
            row,
            1,
            &not_negative,
        )?;
    }
    for (row, unit, units) in [(4, duty.flow_unit, FLOW_UNITS.names), (5, duty.drop_unit, DROP_UNITS.names)] {
        sheet.write_with_format(row, 2, unit, &input())?.add_data_validation(
            row,
            2,
            row,
            2,
            &DataValidation::new().allow_list_strings(units)?,
        )?;
    }
    sheet.write_with_format(7, 2, duty.window[1], &input())?.write_formula(13, 2, live("C6", duty.drop_unit))?;
    let kv = format!("IF(AND(N(B5)>0,N(B6)>0,N(B7)>0),B5*{FLOW_FACTOR}*SQRT(100*B7/(B6*{DROP_FACTOR})),\"\")");
    sheet.write(8, 0, "Kv needed (m³/h at 1 bar)")?.write_formula_with_format(8, 1, live(kv, duty.kv()), &rounded())?;
    Ok(())
}

fn write_headings(sheet: &mut Worksheet, setting: f64, flow_unit: &str) -> Result<(), XlsxError> {
    let heading = Format::new().set_bold().set_border_bottom(FormatBorder::Medium).set_text_wrap();
    let right = heading.clone().set_align(FormatAlign::Right);
    sheet.write_with_format(TOP - 1, 0, "Valve", &heading)?.write_row_with_format(
        TOP - 1,
        1,
        ["Kvs", "Setting", "", "Travel (%)", ""],
        &right,
    )?;
    sheet.write_formula_with_format(
        TOP - 1,
        6,
        live("\"Flow at setting \"&B13&\" (\"&C5&\")\"", format!("Flow at setting {setting} ({flow_unit})")),
        &right,
    )?;
    Ok(())
}

/// Where a valve stands in the list.
struct Line<'a> {
    index: usize,
    calculator_row: u32,
    /// The formula that gives the best valve's place, from 1.
    place_of_best: &'a str,
    is_best: bool,
    origin: &'a str,
}

fn write_valve(
    sheet: &mut Worksheet,
    (valve, scale): (&Valve, f64),
    duty: WorkbookDuty,
    setting: f64,
    line: Line,
) -> Result<(), XlsxError> {
    let Line { index, calculator_row: c, place_of_best: place, is_best, origin } = line;
    let (needed, indented) = (duty.kv(), Format::new().set_indent(1));
    let places = |format: &str| Format::new().set_num_format(format).set_align(FormatAlign::Right);
    let (row, r) = (TOP + index as u32, TOP + index as u32 + 1);
    let (model, (start, end)) = (valve.model(), valve.curve().travel());
    let found = model.openings_for(needed / scale).first().copied().filter(|_| model.is_sound());
    let (shown, kvs) =
        (|number: Option<f64>| number.map_or("–".to_owned(), |own| own.to_string()), scale * model.extremes().1);
    let travel = found.map(|x| 100.0 * (x - start) / (end - start));
    let missing = if valve.is_falling() {
        "\"falling curve\"".to_owned()
    } else if model.is_sound() {
        format!("IF($B$9>B{r},\"too small\",\"too large\")")
    } else {
        "\"no single setting\"".to_owned()
    };
    let verdict = format!(
        "IF($B$9=\"\",\"\",IF(H{r}=\"\",{missing},IF({place}={},\"best\"&IF(H{r}>=1000,\", but \",\"\"),\"\")&IF(H{r}>=1000000,\"too fast\",IF(H{r}>=1000,\"off range\",IF({place}={0},\"\",\"fits\")))))",
        index + 1
    );
    let first_verdict = match travel {
        _ if is_best => "best",
        _ if valve.is_falling() => "falling curve",
        Some(travel) if (duty.window[0]..=duty.window[1]).contains(&travel) => "fits",
        Some(_) => "off range",
        None if needed > kvs => "too small",
        None => "too large",
    };
    let passed = format!("IFERROR(Calculator!F{c}*SQRT($B$14*{DROP_FACTOR}/100/$B$7)/{FLOW_FACTOR},\"–\")");
    let first_flow =
        model.value(setting).ok().map(|value| duty.flow_through(scale * value) / FLOW_UNITS.size(duty.flow_unit));
    let decimals = column::KVS.figure(kvs).split_once('.').map_or(0, |(_, decimals)| decimals.len());
    sheet
        .write_string(row, 0, valve.name())?
        .write_with_format(row, 1, kvs, &places(&format!("{:.decimals$}", 0.0)))?
        .write_formula_with_format(
            row,
            2,
            live(format!("IF(ISNUMBER(Calculator!L{c}),Calculator!L{c},\"–\")"), shown(found)),
            &places("0.00"),
        )?
        .write_with_format(
            row,
            3,
            Some(valve.curve().opening_unit().name()).filter(|unit| *unit != "unknown").unwrap_or(""),
            &indented,
        )?
        .write_formula_with_format(
            row,
            4,
            live(format!("IF(ISNUMBER(C{r}),100*(C{r}-({}))/{},\"–\")", real(start), real(end - start)), shown(travel)),
            &places("0"),
        )?
        .write_formula_with_format(row, 5, live(verdict, first_verdict), &indented)?
        .write_formula_with_format(row, 6, live(passed, shown(first_flow)), &rounded())?
        .write_formula(row, 7, Formula::new(rank(valve, r)))?
        .write_string_with_format(row, SERIES_COLUMN, origin, &indented)?;
    Ok(())
}
