//! Puts notes, warnings and errors in order, with one line for each cause.

use std::collections::{BTreeMap, HashMap};

/// A line names this many valves, files or rows, and counts the rest.
const MOST_NAMED: usize = 4;
/// Past this many lines, further notes and warnings are counted by kind. The results hold them all.
const MOST_LINES: usize = 60;
/// Each kind of assumption has this many lines of its own, so that other messages never crowd it out.
const MOST_OF_AN_ASSUMPTION: usize = 10;

/// In the order in which they are said.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Assumption,
    Note,
    Warning,
    Error,
}

struct Line {
    kind: Kind,
    /// The first subjects, each with its own text.
    first: Vec<(String, String)>,
    count: usize,
}

#[derive(Default)]
pub struct Messages {
    lines: Vec<Line>,
    by_cause: HashMap<String, usize>,
    /// How many lines each kind has, and each code of assumption.
    used: HashMap<(Kind, String), usize>,
    unshown: BTreeMap<String, usize>,
}

/// A message without the cell that it starts by quoting.
fn cause(text: &str) -> &str {
    text.strip_prefix('"').and_then(|rest| rest.split_once("\" ")).map_or(text, |(_, cause)| cause)
}

impl Line {
    fn text(&self) -> String {
        let (subject, text) = &self.first[0];
        let line = if subject.is_empty() { text.clone() } else { format!("{subject}: {text}") };
        if self.count == 1 {
            return line;
        }
        // A place in the same file does without the file's name.
        let file = subject.split_once(": ").map_or(String::new(), |(file, _)| format!("{file}: "));
        let others: Vec<&str> =
            self.first[1..].iter().map(|other| other.0.strip_prefix(&file).unwrap_or(&other.0)).collect();
        let more = if self.count > self.first.len() { "; …" } else { "" };
        format!("{line} (and {} more: {}{more})", self.count - 1, others.join("; "))
    }
}

impl Messages {
    pub fn add(&mut self, kind: Kind, code: &str, subject: &str, text: &str) {
        if let Some(line) =
            self.by_cause.get(cause(text)).map(|&line| &mut self.lines[line]).filter(|line| line.kind == kind)
        {
            let is_new = line.first.iter().all(|known| (known.0.as_str(), known.1.as_str()) != (subject, text));
            line.count += usize::from(is_new);
            line.first.extend((is_new && line.first.len() < MOST_NAMED).then(|| (subject.to_owned(), text.to_owned())));
        } else if self.has_room(kind, code) {
            self.by_cause.insert(cause(text).to_owned(), self.lines.len());
            self.lines.push(Line { kind, first: vec![(subject.to_owned(), text.to_owned())], count: 1 });
        } else if let Some(count) = self.unshown.get_mut(code) {
            *count += 1;
        } else {
            self.unshown.insert(code.to_owned(), 1);
        }
    }

    fn has_room(&mut self, kind: Kind, code: &str) -> bool {
        let (group, most) = match kind {
            Kind::Error => return true,
            Kind::Assumption => (code, MOST_OF_AN_ASSUMPTION),
            Kind::Note | Kind::Warning => ("", MOST_LINES),
        };
        let used = self.used.entry((kind, group.to_owned())).or_default();
        *used += 1;
        *used <= most
    }

    /// Each line, with the word that it starts with.
    pub fn lines(&self) -> Vec<(&'static str, String)> {
        let of = |kind: Kind| self.lines.iter().filter(move |line| line.kind == kind).map(Line::text);
        let counts: Vec<String> = self.unshown.iter().map(|(code, count)| format!("{count} {code}")).collect();
        let unshown = (!counts.is_empty()).then(|| format!("more warnings, not shown here: {}", counts.join(", ")));
        let assumptions = of(Kind::Assumption).map(|line| ("warning", line));
        let warnings = of(Kind::Warning).chain(unshown).map(|line| ("warning", line));
        let (notes, errors) = (of(Kind::Note).map(|line| ("note", line)), of(Kind::Error).map(|line| ("error", line)));
        assumptions.chain(notes).chain(warnings).chain(errors).collect()
    }
}
