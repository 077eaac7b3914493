//! Starting the workbench.

use std::path::PathBuf;

use valvefit_jobs::Error;
use valvefit_jobs::Source;
use valvefit_jobs::io::{Project, list_inputs};
use valvefit_web::Server;

use crate::console::{Outcome, print};

/// Open the workbench in a browser
#[derive(clap::Args)]
pub struct ServeArgs {
    /// Tables, saved catalogues or a project to start with; they are only read
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Keep all the work in this folder and its valvefit.toml; without it, the work is held in memory
    #[arg(long, value_name = "FOLDER", conflicts_with = "inputs")]
    project: Option<PathBuf>,
    /// Port on this computer; 0 picks a free one
    #[arg(long, default_value_t = 0)]
    port: u16,
    /// Only print the address
    #[arg(long)]
    no_open: bool,
}

impl ServeArgs {
    pub fn run(self) -> Outcome {
        if self.inputs.iter().any(|path| path.as_os_str() == "-") {
            return Err(Error::Usage(
                "the workbench reads its files again, so it cannot take standard input".to_owned(),
            )
            .into());
        }
        let listing = list_inputs(&self.inputs, &[]);
        listing.notes.iter().for_each(|note| eprintln!("note: {note}"));
        listing.failures.iter().for_each(|failure| eprintln!("error: {failure}"));
        listing.inputs.iter().try_for_each(|input| Source::from(input.clone()).check())?;
        let failed = |cause: std::io::Error| match cause.kind() {
            std::io::ErrorKind::InvalidInput => Error::Usage(cause.to_string()),
            _ => Error::Nothing(format!("cannot serve on port {}: {cause}", self.port)),
        };
        let server = match &self.project {
            Some(folder) => {
                let file = folder.join(Project::FILE_NAME);
                file.exists().then(|| Source::path(file).check()).transpose()?;
                Server::bind_to_project(self.port, folder)
            }
            None => Server::bind(self.port, listing.inputs),
        };
        let server = server.map_err(failed)?;
        print(|out| writeln!(out, "{}", server.url()))?;
        if !self.no_open && open::that_detached(server.url()).is_err() {
            eprintln!("note: no browser could be opened; open this address in one");
        }
        eprintln!("The workbench runs until you press Ctrl+C.");
        Ok(server.run().map_err(failed)?)
    }
}
