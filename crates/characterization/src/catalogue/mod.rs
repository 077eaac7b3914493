//! Many valves as one catalogue: its corrections and duplicates, how it differs from another, and what replaces a valve.

mod correction;
mod difference;
mod duplicates;
mod figures;
mod pairing;
mod replacement;

pub use correction::Change;
pub use difference::{Difference, Revision};
pub use duplicates::{merge_duplicates, name_conflicts};
pub use figures::{ChangedPoint, FigureChanges, changed_figures};
pub use pairing::{pair_valves, references};
pub use replacement::{EqualSetting, Likeness, equal_settings, likeness, possible_replacements};
