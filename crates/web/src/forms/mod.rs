//! Forms, which are made from the options that a command declares.

mod labels;

use std::any::TypeId;
use std::path::PathBuf;
use std::sync::LazyLock;

use clap::{Arg, ArgAction, Args};
use serde::Serialize;
use valvefit_jobs::base::{Diagnostic, Voice};
use valvefit_jobs::hydraulics::Error as Hydraulics;
use valvefit_jobs::io::ProjectTable;
use valvefit_jobs::{Command, Error, FitSettings, Options, Source, reading_flags};

use crate::refusal::{Outcome, Refusal};

/// What is filled in: options by their names, each with a value. An option that takes several comes several times.
pub(crate) type Pairs = Vec<(String, String)>;

pub(crate) fn pair(key: &str, value: impl ToString) -> (String, String) {
    (key.to_owned(), value.to_string())
}

pub(crate) fn value_of<'a>(pairs: &'a [(String, String)], key: &str) -> Option<&'a str> {
    pairs.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
}

/// The keys of a project's table.
pub(crate) fn pairs_of(table: &ProjectTable) -> Pairs {
    let settings = table.settings().iter();
    settings.flat_map(|setting| setting.values.iter().map(|value| (setting.flag(), value.clone()))).collect()
}

pub(crate) fn options_of<S: Args>() -> Vec<Arg> {
    S::augment_args(clap::Command::new("settings")).get_arguments().cloned().collect()
}

pub(crate) fn options_of_command(name: &str) -> Vec<Arg> {
    Command::named(name).map(|command| command.definition().get_arguments().cloned().collect()).unwrap_or_default()
}

pub(crate) fn name_of(option: &Arg) -> &str {
    option.get_long().unwrap_or(option.get_id().as_str())
}

pub(crate) fn is_among(option: &Arg, names: &str) -> bool {
    names.split(' ').any(|name| name == name_of(option))
}

fn takes<T: 'static>(option: &Arg) -> bool {
    option.get_value_parser().type_id() == TypeId::of::<T>()
}

/// How a file or a sheet is read.
pub(crate) static READING: LazyLock<Form> = LazyLock::new(|| {
    let charts = options_of::<valvefit_jobs::ChartSettings>();
    let is_of_tables = |option: &&Arg| name_of(option) != "sheet" && charts.iter().all(|other| other != *option);
    Form::new(reading_flags().get_arguments().filter(is_of_tables), "coefficient opening-unit layout maker series")
});

/// How a chart is read.
pub(crate) static CHART: LazyLock<Form> = LazyLock::new(|| {
    let reading = reading_flags();
    let is_kept = |option: &&Arg| reading.get_arguments().any(|flag| name_of(flag) == name_of(option));
    Form::new(options_of_command("digitise").iter().filter(is_kept), "x-axis y-axis coefficient maker series")
});

pub(crate) static FITTING: LazyLock<Form> =
    LazyLock::new(|| Form::new(&options_of::<FitSettings>(), "model terms tolerance"));

/// A valve's warnings may call for a field of any of the three.
pub(crate) fn voice_of_valves() -> Voice {
    static LABELS: LazyLock<Pairs> = LazyLock::new(|| [&*READING.labels, &CHART.labels, &FITTING.labels].concat());
    Voice::listed_form(&LABELS)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Control {
    Text,
    /// One text, with commas between its values.
    List,
    Choice,
    Switch,
    /// The name of a file in the project.
    File,
}

#[derive(Serialize)]
struct Field {
    name: String,
    label: String,
    help: String,
    control: Control,
    choices: Vec<String>,
    takes_several: bool,
    is_required: bool,
    /// The title of the part that it is folded into; `None` if it is always shown.
    section: Option<String>,
    #[serde(skip)]
    aliases: Vec<String>,
}

impl Field {
    fn of(option: &Arg, is_always_shown: bool) -> Self {
        let is_the_default = |choice: &String| option.get_default_values().iter().any(|value| value == choice.as_str());
        let choices = option.get_possible_values().into_iter().map(|choice| choice.get_name().to_owned());
        let choices: Vec<String> = choices.filter(|choice| !is_the_default(choice)).collect();
        let control = match () {
            _ if matches!(option.get_action(), ArgAction::SetTrue) => Control::Switch,
            _ if takes::<Source>(option) => Control::File,
            _ if option.get_value_delimiter().is_some() => Control::List,
            _ if choices.is_empty() => Control::Text,
            _ => Control::Choice,
        };
        let help = option.get_help().map(ToString::to_string).unwrap_or_default();
        // Of a file, the help goes on to say how a command line takes it.
        let help = if option.is_positional() { help.split(':').next().unwrap_or_default() } else { &help };
        let section =
            option.get_help_heading().map_or("More options", |title| title.split(" [").next().unwrap_or(title));
        Self {
            name: name_of(option).to_owned(),
            label: labels::label(name_of(option)),
            help: labels::help_in_words(name_of(option), help),
            control,
            choices,
            takes_several: matches!(option.get_action(), ArgAction::Append) && control != Control::List,
            is_required: option.is_required_set(),
            section: (!is_always_shown).then(|| section.to_owned()),
            aliases: option.get_all_aliases().into_iter().flatten().map(str::to_owned).collect(),
        }
    }
}

#[derive(Serialize)]
#[serde(transparent)]
pub(crate) struct Form {
    fields: Vec<Field>,
    #[serde(skip)]
    labels: Pairs,
}

impl Form {
    /// `always_shown` names the first fields. No form has an option that names a path to write.
    pub fn new<'a>(options: impl IntoIterator<Item = &'a Arg>, always_shown: &str) -> Self {
        let mut options: Vec<&Arg> = options.into_iter().filter(|option| !takes::<PathBuf>(option)).collect();
        options.sort_by_key(|option| {
            always_shown.split(' ').position(|name| name == name_of(option)).unwrap_or(usize::MAX)
        });
        let fields: Vec<Field> =
            options.iter().map(|option| Field::of(option, is_among(option, always_shown))).collect();
        Self { labels: fields.iter().map(|field| pair(&field.name, &field.label)).collect(), fields }
    }

    fn field(&self, key: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == key || field.aliases.iter().any(|alias| alias == key))
    }

    pub fn takes_a_file(&self, key: &str) -> bool {
        self.field(key).is_some_and(|field| field.control == Control::File)
    }

    pub fn is_a_switch(&self, key: &str) -> bool {
        self.field(key).is_some_and(|field| field.control == Control::Switch)
    }

    pub fn voice(&'static self) -> Voice {
        Voice::listed_form(&self.labels)
    }

    /// What a page has sent, without its empty fields. It is an error to have any but this form's.
    pub fn accepted(&self, pairs: &[(String, String)]) -> Outcome<Pairs> {
        let checked = |(name, value): &(String, String)| match self.field(name) {
            Some(field) => Ok(pair(&field.name, value.trim())),
            None => Err(Refusal::new(format!("\"{name}\" cannot be set here"))),
        };
        pairs.iter().filter(|(_, value)| !value.trim().is_empty()).map(checked).collect()
    }

    /// What a project's table has for these fields.
    pub fn filled_from(&self, table: Option<&ProjectTable>) -> Pairs {
        let pairs = table.map(pairs_of).unwrap_or_default().into_iter();
        pairs.filter_map(|(key, value)| Some((self.field(&key)?.name.clone(), value))).collect()
    }

    /// The keys that a table has besides these fields, and then these pairs.
    pub fn written_over(&self, table: &ProjectTable, pairs: &[(String, String)]) -> Pairs {
        pairs_of(table).into_iter().filter(|(key, _)| self.field(key).is_none()).chain(pairs.iter().cloned()).collect()
    }

    /// As options, for a form with no files.
    pub fn options(&'static self, pairs: &[(String, String)]) -> Options {
        pairs.iter().fold(Options::new().with_voice(self.voice()), |options, (name, value)| options.text(name, value))
    }

    /// Refuses options that a command cannot read.
    pub fn check(&'static self, options: &Options, definition: clap::Command) -> Outcome {
        options.fault(definition).map_or(Ok(()), |fault| Err(self.refusal_of(&fault, &self.voice())))
    }

    fn refusal_of(&self, fault: &Diagnostic, voice: &Voice) -> Refusal {
        let mut refusal = Refusal::new(voice.line(fault));
        let named = fault.options_at_fault().into_iter().filter(|name| self.field(name).is_some());
        refusal.fields = named.map(str::to_owned).collect();
        refusal
    }

    /// The field with the figure that an error finds fault with. `case` is the start of the names of a case's fields.
    fn field_of_figure(&self, error: &Hydraulics, case: &str) -> Option<String> {
        let of_case = |name: &str| self.field(&format!("{case}{name}")).map(|field| field.name.clone());
        match error {
            Hydraulics::InCase { case, cause, .. } => {
                let start = if case.starts_with("min") { "min-" } else { "max-" };
                self.field_of_figure(cause, start).or_else(|| Some(self.field(&format!("{start}flow"))?.name.clone()))
            }
            Hydraulics::Frozen { .. } => of_case("temperature"),
            Hydraulics::OutOfRange { name, .. } => {
                let quantity = name.to_lowercase();
                let is_named = |field: &&Field| {
                    let (label, option) = (field.label.to_lowercase(), field.name.replace("max-", ""));
                    quantity.contains(&label) || quantity.split([' ', '\'']).any(|word| word == option)
                };
                of_case(
                    &self
                        .fields
                        .iter()
                        .filter(is_named)
                        .max_by_key(|field| (field.label.len() <= quantity.len(), field.label.len()))?
                        .name,
                )
            }
            _ => None,
        }
    }

    /// An error of a job, with the fields that it is about.
    pub fn refusal(&self, error: &Error, voice: &Voice) -> Refusal {
        let mut refusal = self.refusal_of(&error.diagnostic(), voice);
        if let Some(field) = if let Error::Hydraulics(error) = error { self.field_of_figure(error, "") } else { None } {
            refusal.fields = vec![field];
        }
        refusal
    }
}
