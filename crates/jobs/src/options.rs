//! Fills a request from options that are given by name, as keywords and forms give them.

use std::any::TypeId;

use clap::{Arg, ArgAction, FromArgMatches};

use crate::Source;
use crate::error::{Outcome, usage};

#[derive(Debug, Clone)]
enum Setting {
    Text(String),
    /// By its position among the sources.
    Source(usize),
}

/// Options by the names of their flags, with `-` or `_`. Each is read just as the command line reads it.
///
/// A switch takes `true` or `false`. An option that the command line takes several times is given several times.
#[derive(Debug, Clone, Default)]
pub struct Options {
    settings: Vec<(String, Setting)>,
    sources: Vec<Source>,
}

fn is_called(arg: &Arg, name: &str) -> bool {
    let aliases = arg.get_all_aliases().into_iter().flatten();
    arg.get_long().into_iter().chain(aliases).any(|own| own == name) || (arg.is_positional() && arg.get_id() == name)
}

fn takes_sources(arg: &Arg) -> bool {
    arg.get_value_parser().type_id() == TypeId::of::<Source>()
}

/// clap's message as one line, without its advice on usage.
fn complaint(error: &clap::Error) -> crate::Error {
    let text = error.to_string();
    let first = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    usage(first.split_whitespace().collect::<Vec<_>>().join(" "))
}

impl Options {
    /// No options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an option. Where a file is expected, the text is its path.
    #[must_use]
    pub fn text(mut self, name: &str, text: impl ToString) -> Self {
        self.settings.push((name.trim_end_matches('_').replace('_', "-"), Setting::Text(text.to_string())));
        self
    }

    /// Adds something to read. The main ones are called `inputs`, or `input` where a command takes only one.
    #[must_use]
    pub fn source(mut self, name: &str, source: impl Into<Source>) -> Self {
        self.settings.push((name.replace('_', "-"), Setting::Source(self.sources.len())));
        self.sources.push(source.into());
        self
    }

    /// One group of settings, such as [`FitSettings`](crate::FitSettings), from these options alone.
    pub fn settings<S: clap::Args>(&self) -> Result<S, crate::Error> {
        self.fill(S::augment_args(clap::Command::new("these settings").no_binary_name(true)))
    }

    pub(crate) fn fill<R: FromArgMatches>(&self, definition: clap::Command) -> Outcome<R> {
        let (mut words, mut sources) = (Vec::new(), self.sources.clone());
        for (name, setting) in &self.settings {
            let find = |name: &str| definition.get_arguments().find(|arg| is_called(arg, name));
            // `monotone` is the opposite of `--no-monotone`.
            let found = find(name).map(|arg| (arg, true)).or_else(|| Some((find(&format!("no-{name}"))?, false)));
            let (arg, sense) = found
                .ok_or_else(|| usage(format!("\"{}\" is not an option of {definition}", name.replace('-', "_"))))?;
            let value = match setting {
                Setting::Source(position) if takes_sources(arg) => position.to_string(),
                Setting::Source(_) => return Err(usage(format!("{name} takes text, not a table"))),
                Setting::Text(path) if takes_sources(arg) => {
                    sources.push(Source::path(path));
                    (sources.len() - 1).to_string()
                }
                Setting::Text(text) => text.clone(),
            };
            match (arg.get_long(), arg.get_action()) {
                (Some(flag), ArgAction::SetTrue) => {
                    let is_on: bool =
                        value.to_lowercase().parse().map_err(|_| usage(format!("{name} is true or false")))?;
                    words.extend((is_on == sense).then(|| format!("--{flag}")));
                }
                (Some(flag), _) => words.push(format!("--{flag}={value}")),
                (None, _) => words.push(value),
            }
        }
        let by_position = move |position: &str| position.parse().map(|position: usize| sources[position].clone());
        let definition =
            definition.mut_args(|arg| if takes_sources(&arg) { arg.value_parser(by_position.clone()) } else { arg });
        definition
            .try_get_matches_from(words)
            .and_then(|matches| R::from_arg_matches(&matches))
            .map_err(|error| complaint(&error))
    }
}
