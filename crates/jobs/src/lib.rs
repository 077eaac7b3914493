//! The whole of valvefit as a library: for each command a request, a result, and the call between them.
//!
//! The command line, the Python package and any other front end fill the same requests. Nothing here
//! prints: what a run has to say goes to a [`Journal`].
//!
//! ```
//! use valvefit_jobs::io::Input;
//! use valvefit_jobs::{Journal, Options, Request, SolveRequest};
//!
//! let table = Input::bytes("dn25.csv", "opening (%),Kv\n10,1\n50,5\n100,10\n");
//! let mut request = SolveRequest::default();
//! request.valves.inputs.push(table.clone().into());
//! (request.duty.flow, request.duty.dp) = (Some("4m3/h".parse()?), Some("1bar".parse()?));
//! let solution = request.run(&mut Journal::new())?;
//! assert!((solution.opening - 40.0).abs() < 1e-9);
//!
//! // The same request, by the names of the flags.
//! let options = Options::new().source("inputs", table).text("flow", "4m3/h").text("dp", "1bar");
//! assert_eq!(SolveRequest::from_options(&options)?.run(&mut Journal::new())?, solution);
//! # Ok::<(), valvefit_jobs::Error>(())
//! ```

mod commands;
mod error;
mod journal;
mod list;
mod options;
mod outputs;
pub mod parts;
mod project;
mod request;
mod settings;
mod shell;
mod source;

pub use commands::*;
pub use error::Error;
pub use journal::{Journal, Level, Message, Progress};
pub use options::Options;
pub use project::reading_flags;
pub use request::{Answer, Command, Request};
pub use settings::*;
pub use shell::Shell;
pub use source::Source;
pub use {
    valvefit_base as base, valvefit_characterization as characterization, valvefit_fitting as fitting,
    valvefit_hydraulics as hydraulics, valvefit_io as io, valvefit_report as report,
};
