//! The free fits of stretches, found side by side in the kernel's lanes.

use std::cell::OnceCell;

use valvefit_fitting::{Expansion, Kernel, Samples};

use super::stretch::Stretch;
use crate::search::FAMILIES;

/// Nineteen makers' tables in twenty need no higher degree, and the higher ones would take three times as long.
const USUAL_TOP_DEGREE: usize = 11;
/// A fit that meets both ends has so many degrees more than its bow.
const PINNED_DEGREES: usize = 2;

/// The free fits of one stretch, for each of [`FAMILIES`].
pub(super) struct Bows<'a> {
    stretch: &'a Stretch<'a>,
    usual: [Option<Expansion<'a>>; FAMILIES.len()],
    /// Those of the higher degrees, once one is asked for.
    higher: OnceCell<Box<Kernel>>,
}

/// Expands each family of each stretch in turn.
fn expand_up_to(kernel: &mut Kernel, stretches: &[&Stretch], degree: usize) {
    let mut problems = Vec::with_capacity(FAMILIES.len() * stretches.len());
    for stretch in stretches {
        problems.extend((0..FAMILIES.len()).map(|family| stretch.bow(family).unwrap_or(Samples::new(&[], &[]))));
    }
    kernel.expand(&problems, |index| stretches[index / FAMILIES.len()].top_degree.min(degree) - PINNED_DEGREES);
}

impl<'a> Bows<'a> {
    /// Those of each stretch in turn.
    pub fn of_each(kernel: &'a mut Kernel, stretches: &[&'a Stretch<'a>]) -> impl Iterator<Item = Self> {
        expand_up_to(kernel, stretches, USUAL_TOP_DEGREE);
        let kernel = &*kernel;
        stretches.iter().enumerate().map(|(index, stretch)| Self::at(kernel, index, stretch))
    }

    pub fn of(kernel: &'a mut Kernel, stretch: &'a Stretch<'a>) -> Self {
        expand_up_to(kernel, &[stretch], USUAL_TOP_DEGREE);
        Self::at(kernel, 0, stretch)
    }

    fn at(kernel: &'a Kernel, index: usize, stretch: &'a Stretch<'a>) -> Self {
        let usual = std::array::from_fn(|family| kernel.expansion(FAMILIES.len() * index + family).ok());
        Self { stretch, usual, higher: OnceCell::new() }
    }

    /// The bow of a family's fit of this degree, if there is one.
    #[inline]
    pub fn of_degree(&self, family: usize, degree: usize) -> Option<Expansion<'_>> {
        let all = match degree {
            ..=USUAL_TOP_DEGREE => self.usual[family]?,
            _ if degree > self.stretch.top_degree => return None,
            _ => self.higher().expansion(family).ok()?,
        };
        all.truncated(degree.checked_sub(PINNED_DEGREES)?)
    }

    fn higher(&self) -> &Kernel {
        self.higher.get_or_init(|| {
            let mut kernel = Box::new(Kernel::new());
            expand_up_to(&mut kernel, &[self.stretch], self.stretch.top_degree);
            kernel
        })
    }
}
