use valvefit_base::{NominalSize, SizeUnit};
use valvefit_characterization::{CoefficientUnit, OpeningUnit, keywords};
use valvefit_hydraulics::{Length, Opening};

use crate::{ChartOptions, Pages};

keywords! {
    /// How a table of curves is arranged.
    Layout {
        /// A row for each point.
        Long = "long",
        /// A row for each valve, and a column for each opening.
        OpeningsAcross = "openings-across",
        /// A row for each opening, and a column for each valve.
        OpeningsDown = "openings-down",
    }
}

keywords! {
    /// The mark between whole numbers and their fraction.
    Decimal {
        /// `1.234` is a little over one.
        Point = "point",
        /// `1,234` is a little over one.
        Comma = "comma",
    }
}

keywords! {
    /// The end of the travel at which a table's openings are zero.
    CountedFrom {
        /// Zero is the shut valve, as is usual.
        Closed = "closed",
        /// Zero is the fully open valve, as in a table of closing angles.
        Open = "open",
    }
}

keywords! {
    /// What a table's values are.
    ValueKind {
        /// m³/h at 1 bar.
        Kv = "kv",
        /// US gallons a minute at 1 psi.
        Cv = "cv",
        /// Imperial gallons a minute at 1 psi.
        CvUk = "cv-uk",
        /// A share of the fully open value.
        Relative = "relative",
        /// The loss coefficient ζ, which is converted to Kv.
        Zeta = "zeta",
    }
}

impl ValueKind {
    /// What a file says of its values stands, and the user's word counts where it is silent or only says which Cv is
    /// meant. `on_conflict` is told the stated and the given kind if they contradict each other.
    pub(crate) fn settled(
        stated: Option<Self>,
        given: Option<Self>,
        on_conflict: impl FnOnce(Self, Self),
    ) -> Option<Self> {
        match (stated, given) {
            (Some(Self::Cv), Some(Self::CvUk)) => given,
            (Some(stated), Some(given)) if stated != given => {
                on_conflict(stated, given);
                Some(stated)
            }
            _ => stated.or(given),
        }
    }

    /// The unit of a curve that is read from such values.
    pub fn unit(self) -> CoefficientUnit {
        match self {
            Self::Kv | Self::Zeta => CoefficientUnit::Kv,
            Self::Cv => CoefficientUnit::Cv,
            Self::CvUk => CoefficientUnit::CvUk,
            Self::Relative => CoefficientUnit::Relative,
        }
    }
}

/// What to assume where a file does not say enough. The default assumes nothing.
///
/// A column is named by its header, its number from 1, or its letter.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The one sheet to read, by name or number.
    pub sheet: Option<String>,
    /// The encoding of text files, such as `gbk`.
    pub encoding: Option<String>,
    /// The separator of text files; a space means aligned columns.
    pub delimiter: Option<u8>,
    /// How to read numbers such as `1,234`.
    pub decimal: Option<Decimal>,
    /// The arrangement of the tables.
    pub layout: Option<Layout>,
    /// The column of valve names; `none` if there is none.
    pub name_column: Option<String>,
    /// The column of openings.
    pub opening_column: Option<String>,
    /// The columns of values.
    pub value_columns: Vec<String>,
    /// The openings of the last columns, where their headers do not give them.
    pub openings: Vec<Opening>,
    /// The unit of the openings.
    pub opening_unit: Option<OpeningUnit>,
    /// What the values are, where the table does not say.
    pub coefficient: Option<ValueKind>,
    /// The opening of a fully open valve.
    pub full_travel: Option<Opening>,
    /// The valves' size, where the table has none.
    pub dn: Option<Length>,
    /// Also reads a workbook's hidden sheets, rows and columns.
    pub hidden: bool,
    /// The last row of the header of a sheet's one table, from 1; 0 if it has no header.
    pub header_row: Option<usize>,
    /// Columns that are to be passed over, whatever they hold.
    pub ignored_columns: Vec<String>,
    /// The column of flows, in a log sheet, a schedule or pipe readings.
    pub flow_column: Option<String>,
    /// The column of pressure drops or head losses there. In a log sheet, it is the drop across the whole test section.
    pub dp_column: Option<String>,
    /// The column of the test pipe's own drop.
    pub pipe_dp_column: Option<String>,
    /// The column of upstream pressures.
    pub p1_column: Option<String>,
    /// The column of downstream pressures.
    pub p2_column: Option<String>,
    /// The unit of sizes that are bare numbers, where the table leaves it in doubt.
    pub size_unit: Option<SizeUnit>,
    /// The valves' maker, where no column names one.
    pub maker: Option<String>,
    /// Their series, where no column names one.
    pub series: Option<String>,
    /// Where the openings are counted from, in a table whose flow falls as they grow.
    pub counted_from: Option<CountedFrom>,
    /// The pages of a PDF to search.
    pub page: Option<Pages>,
    /// The chart to read. If it says anything, the file is read as a chart and not as tables.
    pub chart: ChartOptions,
    /// The cells that [`inspect`](crate::inspect) keeps for showing, if not the first.
    pub shown: Option<crate::ShownPart>,
    /// The pages that a project reads with other options.
    pub(crate) other_pages: Vec<Pages>,
    /// The sheets that a project reads with other options.
    pub(crate) other_sheets: Vec<String>,
}

impl ReadOptions {
    /// These options, with those of `other` where they say nothing.
    pub(crate) fn or(&self, other: &Self) -> Self {
        fn either<T>(own: Vec<T>, other: Vec<T>) -> Vec<T> {
            if own.is_empty() { other } else { own }
        }
        let (own, other) = (self.clone(), other.clone());
        Self {
            sheet: own.sheet.or(other.sheet),
            encoding: own.encoding.or(other.encoding),
            delimiter: own.delimiter.or(other.delimiter),
            decimal: own.decimal.or(other.decimal),
            layout: own.layout.or(other.layout),
            name_column: own.name_column.or(other.name_column),
            opening_column: own.opening_column.or(other.opening_column),
            opening_unit: own.opening_unit.or(other.opening_unit),
            coefficient: own.coefficient.or(other.coefficient),
            full_travel: own.full_travel.or(other.full_travel),
            dn: own.dn.or(other.dn),
            header_row: own.header_row.or(other.header_row),
            flow_column: own.flow_column.or(other.flow_column),
            dp_column: own.dp_column.or(other.dp_column),
            pipe_dp_column: own.pipe_dp_column.or(other.pipe_dp_column),
            p1_column: own.p1_column.or(other.p1_column),
            p2_column: own.p2_column.or(other.p2_column),
            size_unit: own.size_unit.or(other.size_unit),
            maker: own.maker.or(other.maker),
            series: own.series.or(other.series),
            counted_from: own.counted_from.or(other.counted_from),
            value_columns: either(own.value_columns, other.value_columns),
            openings: either(own.openings, other.openings),
            ignored_columns: [own.ignored_columns, other.ignored_columns].concat(),
            hidden: own.hidden || other.hidden,
            page: own.page.or(other.page),
            chart: if own.chart.is_given() { own.chart } else { other.chart },
            shown: own.shown.or(other.shown),
            other_pages: own.other_pages,
            other_sheets: own.other_sheets,
        }
    }

    /// Whether a project reads a part of the file with other options, and these are for whatever is left.
    pub(crate) fn is_for_the_rest(&self) -> bool {
        !self.other_sheets.is_empty() || !self.other_pages.is_empty()
    }

    pub(crate) fn nominal_size(&self) -> Option<NominalSize> {
        self.dn?.nominal_size()
    }

    pub(crate) fn has_no_names(&self) -> bool {
        self.name_column.as_deref() == Some("none")
    }
}
