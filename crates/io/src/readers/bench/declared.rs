//! Gives each run the Kv that is declared for its valve at its opening: from its sheet, a table, or one figure.

use valvefit_base::{Diagnostic, say};
use valvefit_characterization::{Curve, Interpolated};
use valvefit_hydraulics::flowtest::Run;
use valvefit_hydraulics::{Length, Opening};

/// A sheet and a table that differ by more than this share do not declare the same.
const SAME_FIGURE: f64 = 0.01;

fn declared_in_sheet(run: &Run) -> Option<f64> {
    run.readings.iter().find_map(|reading| reading.declared_kv)
}

fn declare(run: &mut Run, kv: Option<f64>) {
    run.readings.iter_mut().for_each(|reading| reading.declared_kv = kv);
}

/// The Kv that a table declares for a run, and that table.
fn declared_in<'a>(tables: &'a [Curve], run: &Run, size: Option<Length>) -> Result<(f64, &'a Curve), Diagnostic> {
    let size = run.dn.or(size).and_then(Length::nominal_size);
    let has_its_size =
        |curve: &&Curve| size.zip(curve.identity().size()).is_none_or(|(tested, tabled)| tested == tabled);
    let sized: Vec<&Curve> = tables.iter().filter(has_its_size).collect();
    let named: Vec<&Curve> =
        sized.iter().copied().filter(|curve| curve.name().eq_ignore_ascii_case(&run.valve)).collect();
    let curve = match (&named[..], &sized[..]) {
        (&[curve], _) => curve,
        // Only the sheet's name for it differs: the table has no other valve, or no other of this size.
        ([], &[curve]) if tables.len() == 1 || size.is_some() => curve,
        _ => return Err(say::no_declared_curve()),
    };
    let unit = curve.coefficient_unit();
    let scale = unit.in_kv().ok_or_else(say::declared_curve_has_no_scale)?;
    let opening =
        run.opening.map_or(Ok(curve.travel().1), |opening| Opening::new(opening, run.opening_unit).on(curve))?;
    let value = Interpolated::new(curve)?.value(opening).filter(|&value| value > 0.0);
    Ok((scale * value.ok_or_else(say::opening_not_declared)?, curve))
}

/// The runs of one valve. One figure for several openings is its Kvs, and holds only where it is fully open.
fn of_one_valve(runs: &mut [&mut Run], single: Option<f64>) {
    let first = runs.first().and_then(|run| declared_in_sheet(run));
    let is_one_figure = runs.iter().all(|run| declared_in_sheet(run) == first);
    let Some(kv) = first.or(single).filter(|_| is_one_figure) else { return };
    let (widest, has_several) = (runs.iter().filter_map(|run| run.opening).reduce(f64::max), runs.len() > 1);
    for run in runs {
        let is_fully_open = run.opening.is_none() || run.opening == run.opening_unit.full_travel().or(widest);
        let applies = is_fully_open || !has_several;
        declare(run, applies.then_some(kv));
        run.warnings.extend((!applies).then(say::one_declared_figure));
    }
}

/// A sheet's own figures outrank the `tables`, and those outrank the `single` figure.
pub(super) fn declare_all(runs: &mut [Run], tables: &[Curve], single: Option<f64>, size: Option<Length>) {
    let mut sorted: Vec<&mut Run> = runs.iter_mut().collect();
    let valve = |run: &Run| (run.source.clone(), run.valve.clone(), run.dn.map(|dn| dn.metres().to_bits()));
    sorted.sort_by_cached_key(|run| valve(run));
    for runs in sorted.chunk_by_mut(|one, other| valve(one) == valve(other)) {
        of_one_valve(runs, single.filter(|_| tables.is_empty()));
    }
    for run in runs.iter_mut().filter(|_| !tables.is_empty()) {
        match (declared_in(tables, run, size), declared_in_sheet(run)) {
            (Ok((kv, _)), Some(in_sheet)) if (kv / in_sheet - 1.0).abs() > SAME_FIGURE => {
                run.warnings.push(say::declared_twice(in_sheet, kv));
            }
            (_, Some(_)) => {}
            (Ok((kv, curve)), None) => {
                declare(run, Some(kv));
                run.declared_unit = curve.coefficient_unit();
                let has_another_name = !curve.name().eq_ignore_ascii_case(&run.valve);
                run.warnings
                    .extend(has_another_name.then(|| say::declared_curve_assumed(curve.identity().to_string())));
            }
            (Err(cause), None) => run.warnings.push(cause),
        }
    }
}
