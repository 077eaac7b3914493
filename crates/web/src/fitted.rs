//! The valves of a project, and what they are found by.

use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use serde::Serialize;
use valvefit_jobs::base::{Code, Diagnostic, Identity, Value};
use valvefit_jobs::characterization::{Curve, Valve};
use valvefit_jobs::io::{Catalogue, Input, Project};
use valvefit_jobs::{FitRequest, Journal, Request};

use crate::blocks::{Block, Tone};
use crate::forms::voice_of_valves;
use crate::refusal::{Outcome, Refusal};
use crate::views::Inspected;
use crate::workspace::fingerprint;

/// What a valve's badge says, the gravest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Concern {
    WrongFigure,
    NoUnit,
    Warning,
    Assumed,
    MarginalClass,
    Note,
    Corrected,
}

impl Concern {
    pub fn of(warning: &Diagnostic) -> Self {
        match (warning.known_code(), Tone::of(warning)) {
            (Some(Code::ExcludedPoint | Code::SuspectPoint | Code::OddFigure), _) => Self::WrongFigure,
            (Some(Code::UnknownCoefficient | Code::UnknownOpeningUnit | Code::UnknownSizeUnit), _) => Self::NoUnit,
            (Some(Code::Corrected), _) => Self::Corrected,
            (_, Tone::Error | Tone::Warning) => Self::Warning,
            (_, Tone::Assumed) => Self::Assumed,
            (_, Tone::Note) => Self::Note,
        }
    }

    pub fn all_of(valve: &Valve) -> Vec<Self> {
        let marginal = valve.characteristic().is_marginal().then_some(Self::MarginalClass);
        let mut concerns: Vec<Self> = valve.warnings().iter().map(Self::of).chain(marginal).collect();
        concerns.sort();
        concerns.dedup();
        concerns
    }
}

/// A figure of a diagnostic, by the name of its field.
pub(crate) fn figure_in(diagnostic: &Diagnostic, field: &str) -> Option<f64> {
    diagnostic.values().find(|&(name, _)| name == field).and_then(|(_, value)| match *value {
        Value::Number(number) | Value::Opening { opening: number, .. } => Some(number),
        _ => None,
    })
}

/// A valve's warning of one kind about its point at an opening.
pub(crate) fn warning_at(valve: &Valve, opening: f64, concern: Concern) -> Option<&Diagnostic> {
    let is_there = |warning| ["opening", "next_opening"].iter().any(|field| figure_in(warning, field) == Some(opening));
    valve.warnings().iter().find(|warning| Concern::of(warning) == concern && is_there(warning))
}

/// A valve's maker, series and size as far as its name lacks them, and its file.
pub(crate) fn origin(identity: &Identity, source: &str) -> String {
    let has_its_size = Identity::new(identity.name()).with_size(identity.size()).to_string() == identity.name();
    let size = identity.size().filter(|_| !has_its_size).map(|size| size.to_string());
    let whose = [identity.maker(), identity.series(), size.as_deref()].into_iter().flatten().collect::<Vec<_>>();
    if whose.is_empty() { source.to_owned() } else { format!("{} · {source}", whose.join(" ")) }
}

/// It stays the same while other valves come and go, and while this one is corrected or renamed.
pub(crate) fn key_of(curve: &Curve) -> String {
    format!("{:x}", fingerprint((curve.source(), curve.name_as_read())))
}

/// The valves of one series; or of one table, if they name no series.
#[derive(Serialize)]
pub(crate) struct Group {
    pub key: String,
    pub title: String,
    pub maker: Option<String>,
    /// Their positions in the catalogue, from the smallest size.
    #[serde(skip)]
    pub valves: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Fitted {
    pub catalogue: Arc<Catalogue>,
    /// Each reading of each file, with the options that the project gives it.
    pub inputs: Vec<Input>,
    /// What reading and fitting had to say.
    pub messages: Vec<Block>,
    /// Why there are no valves at all, if the project has a key that cannot be used.
    pub fault: Option<String>,
    /// By maker, then by title.
    pub groups: Vec<Group>,
    positions: HashMap<String, usize>,
    /// The file that was looked at last.
    pub inspected: Mutex<Option<Arc<Inspected>>>,
}

fn groups_of(valves: &[Valve]) -> Vec<Group> {
    let (mut groups, mut places) = (Vec::<Group>::new(), HashMap::default());
    for (position, valve) in valves.iter().enumerate() {
        let (maker, series) = (valve.identity().maker(), valve.identity().series().ok_or(valve.curve().source()));
        let place = *places.entry((maker, series)).or_insert(groups.len());
        if place == groups.len() {
            let (Ok(name) | Err(name)) = series;
            groups.push(Group {
                key: format!("{:x}", fingerprint((maker, series))),
                title: maker.map_or(name.to_owned(), |maker| format!("{maker} · {name}")),
                maker: maker.map(str::to_owned),
                valves: Vec::new(),
            });
        }
        groups[place].valves.push(position);
    }
    let dn = |&position: &usize| valves[position].identity().dn().unwrap_or(f64::INFINITY);
    groups.iter_mut().for_each(|group| group.valves.sort_by(|a, b| dn(a).total_cmp(&dn(b))));
    groups.sort_by_cached_key(|group| (group.maker.is_none(), group.title.to_lowercase()));
    groups
}

impl Fitted {
    pub fn of(project: &Arc<Project>, journal: Journal) -> Self {
        if project.entries().is_empty() {
            return Self::default();
        }
        let (mut request, mut journal) = (FitRequest::default(), journal.with_voice(voice_of_valves()));
        request.valves.inputs.push(project.clone().into());
        let result = match request.run(&mut journal) {
            Ok(result) => result,
            Err(error) => return Self { fault: Some(Refusal::from(error).text), ..Self::default() },
        };
        let valves = result.catalogue.valves();
        Self {
            messages: Block::of_journal(&journal),
            groups: groups_of(valves),
            positions: valves.iter().enumerate().map(|(position, valve)| (key_of(valve.curve()), position)).collect(),
            inputs: result.inputs,
            catalogue: result.catalogue,
            ..Self::default()
        }
    }

    pub fn valves(&self) -> &[Valve] {
        self.catalogue.valves()
    }

    pub fn position(&self, key: &str) -> Outcome<usize> {
        self.positions.get(key).copied().ok_or_else(|| Refusal::gone("valve"))
    }

    pub fn valve(&self, key: &str) -> Outcome<&Valve> {
        Ok(&self.valves()[self.position(key)?])
    }

    pub fn group(&self, key: &str) -> Outcome<&Group> {
        self.groups.iter().find(|group| group.key == key).ok_or_else(|| Refusal::gone("series"))
    }
}
