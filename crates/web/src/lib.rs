//! The workbench: a page on this machine for building a catalogue of valves, and for the jobs that use it.
//!
//! All its work is a project, which it changes as a user would change the file. It fits and sizes nothing itself:
//! each result is that of a request of `valvefit-jobs`, and each form is made from the request's options.
//!
//! ```
//! let server = valvefit_web::Server::bind(0, Vec::new())?;
//! assert!(server.url().starts_with("http://127.0.0.1:"));
//! // `server.run()` then serves until the process ends.
//! # Ok::<(), std::io::Error>(())
//! ```

mod blocks;
mod changes;
mod fitted;
mod forms;
mod guard;
mod jobs;
mod refusal;
mod routes;
mod views;
mod workspace;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;

use valvefit_jobs::io::Input;

use guard::Gate;
use workspace::{Store, Workspace};

/// A workbench that has its port, on loopback only.
pub struct Server {
    listener: TcpListener,
    gate: Gate,
    store: Store,
}

impl Server {
    /// Port 0 picks a free one. The page starts with these inputs loaded, of which one may be a project.
    /// The work is held in memory, and no file is written.
    pub fn bind(port: u16, inputs: Vec<Input>) -> io::Result<Self> {
        Self::of(port, Store::of_inputs(inputs)?)
    }

    /// The same for work that is kept in a folder's `valvefit.toml`. The folder is made if it is not there.
    pub fn bind_to_project(port: u16, folder: &Path) -> io::Result<Self> {
        Self::of(port, Store::in_folder(folder)?)
    }

    fn of(port: u16, store: Store) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        Ok(Self { gate: Gate::new(listener.local_addr()?.port())?, listener, store })
    }

    /// The page's address. Whoever has it can use the workbench, and nobody else.
    pub fn url(&self) -> String {
        self.gate.url()
    }

    /// Serves until the process ends.
    pub fn run(self) -> io::Result<()> {
        let router = routes::router(self.gate, Workspace::new(self.store));
        self.listener.set_nonblocking(true)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(self.listener)?, router).await })
    }
}
