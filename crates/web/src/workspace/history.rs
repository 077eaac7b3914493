//! The changes that were made, so that each can be undone and made again.

use super::store::Content;
use crate::guard::MOST_BYTES_IN_ALL;

/// Before a change, and after it.
pub(super) const BEFORE: usize = 0;
pub(super) const AFTER: usize = 1;

#[derive(Clone)]
pub(super) struct Step {
    /// Such as `Remove range.csv`.
    pub label: String,
    /// Uploads that were dropped together have the same, and become one step.
    pub batch: Option<String>,
    pub texts: [String; 2],
    pub files: Vec<(String, [Option<Content>; 2])>,
}

impl Step {
    fn bytes(&self) -> usize {
        let files = self.files.iter().flat_map(|(_, sides)| sides).flatten().map(|content| content.size);
        self.texts.iter().map(String::len).chain(files).sum()
    }
}

#[derive(Default)]
pub(super) struct History {
    pub done: Vec<Step>,
    pub undone: Vec<Step>,
}

impl History {
    /// The oldest steps are forgotten once all together take more memory than the files may.
    pub fn record(&mut self, step: Step) {
        self.undone.clear();
        match self.done.last_mut().filter(|last| last.batch.is_some() && last.batch == step.batch) {
            Some(last) => {
                step.texts[AFTER].clone_into(&mut last.texts[AFTER]);
                last.files.extend(step.files);
                last.label = format!("Add {} files", last.files.len());
            }
            None => self.done.push(step),
        }
        while self.done.len() > 1 && self.done.iter().map(Step::bytes).sum::<usize>() > MOST_BYTES_IN_ALL {
            self.done.remove(0);
        }
    }
}
