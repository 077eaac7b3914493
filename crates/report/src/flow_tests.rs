//! The report of flow tests.

use minijinja::value::Rest;
use minijinja::{Value, context};
use rayon::prelude::*;
use valvefit_base::Voice;
use valvefit_characterization::{Short, Status};
use valvefit_hydraulics::flowtest::{FlowTest, Standard};

use crate::{Document, Error, Figure, Language, declared, templates};

/// The report of GB/T 30832 clause 8 or ISO 9644 6.3 for each test.
///
/// `details` are particulars that hold for all tests, such as `("maker", "…")`. What the standard
/// asks for and neither they nor the log sheet give is shown as not stated.
pub fn flow_test_report(
    tests: &[FlowTest],
    details: &[(String, String)],
    failures: &[String],
) -> Result<String, Error> {
    flow_test_report_in(Language::English, tests, details, failures)
}

/// The same in any language. Names, particulars and `failures` stay as they are.
pub fn flow_test_report_in(
    language: Language,
    tests: &[FlowTest],
    details: &[(String, String)],
    failures: &[String],
) -> Result<String, Error> {
    Document::default().flow_test_report(language, tests, details, failures)
}

impl Document {
    /// The [report of flow tests](flow_test_report) under this heading.
    pub fn flow_test_report(
        &self,
        language: Language,
        tests: &[FlowTest],
        details: &[(String, String)],
        failures: &[String],
    ) -> Result<String, Error> {
        let voice = language.voice();
        let entry = |test: &FlowTest| {
            Ok(context! {
                test, conformity => conformity(test, &voice),
                failed => test.has_failures(),
                opening => test.opening.map(|opening| voice.opening(opening, test.opening_unit)),
                basis => basis(test), name => test.identity().with_size(None).to_string(),
                limits => test.checks.iter().map(|check| check.limit_in(&voice)).collect::<Vec<_>>(),
                errors => test.errors.iter().map(|error| (error.row, voice.message(&error.cause))).collect::<Vec<_>>(),
                particulars => particulars(test, details, &voice),
                notes => test.warnings.iter().map(|warning| voice.message(warning)).collect::<Vec<_>>(),
                chart => Figure::of_flow_test_in(test, &voice).svg()?,
                kv_chart => test.moving_disc.then(|| Figure::of_kv_against_flow(test, &voice).svg()).transpose()?,
            })
        };
        let entries: Vec<Value> = tests.par_iter().map(entry).collect::<Result<_, Error>>()?;
        // A valve with a declared curve has a page of its own. The others share a table.
        let (mut pages, mut curves, mut is_in_the_table) = (Vec::new(), Vec::new(), Vec::new());
        for openings in tests.chunk_by(FlowTest::is_of_one_valve_with) {
            let page = declared::page(openings, &voice)?;
            is_in_the_table.extend(openings.iter().map(|_| page.is_none()));
            if page.is_none() && openings.len() > 1 {
                curves.push(Figure::of_measured_curve(openings, &voice).svg()?);
            }
            pages.extend(page);
        }
        let document = self.context(&voice);
        let t = Value::from_function(move |phrase: &str, blanks: Rest<String>| {
            voice.phrase(phrase, &blanks.iter().map(String::as_str).collect::<Vec<_>>())
        });
        templates::render(
            "flow-tests.html",
            context! { document, tests => entries, pages, is_in_the_table, curves, failures, language => language.name(), t },
        )
    }
}

pub(crate) fn basis(test: &FlowTest) -> &'static str {
    match test.standard {
        Standard::Gbt30832 => "Reported by GB/T 30832-2014, clause 8.",
        _ => "Reported by ISO 9644, 6.3.",
    }
}

/// How a test stands to the rules of its standard, in a few words.
pub(crate) fn conformity(test: &FlowTest, voice: &Voice) -> String {
    let count = |status| test.checks.iter().filter(|check| check.status == status).count();
    match (count(Status::Fail), count(Status::NotChecked)) {
        (0, 0) => voice.phrase("every numeric rule is met", &[]),
        (0, open) => voice.phrase("no rule failed; {} not checked", &[&open.to_string()]),
        (failed, open) => voice.phrase("{} failed, {} not checked", &[&failed.to_string(), &open.to_string()]),
    }
}

fn particulars(test: &FlowTest, details: &[(String, String)], voice: &Voice) -> Vec<(String, Option<String>)> {
    let mut given: Vec<(&str, &str)> =
        test.attributes.iter().chain(details.iter().map(|(key, value)| (key.as_str(), value.as_str()))).collect();
    let mut stated = |words: &str| {
        let found = given.iter().position(|(key, _)| words.split(' ').any(|word| key.to_lowercase().contains(word)))?;
        Some(given.remove(found).1.to_owned())
    };
    let span = |values: Vec<f64>, unit: &str| {
        let (low, high) = (values.iter().copied().reduce(f64::min)?, values.iter().copied().reduce(f64::max)?);
        let span = if low == high {
            Short(low).to_string()
        } else {
            voice.phrase("{} to {}", &[&Short(low).to_string(), &Short(high).to_string()])
        };
        Some(format!("{span} {}", voice.phrase(unit, &[])))
    };
    let mut items = vec![
        ("Maker", stated("maker manufacturer hersteller 制造").or(test.maker.clone())),
        ("Valve type", stated("type 类型")),
        ("Model", stated("model 型号")),
        ("Serial number", stated("serial 编号")),
        ("Nominal size", test.dn.map(|dn| format!("DN{}", Short(dn))).or(stated("dn"))),
        (
            "Position of the closure",
            test.opening.map(|opening| voice.opening(opening, test.opening_unit)).or(stated("opening position 位置")),
        ),
        ("Bore of the test pipe", test.bore_mm.map(|bore| format!("{} mm", Short(bore)))),
        ("Water temperature", span(test.points.iter().filter_map(|point| point.temperature_c).collect(), "°C")),
        ("Upstream pressure", span(test.points.iter().filter_map(|point| point.upstream_kpa).collect(), "kPa gauge")),
        ("Date of the test", stated("date datum 日期")),
    ];
    items.splice(1..1, stated("series 系列").or(test.series.clone()).map(|series| ("Series", Some(series))));
    items.extend(match test.standard {
        Standard::Gbt30832 => vec![("Thread engagement", stated("thread 螺纹"))],
        _ => vec![("Flow direction", stated("direction 方向")), ("Filter", stated("filter 过滤"))],
    });
    items.push(("Readings from", Some(crate::names::file_name(&test.source).to_owned())));
    let others = given
        .into_iter()
        .filter(|(key, _)| !key.eq_ignore_ascii_case("dn"))
        .map(|(key, value)| (key, Some(value.to_owned())));
    let items = items.into_iter().map(|(item, value)| (voice.phrase(item, &[]), value));
    items.chain(others.map(|(item, value)| (item.to_owned(), value))).collect()
}
