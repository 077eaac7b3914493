//! The list of valves, by maker and series, and what it can be narrowed by.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};
use valvefit_jobs::base::columns as column;
use valvefit_jobs::characterization::Valve;

use crate::fitted::{Concern, Fitted, Group, key_of};

/// The valves of one page of the list.
const PAGE: usize = 100;

/// What is empty narrows nothing.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Filter {
    search: String,
    maker: String,
    /// Its key.
    series: String,
    class: String,
    size: String,
    /// A concern, or the code of a warning; or `any`, for a valve that needs a look.
    warning: String,
    /// The key of the valve that is shown, whose page is wanted unless `from` is given.
    valve: String,
    from: Option<usize>,
}

fn size_of(valve: &Valve) -> Option<String> {
    valve.identity().size().map(|size| size.to_string())
}

impl Filter {
    fn takes_the_series(&self, group: &Group) -> bool {
        (self.maker.is_empty() || group.maker.as_ref() == Some(&self.maker))
            && (self.series.is_empty() || group.key == self.series)
    }

    fn takes(&self, valve: &Valve, words: &[String], concern: Option<Concern>) -> bool {
        let has_the_words = || {
            let text = format!("{} {}", valve.identity(), valve.curve().source()).to_lowercase();
            words.iter().all(|word| text.contains(word))
        };
        let has_the_warning = || match concern {
            Some(concern) => Concern::all_of(valve).contains(&concern),
            None if self.warning == "any" => valve.needs_a_look(),
            None => valve.warnings().iter().any(|warning| warning.code() == self.warning),
        };
        (self.class.is_empty() || valve.characteristic().class().name() == self.class)
            && (self.size.is_empty() || size_of(valve).as_ref() == Some(&self.size))
            && (self.warning.is_empty() || has_the_warning())
            && (words.is_empty() || has_the_words())
    }
}

/// How many of these valves each class, size, concern and warning has.
fn choices<'a>(valves: impl Iterator<Item = &'a Valve>) -> Value {
    let (mut classes, mut concerns, mut codes) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
    let mut sizes = BTreeMap::new();
    for valve in valves {
        *classes.entry(valve.characteristic().class().name()).or_insert(0) += 1;
        if let Some(size) = valve.identity().size() {
            // The bits of positive numbers are in the order of the numbers.
            sizes.entry(size.dn().to_bits()).or_insert_with(|| (size.to_string(), 0)).1 += 1;
        }
        Concern::all_of(valve).into_iter().for_each(|concern| *concerns.entry(concern).or_insert(0) += 1);
        let mut its_codes: Vec<&str> = valve.warnings().iter().map(|warning| warning.code()).collect();
        its_codes.sort_unstable();
        its_codes.dedup();
        its_codes.into_iter().for_each(|code| *codes.entry(code).or_insert(0) += 1);
    }
    json!({
        "class": Vec::from_iter(classes),
        "size": Vec::from_iter(sizes.into_values()),
        "concern": Vec::from_iter(concerns),
        "code": Vec::from_iter(codes),
    })
}

/// Such as `Kv 117.69`: what its table has at its open end.
pub(super) fn fully_open(valve: &Valve) -> String {
    let symbol = valve.curve().coefficient_unit().symbol().map(|symbol| format!("{symbol} ")).unwrap_or_default();
    let largest = valve.points().filter(|point| !point.excluded).map(|point| point.value).fold(0.0, f64::max);
    format!("{symbol}{}", column::TABLE_VALUE.figure(largest))
}

pub(crate) fn valves(fitted: &Fitted, filter: &Filter) -> Value {
    let words: Vec<String> = filter.search.split_whitespace().map(str::to_lowercase).collect();
    let concern = serde_json::from_value(json!(filter.warning)).ok();
    let groups = fitted.groups.iter().filter(|group| filter.takes_the_series(group));
    let of_the_series = groups.flat_map(|group| group.valves.iter().map(move |&position| (group, position)));
    let found: Vec<(&Group, usize)> = of_the_series
        .clone()
        .filter(|&(_, position)| filter.takes(&fitted.valves()[position], &words, concern))
        .collect();
    let shown =
        fitted.position(&filter.valve).ok().and_then(|shown| found.iter().position(|&(_, position)| position == shown));
    let from = filter.from.filter(|&from| from < found.len()).or(shown.map(|place| place - place % PAGE)).unwrap_or(0);
    let row = |&(group, position): &(&Group, usize)| {
        let valve = &fitted.valves()[position];
        let source = Some(valve.curve().source()).filter(|source| !group.title.ends_with(source));
        let size = size_of(valve).filter(|size| !valve.name().replace(' ', "").contains(size));
        json!({
            "key": key_of(valve.curve()),
            "name": valve.name(),
            "series": group,
            "about": [size, Some(fully_open(valve)), Some(valve.characteristic().class().to_string()), source.map(str::to_owned)],
            "concerns": Concern::all_of(valve),
        })
    };
    json!({
        "count": found.len(),
        "from": from,
        "page": PAGE,
        "rows": found.iter().skip(from).take(PAGE).map(row).collect::<Vec<_>>(),
        "choices": choices(of_the_series.map(|(_, position)| &fitted.valves()[position])),
    })
}
