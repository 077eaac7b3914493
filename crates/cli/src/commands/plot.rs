use std::path::{Path, PathBuf};

use rayon::prelude::*;
use valvefit_characterization::{Valve, keywords};
use valvefit_io::write_atomically;
use valvefit_report::{ChartKind, Figure, identifiers};

use crate::args::{ValveArgs, keyword};
use crate::console::Console;
use crate::outcome::{Outcome, failed, usage};

keywords! {
    /// A file format for charts.
    Image {
        /// Vector.
        Svg = "svg",
        /// Bitmap.
        Png = "png",
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// A .svg or .png file for up to 24 valves, or a folder for a file each
    #[arg(short, long, value_name = "FILE|FOLDER", default_value = "plot.svg")]
    output: PathBuf,
    /// What to show
    #[arg(long, default_value = "fit", value_parser = keyword::<ChartKind>(ChartKind::NAMES))]
    kind: ChartKind,
    /// Draw only this valve; may be given more than once
    #[arg(long, value_name = "NAME")]
    valve: Vec<String>,
    /// Format of the files in a folder
    #[arg(long, default_value = "svg", value_parser = keyword::<Image>(Image::NAMES))]
    image: Image,
    #[command(flatten)]
    valves: ValveArgs,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        let extension = self.output.extension().filter(|_| !self.output.is_dir());
        let single = extension.map(|extension| extension.to_string_lossy().parse::<Image>()).transpose();
        let single = single.map_err(|_| usage("the output is a .svg file, a .png file or a folder"))?;
        let valves = self.valves.load(console, std::slice::from_ref(&self.output), &self.valve)?;
        valves.iter().for_each(|valve| console.warn(valve.name(), valve.warnings()));
        let lacks_font = if let Some(image) = single {
            let shown: Vec<&Valve> = valves.iter().take(Figure::MOST_VALVES).collect();
            let left_out = valves.get(shown.len()).map(|next| {
                format!(
                    "{} valves, from \"{}\" on, are left out; give a folder to draw all",
                    valves.len() - shown.len(),
                    next.name()
                )
            });
            console.notes(left_out);
            self.draw(&shown, image, &self.output)?
        } else {
            std::fs::create_dir_all(&self.output)
                .map_err(|cause| failed(format!("{}: {cause}", self.output.display())))?;
            let draw = |(valve, id): (&Valve, String)| {
                let path = self.output.join(format!("{id}-{}.{}", self.kind, self.image));
                self.draw(&[valve], self.image, &path).map_err(|error| format!("{}: {error}", valve.name()))
            };
            let outcomes: Vec<_> =
                valves.par_iter().zip(identifiers(valves.iter().map(Valve::name))).map(draw).collect();
            console.fail(outcomes.iter().filter_map(|outcome| outcome.as_ref().err()));
            outcomes.contains(&Ok(true))
        };
        console.notes(
            lacks_font.then_some(
                "no Chinese font was found, so some names show as boxes; draw SVG, or install Noto Sans CJK",
            ),
        );
        Ok(())
    }

    /// Returns whether a font was lacking.
    fn draw(&self, valves: &[&Valve], image: Image, path: &Path) -> Outcome<bool> {
        let figure = Figure::new(self.kind, valves)?;
        let bytes = if image == Image::Png { figure.png()? } else { figure.svg()?.into_bytes() };
        write_atomically(path, |out| out.write_all(&bytes))?;
        Ok(image == Image::Png && figure.lacks_font())
    }
}
