//! What a screen is made of. Numbers that are only read are sent as text, with the digits that mean something.

use serde::Serialize;
use valvefit_jobs::base::{Code, Column, Diagnostic, Severity, Voice, Weight, columns as column};
use valvefit_jobs::io::{ResultTable, Value};
use valvefit_jobs::parts::Part;
use valvefit_jobs::report::{ChartReadings, Figure};
use valvefit_jobs::{Journal, Level};

use crate::refusal::Outcome;

/// A page gets this many rows of a table. A download has them all.
const MOST_ROWS: usize = 1000;
/// A page gets this many messages of one run.
const MOST_MESSAGES: usize = 60;

/// How a message looks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Tone {
    Error,
    Warning,
    Assumed,
    Note,
}

impl Tone {
    pub fn of(diagnostic: &Diagnostic) -> Self {
        match (diagnostic.severity(), diagnostic.weight()) {
            (Severity::Error, _) => Self::Error,
            (_, Weight::Assumption) => Self::Assumed,
            (Severity::Warning, Weight::Decisive) => Self::Warning,
            _ => Self::Note,
        }
    }
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Heading {
    key: String,
    label: String,
    is_prose: bool,
    is_number: bool,
}

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Table {
    columns: Vec<Heading>,
    rows: Vec<Vec<String>>,
    /// Of all its rows, sent or not.
    count: usize,
    /// The key of the valve that each row leads to, if they lead anywhere.
    pub valves: Vec<String>,
    /// The row and the column of each figure that looks wrong.
    pub marks: Vec<(usize, usize)>,
}

impl Table {
    /// With every column, even an empty one.
    pub fn whole(table: &ResultTable) -> Self {
        Self::with_columns(table, |_| true)
    }

    fn with_columns(table: &ResultTable, is_shown: fn(&[&Value]) -> bool) -> Self {
        let rows: Vec<Vec<Value>> = table.rows().take(MOST_ROWS).collect();
        let mut shown = Self { rows: vec![Vec::new(); rows.len()], count: table.rows().len(), ..Self::default() };
        for (place, column) in table.descriptions().iter().enumerate() {
            let values: Vec<&Value> = rows.iter().map(|row| row.get(place).unwrap_or(&Value::Empty)).collect();
            if !is_shown(&values) {
                continue;
            }
            let text = |value: &&Value| if **value == Value::Empty { String::new() } else { value.shown_in(column) };
            let texts: Vec<String> = values.iter().map(text).collect();
            let is_number = texts.iter().any(|text| text.parse::<f64>().is_ok());
            shown.columns.push(Heading {
                key: if column.is_described() { column.key().to_owned() } else { String::new() },
                label: column.heading(),
                // A flow test counts what was not checked, and a schedule says it.
                is_prose: column.is_prose() || (*column == column::NOT_CHECKED && !is_number),
                is_number,
            });
            shown.rows.iter_mut().zip(texts).for_each(|(row, text)| row.push(text));
        }
        shown
    }
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Block {
    Heading {
        text: String,
    },
    Text {
        text: String,
    },
    /// `row` is the row of a sheet that it is about.
    Message {
        tone: Tone,
        text: String,
        row: Option<usize>,
    },
    /// Each with its label.
    Facts {
        facts: Vec<(String, String)>,
    },
    Table(Table),
    Chart {
        about: String,
        svg: String,
        readings: Vec<ChartReadings>,
    },
    /// Text with a button that copies it.
    Copy {
        caption: String,
        text: String,
    },
    /// Blocks that are shown on request.
    Folded {
        title: String,
        blocks: Vec<Block>,
    },
    /// A valve in a ranking, from 1.
    Candidate {
        rank: usize,
        name: String,
        origin: String,
        valve: String,
        verdict: &'static str,
        blocks: Vec<Block>,
    },
}

impl Block {
    pub fn text(text: impl ToString) -> Self {
        Self::Text { text: text.to_string() }
    }

    pub fn message(tone: Tone, text: impl ToString) -> Self {
        Self::Message { tone, text: text.to_string(), row: None }
    }

    pub fn said(diagnostic: &Diagnostic, voice: &Voice) -> Self {
        Self::message(Tone::of(diagnostic), voice.message(diagnostic))
    }

    /// Without its empty columns.
    pub fn table(table: &ResultTable) -> Self {
        let has_any = |values: &[&Value]| values.iter().any(|&value| *value != Value::Empty && *value != "".into());
        Self::Table(Table::with_columns(table, has_any))
    }

    /// The same with these columns first.
    pub fn table_led_by(table: ResultTable, first: &[Column]) -> Self {
        let others = table.descriptions().iter().filter(|column| !first.contains(column));
        let order: Vec<Column> = first.iter().chain(others).cloned().collect();
        Self::table(&table.showing(&order))
    }

    pub fn chart(figure: &Figure, about: impl ToString) -> Outcome<Self> {
        let (svg, readings) = figure.svg_with_readings()?;
        Ok(Self::Chart { about: about.to_string(), svg, readings })
    }

    /// The first line is the heading.
    pub fn of_parts(parts: Vec<Part>) -> Vec<Self> {
        let block = |(place, part): (usize, Part)| match part {
            Part::Line(text) if place == 0 => Some(Self::Heading { text: text.trim_end_matches(':').to_owned() }),
            Part::Line(text) => Some(Self::Text { text }),
            Part::Equation(text) => Some(Self::Copy { caption: column::FORMULA.label().to_owned(), text }),
            Part::Table(table) => Some(Self::table(&table)),
            _ => None,
        };
        parts.into_iter().enumerate().filter_map(block).collect()
    }

    /// A journal's messages, the gravest first. The page offers corrections in its own way.
    pub fn of_journal(journal: &Journal) -> Vec<Self> {
        Self::of_journal_without(journal, None)
    }

    pub fn of_journal_without(journal: &Journal, untold: Option<Code>) -> Vec<Self> {
        let mut messages: Vec<(Tone, Self)> = Vec::new();
        for message in journal.messages() {
            let (tone, row) = match (&message.diagnostic, message.level) {
                (Some(diagnostic), _) => (Tone::of(diagnostic), diagnostic.place().row),
                (None, Level::Note) => continue,
                (None, _) => (Tone::Warning, None),
            };
            if untold.iter().chain([&Code::CorrectionOffered]).all(|code| message.code != code.name()) {
                messages.push((tone, Self::Message { tone, text: message.text, row }));
            }
        }
        messages.sort_by_key(|&(tone, _)| tone);
        let rest = messages.get(MOST_MESSAGES).map(|&(tone, _)| {
            Self::message(
                tone,
                format!("{} more messages; the command line prints them", messages.len() - MOST_MESSAGES),
            )
        });
        messages.into_iter().take(MOST_MESSAGES).map(|(_, block)| block).chain(rest).collect()
    }
}
