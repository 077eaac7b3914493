//! The difference as a workbook: the list of changes, and each changed table beside its chart.

use rust_xlsxwriter::{
    Chart, ChartEmptyCells, ChartLegendPosition, ChartType, Color, Format, FormatAlign, FormatBorder, Workbook,
    Worksheet, XlsxError,
};
use valvefit_base::Voice;
use valvefit_characterization::{Difference, Revision};
use valvefit_io::ResultTable;

use super::{MOST_CHARTS, lines, remarks, summary};
use crate::error::render_error;
use crate::workbook::{A4, cell_text};
use crate::{Document, Error};

const TABLES: &str = "Changed tables";
const MARKED: Color = Color::RGB(0xFD_E0_A8);
/// A chart's size in pixels, and the rows that it covers.
const CHART_SIZE: (u32, u32) = (440, 260);
const CHART_ROWS: u32 = 14;
const CHART_COLUMN: u16 = 5;

fn chart(revision: &Revision, first: u32, last: u32) -> Chart {
    let mut chart = Chart::new(ChartType::ScatterStraightWithMarkers);
    for (name, column) in [("Old", 1), ("New", 2)] {
        chart
            .add_series()
            .set_name(name)
            .set_categories((TABLES, first, 0, last, 0))
            .set_values((TABLES, first, column, last, column));
    }
    chart.x_axis().set_name(revision.new.opening_unit().caption());
    chart.y_axis().set_name(revision.new.coefficient_unit().caption());
    chart.legend().set_position(ChartLegendPosition::Top);
    chart.show_empty_cells_as(ChartEmptyCells::Connected).set_width(CHART_SIZE.0).set_height(CHART_SIZE.1);
    chart
}

/// Gives the row after it.
fn write_revision(sheet: &mut Worksheet, mut row: u32, revision: &Revision, has_chart: bool) -> Result<u32, XlsxError> {
    sheet.write_string_with_format(
        row,
        0,
        cell_text(&revision.new.identity().to_string()),
        &Format::new().set_bold(),
    )?;
    for remark in remarks(revision) {
        row += 1;
        sheet.write_string(row, 0, cell_text(&remark))?;
    }
    let (top, lines) = (row + 1, lines(revision));
    let header = Format::new().set_bold().set_align(FormatAlign::Right).set_border_bottom(FormatBorder::Thin);
    sheet.write_row_with_format(
        top,
        0,
        [revision.new.opening_unit().caption(), "Old", "New", "Change (%)"],
        &header,
    )?;
    for (row, line) in (top + 1..).zip(&lines) {
        let format =
            if line.is_changed { Format::new().set_background_color(MARKED).set_bold() } else { Format::new() };
        sheet.write(row, 0, line.opening)?.write_row_with_format(row, 1, [line.old, line.new], &format)?;
        sheet.write_with_format(row, 3, line.change_percent, &format.set_num_format("+0.0#;-0.0#"))?;
    }
    let last = top + lines.len() as u32;
    if has_chart {
        sheet.insert_chart(top, CHART_COLUMN, &chart(revision, top + 1, last))?;
    }
    Ok(2 + if has_chart { last.max(top + CHART_ROWS) } else { last })
}

impl Document {
    /// A workbook of the changed tables, and then the `list` of all changes. `notes` say what could not be read or compared.
    pub fn difference_workbook(
        &self,
        difference: &Difference,
        list: &ResultTable,
        notes: &[String],
    ) -> Result<Vec<u8>, Error> {
        let fill = || {
            let mut workbook = Workbook::new();
            let sheet = workbook.add_worksheet().set_name(TABLES)?;
            sheet.write_string_with_format(
                0,
                0,
                cell_text(self.title_or("What has changed")),
                &Format::new().set_bold().set_font_size(14),
            )?;
            let preface =
                [self.line(&Voice::reader()), format!("{} The next sheet lists them all.", summary(difference))];
            let preface: Vec<&str> = preface.iter().chain(notes).map(|line| cell_text(line)).collect();
            let mut row = 2 + preface.len() as u32;
            sheet.write_column(1, 0, preface)?;
            for (number, revision) in difference.changed().enumerate() {
                row = write_revision(sheet, row, revision, number < MOST_CHARTS)?;
            }
            sheet.set_column_range_width(0, 3, 16)?.set_paper_size(A4).set_print_fit_to_pages(1, 0);
            list.fill(workbook.add_worksheet().set_name("All changes")?.set_landscape().set_print_fit_to_pages(1, 0))?;
            workbook.save_to_buffer()
        };
        fill().map_err(render_error)
    }
}
