//! The catalogue page of a series, and its formula for other programs.

mod notation;
mod worksheet;

use minijinja::{Value, context};
use valvefit_base::{Code, Diagnostic, Exact, Voice};
use valvefit_characterization::{Series, SeriesSize, Valve};

use crate::export::real;
use crate::{Document, Error, Figure, identifiers, templates};
use notation::{Language, Markup};

/// A language that a series is written in, as one function and a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SeriesCode {
    /// A Python module.
    Python,
    /// C99 source.
    C,
    /// A script that is also a CommonJS module.
    JavaScript,
}

fn title(series: &Series) -> String {
    match &series.maker {
        Some(maker) if !series.name.starts_with(maker) => format!("{maker} {}", series.name),
        _ => series.name.clone(),
    }
}

fn units(series: &Series) -> String {
    let (value, opening) =
        (series.coefficient_unit.caption(), series.opening_unit.caption().replacen("Opening", "opening", 1));
    let is_shut = series.sizes.iter().any(|size| size.valve.curve().values().contains(&0.0));
    let seat = if is_shut { " From shut to the table's first open point it is only an estimate." } else { "" };
    format!("The formula gives {value} from x, the {opening}, and holds only over each size's range.{seat}")
}

/// A size's name without that of its series, which heads the page.
fn label<'a>(series: &Series, name: &'a str) -> &'a str {
    let after = name.strip_prefix(&series.name).and_then(|rest| rest.strip_prefix(' '));
    after.or_else(|| name.strip_suffix(&series.name)?.strip_suffix(' ')).unwrap_or(name)
}

/// What a reader has to know beside the table. The errors have columns of their own, and are not repeated.
fn notes(series: &Series) -> Vec<String> {
    /// A warning of more sizes than this is said once, unless it names a wrong figure.
    const MOST_ONE_BY_ONE: usize = 2;
    let labels = |names: &[String]| names.iter().map(|name| label(series, name)).collect::<Vec<_>>().join(", ");
    let list = |lead: &str, names: &[String]| (!names.is_empty()).then(|| format!("{lead}: {}.", labels(names)));
    let of_class = format!("Not {} as the other sizes are", series.class);
    let lists = [list("Not followed within the tolerance", &series.not_followed), list(&of_class, &series.departing)];
    let mut notes: Vec<String> = lists.into_iter().flatten().collect();

    let is_listed = |own: &Diagnostic| {
        [Code::BetweenPoints, Code::ClassDeparts, Code::Tolerance].into_iter().any(|code| own.is(code))
    };
    let mut all: Vec<(&Diagnostic, &String)> =
        series.sizes.iter().flat_map(|size| size.warnings.iter().map(|own| (own, &size.name))).collect();
    all.retain(|own| !is_listed(own.0));
    all.sort_by_key(|own| own.0.code());
    let said = |(warning, name): &(&Diagnostic, &String)| {
        format!("{}: {}.", label(series, name), Voice::reader().terse().message(warning))
    };
    for alike in all.chunk_by(|a, b| a.0.code() == b.0.code()) {
        let names_a_figure =
            [Code::OddFigure, Code::SuspectPoint, Code::ExcludedPoint].into_iter().any(|code| alike[0].0.is(code));
        if alike.len() <= MOST_ONE_BY_ONE || names_a_figure {
            notes.extend(alike.iter().map(said));
        } else {
            let others: Vec<String> = alike[1..].iter().map(|own| own.1.clone()).collect();
            notes.push(format!("{} Likewise {}.", said(&alike[0]), labels(&others)));
        }
    }
    notes
}

/// Small coefficients all get a power of ten, so that a column reads alike.
fn on_a_page(number: f64) -> String {
    const LEAST_IN_DECIMALS: f64 = 1e-3;
    let is_small = number != 0.0 && number.abs() < LEAST_IN_DECIMALS;
    if is_small { format!("{number:e}") } else { Exact(number).to_string() }.replace('-', "−")
}

/// What every template knows of a series.
fn described(series: &Series, number: impl Fn(f64) -> String, more: Value) -> Value {
    let row = |size: &SeriesSize| {
        context! {
            name => size.name,
            label => label(series, &size.name),
            coefficients => size.coefficients.iter().map(|own| number(own.1)).collect::<Vec<_>>(),
            low => number(size.range.0),
            high => number(size.range.1),
            kvs => size.kvs,
            errors => [Some(size.worst_point), Some(size.between_points), size.kvs_error].map(|error| error.map(|own| 100.0 * own)),
            is_followed => !series.not_followed.contains(&size.name),
        }
    };
    context! {
        title => title(series),
        class => series.class,
        units => units(series),
        symbol => series.coefficient_unit.symbol(),
        names => series.form.names(),
        rows => series.sizes.iter().map(row).collect::<Vec<_>>(),
        scaled => series.scaled,
        notes => notes(series),
        ..more
    }
}

/// Source code with one function and one table for each series. The function gives the table's own coefficient.
pub fn series_code(all: &[Series], code: SeriesCode) -> Result<String, Error> {
    let (template, language) = match code {
        SeriesCode::Python => ("series-python", Language::PYTHON),
        SeriesCode::C => ("series-c", Language::C),
        SeriesCode::JavaScript => ("series-javascript", Language::JAVASCRIPT),
    };
    let titles: Vec<String> = all.iter().map(title).collect();
    let entry = |(series, id): (&Series, String)| {
        let value = language.expression(&series.form, "x", |place| format!("c[{place}]"));
        described(series, real, context! { id, value })
    };
    let all: Vec<Value> = all.iter().zip(identifiers(titles.iter().map(String::as_str))).map(entry).collect();
    templates::render(template, context! { all })
}

impl Document {
    /// One HTML file with an A4 sheet for each series. `failures` are the inputs and sizes that gave no formula.
    pub fn series_page(&self, all: &[Series], failures: &[String]) -> Result<String, Error> {
        let entry = |series: &Series| {
            let valves: Vec<&Valve> = series.sizes.iter().map(|size| &size.valve).collect();
            let chart = Figure::of_sizes(&valves).svg()?;
            let (nomogram, no_nomogram) = match Figure::selection(&valves, None) {
                Ok(figure) => (Some(figure.svg()?), None),
                Err(reason) => (None, Some(Voice::reader().message(&reason.into()))),
            };
            let more = context! { equations => Markup::HTML.equations(&series.form), chart, nomogram, no_nomogram };
            Ok(described(series, on_a_page, more))
        };
        let all: Vec<Value> = all.iter().map(entry).collect::<Result<_, Error>>()?;
        templates::render("series.html", context! { document => self.context(&Voice::reader()), all, failures })
    }

    /// The formula and the table of each series as a LaTeX document.
    pub fn series_latex(&self, all: &[Series]) -> Result<String, Error> {
        let entry = |series: &Series| {
            described(
                series,
                crate::export::latex_number,
                context! { equations => Markup::LATEX.equations(&series.form) },
            )
        };
        let all: Vec<Value> = all.iter().map(entry).collect();
        templates::render("series-latex", context! { document => self.context(&Voice::reader()), all })
    }
}
