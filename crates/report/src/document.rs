//! What heads every document, and what a document knows of each tag.

use minijinja::{Value, context};
use valvefit_base::{Units, Voice};

/// The title, project, revision and date of a document. Its methods write the documents that bear them.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// In place of the usual one, such as `Presetting list`.
    pub title: Option<String>,
    /// The project's name or number.
    pub project: Option<String>,
    /// Such as `B`.
    pub revision: Option<String>,
    /// It is printed as it is written.
    pub date: Option<String>,
}

impl Document {
    pub(crate) fn title_or<'a>(&'a self, usual: &'a str) -> &'a str {
        self.title.as_deref().unwrap_or(usual)
    }

    /// Such as `Project: Mill Lane · Revision: B · Date: 2026-03-02`.
    pub(crate) fn line(&self, voice: &Voice) -> String {
        let entries = [("Project", &self.project), ("Revision", &self.revision), ("Date", &self.date)];
        let stated = entries
            .into_iter()
            .filter_map(|(label, text)| Some(format!("{}: {}", voice.phrase(label, &[]), text.as_ref()?)));
        stated.collect::<Vec<_>>().join("  ·  ")
    }

    /// What the template of every page takes.
    pub(crate) fn context(&self, voice: &Voice) -> Value {
        context! { title => self.title, line => self.line(voice) }
    }
}

/// A valve's place in a plant, as its row of a list gives it.
#[derive(Debug, Clone, Copy)]
pub struct Tag<'a> {
    pub(crate) name: &'a str,
    pub(crate) particulars: &'a [(String, String)],
    pub(crate) units: &'a Units,
}

impl<'a> Tag<'a> {
    /// A tag whose figures are to be shown in these units.
    pub fn new(name: &'a str, units: &'a Units) -> Self {
        Self { name, particulars: &[], units }
    }

    /// With the header and the text of its other cells, such as the service.
    #[must_use]
    pub fn with_particulars(self, particulars: &'a [(String, String)]) -> Self {
        Self { particulars, ..self }
    }
}
