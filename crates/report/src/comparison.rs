//! A comparison of fitting methods as tables for a paper.

use minijinja::context;
use valvefit_characterization::{Comparison, MethodScore, TermsScore};

use crate::Error;
use crate::templates::render;

/// The methods that matter most: the default, interpolation, and the usual trendlines.
pub const LEADING_METHODS: [&str; 6] =
    ["default", "pchip", "monotone-spline", "linear-interpolation", "spreadsheet-trendline", "paper-quartic"];

/// What a reader calls a method. `own` is that of the default, which follows the fitting options.
pub(crate) fn method_label<'a>(name: &'a str, own: &'a str) -> &'a str {
    match name {
        "default" => own,
        "pchip" => "PCHIP",
        "monotone-spline" => "Monotone spline",
        "linear-interpolation" => "Straight lines",
        "spreadsheet-trendline" => "Spreadsheet trendline",
        "paper-quartic" => "Quartic through the origin",
        "short" => "Short formula",
        "polynomial" => "Polynomial, relative weights",
        other => other,
    }
}

/// The scores of the leading methods, each with its place among them.
pub(crate) fn leading(comparison: &Comparison) -> impl Iterator<Item = (usize, &MethodScore)> {
    let named = |name: &str| comparison.methods.iter().find(|method| method.name == name);
    LEADING_METHODS.into_iter().enumerate().filter_map(move |(place, name)| Some((place, named(name)?)))
}

/// A LaTeX document with a table of the leading methods, and one of error against terms if there are such scores.
/// `own` is what the method `default` is called.
pub fn comparison_latex(comparison: &Comparison, by_terms: &[TermsScore], own: &str) -> Result<String, Error> {
    let methods: Vec<_> =
        leading(comparison).map(|(_, score)| context! { label => method_label(&score.name, own), score }).collect();
    let ways: Vec<_> = by_terms
        .chunk_by(|a, b| a.name == b.name)
        .map(|scores| context! { label => method_label(&scores[0].name, own), scores })
        .collect();
    let by_series = comparison.methods.iter().filter_map(|score| score.from_pchip).any(|paired| paired.by_series);
    render("comparison-latex", context! { methods, ways, by_series, valves => comparison.valves.len() })
}
