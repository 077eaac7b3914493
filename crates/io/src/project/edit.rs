//! Changes to a project's text. They go line by line, so that whatever else the user wrote stays as it is.

use std::ops::RangeInclusive;

use valvefit_base::say;

use super::{Project, ProjectPart, ProjectSetting, ProjectTable, toml_text};
use crate::{Error, Problem};

/// A key and its values, as a command line would have them.
type Key<'a> = (&'a str, Vec<&'a str>);

impl ProjectPart {
    pub(super) fn heading(self) -> String {
        if self == Self::Fitting { format!("[{self}]") } else { format!("[[{self}]]") }
    }
}

/// A word is written without quotes only if it is read back letter for letter.
fn toml_value(word: &str) -> String {
    let is_whole = word.parse::<i64>().is_ok_and(|number| number.to_string() == word);
    let is_decimal = word.contains('.') && word.parse::<f64>().is_ok_and(|number| number.to_string() == word);
    if is_whole || is_decimal || ["true", "false"].contains(&word) { word.to_owned() } else { toml_text(word) }
}

fn key_line((key, values): &Key) -> String {
    let is_bare = !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let key = if is_bare { (*key).to_owned() } else { toml_text(key) };
    match values.iter().map(|word| toml_value(word)).collect::<Vec<_>>().as_slice() {
        [one] => format!("{key} = {one}"),
        list => format!("{key} = [{}]", list.join(", ")),
    }
}

/// The pairs of one key become a list.
fn keys_of(pairs: &[(String, String)]) -> Vec<Key<'_>> {
    let mut keys: Vec<Key> = Vec::new();
    for (key, value) in pairs {
        match keys.iter_mut().find(|(known, _)| known == key) {
            Some((_, values)) => values.push(value),
            None => keys.push((key, vec![value])),
        }
    }
    keys
}

impl Project {
    /// The project with more tables at its end, each given as its keys and their values.
    pub fn with_tables(&self, part: ProjectPart, tables: &[Vec<(String, String)>]) -> Result<Self, Error> {
        self.tables(part).try_for_each(|table| self.lines_of(table).map(drop))?;
        let mut lines = self.lines();
        for pairs in tables {
            lines.extend([String::new(), part.heading()]);
            lines.extend(keys_of(pairs).iter().map(key_line));
        }
        self.of_lines(&lines)
    }

    /// The project with these keys in place of those of one table. A key that keeps its value keeps its line.
    pub fn with_keys(&self, part: ProjectPart, position: usize, pairs: &[(String, String)]) -> Result<Self, Error> {
        let Some(table) = self.tables(part).nth(position) else { return self.with_tables(part, &[pairs.to_vec()]) };
        let (mut lines, keys, end) = (self.lines(), keys_of(pairs), *self.lines_of(table)?.end());
        let is_of = |setting: &ProjectSetting, (key, _): &Key| setting.flag() == *key;
        let added = keys.iter().filter(|key| !table.settings.iter().any(|setting| is_of(setting, key)));
        lines.splice(end..end, added.map(key_line));
        for setting in table.settings.iter().rev() {
            let key = keys.iter().find(|key| is_of(setting, key));
            if key.is_none_or(|(_, values)| *values != setting.values) {
                lines.splice(setting.line - 1..setting.last_line, key.map(key_line));
            }
        }
        self.of_lines(&lines)
    }

    /// The project without the tables at these positions, and without the comments that hang under them.
    pub fn without_tables(&self, part: ProjectPart, positions: &[usize]) -> Result<Self, Error> {
        let mut lines = self.lines();
        let removed: Vec<_> = self.tables(part).enumerate().filter(|(place, _)| positions.contains(place)).collect();
        for (_, table) in removed.into_iter().rev() {
            let (heading, last_key) = self.lines_of(table)?.into_inner();
            let is_blank = |index: usize| lines.get(index).is_none_or(|line| line.trim().is_empty());
            let comments = lines[last_key..].iter().take_while(|line| line.trim_start().starts_with('#')).count();
            // Comments that run on to the next heading are of the next table.
            let end = if is_blank(last_key + comments) { last_key + comments } else { last_key };
            let start = heading - 1 - usize::from(heading > 1 && is_blank(heading - 2));
            lines.drain(start..end);
        }
        self.of_lines(&lines)
    }

    fn lines_of(&self, table: &ProjectTable) -> Result<RangeInclusive<usize>, Error> {
        table.lines.clone().ok_or_else(|| {
            let line = table.settings.first().map_or(1, |setting| setting.line);
            Error::new(Problem::Format, say::project_table_is_inline(line, table.part.name()))
                .in_file(&self.corrections.source)
        })
    }

    fn lines(&self) -> Vec<String> {
        self.text.lines().map(str::to_owned).collect()
    }

    fn of_lines(&self, lines: &[String]) -> Result<Self, Error> {
        let ending = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        Ok(Self { held: self.held.clone(), ..Self::from_text(&(lines.join(ending) + ending), &self.path)? })
    }
}
