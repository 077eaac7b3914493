//! From a project's entries to its inputs, each with its own options.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use foldhash::HashMap;
use valvefit_base::{Code, say};

use super::{Project, ProjectEntry};
use crate::output::extension;
use crate::readers::is_listed_in_a_folder;
use crate::{Input, Listing, ReadOptions, list_inputs};

const PICTURES: [&str; 4] = ["png", "jpg", "jpeg", "svg"];

/// A file that a project lists.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ProjectFile {
    /// Its name is its path from the project's folder.
    pub input: Input,
    /// The positions of the entries that list it.
    pub entries: Vec<usize>,
}

/// What the entries say of one file.
#[derive(Default)]
struct File {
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
    fn readings(&self, name: &str) -> Vec<ReadOptions> {
        let other_sheets: Vec<String> = self.sheets.iter().filter_map(|part| part.sheet.clone()).collect();
        let of_pages: Vec<&ReadOptions> = self.sheets.iter().filter(|part| part.sheet.is_none()).collect();
        let other_pages = of_pages.iter().filter_map(|part| part.page.clone()).collect();
        let rest =
            self.whole.clone().map(|whole| ReadOptions { other_sheets: other_sheets.clone(), other_pages, ..whole });
        // A pattern may name a picture too, which has nothing but its charts.
        let is_a_picture = PICTURES.contains(&extension(Path::new(name)).as_str());
        let under_the_whole =
            |part: &ReadOptions| self.whole.as_ref().map_or_else(|| part.clone(), |whole| part.or(whole));
        let of_part = |part: &ReadOptions| match of_pages[..] {
            _ if part.sheet.is_none() => ReadOptions { other_sheets: other_sheets.clone(), ..under_the_whole(part) },
            // Where only some pages are listed, they are the whole that a table is on.
            [pages] if self.whole.is_none() => part.or(pages),
            _ => under_the_whole(part),
        };
        let parts = self.sheets.iter().map(of_part).chain(self.charts.iter().map(under_the_whole));
        rest.filter(|_| self.charts.is_empty() || !is_a_picture).into_iter().chain(parts).collect()
    }
}

/// The files in memory that a path means, as it would on disk: one file, or those that a folder or a pattern has.
fn files_among(held: &BTreeMap<String, Input>, path: &str) -> Vec<Input> {
    let parts: Vec<&str> = path.split('/').filter(|part| !["", "."].contains(part)).collect();
    let wanted = if path.starts_with('/') { path.to_owned() } else { parts.join("/") };
    if let Some(input) = held.get(&wanted) {
        return vec![input.clone().named(&wanted)];
    }
    let options = glob::MatchOptions { require_literal_separator: true, ..glob::MatchOptions::new() };
    let Ok(pattern) = glob::Pattern::new(&wanted.replace('[', "[[]")) else { return Vec::new() };
    let is_meant = |name: &str| {
        let is_in_the_folder =
            || wanted.is_empty() || name.match_indices('/').any(|(end, _)| pattern.matches_with(&name[..end], options));
        pattern.matches_with(name, options) || (is_listed_in_a_folder(Path::new(name)) && is_in_the_folder())
    };
    held.iter().filter(|(name, _)| is_meant(name)).map(|(name, input)| input.clone().named(name).listed()).collect()
}

impl Project {
    /// A file's path from the project's folder, with `/` on any system. It is the same wherever a command is run.
    pub fn name_of(&self, path: &Path) -> String {
        let Ok(inside) = path.strip_prefix(self.folder()) else { return path.to_string_lossy().into_owned() };
        if inside.has_root() {
            return inside.to_string_lossy().into_owned();
        }
        let parts = inside.iter().filter(|part| *part != ".").map(|part| part.to_string_lossy());
        parts.collect::<Vec<_>>().join("/")
    }

    /// The files on disk that a path means. Those that only a pattern names are treated as a folder's are.
    fn files_on_disk(&self, path: &str, outputs: &[PathBuf]) -> Listing {
        let path = self.folder().join(path);
        let mut found = list_inputs(std::slice::from_ref(&path), outputs);
        let is_a_pattern = !path.exists();
        found.inputs.retain(|input| !Self::is_one(input) && input.as_path().is_some_and(Path::exists));
        let in_the_project = |input: Input| {
            let name = input.as_path().map(|path| self.name_of(path)).unwrap_or_default();
            if is_a_pattern { input.listed() } else { input }.named(&name)
        };
        found.inputs = found.inputs.into_iter().map(in_the_project).collect();
        found.diagnostics.retain(|note| !note.is(Code::ProjectNotUsed));
        found
    }

    fn files_of(&self, entry: &ProjectEntry, outputs: &[PathBuf]) -> Listing {
        // A project that was written on Windows may part its folders with backslashes.
        let path = entry.path.replace('\\', "/");
        let mut found = match &self.held {
            Some(held) => Listing { inputs: files_among(held, &path), ..Listing::default() },
            None => self.files_on_disk(&path, outputs),
        };
        if found.inputs.is_empty() {
            let fault = say::pattern_matches_nothing(entry.line, &entry.path);
            found.failures = vec![fault.in_source(&self.corrections.source).into()];
        }
        found
    }

    /// The files that it names, of which those that are left out have no entries; and a listing of no inputs,
    /// with what there is to say of its paths.
    fn find_files(&self, outputs: &[PathBuf]) -> (Vec<ProjectFile>, Listing) {
        let (mut listing, mut files, mut places) = (Listing::default(), Vec::new(), HashMap::default());
        for (position, entry) in self.entries.iter().enumerate() {
            let found = self.files_of(entry, outputs);
            if !entry.leaves_out {
                listing.failures.extend(found.failures);
                listing.diagnostics.extend(found.diagnostics);
            }
            for input in found.inputs {
                let place = *places.entry(input.name().to_owned()).or_insert(files.len());
                if place == files.len() {
                    files.push(ProjectFile { input, entries: Vec::new() });
                }
                match entry.leaves_out {
                    true => files[place].entries.clear(),
                    false => files[place].entries.push(position),
                }
            }
        }
        (files, listing)
    }

    /// The files that it lists, each once.
    pub fn files(&self) -> Vec<ProjectFile> {
        self.find_files(&[]).0.into_iter().filter(|file| !file.entries.is_empty()).collect()
    }

    /// The files that an entry with `leave-out` has taken out.
    pub fn files_left_out(&self) -> Vec<Input> {
        self.find_files(&[]).0.into_iter().filter(|file| file.entries.is_empty()).map(|file| file.input).collect()
    }

    /// The files that it lists, with their options and the corrections. `options` has those of each entry.
    ///
    /// A pattern or a folder does not take in one of `outputs` as an earlier run wrote it.
    pub fn list(&self, options: &[ReadOptions], outputs: &[PathBuf]) -> Listing {
        let (files, mut listing) = self.find_files(outputs);
        if self.entries.is_empty() {
            listing.failures.push(say::project_has_no_inputs().in_source(&self.corrections.source).into());
        }
        for ProjectFile { input, entries } in files.into_iter().filter(|file| !file.entries.is_empty()) {
            let mut file = File::default();
            entries.iter().filter_map(|&entry| options.get(entry)).for_each(|options| file.add(options));
            let readings = file.readings(input.name()).into_iter();
            listing.inputs.extend(readings.map(|options| input.clone().in_project(options, &self.corrections)));
        }
        Listing { notes: crate::notes::lines(&listing.diagnostics), ..listing }
    }
}
