use crate::Monotone;

/// What [`fit`](crate::fit) is to fit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Options {
    pub(crate) degree: Option<usize>,
    pub(crate) through_origin: bool,
    pub(crate) constraint: Constraint,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Constraint {
    Free,
    Given(Monotone),
    FromData,
}

impl Options {
    /// A polynomial of this degree.
    pub fn degree(degree: usize) -> Self {
        Self { degree: Some(degree), ..Self::automatic() }
    }

    /// The degree with the lowest [information criterion](crate::Expansion::criterion).
    pub fn automatic() -> Self {
        Self { degree: None, through_origin: false, constraint: Constraint::Free }
    }

    /// Makes the value at x = 0 exactly zero.
    #[must_use]
    pub fn through_origin(self, through_origin: bool) -> Self {
        Self { through_origin, ..self }
    }

    /// Holds the fit to a given shape.
    #[must_use]
    pub fn shape(self, shape: Monotone) -> Self {
        Self { constraint: Constraint::Given(shape), ..self }
    }

    /// Holds each fit monotone in the direction of its data's trend, and non-negative if no y is negative.
    #[must_use]
    pub fn monotone(self, monotone: bool) -> Self {
        Self { constraint: if monotone { Constraint::FromData } else { Constraint::Free }, ..self }
    }
}
