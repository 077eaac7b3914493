//! The page that opens a flow test report: one valve's measured curve against its declared one.

use minijinja::{Value, context};
use valvefit_base::{Voice, columns as column};
use valvefit_characterization::Short;
use valvefit_hydraulics::flowtest::{Agreement, Declared, FlowTest};

use crate::{Error, Figure};

/// For an uncertainty of zero.
const MOST_DECIMALS: f64 = 6.0;

/// `None` if nothing is declared for any of these tests, which are one valve's.
pub(crate) fn page(tests: &[FlowTest], voice: &Voice) -> Result<Option<Value>, Error> {
    let Some(&Declared { coefficient_unit, tolerance_percent, .. }) =
        tests.iter().find_map(|test| test.declared.as_ref())
    else {
        return Ok(None);
    };
    let (symbol, scale) = (coefficient_unit.symbol().unwrap_or("Kv"), coefficient_unit.in_kv().unwrap_or(1.0));
    let opening = |test: &FlowTest| {
        test.opening
            .map_or_else(|| voice.phrase("fully open", &[]), |opening| voice.opening(opening, test.opening_unit))
    };
    let openings = |holds: &dyn Fn(&FlowTest) -> bool| {
        let those: Vec<String> = tests.iter().filter(|test| holds(test)).map(opening).collect();
        (!those.is_empty()).then(|| those.join(", "))
    };
    let with =
        |agreement: Option<Agreement>| openings(&|test| test.declared.map(|declared| declared.agreement) == agreement);
    let (outside, in_doubt, tolerance) =
        (with(Some(Agreement::Outside)), with(Some(Agreement::InDoubt)), Short(tolerance_percent).to_string());
    let (kind, verdict) = match (&outside, &in_doubt) {
        (Some(openings), _) => {
            ("fails", voice.phrase("Verdict: more than {} % off the declared curve at {}.", &[&tolerance, openings]))
        }
        (None, Some(_)) => (
            "caution",
            voice.phrase(
                "Verdict: the test cannot show that the valve is within {} % of the declared curve.",
                &[&tolerance],
            ),
        ),
        (None, None) => (
            "fits",
            voice.phrase("Verdict: within {} % of the declared curve wherever the two were compared.", &[&tolerance]),
        ),
    };
    let is_incomplete = tests.iter().any(|test| test.declared.is_none() || test.has_failures());
    let kind = if kind == "fits" && is_incomplete { "caution" } else { kind };
    let remarks = [
        ("At {} the deviation is nearer to the tolerance than its uncertainty.", in_doubt),
        ("Nothing is declared for {}.", with(None)),
        (
            "At {} the test breaks a rule of its standard, or has a row that could not be used.",
            openings(&FlowTest::has_failures),
        ),
    ];
    let row = |test: &FlowTest| {
        // A value has as many decimals as its uncertainty has with two digits.
        let uncertainty = test.kv_uncertainty / scale;
        let decimals = (1.0 - uncertainty.log10().floor()).clamp(0.0, MOST_DECIMALS) as usize;
        context! {
            opening => opening(test),
            measured => format!("{:.decimals$}", test.kv / scale),
            uncertainty => format!("{uncertainty:.decimals$}"),
            declared => test.declared.map(|declared| column::KV.figure(declared.kv / scale)),
            deviation => test.declared.map(|declared| format!("{:+.1} ± {:.1}", declared.deviation_percent, declared.uncertainty_percent).replace("-0.0 ", "+0.0 ")),
            agreement => test.declared.map(|declared| declared.agreement),
            conformity => crate::flow_tests::conformity(test, voice),
        }
    };
    let has_a_curve = tests.iter().filter(|test| test.opening.is_some()).count() > 1;
    Ok(Some(context! {
        name => tests[0].identity().to_string(),
        symbol, kind, verdict,
        basis => crate::flow_tests::basis(&tests[0]),
        remarks => remarks.into_iter().filter_map(|(words, openings)| Some(voice.phrase(words, &[&openings?]))).collect::<Vec<_>>(),
        rows => tests.iter().map(row).collect::<Vec<_>>(),
        chart => has_a_curve.then(|| Figure::of_measured_curve(tests, voice).svg()).transpose()?,
    }))
}
