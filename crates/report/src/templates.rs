use std::sync::LazyLock;

use minijinja::{Environment, ErrorKind};
use valvefit_base::{Column, Short};

use crate::error::render_error;
use crate::{Error, names};

/// A template that names an unknown column fails to render.
fn column(key: &str) -> Result<Column, minijinja::Error> {
    Column::with_key(key).map_err(|unknown| minijinja::Error::new(ErrorKind::InvalidOperation, unknown.to_string()))
}

/// Templates whose name ends in `.html` escape every value. The others use a filter for users' text.
static TEMPLATES: LazyLock<Result<Environment<'static>, Error>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.add_filter("comment", names::comment);
    environment.add_filter("literal", names::literal);
    environment.add_filter("latex", names::latex);
    environment.add_filter("short", |number: Option<f64>, digits: Option<usize>| {
        number.map_or("–".to_owned(), |number| format!("{:.*}", digits.unwrap_or(4), Short(number)))
    });
    environment.add_filter("figure", |number: Option<f64>, key: &str| {
        column(key).map(|column| number.map_or("–".to_owned(), |number| column.figure(number)))
    });
    environment.add_function("heading", |key: &str| column(key).map(|column| column.heading()));
    macro_rules! add {
        ($($name:literal),+) => {
            $(environment.add_template($name, include_str!(concat!("../templates/", $name, ".jinja"))).map_err(render_error)?;)+
        };
    }
    add!(
        "python",
        "c",
        "javascript",
        "st",
        "characteriser-c",
        "characteriser-st",
        "latex",
        "comparison-latex",
        "epanet",
        "modelica",
        "page.html",
        "valves.html",
        "data-sheets.html",
        "difference.html",
        "series.html",
        "series-latex",
        "series-python",
        "series-c",
        "series-javascript",
        "trends.html",
        "flow-tests.html"
    );
    Ok(environment)
});

pub(crate) fn render(name: &str, context: minijinja::Value) -> Result<String, Error> {
    let environment = TEMPLATES.as_ref().map_err(Error::clone)?;
    environment.get_template(name).and_then(|template| template.render(context)).map_err(render_error)
}
