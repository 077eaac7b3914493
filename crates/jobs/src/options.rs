//! Fills a request from options that are given by name, as keywords and forms give them.

use std::any::TypeId;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, FromArgMatches};
use valvefit_base::{Diagnostic, Value, Voice, say};
use valvefit_hydraulics::units_of;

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
    /// It words the complaints about these options.
    voice: Voice,
}

fn is_called(arg: &Arg, name: &str) -> bool {
    let aliases = arg.get_all_aliases().into_iter().flatten();
    arg.get_long().into_iter().chain(aliases).any(|alias| alias == name)
        || (arg.is_positional() && arg.get_id() == name)
}

fn takes_sources(arg: &Arg) -> bool {
    arg.get_value_parser().type_id() == TypeId::of::<Source>()
}

/// The options that clap names as `--flow <FLOW>` or `<INPUT>...` in a part of its complaint.
fn options_in(error: &clap::Error, part: ContextKind) -> Vec<Value> {
    let names = match error.get(part) {
        Some(ContextValue::String(name)) => std::slice::from_ref(name),
        Some(ContextValue::Strings(names)) => names,
        _ => &[],
    };
    let option = |name: &String| match name.strip_prefix("--").and_then(|flag| flag.split(' ').next()) {
        Some(flag) => Value::option(flag),
        None => Value::term("an input"),
    };
    names.iter().map(option).collect()
}

fn complaint(error: &clap::Error) -> Diagnostic {
    let options = options_in(error, ContextKind::InvalidArg);
    let given = error.get(ContextKind::InvalidValue).map(ToString::to_string).unwrap_or_default();
    let rivals = options_in(error, ContextKind::PriorArg);
    match (error.kind(), options.first().cloned(), std::error::Error::source(error), error.get(ContextKind::ValidValue))
    {
        (ErrorKind::ValueValidation, Some(option), Some(cause), _) => {
            say::bad_option_value(option, given, cause.to_string())
        }
        (ErrorKind::InvalidValue, Some(option), _, Some(choices)) => {
            say::option_needs_one_of(option, given, choices.to_string())
        }
        (ErrorKind::MissingRequiredArgument, Some(_), ..) => say::options_missing(Value::all(options)),
        (ErrorKind::ArgumentConflict, Some(option), ..) if rivals == options => say::option_given_twice(option),
        (ErrorKind::ArgumentConflict, Some(_), ..) => say::options_conflict(Value::all([options, rivals].concat())),
        (kind, ..) => say::wrong_usage(kind.as_str().unwrap_or("the options cannot be read")),
    }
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

    /// Has any complaint about these options worded by this voice.
    #[must_use]
    pub fn with_voice(self, voice: Voice) -> Self {
        Self { voice, ..self }
    }

    /// A voice that gives quantities in the units of these options.
    pub fn in_its_units(&self, voice: Voice) -> Voice {
        voice.with_units(&units_of(self.settings.iter().filter_map(|(name, setting)| match setting {
            Setting::Text(quantity) => Some((name.as_str(), quantity.as_str())),
            Setting::Source(_) => None,
        })))
    }

    /// Why a command with this definition cannot take these options, if it cannot.
    pub fn fault(&self, definition: clap::Command) -> Option<Diagnostic> {
        self.matches(definition).err()
    }

    fn refusal(&self, cause: &Diagnostic) -> crate::Error {
        usage(self.voice.message(cause))
    }

    /// One group of settings, such as [`FitSettings`](crate::FitSettings), from these options alone.
    pub fn settings<S: clap::Args>(&self) -> Result<S, crate::Error> {
        self.fill(S::augment_args(clap::Command::new("these settings").no_binary_name(true)))
    }

    pub(crate) fn fill<R: FromArgMatches>(&self, definition: clap::Command) -> Outcome<R> {
        let filled = |matches| R::from_arg_matches(&matches).map_err(|error| complaint(&error));
        self.matches(definition).and_then(filled).map_err(|fault| self.refusal(&fault))
    }

    fn matches(&self, definition: clap::Command) -> Result<ArgMatches, Diagnostic> {
        let (mut words, mut sources) = (Vec::new(), self.sources.clone());
        for (name, setting) in &self.settings {
            let find = |name: &str| definition.get_arguments().find(|arg| is_called(arg, name));
            // `monotone` is the opposite of `--no-monotone`.
            let found = find(name).map(|arg| (arg, true)).or_else(|| Some((find(&format!("no-{name}"))?, false)));
            let (arg, sense) = found.ok_or_else(|| {
                say::wrong_usage(format!("\"{}\" is not an option of {definition}", name.replace('-', "_")))
            })?;
            let value = match setting {
                Setting::Source(position) if takes_sources(arg) => position.to_string(),
                Setting::Source(_) => return Err(say::option_takes_no_table(Value::option(name))),
                Setting::Text(path) if takes_sources(arg) => {
                    sources.push(Source::path(path));
                    (sources.len() - 1).to_string()
                }
                Setting::Text(text) => text.clone(),
            };
            match (arg.get_long(), arg.get_action()) {
                (Some(flag), ArgAction::SetTrue) => {
                    let is_on: bool =
                        value.to_lowercase().parse().map_err(|_| say::option_is_a_switch(Value::option(name)))?;
                    words.extend((is_on == sense).then(|| format!("--{flag}")));
                }
                (Some(flag), _) => words.push(format!("--{flag}={value}")),
                (None, _) => words.push(value),
            }
        }
        let by_position = move |position: &str| position.parse().map(|position: usize| sources[position].clone());
        let definition =
            definition.mut_args(|arg| if takes_sources(&arg) { arg.value_parser(by_position.clone()) } else { arg });
        definition.try_get_matches_from(words).map_err(|error| complaint(&error))
    }
}
