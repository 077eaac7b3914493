//! Plain JSON as one table: lists of records, records of lists, values by name and by opening, and any nesting of those.

use serde_json::{Map, Value};
use valvefit_base::say;

use super::grid::Grid;
use super::sheet::Sheet;
use crate::vocabulary::number::is_numeric;
use crate::vocabulary::{Label, Role};
use crate::{Error, Problem};

/// The cells of one row, each under its header.
type Record = Vec<(String, Value)>;

fn is_plain(value: &Value) -> bool {
    !value.is_array() && !value.is_object()
}

/// The header of the values under a key. A key that does not say what they are is the valve's name.
fn says_what(key: &str) -> bool {
    Label::new(key).role().is_some_and(|(role, _)| !matches!(role, Role::Name | Role::Size))
}

/// A list of plain values. pandas writes one as an object with the rows' numbers as its keys.
fn as_list(value: &Value, has_row_numbers: bool) -> Option<Vec<&Value>> {
    let items: Vec<&Value> = match value {
        Value::Array(items) => items.iter().collect(),
        Value::Object(items) if has_row_numbers => items.values().collect(),
        _ => return None,
    };
    (!items.is_empty() && items.iter().all(|item| is_plain(item))).then_some(items)
}

/// The runs of records in a value. Each run is one list, which a list beside it can be laid along.
fn runs(key: &str, value: &Value) -> Result<Vec<Vec<Record>>, Error> {
    let header = if says_what(key) { key } else { "value" };
    let point =
        |opening: Value, value: &Value| vec![("opening".to_owned(), opening), (header.to_owned(), value.clone())];
    let as_point = |item: &Value| match item.as_array()?.as_slice() {
        [opening, value] if is_plain(opening) && is_plain(value) => Some(point(opening.clone(), value)),
        _ => None,
    };
    match value {
        Value::Array(items) if let Some(points) = items.iter().map(as_point).collect() => Ok(vec![points]),
        Value::Array(items) if items.iter().all(is_plain) => {
            Ok(vec![items.iter().map(|item| vec![(header.to_owned(), item.clone())]).collect()])
        }
        Value::Array(items) => Ok(items.iter().map(|item| runs(key, item)).collect::<Result<Vec<_>, _>>()?.concat()),
        Value::Object(fields) if fields.iter().all(|(key, value)| is_numeric(key) && is_plain(value)) => {
            Ok(vec![fields.iter().map(|(opening, value)| point(opening.as_str().into(), value)).collect()])
        }
        Value::Object(fields) => runs_of_object(fields),
        plain => Ok(vec![vec![vec![(header.to_owned(), plain.clone())]]]),
    }
}

fn runs_of_object(fields: &Map<String, Value>) -> Result<Vec<Vec<Record>>, Error> {
    let is_of_openings = |key: &str| Label::new(key).has_role(Role::Opening);
    let has_row_numbers = fields.iter().any(|(key, value)| is_of_openings(key) && value.get("0").is_some());
    let has_openings = fields.keys().any(|key| says_what(key));
    let (mut shared, mut lists, mut nested) = (Record::new(), Vec::new(), Vec::new());
    for (key, value) in fields {
        match as_list(value, has_row_numbers).filter(|_| has_openings) {
            _ if is_plain(value) => shared.push((key.clone(), value.clone())),
            Some(items) => lists.push((key, items)),
            None => nested.push((key, runs(key, value)?)),
        }
    }
    // A small object beside the data, such as one of units, describes all of it.
    let is_one_record = |runs: &[Vec<Record>]| matches!(runs, [run] if run.len() <= 1);
    if !lists.is_empty() || nested.iter().any(|(_, runs)| !is_one_record(runs)) {
        shared.extend(
            nested.extract_if(.., |(_, runs)| is_one_record(runs)).flat_map(|(_, runs)| runs.concat().concat()),
        );
    }
    let is_named_by_keys = nested.len() > 1 || nested.iter().any(|(key, _)| key.contains(char::is_numeric));
    let named = |(key, runs): (&String, Vec<Vec<Record>>)| {
        let name = (is_named_by_keys && !says_what(key)).then(|| ("name".to_owned(), Value::from(key.as_str())));
        runs.into_iter()
            .map(move |run| run.into_iter().map(|record| name.iter().cloned().chain(record).collect()).collect())
    };
    let mut all: Vec<Vec<Record>> = nested.into_iter().flat_map(named).collect();
    if all.is_empty() {
        all.push(vec![Record::new(); lists.first().map_or(1, |(_, items)| items.len())]);
    }
    for run in &mut all {
        if let Some((key, items)) = lists.iter().find(|(_, items)| items.len() != run.len()) {
            return Err(Error::data(say::lists_differ_in_length(*key, items.len(), run.len())));
        }
        for (row, record) in run.iter_mut().enumerate() {
            let of_lists = lists.iter().map(|(key, items)| ((*key).clone(), items[row].clone()));
            *record = shared.iter().cloned().chain(of_lists).chain(std::mem::take(record)).collect();
        }
    }
    Ok(all)
}

/// The rows of a list of lists, or of what pandas writes as `split`.
fn as_rows(value: &Value) -> Option<Vec<&Vec<Value>>> {
    let rows = value.get("data").filter(|_| value.get("columns").is_some()).unwrap_or(value).as_array()?;
    let rows: Vec<&Vec<Value>> =
        value.get("columns").into_iter().chain(rows).map(Value::as_array).collect::<Option<_>>()?;
    rows.iter().copied().flatten().all(is_plain).then_some(rows)
}

fn put(grid: &mut Grid, row: usize, column: usize, value: &Value) -> Result<(), Error> {
    match value {
        Value::Null => Ok(()),
        Value::String(text) => grid.text(row, column, text),
        _ if let Some(number) = value.as_f64() => grid.number(row, column, number, false),
        other => grid.text(row, column, &other.to_string()),
    }
}

/// Whether a text is a catalogue that valvefit has saved, or the start of one.
pub(super) fn is_a_catalogue(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains("\"format_version\"")
}

/// `None` if the text only starts with a bracket, as a header may.
pub(super) fn sheet(text: &str) -> Result<Option<Sheet>, Error> {
    let start = text.trim_start();
    let is_surely_json =
        start.starts_with('{') || start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[']));
    if !is_surely_json {
        return Ok(None);
    }
    // One record a line is a list of them.
    let values: Result<Vec<Value>, _> = serde_json::Deserializer::from_str(text).into_iter().collect();
    let mut values = values.map_err(|cause| Error::new(Problem::Format, say::broken_json(cause.to_string())))?;
    let value = if values.len() == 1 { values.remove(0) } else { Value::Array(values) };
    let mut grid = Grid::default();
    if let Some(rows) = as_rows(&value) {
        for (row, cells) in rows.iter().enumerate() {
            cells.iter().enumerate().try_for_each(|(column, cell)| put(&mut grid, row, column, cell))?;
        }
    } else {
        let mut columns = foldhash::HashMap::<String, usize>::default();
        for (record, row) in runs("", &value)?.into_iter().flatten().zip(1..) {
            let mut filled = foldhash::HashSet::default();
            for (mut header, cell) in record {
                // An outer key and an inner one may be the same word.
                while !filled.insert(header.clone()) {
                    header.push('\'');
                }
                let next = columns.len();
                let column = *columns.entry(header.clone()).or_insert(next);
                if column == next {
                    grid.text(0, column, &header)?;
                }
                put(&mut grid, row, column, &cell)?;
            }
        }
    }
    grid.into_sheet("JSON".to_owned()).map(Some)
}
