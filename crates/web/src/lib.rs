//! The workbench: a page on this machine for reading, fitting and selecting valves.
//!
//! It has no numerics and no reading of its own. Each view is the result of a request of `valvefit-jobs`.
//!
//! ```
//! let server = valvefit_web::Server::bind(0, Vec::new())?;
//! assert!(server.url().starts_with("http://127.0.0.1:"));
//! // `server.run()` then serves until the process ends.
//! # Ok::<(), std::io::Error>(())
//! ```

mod downloads;
mod form;
mod guard;
mod labels;
mod routes;
mod views;
mod workspace;

use std::io;
use std::net::{Ipv4Addr, TcpListener};

use valvefit_jobs::io::Input;

use guard::Gate;
use workspace::Workspace;

/// A workbench that has its port, on loopback only.
pub struct Server {
    listener: TcpListener,
    gate: Gate,
    inputs: Vec<Input>,
}

impl Server {
    /// Port 0 picks a free one. The page starts with these inputs loaded.
    pub fn bind(port: u16, inputs: Vec<Input>) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        Ok(Self { gate: Gate::new(listener.local_addr()?.port())?, listener, inputs })
    }

    /// The page's address. Whoever has it can use the workbench, and nobody else.
    pub fn url(&self) -> String {
        self.gate.url()
    }

    /// Serves until the process ends.
    pub fn run(self) -> io::Result<()> {
        let router = routes::router(self.gate, Workspace::of(self.inputs));
        self.listener.set_nonblocking(true)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(self.listener)?, router).await })
    }
}
