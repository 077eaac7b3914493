//! What a run has to say: in order of weight, with one line for each cause.

use std::fmt::Display;
use std::sync::Arc;

use foldhash::HashMap;
use serde::Serialize;
use valvefit_characterization::{Warning, keywords};
use valvefit_io::Failure;

/// A line names this many valves, files or rows, and counts the rest.
const MOST_NAMED: usize = 4;
/// Past this many lines of one code, further notes and warnings are only counted. The results hold them all.
const MOST_LINES: usize = 20;

/// The warnings that leave the answer as it is.
const MINOR: [&str; 9] = [
    "repeated-last-value",
    "kink",
    "missing-value",
    "footnote",
    "installed-gain",
    "constrained",
    "plateau",
    "skipped",
    "not-checked",
];

keywords! {
    /// How serious a message is.
    Level {
        /// Something was passed over.
        Note = "note",
        /// The result needs care.
        Warning = "warning",
        /// An input or a check failed.
        Error = "error",
    }
}

/// One line for the user.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Message {
    /// How serious it is.
    pub level: Level,
    /// The subject and the cause.
    pub text: String,
}

/// How far a stage of the work has come.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress {
    /// Such as `reading` or `fitting`.
    pub stage: &'static str,
    /// How many of its files or valves are done.
    pub done: usize,
    /// How many there are.
    pub total: usize,
}

/// In the order in which they are said. Errors come last, where they stay in view.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Weight {
    Assumption,
    Decisive,
    Note,
    Minor,
    Error,
}

struct Line {
    weight: Weight,
    /// The first subjects, each with its own text.
    first: Vec<(String, String)>,
    count: usize,
}

/// Gathers the notes, warnings and errors of a run, and passes its progress on.
#[derive(Default)]
pub struct Journal {
    lines: Vec<Line>,
    by_cause: HashMap<(Weight, Vec<u8>), usize>,
    /// For each code: how many lines it has, and how many more were left out.
    by_code: Vec<(String, usize, usize)>,
    is_verbose: bool,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

/// What like messages have in common: all but the cell that they start by quoting, and a warning's figures.
fn cause(weight: Weight, text: &str) -> Vec<u8> {
    let text = text.strip_prefix('"').and_then(|rest| rest.split_once("\" ")).map_or(text, |(_, cause)| cause);
    let keeps_figures = matches!(weight, Weight::Note | Weight::Error);
    let mut cause = text.as_bytes().to_vec();
    cause.retain(|byte| keeps_figures || !matches!(byte, b'0'..=b'9' | b'.'));
    cause
}

impl Line {
    fn message(&self) -> Message {
        let (subject, text) = &self.first[0];
        let mut text = if subject.is_empty() { text.clone() } else { format!("{subject}: {text}") };
        if self.count > 1 {
            // A place in the same file does without the file's name.
            let file = subject.split_once(": ").map_or(String::new(), |(file, _)| format!("{file}: "));
            let others = self.first[1..].iter().map(|other| other.0.strip_prefix(&file).unwrap_or(&other.0));
            let more = if self.count > self.first.len() { "; …" } else { "" };
            text += &format!(" (and {} more: {}{more})", self.count - 1, others.collect::<Vec<_>>().join("; "));
        }
        let level = match self.weight {
            Weight::Note => Level::Note,
            Weight::Error => Level::Error,
            _ => Level::Warning,
        };
        Message { level, text }
    }
}

impl Journal {
    /// A journal that counts like messages together.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives every message a line of its own.
    #[must_use]
    pub fn verbose(self, is_verbose: bool) -> Self {
        Self { is_verbose, ..self }
    }

    /// Has `report` called, from any thread, as the work goes on.
    #[must_use]
    pub fn with_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Whether an input or a check failed, although the rest of the work went on.
    pub fn has_errors(&self) -> bool {
        self.lines.iter().any(|line| line.weight == Weight::Error)
    }

    /// What changes the answer, then the other notes and warnings, then the errors.
    pub fn messages(&self) -> Vec<Message> {
        let mut lines: Vec<&Line> = self.lines.iter().collect();
        lines.sort_by_key(|line| line.weight);
        let (others, errors) = lines.split_at(lines.partition_point(|line| line.weight != Weight::Error));
        let left_out = self.by_code.iter().filter(|own| own.2 > 0).map(|(code, _, count)| Message {
            level: Level::Warning,
            text: format!("{count} more of the kind {code}; --verbose shows them all"),
        });
        others
            .iter()
            .map(|line| line.message())
            .chain(left_out)
            .chain(errors.iter().map(|line| line.message()))
            .collect()
    }

    /// A counter for a stage, which takes the number of items that have just been done.
    pub(crate) fn stage(&self, stage: &'static str, total: usize) -> impl Fn(usize) + Sync + use<> {
        let (done, report) = (std::sync::atomic::AtomicUsize::new(0), self.progress.clone());
        move |count| {
            let done = count + done.fetch_add(count, std::sync::atomic::Ordering::Relaxed);
            report.iter().for_each(|report| report(Progress { stage, done, total }));
        }
    }

    /// A note starts with its file, if it has one.
    pub(crate) fn notes(&mut self, notes: impl IntoIterator<Item = impl Display>) {
        for note in notes.into_iter().map(|note| note.to_string()) {
            let (source, text) = note.split_once(": ").unwrap_or(("", &note));
            self.add(Weight::Note, "note", source, text);
        }
    }

    /// `subject` is what the warnings are about; it may be empty.
    pub(crate) fn warn(&mut self, subject: &str, warnings: &[Warning]) {
        for warning in warnings {
            let weight = match () {
                _ if warning.is_assumption() => Weight::Assumption,
                _ if MINOR.contains(&warning.code()) => Weight::Minor,
                _ => Weight::Decisive,
            };
            self.add(weight, warning.code(), subject, warning.message());
        }
    }

    /// Records faults after which the work goes on.
    pub(crate) fn fail(&mut self, faults: impl IntoIterator<Item = impl Display>) {
        faults.into_iter().for_each(|fault| self.add(Weight::Error, "error", "", &fault.to_string()));
    }

    /// The same for files, valves and rows, of which those with one cause are said together.
    pub(crate) fn fail_inputs<'a>(&mut self, failures: impl IntoIterator<Item = &'a Failure>) {
        for failure in failures {
            let (place, cause) = failure.parts();
            let subject = [failure.source.as_str(), place].into_iter().filter(|part| !part.is_empty());
            self.add(Weight::Error, "error", &subject.collect::<Vec<_>>().join(": "), cause);
        }
    }

    fn add(&mut self, weight: Weight, code: &str, subject: &str, text: &str) {
        let stands_alone = self.is_verbose || subject.is_empty();
        let key = (weight, if stands_alone { [subject, text].concat().into_bytes() } else { cause(weight, text) });
        if let Some(line) = self.by_cause.get(&key).map(|&line| &mut self.lines[line]) {
            let is_new = line.first.iter().all(|known| (known.0.as_str(), known.1.as_str()) != (subject, text));
            line.count += usize::from(is_new);
            line.first.extend((is_new && line.first.len() < MOST_NAMED).then(|| (subject.to_owned(), text.to_owned())));
        } else if self.is_verbose || weight == Weight::Error || self.has_room(code) {
            self.by_cause.insert(key, self.lines.len());
            self.lines.push(Line { weight, first: vec![(subject.to_owned(), text.to_owned())], count: 1 });
        }
    }

    fn has_room(&mut self, code: &str) -> bool {
        let position = self.by_code.iter().position(|known| known.0 == code).unwrap_or_else(|| {
            self.by_code.push((code.to_owned(), 0, 0));
            self.by_code.len() - 1
        });
        let (_, shown, left_out) = &mut self.by_code[position];
        let has_room = *shown < MOST_LINES;
        *(if has_room { shown } else { left_out }) += 1;
        has_room
    }
}
