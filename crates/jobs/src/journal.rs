//! What a run has to say: in order of weight, with one line for each cause.

use std::sync::Arc;

use foldhash::HashMap;
use serde::Serialize;
use valvefit_base::{Code, Diagnostic, Identity, Likeness, Severity, Voice, Weight, keywords, say};
use valvefit_characterization::Valve;
use valvefit_io::Failure;

/// A line names this many valves, files or rows, and counts the rest.
const MOST_NAMED: usize = 4;
/// Past this many lines of one code, further notes and warnings are only counted. The results hold them all.
const MOST_LINES: usize = 20;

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
    /// Its code, which `explain` takes.
    pub code: String,
    /// The first of the diagnostics that it stands for, if there is one.
    #[serde(skip)]
    pub diagnostic: Option<Diagnostic>,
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

/// In the order in which lines are said. Errors come last, where they stay in view.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Assumption,
    Decisive,
    Note,
    Minor,
    Error,
}

impl Rank {
    fn of(diagnostic: &Diagnostic) -> Self {
        match (diagnostic.severity(), diagnostic.weight()) {
            (Severity::Error, _) => Self::Error,
            (Severity::Note, _) => Self::Note,
            (_, Weight::Assumption) => Self::Assumption,
            (_, Weight::Minor) => Self::Minor,
            _ => Self::Decisive,
        }
    }
}

/// What a diagnostic is about, besides its own place.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    /// The run as a whole, or the diagnostic's place.
    Run,
    Valve(&'a Identity),
    /// Such as a tag, a row or a flow test.
    Named(&'a str),
}

/// A diagnostic, and what it is about.
struct Entry {
    valve: Option<Identity>,
    name: String,
    diagnostic: Diagnostic,
}

impl Entry {
    fn new(subject: Subject, diagnostic: &Diagnostic) -> Self {
        let (valve, name) = match subject {
            Subject::Run => (None, String::new()),
            Subject::Valve(identity) => (Some(identity.clone()), String::new()),
            Subject::Named(name) => (None, name.to_owned()),
        };
        Self { valve, name, diagnostic: diagnostic.clone() }
    }

    fn is(&self, subject: Subject, diagnostic: &Diagnostic) -> bool {
        let has_the_subject = match subject {
            Subject::Run => self.valve.is_none() && self.name.is_empty(),
            Subject::Valve(identity) => self.valve.as_ref() == Some(identity),
            Subject::Named(name) => self.name == name,
        };
        has_the_subject && self.diagnostic == *diagnostic
    }

    /// Its subject in words. A place in the file of `first` does without the file's name.
    fn subject(&self, voice: &Voice, first: Option<&Self>) -> String {
        let place = self.diagnostic.place();
        let in_source = voice.place_in_source(place);
        let is_in_that_file = first.is_some_and(|first| first.diagnostic.place().source == place.source);
        match &self.valve {
            Some(identity) => identity.to_string(),
            None if !self.name.is_empty() => self.name.clone(),
            None if is_in_that_file && !in_source.is_empty() => in_source,
            None => voice.place(place),
        }
    }
}

/// Like diagnostics: the first few, and how many there are.
struct Line {
    first: Vec<Entry>,
    count: usize,
}

impl Line {
    fn rank(&self) -> Rank {
        Rank::of(&self.first[0].diagnostic)
    }

    fn message(&self, voice: &Voice) -> Message {
        let first = &self.first[0];
        let parts = [first.subject(voice, None), voice.message(&first.diagnostic)];
        let mut text = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ");
        if self.count > 1 {
            let others: Vec<String> = self.first[1..].iter().map(|other| other.subject(voice, Some(first))).collect();
            let more = if self.count > self.first.len() { "; …" } else { "" };
            text += &format!(" (and {} more: {}{more})", self.count - 1, others.join("; "));
        }
        let level = match self.rank() {
            Rank::Note => Level::Note,
            Rank::Error => Level::Error,
            _ => Level::Warning,
        };
        Message { level, text, code: first.diagnostic.code().to_owned(), diagnostic: Some(first.diagnostic.clone()) }
    }
}

/// The warnings of some valves, gathered on any thread for a journal. Of like ones, it keeps only the first few.
#[derive(Default)]
pub(crate) struct Gathered {
    lines: Vec<Line>,
    /// Empty if each warning is to have a line of its own.
    by_likeness: HashMap<Likeness, usize>,
}

impl Gathered {
    pub fn of(valves: &[Valve], is_verbose: bool) -> Self {
        let mut gathered = Self::default();
        for (valve, warning) in
            valves.iter().flat_map(|valve| valve.warnings().iter().map(move |warning| (valve, warning)))
        {
            let entry = std::iter::once_with(|| Entry::new(Subject::Valve(valve.identity()), warning));
            gathered.add((!is_verbose).then(|| warning.likeness()), entry, 1);
        }
        gathered
    }

    pub fn append(&mut self, later: Self) {
        let is_verbose = later.by_likeness.is_empty();
        for Line { first, count } in later.lines {
            self.add((!is_verbose).then(|| first[0].diagnostic.likeness()), first.into_iter(), count);
        }
    }

    fn add(&mut self, likeness: Option<Likeness>, first: impl Iterator<Item = Entry>, count: usize) {
        let new = self.lines.len();
        let place = likeness.map_or(new, |likeness| *self.by_likeness.entry(likeness).or_insert(new));
        self.lines.extend((place == new).then(|| Line { first: Vec::new(), count: 0 }));
        let line = &mut self.lines[place];
        line.first.extend(first.take(MOST_NAMED - line.first.len()));
        line.count += count;
    }
}

/// The diagnostics that share a line have one key.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Like(Likeness),
    /// The whole line, for one that stands alone.
    Alone(String),
}

/// How many lines a code has, and how many more were left out.
struct Count {
    code: String,
    shown: usize,
    left_out: usize,
}

/// Gathers the notes, warnings and errors of a run, and passes its progress on.
#[derive(Default)]
pub struct Journal {
    /// Corrections to paste. They have several lines, and their users' text is escaped.
    offers: Vec<String>,
    lines: Vec<Line>,
    by_key: HashMap<Key, usize>,
    counts: Vec<Count>,
    voice: Voice,
    is_verbose: bool,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    pub(crate) destination: crate::outputs::Destination,
}

impl Journal {
    /// A journal that counts like messages together, and speaks as the command line does.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives every message a line of its own.
    #[must_use]
    pub fn verbose(self, is_verbose: bool) -> Self {
        Self { is_verbose, ..self }
    }

    /// Has its messages put into words by this voice.
    #[must_use]
    pub fn with_voice(self, voice: Voice) -> Self {
        Self { voice, ..self }
    }

    /// Has `report` called, from any thread, as the work goes on.
    #[must_use]
    pub fn with_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// The voice of its messages.
    pub fn voice(&self) -> &Voice {
        &self.voice
    }

    /// Whether an input or a check failed, although the rest of the work went on.
    pub fn has_errors(&self) -> bool {
        self.lines.iter().any(|line| line.rank() == Rank::Error)
    }

    /// What changes the answer, then the other notes and warnings, then the errors.
    pub fn messages(&self) -> Vec<Message> {
        let mut lines: Vec<&Line> = self.lines.iter().collect();
        lines.sort_by_key(|line| line.rank());
        let (others, errors) = lines.split_at(lines.partition_point(|line| line.rank() != Rank::Error));
        let left_out = self.counts.iter().filter(|count| count.left_out > 0).map(|count| Message {
            level: Level::Warning,
            text: self.voice.message(&say::more_of_a_kind(count.left_out, &count.code)),
            code: Code::LeftOut.name().to_owned(),
            diagnostic: None,
        });
        let said = |line: &&Line| line.message(&self.voice);
        let offered = self.offers.iter().map(|offer| Message {
            level: Level::Note,
            text: format!("{}:\n{offer}", self.voice.message(&say::correction_offered())),
            code: Code::CorrectionOffered.name().to_owned(),
            diagnostic: None,
        });
        others.iter().map(said).chain(left_out).chain(offered).chain(errors.iter().map(said)).collect()
    }

    /// Gives quantities in the units of these options, where it has none for them yet.
    pub(crate) fn take_units_of(&mut self, options: &crate::Options) {
        self.voice = options.in_its_units(self.voice.clone());
    }

    /// A counter for a stage, which takes the number of items that have just been done.
    pub(crate) fn stage(&self, stage: &'static str, total: usize) -> impl Fn(usize) + Sync + use<> {
        let (done, report) = (std::sync::atomic::AtomicUsize::new(0), self.progress.clone());
        move |count| {
            let done = count + done.fetch_add(count, std::sync::atomic::Ordering::Relaxed);
            report.iter().for_each(|report| report(Progress { stage, done, total }));
        }
    }

    /// Records diagnostics that carry their own place and severity.
    pub fn tell(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        diagnostics.into_iter().for_each(|diagnostic| self.add(Subject::Run, &diagnostic));
    }

    pub(crate) fn warn(&mut self, subject: Subject, warnings: &[Diagnostic]) {
        warnings.iter().for_each(|warning| self.add(subject, warning));
    }

    /// Passes on what reading and fitting had to say of these valves.
    pub fn warn_of<'a>(&mut self, valves: impl IntoIterator<Item = &'a Valve>) {
        valves.into_iter().for_each(|valve| self.warn(Subject::Valve(valve.identity()), valve.warnings()));
    }

    pub(crate) fn is_verbose(&self) -> bool {
        self.is_verbose
    }

    /// Records what [`Journal::warn_of`] would have of the valves.
    pub(crate) fn take_in(&mut self, gathered: Gathered) {
        for Line { first, count } in gathered.lines {
            for Entry { valve, diagnostic, .. } in &first {
                self.add(valve.as_ref().map_or(Subject::Run, Subject::Valve), diagnostic);
            }
            let (like, others) = (&first[0].diagnostic, count - first.len());
            match self.by_key.get(&Key::Like(like.likeness())) {
                Some(&line) => self.lines[line].count += others,
                None => {
                    let of_its_code = self.counts.iter_mut().filter(|count| count.code == like.code());
                    of_its_code.for_each(|count| count.left_out += others);
                }
            }
        }
    }

    /// Gives the first few corrections in full, ready to paste into a project.
    pub(crate) fn offer_corrections(&mut self, offers: Vec<String>) {
        let shown = if self.is_verbose { offers.len() } else { offers.len().min(MOST_NAMED) };
        self.offers.extend_from_slice(&offers[..shown]);
        self.tell((offers.len() > shown).then(|| say::more_corrections_offered(offers.len() - shown)));
    }

    /// Records a fault after which the work goes on.
    pub(crate) fn fail(&mut self, subject: Subject, fault: impl Into<Diagnostic>) {
        self.add(subject, &fault.into().with_severity(Severity::Error));
    }

    /// The same for files, valves and rows.
    pub(crate) fn fail_inputs<'a>(&mut self, failures: impl IntoIterator<Item = &'a Failure>) {
        self.tell(failures.into_iter().map(Failure::diagnostic));
    }

    fn add(&mut self, subject: Subject, diagnostic: &Diagnostic) {
        let has_no_subject = matches!(subject, Subject::Run) && diagnostic.place().is_nowhere();
        let key = match self.is_verbose || has_no_subject {
            true => Key::Alone(Entry::new(subject, diagnostic).subject(&self.voice, None) + diagnostic.message()),
            false => Key::Like(diagnostic.likeness()),
        };
        if let Some(line) = self.by_key.get(&key).map(|&line| &mut self.lines[line]) {
            // A file may be read twice, but two valves may well have one name.
            let is_a_repeat = matches!(key, Key::Alone(_))
                || (!matches!(subject, Subject::Valve(_))
                    && line.first.iter().any(|known| known.is(subject, diagnostic)));
            if !is_a_repeat {
                line.count += 1;
                line.first.extend((line.first.len() < MOST_NAMED).then(|| Entry::new(subject, diagnostic)));
            }
        } else if self.is_verbose || diagnostic.severity() == Severity::Error || self.has_room(diagnostic.code()) {
            self.by_key.insert(key, self.lines.len());
            self.lines.push(Line { first: vec![Entry::new(subject, diagnostic)], count: 1 });
        }
    }

    fn has_room(&mut self, code: &str) -> bool {
        let position = self.counts.iter().position(|count| count.code == code).unwrap_or_else(|| {
            self.counts.push(Count { code: code.to_owned(), shown: 0, left_out: 0 });
            self.counts.len() - 1
        });
        let count = &mut self.counts[position];
        let has_room = count.shown < MOST_LINES;
        *(if has_room { &mut count.shown } else { &mut count.left_out }) += 1;
        has_room
    }
}
