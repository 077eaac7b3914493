//! From the chosen channels to a log: each signal in its unit, and on the clock of the flow.

use std::sync::Arc;

use valvefit_base::{Diagnostic, Value, say};
use valvefit_characterization::OpeningUnit;
use valvefit_hydraulics::trend::Log;
use valvefit_hydraulics::{Flow, Pressure, PressureDrop, Temperature, Unit};

use super::channel::Channel;
use super::choice::{Stated, choose, doubt, listed};
use super::clock::{Basis, Clock};
use super::join::{Readings, spread};
use crate::Error;
use crate::notes::Notes;
use crate::table::Ledger;
use crate::vocabulary::Signal;

/// An opening that changes by more than this many percent between two readings has stepped, and not crept.
const STEP: f64 = 1.0;
/// An opening is on another scale if more than a hundredth of its readings lie this many percent outside the travel.
const OVERRUN: f64 = 10.0;
const STRAY_SHARE: f64 = 0.01;

type Chosen<'a, 'p> = Vec<&'a Channel<'p>>;

struct Reader<'a> {
    stated: &'a Stated<'a>,
    ledgers: &'a mut [Ledger],
    notes: &'a mut Notes,
    log: Log,
    /// Which channel each signal came from, and what its clock has to say.
    sources: Vec<String>,
    clock_notes: Vec<Diagnostic>,
    /// Of the signals whose times cannot be read. They belong together only if they share its rows.
    first_page: Option<usize>,
}

fn rescale(values: &mut [f64], (zero, one): (f64, f64)) {
    values.iter_mut().for_each(|own| *own = zero + (one - zero) * *own);
}

/// What 0 and 1 of a unit are.
fn scale<T: std::str::FromStr>(unit: &str, size: fn(T) -> f64) -> Option<(f64, f64)> {
    let [zero, one] = [0, 1].map(|number| format!("{number} {unit}").parse().ok().map(size));
    zero.zip(one)
}

impl Reader<'_> {
    fn warn(&mut self, warning: Diagnostic) {
        self.log.warnings.push(warning);
    }

    fn series(&mut self, chosen: &Chosen, signal: Signal, factor: Option<f64>) -> Result<Readings, Error> {
        let mut whole: Option<Readings> = None;
        for channel in chosen {
            let own = channel.read(signal, self.stated.of_logs, &mut self.ledgers[channel.page.number], self.notes)?;
            whole = Some(match whole {
                Some(whole) => whole.continued(own)?,
                None => own,
            });
        }
        let mut whole = whole.ok_or_else(|| Error::unclear(doubt(signal, &[])))?;
        let page = chosen[0].page.number;
        if whole.clock.basis == Basis::Unread && *self.first_page.get_or_insert(page) != page {
            return Err(chosen[0].fault(say::rows_cannot_be_joined()));
        }
        rescale(&mut whole.values, (0.0, factor.unwrap_or(1.0)));
        self.sources.push(format!("{} {}", signal.name(), chosen[0].describe()));
        let new_notes: Vec<Diagnostic> =
            whole.clock.notes.iter().filter(|note| !self.clock_notes.contains(note)).cloned().collect();
        self.clock_notes.extend(new_notes);
        Ok(whole)
    }

    /// The ends of the travel, in the readings' own unit.
    fn travel(&mut self, channel: &Channel, readings: &[f64]) -> Result<(f64, f64), Error> {
        let options = self.stated.options;
        let unit = options.opening_unit.or(channel.label.opening_unit()).filter(|&unit| unit != OpeningUnit::Unknown);
        let start = if unit == Some(OpeningUnit::Milliamperes) { 4.0 } else { 0.0 };
        let end = match (options.full_travel, unit) {
            (Some(full), _) => full.parts().0,
            (_, Some(OpeningUnit::Percent)) => 100.0,
            (_, Some(OpeningUnit::Fraction)) => 1.0,
            (_, Some(OpeningUnit::Milliamperes)) => 20.0,
            (_, Some(unit @ (OpeningUnit::Degrees | OpeningUnit::Volts))) => {
                let end = if unit == OpeningUnit::Degrees { 90.0 } else { 10.0 };
                self.warn(say::travel_assumed(unit.at(end)));
                end
            }
            (_, Some(_)) => {
                return Err(channel.fault(say::log_needs_full_travel()));
            }
            (_, None) => {
                let is_fraction = readings.iter().all(|&own| own.is_nan() || own <= 1.0 + OVERRUN / 100.0);
                let (end, words) = if is_fraction { (1.0, "fractions") } else { (100.0, "percent") };
                self.warn(say::opening_unit_assumed(Value::term(words)));
                end
            }
        };
        Ok(if channel.label.is_of_closing() { (end, start) } else { (start, end) })
    }

    fn opening(&mut self, chosen: &Chosen, clock: &Arc<Clock>) -> Result<Vec<f64>, Error> {
        let mut series = self.series(chosen, Signal::Opening, self.stated.of_logs.opening_scale)?;
        let (start, end) = self.travel(chosen[0], &series.values)?;
        let read = || series.values.iter().copied().filter(|own| own.is_finite());
        let percent = |own: f64| 100.0 * (own - start) / (end - start);
        let outside = read().filter(|&own| !(-OVERRUN..=100.0 + OVERRUN).contains(&percent(own))).count();
        if outside as f64 > STRAY_SHARE * read().count() as f64 {
            let (least, most) = (read().fold(f64::NAN, f64::min), read().fold(f64::NAN, f64::max));
            return Err(chosen[0].fault(say::openings_outside_travel(least, most, start, end)));
        }
        series.values.iter_mut().for_each(|own| *own = percent(*own));
        series.at(clock, STEP).map_err(|error| chosen[0].fault(error.cause()))
    }

    fn pressure_unit(&self, chosen: &Chosen) -> Option<String> {
        self.stated.of_logs.pressure_unit.clone().or_else(|| chosen[0].label.unit_of::<Pressure>())
    }

    /// In kPa. A pressure at a point is absolute, or as it stands if its unit does not say.
    fn pressure(
        &mut self,
        chosen: &Option<Chosen>,
        signal: Signal,
        clock: &Arc<Clock>,
    ) -> Result<Option<Vec<f64>>, Error> {
        let Some(chosen) = chosen else { return Ok(None) };
        let unit = self.pressure_unit(chosen).unwrap_or_default();
        let ends = scale(&unit, |own: Pressure| own.absolute_pascals() / 1e3)
            .or(scale(&unit, |own: PressureDrop| own.pascals() / 1e3));
        let (zero, one) = ends.ok_or_else(|| chosen[0].fault(say::not_a_pressure_unit(&unit)))?;
        let mut series = self.series(chosen, signal, self.stated.of_logs.pressure_scale)?;
        rescale(&mut series.values, if signal == Signal::Drop { (0.0, one - zero) } else { (zero, one) });
        series.at(clock, f64::INFINITY).map(Some).map_err(|error| chosen[0].fault(error.cause()))
    }

    /// Reads what Kv needs, or says why the log does not give it.
    fn pressures(&mut self, channels: &[&Channel], clock: &Arc<Clock>) -> Result<(), Error> {
        let [drop, inlet, outlet] =
            [Signal::Drop, Signal::Inlet, Signal::Outlet].map(|own| choose(channels, own, self.stated));
        let (drop, inlet, outlet) = (drop?, inlet?, outlet?);
        let are_stated = [Signal::Inlet, Signal::Outlet].iter().all(|&signal| self.stated.names_a_column(signal));
        let drop = match drop {
            Ok(_) if are_stated && !self.stated.names_a_column(Signal::Drop) => None,
            Err(rivals) if !rivals.is_empty() && !are_stated => {
                return Err(Error::unclear(doubt(Signal::Drop, &rivals)));
            }
            other => other.ok(),
        };
        if drop.is_none() && (inlet.is_err() || outlet.is_err()) {
            let candidates: Vec<&Channel> =
                channels.iter().copied().filter(|own| own.fit(Signal::Inlet).is_some()).collect();
            (!candidates.is_empty()).then(|| self.warn(say::pressures_unused(listed(&candidates))));
            return Ok(());
        }
        let (inlet, outlet) = (inlet.ok(), outlet.ok());
        let outlet = outlet.filter(|_| drop.is_none() || inlet.is_none());
        let units: Vec<Option<String>> =
            [&drop, &inlet, &outlet].into_iter().flatten().map(|own| self.pressure_unit(own)).collect();
        let lacking = [(self.log.flow_unit.is_none(), "flow-unit"), (units.contains(&None), "pressure-unit")];
        let options: Vec<Value> =
            lacking.into_iter().filter(|&(lacks, _)| lacks).map(|(_, option)| Value::option(option)).collect();
        if !options.is_empty() {
            self.warn(say::pressures_lack_units(Value::all(options)));
            return Ok(());
        }
        let is_marked =
            |unit: &Option<String>| unit.as_deref().and_then(Unit::of_pressure).is_some_and(|own| own.1.is_some());
        let at_points = &units[usize::from(drop.is_some())..];
        let marked = at_points.iter().filter(|unit| is_marked(unit)).count();
        if marked == 1 && at_points.len() == 2 {
            return Err(Error::unclear(say::one_pressure_is_unmarked()));
        }
        let (drop, inlet) = (self.pressure(&drop, Signal::Drop, clock)?, self.pressure(&inlet, Signal::Inlet, clock)?);
        let with = |own: &[f64], sign: f64, mut outlet: Vec<f64>| {
            outlet.iter_mut().zip(own).for_each(|(outlet, own)| *outlet = own + sign * *outlet);
            Some(outlet)
        };
        (self.log.dp_kpa, self.log.p1_kpa_abs) = match (drop, inlet, self.pressure(&outlet, Signal::Outlet, clock)?) {
            (None, Some(inlet), Some(outlet)) => (with(&inlet, -1.0, outlet), Some(inlet)),
            (Some(drop), None, Some(outlet)) => {
                with(&drop, 1.0, outlet).map_or((None, None), |inlet| (Some(drop), Some(inlet)))
            }
            (drop, inlet, _) => (drop, inlet),
        };
        if marked == 0 && self.log.p1_kpa_abs.take().is_some() {
            self.warn(say::choking_not_checked_in_log());
        }
        self.temperature(channels, clock)
    }

    fn temperature(&mut self, channels: &[&Channel], clock: &Arc<Clock>) -> Result<(), Error> {
        let is_stated = self.stated.column(Signal::Temperature).is_some();
        let Ok(chosen) = choose(channels, Signal::Temperature, self.stated)? else { return Ok(()) };
        match chosen[0].label.unit_of::<Temperature>().and_then(|unit| scale(&unit, Temperature::celsius)) {
            Some(ends) if is_stated || !self.stated.of_logs.has_temperature => {
                let mut series = self.series(&chosen, Signal::Temperature, None)?;
                rescale(&mut series.values, ends);
                self.log.temperature_c =
                    Some(series.at(clock, f64::INFINITY).map_err(|error| chosen[0].fault(error.cause()))?);
                Ok(())
            }
            None if is_stated => Err(chosen[0].fault(say::column_has_no_unit("\"temperature (C)\""))),
            _ => Ok(()),
        }
    }
}

pub(super) fn log(
    name: String,
    channels: &[&Channel],
    stated: &Stated,
    ledgers: &mut [Ledger],
    notes: &mut Notes,
) -> Result<Log, Error> {
    let (opening, flow) = match (choose(channels, Signal::Opening, stated)?, choose(channels, Signal::Flow, stated)?) {
        (Ok(opening), Ok(flow)) => (opening, flow),
        (opening, flow) => {
            let open = [(Signal::Opening, opening.err()), (Signal::Flow, flow.err())];
            let doubts = open.iter().filter_map(|(signal, rivals)| Some(doubt(*signal, rivals.as_ref()?)));
            let cause = doubts.reduce(say::both_signals_unclear).unwrap_or_else(|| doubt(Signal::Flow, &[]));
            let has_none = open.iter().any(|(_, rivals)| rivals.as_ref().is_some_and(Vec::is_empty));
            return Err(Error::unclear(if has_none {
                say::signals_unclear_among(cause, listed(channels))
            } else {
                cause
            }));
        }
    };
    let mut log = Log::default();
    (log.name, log.source) = (name, flow[0].page.table.sheet.source.to_string());
    log.flow_unit = stated.of_logs.flow_unit.clone().or_else(|| flow[0].label.unit_of::<Flow>());
    let mut reader =
        Reader { stated, ledgers, notes, log, sources: Vec::new(), clock_notes: Vec::new(), first_page: None };
    let Readings { clock, values } = reader.series(&flow, Signal::Flow, stated.of_logs.flow_scale)?;
    (reader.log.flow, reader.log.opening) = (values, reader.opening(&opening, &clock)?);
    reader.pressures(channels, &clock)?;
    let Reader { mut log, sources, clock_notes, notes, .. } = reader;
    (log.seconds, log.untimed) = (spread(&clock), clock.untimed);
    notes.add(&log.source, say::signals_read_as(Value::all(sources)));
    clock_notes.into_iter().for_each(|note| notes.add(&log.source, note));
    Ok(log)
}
