//! From a project's entries to its inputs, each with its own options.

use std::path::{Path, PathBuf};

use foldhash::HashMap;
use valvefit_base::{Code, say};

use super::{Project, ProjectEntry};
use crate::output::extension;
use crate::{Input, Listing, ReadOptions, list_inputs};

const PICTURES: [&str; 4] = ["png", "jpg", "jpeg", "svg"];

/// What the entries say of one file.
struct File {
    input: Input,
    /// `None` if only some of its sheets or pages are listed.
    whole: Option<ReadOptions>,
    /// Each for one sheet, or for some pages.
    sheets: Vec<ReadOptions>,
    /// Each for a chart.
    charts: Vec<ReadOptions>,
}

impl File {
    /// A later entry outranks an earlier one, key by key.
    fn add(&mut self, options: &ReadOptions) {
        if options.chart.is_given() {
            return self.charts.push(options.clone());
        }
        let sheet = |options: &ReadOptions| (options.sheet.as_deref().map(str::to_lowercase), options.page.clone());
        match self.sheets.iter_mut().find(|known| sheet(known) == sheet(options)) {
            Some(known) => *known = options.or(known),
            None if options.sheet.is_some() || options.page.is_some() => self.sheets.push(options.clone()),
            None => self.whole = Some(self.whole.as_ref().map_or_else(|| options.clone(), |known| options.or(known))),
        }
    }

    /// The options of the file as a whole, less the sheets that have their own, and then those of each of these and of each chart.
    fn readings(&self) -> impl Iterator<Item = ReadOptions> {
        let other_sheets = self.sheets.iter().filter_map(|own| own.sheet.clone()).collect();
        let other_pages =
            self.sheets.iter().filter(|own| own.sheet.is_none()).filter_map(|own| own.page.clone()).collect();
        let rest = self.whole.clone().map(|whole| ReadOptions { other_sheets, other_pages, ..whole });
        // A pattern may name a picture too, which has nothing but its charts.
        let is_a_picture = || self.input.as_path().is_some_and(|path| PICTURES.contains(&extension(path).as_str()));
        rest.filter(|_| self.charts.is_empty() || !is_a_picture()).into_iter().chain(
            self.sheets
                .iter()
                .chain(&self.charts)
                .map(|own| self.whole.as_ref().map_or_else(|| own.clone(), |whole| own.or(whole))),
        )
    }
}

impl Project {
    /// A file's path from the project's folder, with `/` on any system. It is the same wherever a command is run.
    pub fn name_of(&self, path: &Path) -> String {
        let Ok(inside) = path.strip_prefix(&self.folder) else { return path.to_string_lossy().into_owned() };
        if inside.has_root() {
            return inside.to_string_lossy().into_owned();
        }
        let parts = inside.iter().filter(|part| *part != ".").map(|part| part.to_string_lossy());
        parts.collect::<Vec<_>>().join("/")
    }

    /// The files of one entry. Those that only a pattern names are treated as a folder's are.
    fn files_of(&self, entry: &ProjectEntry, outputs: &[PathBuf]) -> Listing {
        // A project that was written on Windows may part its folders with backslashes.
        let path = self.folder.join(entry.path.replace('\\', "/"));
        let mut found = list_inputs(std::slice::from_ref(&path), outputs);
        let is_a_pattern = !path.exists();
        found.inputs.retain(|input| !Self::is_one(input) && input.as_path().is_some_and(Path::exists));
        found.inputs =
            found.inputs.into_iter().map(|input| if is_a_pattern { input.listed() } else { input }).collect();
        found.diagnostics.retain(|note| !note.is(Code::ProjectNotUsed));
        if found.inputs.is_empty() {
            let fault = say::pattern_matches_nothing(entry.line, &entry.path);
            found.failures = vec![fault.in_source(&self.corrections.source).into()];
        }
        found
    }

    /// The files that it lists, each once, with its options and the corrections. `options` has those of each entry.
    ///
    /// A pattern or a folder does not take in one of `outputs` as an earlier run wrote it.
    pub fn list(&self, options: &[ReadOptions], outputs: &[PathBuf]) -> Listing {
        let (mut listing, mut files, mut places) = (Listing::default(), Vec::<File>::new(), HashMap::default());
        for (entry, options) in self.entries.iter().zip(options) {
            let found = self.files_of(entry, outputs);
            listing.failures.extend(found.failures);
            listing.diagnostics.extend(found.diagnostics);
            for input in found.inputs {
                let name = input.as_path().map(|path| self.name_of(path)).unwrap_or_default();
                let place = *places.entry(name.clone()).or_insert(files.len());
                if place == files.len() {
                    files.push(File { input: input.named(&name), whole: None, sheets: Vec::new(), charts: Vec::new() });
                }
                files[place].add(options);
            }
        }
        if self.entries.is_empty() {
            listing.failures.push(say::project_has_no_inputs().in_source(&self.corrections.source).into());
        }
        for file in &files {
            listing
                .inputs
                .extend(file.readings().map(|options| file.input.clone().in_project(options, &self.corrections)));
        }
        Listing { notes: crate::notes::lines(&listing.diagnostics), ..listing }
    }
}
