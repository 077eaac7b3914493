//! What is kept of valves that are written and then dropped.

use valvefit_characterization::{Class, Valve};
use valvefit_io::offered_corrections;

use crate::Journal;
use crate::journal::Gathered;

/// A count of valves.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Tally {
    /// Of each class that occurs.
    pub by_class: Vec<(Class, usize)>,
    /// Of those with a warning or a marginal class.
    pub needing_a_look: usize,
}

impl Tally {
    /// Of all classes.
    pub fn valves(&self) -> usize {
        self.by_class.iter().map(|(_, count)| count).sum()
    }

    fn add(&mut self, class: Class, count: usize) {
        match self.by_class.binary_search_by_key(&(class as usize), |&(known, _)| known as usize) {
            Ok(place) => self.by_class[place].1 += count,
            Err(place) => self.by_class.insert(place, (class, count)),
        }
    }
}

/// All that a run tells of its valves.
#[derive(Default)]
pub(super) struct Digest {
    pub tally: Tally,
    warnings: Gathered,
    /// The corrections that their findings call for, if they are a project's.
    offers: Vec<String>,
}

/// What goes into a digest.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    pub is_verbose: bool,
    pub has_a_project: bool,
}

impl Digest {
    pub fn of(valves: &[Valve], detail: Detail) -> Self {
        let mut tally =
            Tally { needing_a_look: valves.iter().filter(|valve| valve.needs_a_look()).count(), ..Tally::default() };
        valves.iter().for_each(|valve| tally.add(valve.characteristic().class(), 1));
        let offers = valves.iter().filter(|_| detail.has_a_project).flat_map(offered_corrections).collect();
        Self { tally, warnings: Gathered::of(valves, detail.is_verbose), offers }
    }

    pub fn append(&mut self, later: Self) {
        later.tally.by_class.into_iter().for_each(|(class, count)| self.tally.add(class, count));
        self.tally.needing_a_look += later.tally.needing_a_look;
        self.warnings.append(later.warnings);
        self.offers.extend(later.offers);
    }

    pub fn tell(self, journal: &mut Journal) -> Tally {
        journal.take_in(self.warnings);
        journal.offer_corrections(self.offers);
        self.tally
    }
}
