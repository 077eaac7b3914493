use rayon::prelude::*;
use valvefit_characterization::{Class, Curve, Valve};
use valvefit_hydraulics::flowtest::FlowTest;

use super::{ResultTable, Value};

pub(super) const COLUMNS: [&str; 23] = [
    "name",
    "source",
    "class",
    "marginal",
    "kvs",
    "coefficient_unit",
    "rangeability",
    "opening_min",
    "opening_max",
    "opening_unit",
    "points",
    "excluded",
    "model",
    "degree",
    "worst_point_percent",
    "rms_percent",
    "r_squared",
    "within_tolerance",
    "distance_linear",
    "distance_equal_percentage",
    "distance_quick_opening",
    "formula",
    "warnings",
];

/// It follows the attributes, so that no column that programs already read has to move.
const BETWEEN_POINTS: &str = "between_points_percent";

/// A row for each valve: the fixed columns, one for each attribute, and the error between points.
pub fn summary(valves: &[Valve]) -> ResultTable<'_> {
    Summary::of(&valves.iter().map(Valve::curve).collect::<Vec<_>>()).table(valves)
}

/// The columns of a summary, by which it can be written in pieces.
#[derive(Debug, Clone)]
pub struct Summary {
    /// Of the attributes.
    keys: Vec<String>,
}

impl Summary {
    pub(crate) fn of(curves: &[&Curve]) -> Self {
        fn gather<'a>(mut keys: Vec<&'a str>, more: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
            for key in more {
                if !keys.contains(&key) {
                    keys.push(key);
                }
            }
            keys
        }
        let own_keys = |keys, curve| gather(keys, Curve::attributes(curve).iter().map(|(key, _)| key));
        let keys = curves.par_iter().copied().fold(Vec::new, own_keys).reduce(Vec::new, gather);
        Self { keys: keys.into_iter().map(str::to_owned).collect() }
    }

    /// The rows of these valves.
    pub fn table<'a>(&self, valves: &'a [Valve]) -> ResultTable<'a> {
        let keys = self.keys.clone();
        let is_taken = |key: &str| COLUMNS.contains(&key) || key == BETWEEN_POINTS;
        let headers = keys.iter().map(|key| if is_taken(key) { format!("attribute_{key}") } else { key.clone() });
        let columns: Vec<String> =
            COLUMNS.into_iter().map(str::to_owned).chain(headers).chain([BETWEEN_POINTS.to_owned()]).collect();
        ResultTable::new(&columns, valves, move |&valve| row(valve, &keys))
    }
}

fn row<'a>(valve: &'a Valve, keys: &[String]) -> Vec<Value<'a>> {
    let (curve, model, kind, accuracy) = (valve.curve(), valve.model(), valve.characteristic(), valve.accuracy());
    let fixed: [Value; COLUMNS.len()] = [
        valve.name().into(),
        curve.source().into(),
        kind.class().name().into(),
        kind.is_marginal().into(),
        kind.kvs().into(),
        curve.coefficient_unit().name().into(),
        kind.rangeability().into(),
        model.range().0.into(),
        model.range().1.into(),
        curve.opening_unit().name().into(),
        curve.values().len().into(),
        valve.excluded_count().into(),
        model.kind().name().into(),
        model.degree().into(),
        (100.0 * accuracy.worst_point()).into(),
        (100.0 * accuracy.rms()).into(),
        accuracy.r_squared().into(),
        accuracy.within_tolerance().into(),
        kind.distance(Class::Linear).into(),
        kind.distance(Class::EqualPercentage).into(),
        kind.distance(Class::QuickOpening).into(),
        valve.formula().map_or(Value::Empty, Value::Formula),
        valve.warnings().into(),
    ];
    let mut row = Vec::with_capacity(COLUMNS.len() + keys.len() + 1);
    row.extend(fixed);
    row.resize(COLUMNS.len() + keys.len(), Value::Empty);
    for (key, text) in curve.attributes().iter() {
        if let Some(position) = keys.iter().position(|known| *known == key) {
            row[COLUMNS.len() + position] = text.into();
        }
    }
    row.push((100.0 * accuracy.between_points()).into());
    row
}

/// The results of flow tests as a long table of curves, which is read back weighted by its uncertainties.
pub fn measured_curves(tests: &[FlowTest]) -> ResultTable<'_> {
    // Valves of different files may share a name, and must not become one curve.
    let mut sources: foldhash::HashMap<&str, Option<&str>> = foldhash::HashMap::default();
    for test in tests {
        sources
            .entry(&test.valve)
            .and_modify(|only| *only = only.filter(|&source| source == test.source))
            .or_insert(Some(&test.source));
    }
    let columns = ["valve", "dn", "opening", "opening_unit", "kv", "kv_uncertainty"];
    ResultTable::new(&columns, tests, move |&test| {
        let name = if sources[test.valve.as_str()].is_some() {
            (&test.valve).into()
        } else {
            format!("{} ({})", test.valve, test.source).into()
        };
        vec![
            name,
            test.dn.into(),
            test.opening.into(),
            test.opening_unit.name().into(),
            test.kv.into(),
            test.kv_uncertainty.into(),
        ]
    })
}
