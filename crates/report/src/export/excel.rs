//! A workbook of live formulas. Its hidden sheets, which are written here, have a row for each valve.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet, XlsxError, utility::row_col_to_cell};
use valvefit_characterization::{Short, Valve};

use super::Subject;
use super::WorkbookDuty;
use super::excel_front::{DENSITY, NEEDED_KV, SETTING, front, input, units};
use super::expression::{Expression, Syntax, horner, real};
use crate::Error;
use crate::error::render_error;

const SYNTAX: Syntax = Syntax { exp: "EXP", pow: "POWER" };
/// Halvings of the range in the search for an opening, one in each column of the sheet `Search`.
const HALVINGS: u16 = 36;
/// Excel takes 8,192 characters in a formula, and the Kv is not all of one.
const LONGEST_KV: usize = 8000;
/// The rows above the first valve.
const TOP: u32 = 4;

const HEADERS: [(&str, f64); 16] = [
    ("Valve", 30.0),
    ("Unit of opening", 12.0),
    ("Valid from", 9.0),
    ("Valid to", 9.0),
    ("Opening", 10.0),
    ("Kv (m³/h at 1 bar)", 12.0),
    ("Flow (m³/h)", 10.0),
    ("Δp at that flow (kPa)", 12.0),
    ("Δp (kPa)", 10.0),
    ("Flow at that Δp (m³/h)", 12.0),
    ("Wanted Kv", 10.0),
    ("Opening for that Kv", 12.0),
    ("Worst fit error (%)", 10.0),
    ("Error between points (%)", 12.0),
    ("Warnings", 60.0),
    ("Maker and series", 30.0),
];

/// The Kv at a cell, with an IF for each knee.
fn branching(expression: &Expression, x: &str) -> String {
    let u = expression.variable(x).map_or(x.to_owned(), |u| format!("({u})"));
    let nest = |(_, below): (f64, String), (start, kv)| (start, format!("IF({x}>={},{kv},{below})", real(start)));
    expression.branches(x, &u, &SYNTAX).into_iter().reduce(nest).unwrap_or_default().1
}

#[derive(Default)]
pub(super) struct Calculator<'v> {
    rows: Worksheet,
    search: Worksheet,
    pieces: Worksheet,
    /// Each with the Kv of one unit of its table.
    valves: Vec<(&'v Valve, f64)>,
    piece_rows: u32,
}

impl<'v> Calculator<'v> {
    pub fn add(&mut self, subject: &Subject<'v>) -> Result<(), Error> {
        let scale = subject.scale.clone()?;
        let expression = Expression::new(subject.valve.model(), scale)?;
        if expression.cubics().is_empty() && branching(&expression, "AA1000000").replace(' ', "").len() > LONGEST_KV {
            return Err(Error::Unsuitable("this formula is too long for a cell; fit it with a wider tolerance"));
        }
        self.write_valve(subject, &expression, scale).map_err(render_error)
    }

    /// Writes the pieces of an interpolating model, and returns a maker of the Kv at a cell.
    fn kv_formula<'a>(&mut self, expression: &'a Expression) -> Result<impl Fn(&str) -> String + use<'a>, XlsxError> {
        let first = self.piece_rows + 2;
        for (start, cubic) in expression.cubics() {
            self.piece_rows += 1;
            self.pieces.write_number(self.piece_rows, 0, start)?.write_row(self.piece_rows, 1, cubic)?;
        }
        let last = self.piece_rows + 1;
        Ok(move |x: &str| {
            let look_up = |column: char| {
                format!("LOOKUP({x},Pieces!$A${first}:$A${last},Pieces!${column}${first}:${column}${last})")
            };
            let looked_up = || horner("BCDE".chars().map(look_up), &format!("({x}-{})", look_up('A')));
            if last < first { branching(expression, x) } else { looked_up() }.replace(' ', "")
        })
    }

    fn write_valve(&mut self, subject: &Subject<'v>, expression: &Expression, scale: f64) -> Result<(), XlsxError> {
        let (valve, model, row) = (subject.valve, subject.valve.model(), TOP + self.valves.len() as u32);
        let kv_at = self.kv_formula(expression)?;
        let (r, (low, high)) = (row + 1, model.range());
        let kv = if model.is_sound() { format!("MAX(0,{})", kv_at(&format!("E{r}"))) } else { kv_at(&format!("E{r}")) };
        let (flow, input) = (Short(0.2 * scale * model.extremes().1).rounded(2), input());
        let warnings: Vec<&str> = valve.warnings().iter().map(|warning| warning.for_a_reader()).collect();
        self.rows
            .write_string(row, 0, valve.name())?
            .write_string(row, 1, valve.curve().opening_unit().name())?
            .write_row(row, 2, [low, high])?
            .write_formula_with_format(row, 4, Formula::new(SETTING), &input)?
            .write_formula(row, 5, Formula::new(format!("IF(AND(ISNUMBER(E{r}),E{r}>=C{r},E{r}<=D{r}),{kv},NA())")))?
            .write_with_format(row, 6, flow, &input)?
            .write_formula(row, 7, Formula::new(format!("IF(AND(F{r}>0,G{r}>=0),100*$B$2*(G{r}/F{r})^2,NA())")))?
            .write_with_format(row, 8, 10, &input)?
            .write_formula(row, 9, Formula::new(format!("IF(I{r}>=0,F{r}*SQRT(I{r}/100/$B$2),NA())")))?
            .write_number(row, 12, Short(100.0 * valve.accuracy().worst_point()).rounded(3))?
            .write_number(row, 13, Short(100.0 * valve.accuracy().between_points()).rounded(3))?
            .write_string(row, 14, warnings.join("; "))?
            .write_string(row, 15, crate::names::maker_and_series(valve))?;
        if let Some(rising) = expression.rising() {
            self.search.write_string(row, 0, valve.name())?.write_number(row, 1, 0.5 * (low + high))?;
            for column in 2..=HALVINGS + 1 {
                let (x, step) = (row_col_to_cell(row, column - 1), (high - low) / 2_f64.powi(column.into()));
                // On a plateau, this ends at the smallest opening that has the Kv.
                let falls_short = if rising { '>' } else { '<' };
                let formula = format!("{x}+IF(Calculator!$K{r}{falls_short}{},1,-1)*{}", kv_at(&x), real(step));
                self.search.write_formula(row, column, Formula::new(formula))?;
            }
            let ([least, greatest], found) =
                (<[f64; 2]>::from(expression.kv_range()).map(real), row_col_to_cell(row, HALVINGS + 1));
            let formula = format!("IF(AND(ISNUMBER(K{r}),K{r}>={least},K{r}<={greatest}),Search!{found},NA())");
            self.rows.write_formula_with_format(row, 10, Formula::new(NEEDED_KV), &input)?.write_formula(
                row,
                11,
                Formula::new(formula),
            )?;
        } else {
            self.rows.write_string(row, 11, "not unique")?;
        }
        self.valves.push((valve, scale));
        Ok(())
    }

    pub fn finish(self, duty: Option<WorkbookDuty>) -> Result<Vec<u8>, Error> {
        self.workbook(duty).and_then(|mut workbook| workbook.save_to_buffer()).map_err(render_error)
    }

    fn workbook(mut self, duty: Option<WorkbookDuty>) -> Result<Workbook, XlsxError> {
        let heading = Format::new().set_bold().set_text_wrap();
        self.rows
            .set_name("Calculator")?
            .write_string(
                0,
                0,
                "Type in the yellow cells. #N/A means outside the valve's table. Turbulent liquid flow, not choked.",
            )?
            .write_string(1, 0, "Density over water's at 15 °C")?
            .write_formula_with_format(1, 1, Formula::new(DENSITY), &input())?
            .set_row_height(TOP - 1, 32)?
            .set_freeze_panes(TOP, 1)?;
        for (column, (header, width)) in (0..).zip(HEADERS) {
            self.rows.write_with_format(TOP - 1, column, header, &heading)?.set_column_width(column, width)?;
        }
        self.search.set_name("Search")?.write_string(
            0,
            0,
            "Each column halves the distance to the opening for the wanted Kv.",
        )?;
        self.pieces.set_name("Pieces")?.write_row(
            0,
            0,
            ["x0", "a", "b", "c", "d", "Kv = a + b·(x − x0) + c·(x − x0)² + d·(x − x0)³"],
        )?;
        let mut workbook = Workbook::new();
        workbook.push_worksheet(front(&self.valves, TOP + 1, duty)?);
        for mut sheet in
            [self.rows, self.search, units()?].into_iter().chain((self.piece_rows > 0).then_some(self.pieces))
        {
            // An empty stored result makes LibreOffice calculate the cell when it opens the file.
            sheet.set_hidden(true).set_formula_result_default("");
            workbook.push_worksheet(sheet);
        }
        Ok(workbook)
    }
}
