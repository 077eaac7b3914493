//! From TOML to entries and corrections, with the line of every fault.

use std::ops::Range;

use toml_edit::{Document, Item, TableLike, Value};
use valvefit_base::{Diagnostic, NominalSize, SizeUnit, say};
use valvefit_characterization::{Change, Class};

use super::{Correction, PROJECT_VERSION, ProjectEntry, ProjectPart, ProjectSetting, ProjectTable};
use crate::{Error, Problem, ValveName};

const CORRECTION_KEYS: [&str; 12] =
    ["valve", "maker", "series", "file", "reason", "opening", "was", "value", "leave-out", "rename", "size", "class"];

fn fault(cause: Diagnostic) -> Error {
    Error::new(Problem::Format, cause)
}

/// Where each line of the text ends.
struct Lines(Vec<usize>);

impl Lines {
    fn of(&self, span: Option<Range<usize>>) -> usize {
        1 + span.map_or(0, |span| self.0.partition_point(|&end| end < span.start))
    }
}

/// A table of the file.
struct Keys<'a> {
    table: &'a dyn TableLike,
    lines: &'a Lines,
    line: usize,
    has_a_heading: bool,
}

impl<'a> Keys<'a> {
    fn line_of(&self, key: &str) -> usize {
        self.table.key(key).map_or(self.line, |key| self.lines.of(key.span()))
    }

    fn wrong(&self, key: &str, expected: &str) -> Error {
        fault(say::project_key_is_wrong(self.line_of(key), key, expected))
    }

    fn allow_only(&self, known: &[&str]) -> Result<(), Error> {
        match self.table.iter().find(|(key, _)| !known.contains(key)) {
            Some((key, _)) => Err(fault(unknown_key(self.line_of(key), key, known.iter().copied()))),
            None => Ok(()),
        }
    }

    /// `None` if the key is absent; an error if `read` makes nothing of it.
    fn get<T>(&self, key: &str, expected: &str, read: impl Fn(&Value) -> Option<T>) -> Result<Option<T>, Error> {
        let value = |item: &Item| item.as_value().and_then(&read).ok_or_else(|| self.wrong(key, expected));
        self.table.get(key).map(value).transpose()
    }

    fn text(&self, key: &str) -> Result<Option<String>, Error> {
        self.get(key, "text that is not empty", |value| word(value).filter(|text| !text.trim().is_empty()))
    }

    fn number(&self, key: &str) -> Result<Option<f64>, Error> {
        let number = |value: &Value| value.as_float().or(value.as_integer().map(|whole| whole as f64));
        self.get(key, "a number, in the table's own unit", |value| number(value).filter(|number| number.is_finite()))
    }

    /// The tables of one kind, as `[[key]]` or as a list; or the one table `[fitting]`.
    fn tables(&self, part: ProjectPart) -> Result<Vec<Keys<'a>>, Error> {
        let keys = |table: &'a dyn TableLike, span, has_a_heading| Keys {
            table,
            lines: self.lines,
            line: self.lines.of(span),
            has_a_heading,
        };
        let (key, is_single) = (part.name(), part == ProjectPart::Fitting);
        let found = match self.table.get(key) {
            None => Some(Vec::new()),
            Some(item) if is_single => {
                let has_a_heading = item.as_table().is_some_and(|table| !table.is_dotted());
                item.as_table_like().map(|table| vec![keys(table, item.span(), has_a_heading)])
            }
            Some(Item::ArrayOfTables(tables)) => {
                Some(tables.iter().map(|table| keys(table, table.span(), true)).collect())
            }
            Some(Item::Value(Value::Array(list))) => {
                list.iter().map(|value| Some(keys(value.as_inline_table()?, value.span(), false))).collect()
            }
            Some(_) => None,
        };
        found.ok_or_else(|| self.wrong(key, &format!("written {}", part.heading())))
    }

    fn settings(&self) -> Result<Vec<ProjectSetting>, Error> {
        let words = |value: &Value| match value {
            Value::Array(list) => list.iter().map(word).collect(),
            one => word(one).map(|word| vec![word]),
        };
        let setting = |(key, item): (&str, &Item)| {
            let values = self.get(key, "text, a number, true, false or a list of them", words)?.unwrap_or_default();
            let last_line = self.lines.of(item.span().map(|span| span.end..span.end));
            Ok(ProjectSetting { line: self.line_of(key), key: key.to_owned(), values, last_line })
        };
        self.table.iter().map(setting).collect()
    }

    fn as_written(&self, part: ProjectPart) -> Result<ProjectTable, Error> {
        let settings = self.settings()?;
        let last_line = settings.last().map_or(self.line, |setting| setting.last_line);
        Ok(ProjectTable { part, lines: self.has_a_heading.then_some(self.line..=last_line), settings })
    }
}

/// A value as a command line has it.
fn word(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.value().clone()),
        Value::Integer(number) => Some(number.value().to_string()),
        Value::Float(number) => Some(number.value().to_string()),
        Value::Boolean(switch) => Some(switch.value().to_string()),
        _ => None,
    }
}

fn unknown_key<'a>(line: usize, key: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let nearest = known.min_by_key(|known| strsim::damerau_levenshtein(&key.to_lowercase(), known));
    say::unknown_project_key(line, key, nearest.unwrap_or_default())
}

impl ProjectSetting {
    /// The fault of a key that is none of these.
    pub fn is_unknown<'a>(&self, known: impl Iterator<Item = &'a str>) -> Diagnostic {
        unknown_key(self.line, &self.key, known)
    }
}

fn entry(keys: &Keys) -> Result<ProjectEntry, Error> {
    let mut settings = keys.settings()?;
    settings.retain(|setting| !["path", "leave-out"].contains(&setting.key.as_str()));
    let leaves_out = keys.get("leave-out", "true or false", Value::as_bool)?.unwrap_or(false);
    if let Some(other) = settings.first().filter(|_| leaves_out) {
        return Err(fault(say::project_keys_conflict(other.line, &other.key, "leave-out")));
    }
    Ok(ProjectEntry {
        path: keys.text("path")?.ok_or_else(|| fault(say::project_key_is_missing(keys.line, "input", "a path")))?,
        line: keys.line_of("path"),
        settings,
        leaves_out,
    })
}

fn correction(keys: &Keys) -> Result<Correction, Error> {
    keys.allow_only(&CORRECTION_KEYS)?;
    let missing = |what: &str| fault(say::project_key_is_missing(keys.line, "correction", what));
    let conflict = |key: &str, other: &str| Err(fault(say::project_keys_conflict(keys.line_of(key), key, other)));
    let valve = ValveName::new(keys.text("valve")?.ok_or_else(|| missing("a valve"))?)
        .in_series(keys.text("maker")?, keys.text("series")?)
        .in_file(keys.text("file")?);
    let reason = keys.text("reason")?.ok_or_else(|| missing("a reason"))?;
    let (opening, was, value) = (keys.number("opening")?, keys.number("was")?, keys.number("value")?);
    let leaves_out = keys.get("leave-out", "true or false", Value::as_bool)?.unwrap_or(false);
    let size = |value: &Value| NominalSize::parse(&word(value)?, Some(SizeUnit::Millimetres)).ok();
    let class = |value: &Value| value.as_str()?.parse::<Class>().ok();
    let point = match (opening, value) {
        (_, Some(_)) if leaves_out => return conflict("value", "leave-out"),
        (_, Some(value)) if value < 0.0 => return Err(keys.wrong("value", "zero or more")),
        (Some(_), None) if !leaves_out => return Err(missing("a value, or leave-out = true")),
        (Some(opening), value) => Some(Change::Point { opening, was, value }),
        (None, _) if value.or(was).is_some() => return Err(missing("an opening")),
        (None, _) => None,
    };
    let of_the_valve = [
        ("rename", keys.text("rename")?.map(Change::Name)),
        ("size", keys.get("size", "a nominal size, such as \"DN50\" or \"2in\"", size)?.map(Change::Size)),
        ("class", keys.get("class", &format!("one of {}", Class::NAMES.join(", ")), class)?.map(Change::Class)),
    ];
    let leaves_the_valve_out = leaves_out && point.is_none();
    if let Some((key, _)) = of_the_valve.iter().find(|own| own.1.is_some() && leaves_the_valve_out) {
        return conflict(key, "leave-out");
    }
    let changes: Vec<Change> = point.into_iter().chain(of_the_valve.into_iter().filter_map(|own| own.1)).collect();
    if changes.is_empty() && !leaves_the_valve_out {
        return Err(missing("a value, leave-out, rename, size or class"));
    }
    Ok(Correction { line: keys.line, valve, changes, reason })
}

pub(super) struct Parsed {
    pub tables: Vec<ProjectTable>,
    pub entries: Vec<ProjectEntry>,
    pub corrections: Vec<Correction>,
}

pub(super) fn parse(text: &str) -> Result<Parsed, Error> {
    let lines = Lines(memchr::memchr_iter(b'\n', text.as_bytes()).collect());
    let document = Document::parse(text).map_err(|error| {
        fault(say::project_is_not_toml(lines.of(error.span()), error.message().replace('\n', "; ")))
    })?;
    let top = Keys { table: document.as_table(), lines: &lines, line: 1, has_a_heading: false };
    let version = top.get("version", "a whole number from 1", |value| value.as_integer().filter(|&own| own >= 1))?;
    if let Some(version) = version.filter(|&version| version > PROJECT_VERSION.into()) {
        return Err(Error::new(Problem::NewerFormat, say::newer_project(version as f64, f64::from(PROJECT_VERSION))));
    }
    top.allow_only(&[&["version"], ProjectPart::NAMES].concat())?;
    let entries = top.tables(ProjectPart::Input)?.iter().map(entry).collect::<Result<_, _>>()?;
    let corrections = top.tables(ProjectPart::Correction)?.iter().map(correction).collect::<Result<_, _>>()?;
    let mut tables = Vec::new();
    for part in ProjectPart::NAMES.iter().filter_map(|name| name.parse().ok()) {
        for keys in top.tables(part)? {
            tables.push(keys.as_written(part)?);
        }
    }
    Ok(Parsed { tables, entries, corrections })
}
