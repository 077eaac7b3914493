use valvefit_io::{AxisRange, ChartFrame, ChartOptions};

/// Which chart to read, and what its text leaves unsaid.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Charts")]
#[non_exhaustive]
pub struct ChartSettings {
    /// Read only this chart; they are numbered from 1 over the pages that are searched
    #[arg(long, value_name = "N")]
    pub chart: Option<usize>,
    /// Values at the frame's left and right edges, such as 0..8turns
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    pub x_axis: Option<AxisRange>,
    /// Values at the frame's bottom and top, such as 0..1.6
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    pub y_axis: Option<AxisRange>,
    /// The x axis that is given is logarithmic
    #[arg(long)]
    pub log_x: bool,
    /// The y axis that is given is logarithmic
    #[arg(long)]
    pub log_y: bool,
    /// The frame as LEFT,TOP,RIGHT,BOTTOM; in pixels from the top left, or in points for a PDF
    #[arg(long, value_name = "EDGES")]
    pub frame: Option<ChartFrame>,
    /// Names of the curves, from the one that ends lowest; an empty name leaves a curve out
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    pub curve_names: Vec<String>,
}

impl ChartSettings {
    pub(crate) fn options(&self) -> ChartOptions {
        let mut options = ChartOptions::default();
        (options.number, options.frame, options.curve_names) = (self.chart, self.frame, self.curve_names.clone());
        (options.x_axis, options.y_axis, options.log_x, options.log_y) =
            (self.x_axis, self.y_axis, self.log_x, self.log_y);
        options
    }
}
