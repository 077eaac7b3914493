//! From the tables of a project's files to one catalogue.

use rayon::prelude::*;
use valvefit_base::{Diagnostic, Identity, say};
use valvefit_characterization::{Change, Curve, merge_duplicates, name_conflicts};

use super::{Correction, Corrections};
use crate::Failure;
use crate::notes::Notes;
use crate::valve_name::in_full;

impl Correction {
    /// Its valve as it should be; `None` if it is left out.
    fn made(&self, curve: &Curve) -> Result<Option<Curve>, Diagnostic> {
        let corrected =
            self.changes.iter().try_fold(curve.clone(), |curve, change| curve.corrected(change, &self.reason));
        let corrected = corrected.map_err(|cause| say::correction_fails(self.line, cause.to_string()))?;
        Ok((!self.changes.is_empty()).then_some(corrected))
    }

    /// Whether it sets a value of a valve that is there in Kv and in Cv, with nothing to tell which is meant.
    fn could_be_in_either_unit(&self, curves: &[Curve]) -> bool {
        let units =
            || self.valve.find(curves.iter()).into_iter().map(|own| curves[own].coefficient_unit()).collect::<Vec<_>>();
        self.changes.iter().any(|change| matches!(change, Change::Point { was: None, value: Some(_), .. }))
            && units().windows(2).any(|pair| pair[0] != pair[1])
    }

    fn is_for(&self, failure: &Failure) -> bool {
        failure.valve().is_some_and(|name| self.valve.could_be(&failure.source, &Identity::new(name)))
    }
}

impl Corrections {
    /// Makes the corrections, keeps duplicates once, and warns of the conflicts that are left.
    ///
    /// A correction that names a file is of that file's table alone. Any other is of a valve with all its duplicates.
    pub(crate) fn apply(&self, curves: &mut Vec<Curve>, failures: &mut Vec<Failure>, notes: &mut Notes) {
        let (of_files, mut of_valves): (Vec<&Correction>, Vec<&Correction>) =
            self.list.iter().partition(|own| own.valve.has_a_file());
        self.make(&of_files, curves, failures, notes);
        for correction in of_valves.extract_if(.., |own| own.could_be_in_either_unit(curves)) {
            failures.push(say::correction_has_two_units(correction.line).in_source(&self.source).into());
        }
        merge_duplicates(curves);
        if !of_valves.is_empty() {
            self.make(&of_valves, curves, failures, notes);
            merge_duplicates(curves);
        }
        name_conflicts(curves);
    }

    /// Their valves are all found first, so that renaming one does not hide it from another correction.
    fn make(
        &self,
        corrections: &[&Correction],
        curves: &mut Vec<Curve>,
        failures: &mut Vec<Failure>,
        notes: &mut Notes,
    ) {
        let found: Vec<Vec<usize>> =
            corrections.par_iter().map(|correction| correction.valve.find(curves.iter())).collect();
        let mut is_kept = vec![true; curves.len()];
        for (correction, found) in corrections.iter().zip(found) {
            let (line, valve) = (correction.line, correction.valve.to_string());
            let left_out = |valve: String| say::valve_left_out(valve, &correction.reason);
            let failed = || failures.iter().position(|failure| correction.is_for(failure));
            let outcome = match found[..] {
                [one] => correction.made(&curves[one]).map(|made| match made {
                    Some(curve) => curves[one] = curve,
                    None => {
                        is_kept[one] = false;
                        notes.add(curves[one].source(), left_out(curves[one].identity().to_string()));
                    }
                }),
                [] => match failed() {
                    Some(place) if correction.changes.is_empty() => {
                        notes.add(&failures.remove(place).source, left_out(valve));
                        Ok(())
                    }
                    Some(_) => Err(say::correction_is_for_a_failure(line, valve)),
                    None => Err(say::correction_matches_nothing(line, valve)),
                },
                _ => Err(say::correction_matches_several(
                    line,
                    found.len(),
                    in_full(found.iter().map(|&own| &curves[own])),
                )),
            };
            failures.extend(outcome.err().map(|fault| fault.in_source(&self.source).into()));
        }
        let mut is_kept = is_kept.into_iter();
        curves.retain(|_| is_kept.next() == Some(true));
    }
}
