//! The files that are loaded, how each is read, and the valves that they give.

use std::sync::Arc;

use valvefit_jobs::characterization::Valve;
use valvefit_jobs::io::{Catalogue, Input};
use valvefit_jobs::{Error, FitRequest, FitSettings, Journal, Message, Options, Request, Shell};

use crate::form::Form;
use crate::guard::MOST_BYTES_IN_ALL;

/// A command line names no more files than this one by one.
const MOST_NAMED: usize = 20;

pub(crate) struct File {
    pub id: usize,
    pub input: Input,
    /// Its bytes, if it was uploaded.
    pub content: Option<Arc<[u8]>>,
    pub reading: Form,
    pub catalogue: Arc<Catalogue>,
    pub messages: Vec<Message>,
}

impl File {
    /// As a word of a command line, which must not look like a flag.
    pub fn word(&self) -> String {
        let name = self.input.name();
        Shell::NATIVE.quote(&if name.starts_with('-') { format!("./{name}") } else { name.to_owned() })
    }

    pub fn options(&self) -> Options {
        self.reading.added_to(Options::new().source("inputs", self.input.clone()))
    }

    fn fit(&mut self, fitting: &Form, mut journal: Journal) -> Result<(), Error> {
        self.catalogue = FitRequest::from_options(&fitting.added_to(self.options()))?.run(&mut journal)?.catalogue;
        self.messages = journal.messages();
        Ok(())
    }
}

#[derive(Default)]
pub(crate) struct Workspace {
    pub files: Vec<File>,
    pub fitting: Form,
    last_id: usize,
    /// The valves of all files, until a file changes.
    all: Option<Arc<Catalogue>>,
}

pub(crate) fn gone(what: &str) -> Error {
    Error::Nothing(format!("this {what} is no longer loaded"))
}

impl Workspace {
    pub fn of(inputs: Vec<Input>) -> Self {
        let mut own = Self::default();
        // With no option set, a fit has only failures of its files, which it keeps.
        inputs
            .into_iter()
            .for_each(|input| drop(own.add(input, None, Journal::new().with_voice(crate::labels::voice()))));
        own
    }

    fn add(&mut self, input: Input, content: Option<Arc<[u8]>>, journal: Journal) -> Result<usize, Error> {
        let id = self.last_id + 1;
        let mut file =
            File { id, input, content, reading: Form::default(), catalogue: Arc::default(), messages: Vec::new() };
        file.fit(&self.fitting, journal)?;
        self.files.push(file);
        (self.last_id, self.all) = (id, None);
        Ok(id)
    }

    /// The name is only a label. One that is taken gets a number.
    pub fn upload(&mut self, name: &str, bytes: &[u8], journal: Journal) -> Result<usize, Error> {
        let held: usize = self.files.iter().filter_map(|file| file.content.as_deref()).map(<[u8]>::len).sum();
        if held + bytes.len() > MOST_BYTES_IN_ALL {
            return Err(Error::Usage(format!(
                "the files together are at most {} MiB; remove some",
                MOST_BYTES_IN_ALL >> 20
            )));
        }
        let name = name.rsplit(['/', '\\']).next().filter(|name| !name.is_empty()).unwrap_or("table");
        let name = name.replace(char::is_control, " ");
        let (stem, ending) = name.split_at(name.rfind('.').unwrap_or(name.len()));
        let mut names = [name.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}{ending}")));
        let name = names.find(|name| self.files.iter().all(|file| file.input.name() != name)).unwrap_or_default();
        self.add(Input::bytes(&name, bytes), Some(bytes.into()), journal)
    }

    pub fn file(&self, id: usize) -> Result<&File, Error> {
        self.files.iter().find(|file| file.id == id).ok_or_else(|| gone("file"))
    }

    pub fn remove(&mut self, id: usize) {
        self.files.retain(|file| file.id != id);
        self.all = None;
    }

    /// A form that is refused changes nothing.
    pub fn read_again(&mut self, id: usize, reading: Form, journal: Journal) -> Result<(), Error> {
        let file = self.files.iter_mut().find(|file| file.id == id).ok_or_else(|| gone("file"))?;
        let before = std::mem::replace(&mut file.reading, reading);
        self.all = None;
        file.fit(&self.fitting, journal).inspect_err(|_| file.reading = before)
    }

    pub fn fit_again(&mut self, fitting: Form, journal: impl Fn() -> Journal) -> Result<(), Error> {
        fitting.added_to(Options::new()).settings::<FitSettings>()?.options()?;
        (self.fitting, self.all) = (fitting, None);
        self.files.iter_mut().try_for_each(|file| file.fit(&self.fitting, journal()))
    }

    pub fn catalogue(&mut self) -> Arc<Catalogue> {
        let parts = || self.files.iter().map(|file| &file.catalogue);
        let joined = || {
            let valves: Vec<Valve> = parts().flat_map(|own| own.valves()).cloned().collect();
            Arc::new(Catalogue::new(valves, parts().flat_map(|own| own.failures()).cloned().collect()))
        };
        self.all.get_or_insert_with(joined).clone()
    }

    /// The lines that run a command on all the valves. Files that are read in different ways are first fitted one by one.
    pub fn command(&self, name: &str, rest: &str) -> String {
        let (fitting, mut lines) = (self.fitting.flags(), String::new());
        let are_alike = self.files.windows(2).all(|pair| pair[0].reading == pair[1].reading);
        let mut word = |file: &File| {
            if are_alike || file.reading == Form::default() {
                return file.word();
            }
            lines += &format!("valvefit fit {}{} -o part-{}.json\n", file.word(), file.reading.flags(), file.id);
            format!("part-{}.json", file.id)
        };
        let words: Vec<String> = self.files.iter().map(&mut word).collect();
        let inputs = if are_alike && words.len() > MOST_NAMED { "FOLDER".to_owned() } else { words.join(" ") };
        let reading = self.files.first().filter(|_| are_alike).map(|file| file.reading.flags()).unwrap_or_default();
        format!("{lines}valvefit {name} {inputs}{reading}{fitting}{rest}")
    }
}
