//! What valvefit's crates share: diagnostics, nominal sizes, the identity of a valve, and the columns of results.
//!
//! Each is a type that is parsed once, where it enters, and turned into words last, where it is shown.
//!
//! ```
//! use valvefit_base::{Identity, NominalSize, Voice, say};
//!
//! let size: NominalSize = "1-1/2\"".parse()?;
//! let valve = Identity::new("V7").with_series(Some("North"), Some("B7")).with_size(Some(size));
//! assert_eq!(valve.to_string(), "North B7 V7 DN40");
//!
//! let warning = say::coefficient_not_stated();
//! assert_eq!(warning.code(), "unknown-coefficient");
//! assert!(Voice::command_line().message(&warning).ends_with("give --coefficient"));
//! assert!(Voice::python().message(&warning).ends_with("give coefficient=…"));
//! # Ok::<(), valvefit_base::SizeError>(())
//! ```

mod column;
mod diagnostic;
mod identity;
mod keyword;
mod letters;
mod number;
mod opening_unit;
mod script;
mod size;
mod source;

#[doc(hidden)]
pub use column::known as columns;
pub use column::{Column, Digits, UnknownColumn};
pub use diagnostic::{Code, Diagnostic, Measure, Place, Severity, Units, UserUnit, Value, Voice, Weight};
#[doc(hidden)]
pub use diagnostic::{Likeness, fixed, say};
pub use identity::Identity;
pub use keyword::UnknownKeyword;
pub use letters::{column_letters, push_column_letters};
pub use number::{Exact, Short};
pub use opening_unit::OpeningUnit;
pub use script::{Script, ScriptedText};
pub use size::{NominalSize, SizeError, SizeInName, SizeUnit};
pub use source::file_name;
