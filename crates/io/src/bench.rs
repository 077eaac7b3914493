//! The log sheets of flow tests.

use valvefit_characterization::{Attributes, OpeningUnit, Warning};
use valvefit_hydraulics::flowtest::{Reading, Run, Sweep};
use valvefit_hydraulics::{Flow, Liquid, Pressure, PressureDrop, Temperature, Unit};

use crate::finder::find_tables;
use crate::format::open_sheets;
use crate::label::{Label, Role, opening_unit_word};
use crate::number::not_a_number;
use crate::quantities::{DROP_WORDS, FLOW_WORDS, Measured, TEMPERATURE_WORDS, columns, each_row, is_tap, optional};
use crate::sheet::Row;
use crate::table::{Table, fallback_name, no_table};
use crate::{Error, Failure, Input, ReadOptions};

const FLUCTUATION: &str = "fluctuation schwankung 波动";
const PIPE: &str = "pipe piping tube rohr 管道 管路";
const DECLARED: &str = "declared 声明 标称";
const UPSTREAM: &str = "upstream inlet vordruck 上游 阀前 进口";

/// What a log sheet holds.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct BenchSheet {
    /// One for each valve and opening, in order of first appearance.
    pub runs: Vec<Run>,
    /// The tables and rows that could not be read.
    pub failures: Vec<Failure>,
    /// What was assumed or passed over.
    pub notes: Vec<String>,
}

/// Reads every table of an input as bench readings. A bad row fails alone.
pub fn read_bench(input: &Input, options: &ReadOptions) -> BenchSheet {
    let mut result = BenchSheet::default();
    let mut read = || {
        for sheet in open_sheets(input, options, &mut result.notes)? {
            let tables = find_tables(&sheet)?;
            for table in &tables {
                match Columns::new(table, options) {
                    Ok(columns) => columns.read(&fallback_name(table, tables.len(), input), &mut result),
                    Err(error) => result.failures.push(error.in_file(&sheet.source).into()),
                }
            }
        }
        if result.runs.is_empty() && result.failures.is_empty() {
            Err(no_table().in_file(input.name()))
        } else {
            Ok(())
        }
    };
    if let Err(error) = read() {
        result.failures.push(error.into());
    }
    result
}

struct Columns<'a> {
    table: &'a Table<'a>,
    flow: Measured,
    drop: Option<Measured>,
    /// Whether `drop` is the valve's own, with the pipe's taken off already.
    net: bool,
    /// Whether its header only says that it is the valve's, which leaves that open.
    of_valve: bool,
    pipe: Option<Measured>,
    declared: Option<Measured>,
    upstream: Option<Measured>,
    downstream: Option<Measured>,
    temperature: Option<Measured>,
    /// Of the pressure drop, the flow and the upstream pressure.
    fluctuations: [Option<usize>; 3],
    name: Option<usize>,
    size: Option<usize>,
    opening: Option<usize>,
    opening_unit: Option<OpeningUnit>,
    direction: Option<usize>,
    point: Option<usize>,
}

impl<'a> Columns<'a> {
    fn new(table: &'a Table<'a>, options: &ReadOptions) -> Result<Self, Error> {
        let missing =
            |what| Error::unclear(format!("no header names {what}; the columns are {}", table.list_columns()));
        let measured = |label: &Label| !label.has(FLUCTUATION) && !label.has("kv cv coefficient direction 系数 方向");
        let is_drop = |label: &Label| measured(label) && label.has(DROP_WORDS);
        let drop_of = |words| Measured::find::<PressureDrop>(table, |label| is_drop(label) && label.has(words));
        let plain = |label: &Label| {
            is_drop(label) && !label.has(DECLARED) && (!label.has(PIPE) || label.has("bench total 总 和"))
        };
        let net = |label: &Label| label.has("net 净") || (label.has("valve 阀门") && !label.has(PIPE));
        let bench = Measured::find::<PressureDrop>(table, |label| plain(label) && !net(label));
        let tap = |number, words| {
            Measured::find::<Pressure>(table, |label| {
                measured(label) && is_tap(label, number, words) && !is_drop(label) && !label.has(TEMPERATURE_WORDS)
            })
        };
        let role = |role| {
            (0..table.columns.len()).find(|&index| {
                table.columns[index].is(role) && table.columns[index].label().is_some_and(|label| !is_drop(label))
            })
        };
        let given = |name: &Option<String>| name.as_deref().map(|name| table.column(name)).transpose();
        let fluctuation =
            |words: &'static str| columns(table, move |label| label.has(FLUCTUATION) && label.has(words)).next();
        let opening = given(&options.opening_column)?.or(role(Role::Opening));
        let is_net = bench.is_none() && columns(table, |label| plain(label) && label.has("net 净")).next().is_some();
        let own = Self {
            table,
            flow: Measured::find::<Flow>(table, |label| measured(label) && label.has(FLOW_WORDS))
                .ok_or_else(|| missing("the flow"))?,
            net: is_net,
            of_valve: bench.is_none() && !is_net && columns(table, plain).next().is_some(),
            pipe: Measured::find::<PressureDrop>(table, |label| is_drop(label) && label.has(PIPE) && !plain(label)),
            drop: bench.or_else(|| Measured::find::<PressureDrop>(table, plain)),
            declared: drop_of(DECLARED),
            upstream: tap("1", UPSTREAM),
            downstream: tap("2", "downstream outlet nachdruck 下游 阀后 出口"),
            temperature: Measured::find::<Temperature>(table, |label| {
                label.has(TEMPERATURE_WORDS) || (label.is("t") && !label.has("s min"))
            }),
            fluctuations: [fluctuation(DROP_WORDS), fluctuation(FLOW_WORDS), fluctuation("upstream inlet p 上游 阀前")],
            name: given(&options.name_column)?.or(role(Role::Name)),
            size: role(Role::Size),
            opening,
            opening_unit: options.opening_unit.or_else(|| table.columns[opening?].find(Label::opening_unit)),
            direction: columns(table, |label| label.has("direction sweep richtung 方向")).next(),
            point: columns(table, |label| label.is("point step messpunkt 测点 工况")).next(),
        };
        match (&own.drop, &own.upstream, &own.downstream) {
            (Some(_), ..) | (_, Some(_), Some(_)) => Ok(own),
            // A run without the valve has only the pipe's drop.
            _ if own.pipe.is_some() => Ok(Self { drop: own.pipe, pipe: None, ..own }),
            _ => Err(missing("the pressure drop, or the upstream and downstream pressures")),
        }
    }

    /// A pressure in kPa gauge. A bench's gauges read gauge pressure unless the unit says absolute.
    fn gauge(&self, column: &Option<Measured>, row: &Row) -> Result<Option<f64>, Error> {
        let Some(column) = column else { return Ok(None) };
        let Some(text) = column.text(self.table, row)? else { return Ok(None) };
        let marked =
            text.split_once(' ').and_then(|(_, unit)| Unit::of_pressure(unit)).is_some_and(|unit| unit.1.is_some());
        let pressure: Pressure = column.require(self.table, row)?;
        Ok(Some(pressure.absolute_pascals() / 1e3 - if marked { 101.325 } else { 0.0 }))
    }

    fn reading(&self, row: &Row) -> Result<Reading, Error> {
        let table = self.table;
        table.check_width(row)?;
        let kpa =
            |column| Ok::<_, Error>(optional::<PressureDrop>(column, table, row)?.map(|drop| drop.pascals() / 1e3));
        let (upstream, downstream) = (self.gauge(&self.upstream, row)?, self.gauge(&self.downstream, row)?);
        let drop = kpa(&self.drop)?.or(upstream.zip(downstream).map(|(upstream, downstream)| upstream - downstream));
        let drop = drop.ok_or_else(|| {
            Error::data("the row has no pressure drop").in_file(&table.sheet.source).at_row(row.number)
        })?;
        let temperature: Option<Temperature> = optional(&self.temperature, table, row)?;
        let at_flow = |cause| table.at(Error::data(cause), row.number, self.flow.column);
        let water = temperature.and_then(|temperature| Liquid::water(temperature).ok()).unwrap_or_default();
        let mut reading =
            Reading::new(self.flow.require::<Flow>(table, row)?.liquid_m3h(water.density()).map_err(at_flow)?, drop);
        reading.row = row.number;
        reading.pipe_dp_kpa = if self.net { Some(0.0) } else { kpa(&self.pipe)? };
        reading.declared_dp_kpa = kpa(&self.declared)?;
        reading.upstream_kpa = upstream.or(downstream.map(|downstream| downstream + drop));
        reading.temperature_c = temperature.map(Temperature::celsius);
        reading.point = self.point.map(|column| row.text(column).to_owned()).filter(|label| !label.is_empty());
        reading.direction = self.direction.and_then(|column| sweep(row.text(column)));
        let [dp, flow, pressure] = self.fluctuations.map(|column| {
            column.map_or(Ok(None), |column| Ok::<_, Error>(table.quantity(row, column)?.map(|share| share.0.abs())))
        });
        (reading.dp_fluctuation, reading.flow_fluctuation, reading.pressure_fluctuation) = (dp?, flow?, pressure?);
        Ok(reading)
    }

    fn opening(&self, row: &Row) -> Result<Option<(f64, Option<OpeningUnit>)>, Error> {
        let Some(column) = self.opening else { return Ok(None) };
        match self
            .table
            .quantity(row, column)?
            .map(|(value, unit)| (value, opening_unit_word(&unit.to_lowercase()), unit))
        {
            Some((_, None, unit)) if !unit.is_empty() => {
                Err(self.table.at(not_a_number(row.text(column)), row.number, column))
            }
            opening => Ok(opening.map(|(value, unit, _)| (value, unit))),
        }
    }

    fn read(&self, fallback_name: &str, result: &mut BenchSheet) {
        let table = self.table;
        let measured = [&self.drop, &self.pipe, &self.declared, &self.upstream, &self.downstream, &self.temperature];
        let numeric: Vec<usize> =
            std::iter::once(&self.flow).chain(measured.into_iter().flatten()).map(|measured| measured.column).collect();
        let others =
            [self.name, self.opening, self.direction, self.point].into_iter().chain(self.fluctuations).flatten();
        let taken: Vec<usize> = numeric.iter().copied().chain(others).collect();
        let described: Vec<usize> = (0..table.columns.len())
            .filter(|index| {
                !taken.contains(index)
                    && !table.columns[*index].labels.is_empty()
                    && !table.columns[*index].is(Role::Quantity)
            })
            .collect();
        // A flow direction such as `reverse` is no sweep, and makes a test of its own.
        let side = |row: &Row| {
            self.direction
                .map(|column| row.text(column))
                .filter(|text| sweep(text).is_none())
                .unwrap_or_default()
                .to_owned()
        };

        let (mut runs, mut places) = (Vec::<(Run, Vec<String>)>::new(), foldhash::HashMap::default());
        let (mut name, mut size, mut opening) = (fallback_name.to_owned(), String::new(), None);
        let outcomes = each_row(table, &numeric, &mut result.notes, |row| {
            for (kept, column) in [(&mut name, self.name), (&mut size, self.size)] {
                if let Some(text) = column.map(|column| row.text(column)).filter(|text| !text.is_empty()) {
                    *kept = text.to_owned();
                }
            }
            opening = self.opening(row)?.or(opening);
            let reading = self.reading(row)?;
            let valve = format!("{name} {}", side(row)).trim_end().to_owned();
            let place = *places
                .entry((valve.clone(), size.clone(), opening.map(|opening| opening.0.to_bits())))
                .or_insert(runs.len());
            if place == runs.len() {
                let mut run = Run::new(valve, Vec::new());
                run.source = table.sheet.source.to_string();
                run.dn = self.size.and_then(|column| Label::new(&size).bore(table.columns[column].label()));
                run.opening = opening.map(|opening| opening.0);
                run.opening_unit =
                    opening.and_then(|opening| opening.1).or(self.opening_unit).unwrap_or(OpeningUnit::Unknown);
                runs.push((run, described.iter().map(|&column| row.text(column).to_owned()).collect()));
            }
            let (run, texts) = &mut runs[place];
            run.readings.push(reading);
            texts
                .iter_mut()
                .zip(&described)
                .filter(|(text, column)| !row.text(**column).is_empty() && **text != row.text(**column))
                .for_each(|(text, _)| text.clear());
            Ok::<_, Error>(())
        });
        result.failures.extend(outcomes.into_iter().filter_map(Result::err).map(Failure::from));

        let keys: std::sync::Arc<[String]> =
            described.iter().map(|&column| table.columns[column].title().to_owned()).collect();
        let in_percent = runs.iter().filter_map(|(run, _)| run.opening).fold(0.0, f64::max) == 100.0;
        for (mut run, texts) in runs {
            run.attributes = Attributes::new(keys.clone(), texts);
            if self.of_valve && self.pipe.is_some() {
                let message = "the pipe's drop is taken off the column headed as the valve's; if that is done already, head it \"net dp\"";
                run.warnings.push(Warning::new("assumed-bench-dp", message));
            }
            if in_percent && run.opening_unit == OpeningUnit::Unknown {
                run.opening_unit = OpeningUnit::Percent;
            }
            result.runs.push(run);
        }
    }
}

fn sweep(text: &str) -> Option<Sweep> {
    let label = Label::new(text);
    let rising = label.has("up rising increasing ascending auf steigend 升 增") || matches!(text, "+" | "↑");
    let falling = label.has("down falling decreasing descending ab fallend 降 减") || matches!(text, "-" | "↓");
    rising.then_some(Sweep::Rising).or(falling.then_some(Sweep::Falling))
}
