use valvefit_base::SizeUnit;
use valvefit_characterization::OpeningUnit;
use valvefit_hydraulics::{Length, Opening};
use valvefit_io::{CountedFrom, Decimal, Layout, Pages, ReadOptions, ValueKind};

use super::keyword;

/// How any file is read.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Reading files")]
#[non_exhaustive]
pub struct FileSettings {
    /// Read only this sheet or table, by name or number
    #[arg(long)]
    pub sheet: Option<String>,
    /// Search only these pages of a PDF, such as 3,5-7
    #[arg(long, value_name = "PAGES")]
    pub page: Option<Pages>,
    /// Encoding of text files, such as gbk or windows-1252
    #[arg(long)]
    pub encoding: Option<String>,
    /// Separator of text files: a character, tab or space
    #[arg(long, value_parser = delimiter)]
    pub delimiter: Option<u8>,
    /// Decimal mark, for numbers such as 1,234
    #[arg(long, value_parser = keyword::<Decimal>(Decimal::NAMES))]
    pub decimal: Option<Decimal>,
    /// Number of the header's row, if the wrong one is taken; 0 if the table has no header
    #[arg(long, value_name = "N")]
    pub header_row: Option<usize>,
    /// Leave this column unread; may be given more than once
    #[arg(long, value_name = "COL")]
    pub ignore_column: Vec<String>,
    /// Also read a workbook's hidden sheets, rows and columns, and a document's hidden text
    #[arg(long)]
    pub hidden: bool,
}

/// The columns of a log sheet, a schedule or pipe readings.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Columns of readings")]
#[non_exhaustive]
pub struct ColumnSettings {
    /// Column of flows, by header, number or letter
    #[arg(long, value_name = "COL")]
    pub flow_column: Option<String>,
    /// Column of pressure drops or head losses; in a plant log, "none" says that there is none
    #[arg(long, value_name = "COL")]
    pub dp_column: Option<String>,
    /// Column of the pressure drop of the test pipe alone, without the valve
    #[arg(long, value_name = "COL")]
    pub pipe_dp_column: Option<String>,
    /// Column of upstream pressures
    #[arg(long, value_name = "COL")]
    pub p1_column: Option<String>,
    /// Column of downstream pressures
    #[arg(long, value_name = "COL")]
    pub p2_column: Option<String>,
}

impl ColumnSettings {
    pub(crate) fn added_to(&self, mut options: ReadOptions) -> ReadOptions {
        (options.flow_column, options.dp_column) = (self.flow_column.clone(), self.dp_column.clone());
        (options.p1_column, options.p2_column) = (self.p1_column.clone(), self.p2_column.clone());
        options.pipe_dp_column = self.pipe_dp_column.clone();
        options
    }
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if byte != b'\n' && byte != b'"' => Ok(byte),
        _ => Err("give one character, tab or space"),
    }
}

impl FileSettings {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.sheet, options.encoding) = (self.sheet.clone(), self.encoding.clone());
        (options.delimiter, options.decimal) = (self.delimiter, self.decimal);
        (options.header_row, options.hidden) = (self.header_row, self.hidden);
        (options.ignored_columns, options.page) = (self.ignore_column.clone(), self.page.clone());
        options
    }
}

/// What a table leaves unsaid of whose its valves are.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Identity of the valves")]
#[non_exhaustive]
pub struct IdentitySettings {
    /// Maker of the valves, where no column names one
    #[arg(long, value_name = "NAME")]
    pub maker: Option<String>,
    /// Series of the valves, where no column names one
    #[arg(long, value_name = "NAME")]
    pub series: Option<String>,
    /// Unit of sizes that are bare numbers, such as 6, 8, 10, where the table leaves it in doubt
    #[arg(long, value_name = "UNIT", ignore_case = true, value_parser = keyword::<SizeUnit>(SizeUnit::NAMES))]
    pub size_unit: Option<SizeUnit>,
}

impl IdentitySettings {
    pub(crate) fn added_to(&self, mut options: ReadOptions) -> ReadOptions {
        (options.maker, options.series, options.size_unit) = (self.maker.clone(), self.series.clone(), self.size_unit);
        options
    }
}

/// What a table of valves leaves unsaid.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Reading tables")]
#[non_exhaustive]
pub struct TableSettings {
    /// Whether the values are Kv, Cv or another coefficient, where the table does not say
    #[arg(long, ignore_case = true, value_parser = keyword::<ValueKind>(ValueKind::NAMES))]
    pub coefficient: Option<ValueKind>,
    /// How the table is arranged
    #[arg(long, value_parser = keyword::<Layout>(Layout::NAMES))]
    pub layout: Option<Layout>,
    /// Column of valve names, by header, number or letter; "none" if no column names them
    #[arg(long, value_name = "COL")]
    pub name_column: Option<String>,
    /// Column of openings
    #[arg(long, visible_alias = "x", value_name = "COL")]
    pub opening_column: Option<String>,
    /// Column of Kv or Cv values; may be given more than once
    #[arg(long, visible_alias = "y", value_name = "COL")]
    pub value_column: Vec<String>,
    /// Openings of columns whose headers give none, such as 10%,20%,30%
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    pub openings: Vec<Opening>,
    /// Unit of the openings
    #[arg(long, value_name = "UNIT", value_parser = keyword::<OpeningUnit>(OpeningUnit::NAMES))]
    pub opening_unit: Option<OpeningUnit>,
    /// Opening at which the valve is fully open, such as 90deg, if the table ends before or after it
    #[arg(long, value_name = "OPENING")]
    pub full_travel: Option<Opening>,
    /// Where the openings are counted from, if the flow falls as they grow [default: closed, unless the header says otherwise]
    #[arg(long, value_name = "END", value_parser = keyword::<CountedFrom>(CountedFrom::NAMES))]
    pub counted_from: Option<CountedFrom>,
    /// Nominal size of the valves, such as DN50 or 2in, where the table gives none
    #[arg(long, value_name = "SIZE", value_parser = Length::from_nominal_size)]
    pub dn: Option<Length>,
    /// Whose the valves are.
    #[command(flatten)]
    pub identity: IdentitySettings,
    /// How any file is read.
    #[command(flatten)]
    pub file: FileSettings,
}

impl TableSettings {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = self.identity.added_to(self.file.options());
        options.counted_from = self.counted_from;
        options.coefficient = self.coefficient;
        options.layout = self.layout;
        options.name_column = self.name_column.clone();
        options.opening_column = self.opening_column.clone();
        options.value_columns = self.value_column.clone();
        options.openings = self.openings.clone();
        options.opening_unit = self.opening_unit;
        options.full_travel = self.full_travel;
        options.dn = self.dn;
        options
    }
}
