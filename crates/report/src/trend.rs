//! The page of a plant log.

use minijinja::{Value, context};
use valvefit_base::{Code, Voice};
use valvefit_characterization::Warning;
use valvefit_hydraulics::trend::Trend;

use crate::{Document, Error, Figure, templates};

/// One HTML file with each log, what was dropped from it, and its curve. `failures` are the inputs that gave none.
pub fn trend_report(trends: &[Trend], failures: &[String]) -> Result<String, Error> {
    Document::default().trend_report(trends, failures)
}

impl Document {
    /// The [page of plant logs](trend_report) under this heading.
    pub fn trend_report(&self, trends: &[Trend], failures: &[String]) -> Result<String, Error> {
        let entry = |trend: &Trend| {
            Ok(context! {
                trend,
                caption => trend.caption(),
                source => crate::names::file_name(&trend.source),
                reasons => trend.dropped_by_reason.counts(),
                notes => trend.warnings.iter().filter(|warning| !warning.is(Code::UnusedPressures)).map(Warning::for_a_reader).collect::<Vec<_>>(),
                charts => Figure::of_trend(trend).iter().map(Figure::svg).collect::<Result<Vec<_>, _>>()?,
            })
        };
        let trends: Vec<Value> = trends.iter().map(entry).collect::<Result<_, Error>>()?;
        templates::render("trends.html", context! { document => self.context(&Voice::reader()), trends, failures })
    }
}
