use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;
use valvefit_base::say;
use valvefit_characterization::OpeningUnit;
use valvefit_hydraulics::{Length, Opening};
use valvefit_io::{
    CountedFrom, CsvStyle, Decimal, Digitised, Pages, ReadOptions, ResultTable, ValueKind, digitise, marked_charts,
    table_of_points,
};
use valvefit_report::marked_charts_png;

use crate::error::Outcome;
use crate::journal::Subject;
use crate::request::write_pretty;
use crate::settings::keyword;
use crate::source::{check_outputs, ends_in};
use crate::{Answer, ChartSettings, CsvSettings, Journal, Request, Source};

/// Read valves' curves from a chart
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct DigitiseRequest {
    /// A PDF, SVG, PNG or JPEG file, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub input: Option<Source>,
    /// Save the points as .csv, or draw them over the chart as .png; may be given more than once, and takes .xlsx and .parquet too
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Search only these pages of a PDF, such as 3,5-7
    #[arg(long, value_name = "PAGES")]
    pub page: Option<Pages>,
    /// Whether the values are Kv or Cv; for a chart that does not say
    #[arg(long, ignore_case = true, value_parser = keyword::<ValueKind>(ValueKind::NAMES))]
    pub coefficient: Option<ValueKind>,
    /// Settings of the lines of a chart of drop against flow, by rising Kv, such as 1,2,3,4
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    pub openings: Vec<Opening>,
    /// Unit of the openings
    #[arg(long, value_name = "UNIT", value_parser = keyword::<OpeningUnit>(OpeningUnit::NAMES))]
    pub opening_unit: Option<OpeningUnit>,
    /// Where the axis counts the travel from [default: closed, unless its title says otherwise]
    #[arg(long, value_name = "END", value_parser = keyword::<CountedFrom>(CountedFrom::NAMES))]
    pub counted_from: Option<CountedFrom>,
    /// Opening at which the valve is fully open, for an axis that counts from there
    #[arg(long, value_name = "OPENING")]
    pub full_travel: Option<Opening>,
    /// Decimal mark, for axis numbers such as 1,000
    #[arg(long, value_parser = keyword::<Decimal>(Decimal::NAMES))]
    pub decimal: Option<Decimal>,
    /// Nominal size of the valves, such as DN50 or 2in; a chart of ζ needs it
    #[arg(long, value_name = "SIZE", value_parser = Length::from_nominal_size)]
    pub dn: Option<Length>,
    /// Maker of the valves
    #[arg(long, value_name = "NAME")]
    pub maker: Option<String>,
    /// Series of the valves
    #[arg(long, value_name = "NAME")]
    pub series: Option<String>,
    /// Which chart, and its axes.
    #[command(flatten)]
    pub chart: ChartSettings,
    /// How CSV is written.
    #[command(flatten)]
    pub csv: CsvSettings,
}

/// The charts of a file, and their curves.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct DigitiseResult {
    /// What was read.
    #[serde(flatten)]
    pub read: Digitised,
    /// The pictures that were saved.
    pub pictures: Vec<PathBuf>,
}

impl DigitiseRequest {
    fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.chart, options.page, options.decimal) = (self.chart.options(), self.page.clone(), self.decimal);
        (options.coefficient, options.opening_unit, options.openings) =
            (self.coefficient, self.opening_unit, self.openings.clone());
        (options.counted_from, options.full_travel) = (self.counted_from, self.full_travel);
        (options.maker, options.series, options.dn) = (self.maker.clone(), self.series.clone(), self.dn);
        options
    }
}

impl Request for DigitiseRequest {
    const NAME: &'static str = "digitise";
    type Output = DigitiseResult;

    fn run(&self, journal: &mut Journal) -> Outcome<DigitiseResult> {
        check_outputs(&self.output, &["png"])?;
        let source = self.input.as_ref().ok_or_else(|| crate::error::usage("give a file with a chart"))?;
        let input = source.input(&self.output)?.kept()?;
        let (read, mut pictures) = (digitise(&input, &self.options())?, Vec::new());
        journal.tell(read.remarks());
        journal.fail_inputs(&read.failures);
        let points = table_of_points(&read.charts);
        journal.save_each(&self.output, |journal, output| {
            match () {
                _ if ends_in(output, "png") => {
                    let pages = marked_charts(&input, &read.charts)?;
                    pictures.extend(journal.save_pages(&pages, output, |marked| marked.page, marked_charts_png)?);
                }
                _ if points.rows().len() > 0 => self.csv.save(journal, &points, output)?,
                _ => journal.fail(Subject::Run, say::no_points_to_save().in_source(&output.to_string_lossy())),
            }
            Ok(())
        })?;
        drop(points);
        Ok(DigitiseResult { read, pictures })
    }

    fn csv_style(&self) -> CsvStyle {
        self.csv.style()
    }
}

impl Answer for DigitiseResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        table_of_points(&self.read.charts)
    }
}
