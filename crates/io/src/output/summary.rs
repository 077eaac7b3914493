use rayon::prelude::*;
use valvefit_base::{Column, Identity, columns as column};
use valvefit_characterization::{Class, CoefficientUnit, Curve, Valve};
use valvefit_hydraulics::flowtest::FlowTest;

use super::parquet::Kind;
use super::{ResultTable, Value};

/// The columns that every summary starts with.
const FIXED: usize = 23;
const COLUMNS: [(Column, Kind); FIXED] = [
    (column::NAME, Kind::Text),
    (column::SOURCE, Kind::Text),
    (column::CLASS, Kind::Text),
    (column::MARGINAL, Kind::Flag),
    (column::KVS, Kind::Number),
    (column::COEFFICIENT_UNIT, Kind::Text),
    (column::RANGEABILITY, Kind::Number),
    (column::OPENING_MIN, Kind::Number),
    (column::OPENING_MAX, Kind::Number),
    (column::OPENING_UNIT, Kind::Text),
    (column::POINTS, Kind::Count),
    (column::EXCLUDED, Kind::Count),
    (column::MODEL, Kind::Text),
    (column::DEGREE, Kind::Count),
    (column::WORST_POINT_PERCENT, Kind::Number),
    (column::RMS_PERCENT, Kind::Number),
    (column::R_SQUARED, Kind::Number),
    (column::WITHIN_TOLERANCE, Kind::Flag),
    (column::DISTANCE_LINEAR, Kind::Number),
    (column::DISTANCE_EQUAL_PERCENTAGE, Kind::Number),
    (column::DISTANCE_QUICK_OPENING, Kind::Number),
    (column::FORMULA, Kind::Text),
    (column::WARNINGS, Kind::Text),
];

/// Those that follow the valve's identity.
const LATER_COLUMNS: [(Column, Kind); 6] = [
    (column::TERMS, Kind::Count),
    (column::KVS_ERROR_PERCENT, Kind::Number),
    (column::KVS_KV, Kind::Number),
    (column::KVS_CV, Kind::Number),
    (column::CELLS, Kind::Text),
    (column::OTHER_SOURCES, Kind::Text),
];

/// The columns that say whose a valve is. They follow those of earlier releases, so that no column that programs
/// read has to move. In a summary, a table's own column under one of these keys stays where it is, and stands for it.
pub const IDENTITY: [Column; 3] = [column::MAKER, column::SERIES, column::DN];

/// The keys by which a summary is known when it turns up among the inputs.
pub(crate) fn first_keys() -> Vec<String> {
    COLUMNS.iter().take(5).map(|(column, _)| column.key().to_owned()).collect()
}

/// The cells under [`IDENTITY`].
pub fn identity_values(identity: &Identity) -> [Value<'_>; 3] {
    [identity.maker().into(), identity.series().into(), identity.dn().into()]
}

/// A row for each valve: the fixed columns, one for each attribute, the valve's identity, and the error between points.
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
                if !keys.iter().any(|known| is_same_key(known, key)) {
                    keys.push(key);
                }
            }
            keys
        }
        let with_keys_of = |keys, curve| gather(keys, Curve::attributes(curve).iter().map(|(key, _)| key));
        let keys = curves.par_iter().copied().fold(Vec::new, with_keys_of).reduce(Vec::new, gather);
        Self { keys: keys.into_iter().map(str::to_owned).collect() }
    }

    /// The rows of these valves.
    pub fn table<'a>(&self, valves: &'a [Valve]) -> ResultTable<'a> {
        let keys = self.keys.clone();
        let is_taken = |key: &str| {
            key == column::BETWEEN_POINTS_PERCENT.key() || COLUMNS.iter().any(|(column, _)| column.key() == key)
        };
        let header =
            |key: &String| Column::headed(if is_taken(key) { format!("attribute_{key}") } else { key.clone() });
        let in_attributes = IDENTITY.map(|column| keys.iter().position(|key| is_same_key(key, column.key())));
        let of_identity = IDENTITY.into_iter().zip([Kind::Text, Kind::Text, Kind::Number]);
        let added = of_identity.zip(in_attributes).filter_map(|(column, place)| place.is_none().then_some(column));
        // A table's own column keeps the key that it had before the summary came to have one of that name.
        let beside_attributes = |(column, kind): (Column, Kind)| match keys.iter().any(|key| key == column.key()) {
            true => (Column::headed(format!("model_{}", column.key())), kind),
            false => (column, kind),
        };
        let (columns, kinds): (Vec<Column>, Vec<Kind>) = COLUMNS
            .into_iter()
            .chain(keys.iter().map(|key| (header(key), Kind::Text)))
            .chain(added)
            .chain(LATER_COLUMNS.map(beside_attributes))
            .chain([(column::BETWEEN_POINTS_PERCENT, Kind::Number)])
            .unzip();
        let mut table = ResultTable::of(columns, valves, move |&valve| row(valve, &keys, in_attributes));
        table.kinds = kinds;
        table
    }

    /// Whether it has a column for every attribute of a curve.
    pub(crate) fn has_room_for(&self, curve: &Curve) -> bool {
        curve.attributes().iter().all(|(key, _)| self.keys.iter().any(|known| is_same_key(known, key)))
    }
}

/// Keys that differ only in case are one column.
fn is_same_key(one: &str, other: &str) -> bool {
    one == other || one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}

/// `in_attributes` has the place among the keys of each column of the identity that is there.
fn row<'a>(valve: &'a Valve, keys: &[String], in_attributes: [Option<usize>; 3]) -> Vec<Value<'a>> {
    let (curve, model, kind, accuracy) = (valve.curve(), valve.model(), valve.characteristic(), valve.accuracy());
    let fixed: [Value; FIXED] = [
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
    let mut row = Vec::with_capacity(FIXED + keys.len() + in_attributes.len() + 7);
    row.extend(fixed);
    row.resize(FIXED + keys.len(), Value::Empty);
    for (key, text) in curve.attributes().iter() {
        if let Some(position) = keys.iter().position(|known| is_same_key(known, key)) {
            // One table may itself have two columns that differ only in case.
            let cell = &mut row[FIXED + position];
            *cell = if *cell == Value::Empty { text.into() } else { format!("{cell}; {text}").into() };
        }
    }
    for (value, place) in identity_values(valve.identity()).into_iter().zip(in_attributes) {
        match place.map(|place| &mut row[FIXED + place]) {
            None => row.push(value),
            // A size is always given as its DN, however the table wrote it.
            Some(cell) if matches!(value, Value::Number(_)) || (*cell == Value::Empty && value != Value::Empty) => {
                *cell = value.to_string().into();
            }
            Some(_) => {}
        }
    }
    row.extend([model.coefficient_count().into(), accuracy.kvs_error().map(|error| 100.0 * error).into()]);
    let kvs = curve.coefficient_unit().in_kv().map(|unit| unit * kind.kvs());
    let cvs = match curve.coefficient_unit() {
        CoefficientUnit::Cv => Some(kind.kvs()),
        _ => kvs.zip(CoefficientUnit::Cv.in_kv()).map(|(kvs, unit)| kvs / unit),
    };
    let cells = curve.cells().map_or(Value::Empty, |cells| cells.text().into());
    let others = curve.sources().skip(1).map(str::to_owned).reduce(|all, next| all + "; " + &next);
    row.extend([kvs.into(), cvs.into(), cells, others.map_or(Value::Empty, Value::from)]);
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
    let mut columns =
        vec![column::VALVE, column::DN, column::OPENING, column::OPENING_UNIT, column::KV, column::KV_UNCERTAINTY];
    let has_series = tests.iter().any(|test| test.maker.is_some() || test.series.is_some());
    columns.extend([column::MAKER, column::SERIES].into_iter().filter(|_| has_series));
    ResultTable::of(columns, tests, move |&test| {
        let name = if sources[test.valve.as_str()].is_some() {
            (&test.valve).into()
        } else {
            format!("{} ({})", test.valve, test.source).into()
        };
        let mut row = vec![
            name,
            test.dn.into(),
            test.opening.into(),
            test.opening_unit.name().into(),
            test.kv.into(),
            test.kv_uncertainty.into(),
        ];
        row.extend([&test.maker, &test.series].into_iter().filter(|_| has_series).map(|text| text.as_ref().into()));
        row
    })
}
