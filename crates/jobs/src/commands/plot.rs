use std::path::{Path, PathBuf};

use rayon::prelude::*;
use valvefit_base::{Diagnostic, fixed, say};
use valvefit_characterization::{Valve, keywords};
use valvefit_hydraulics::{Flow, PressureDrop};
use valvefit_report::{ChartKind, Figure, identifiers};

use crate::error::{Outcome, nothing, usage};
use crate::journal::Subject;
use crate::settings::keyword;
use crate::{FileResult, Journal, Request, ValveSettings};

keywords! {
    /// A file format for charts.
    Image {
        /// Vector.
        Svg = "svg",
        /// Bitmap.
        Png = "png",
        /// Vector, on a page of its own size.
        Pdf = "pdf",
    }
}

impl Image {
    /// The file's bytes, and whether a font was lacking.
    pub(super) fn of(self, figure: &Figure) -> Outcome<(Vec<u8>, bool)> {
        Ok(match self {
            Self::Svg => (figure.svg()?.into_bytes(), false),
            Self::Png => (figure.png()?, figure.lacks_font()),
            Self::Pdf => (figure.pdf()?, figure.lacks_font()),
        })
    }
}

/// Draw charts as SVG, PNG or PDF
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct PlotRequest {
    /// A .svg, .png or .pdf file for up to 24 valves, or a folder for a file each
    #[arg(short, long, value_name = "FILE|FOLDER", default_value = "plot.svg")]
    pub output: Option<PathBuf>,
    /// Kind of chart
    #[arg(long, default_value = "fit", value_parser = keyword::<ChartKind>(ChartKind::NAMES))]
    pub kind: Option<ChartKind>,
    /// Draw only this valve; may be given more than once
    #[arg(long, value_name = "NAME")]
    pub valve: Vec<String>,
    /// Flow of a duty to mark on a selection chart
    #[arg(long, requires = "dp")]
    pub flow: Option<Flow>,
    /// Pressure drop of the duty to mark
    #[arg(long, requires = "flow")]
    pub dp: Option<PressureDrop>,
    /// Format of the files in a folder
    #[arg(long, default_value = "svg", value_parser = keyword::<Image>(Image::NAMES))]
    pub image: Option<Image>,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
}

impl Request for PlotRequest {
    const NAME: &'static str = "plot";
    type Output = FileResult;

    fn run(&self, journal: &mut Journal) -> Outcome<FileResult> {
        if self.flow.is_some() && self.kind() != ChartKind::Selection {
            return Err(usage(fixed::duty_on_another_chart()));
        }
        let extension = self.output.iter().filter(|path| !path.is_dir()).find_map(|path| path.extension());
        let named = extension.map(|extension| extension.to_string_lossy().parse::<Image>()).transpose();
        let named = named.map_err(|_| usage("the output is a .svg, .png or .pdf file, or a folder"))?;
        let catalogue = self.valves.load(journal, self.output.as_slice(), &self.valve)?;
        let (valves, image) = (catalogue.valves(), named.or(self.image).unwrap_or(Image::Svg));
        journal.warn_of(valves);
        if let Some(folder) = self.output.as_ref().filter(|_| named.is_none()) {
            return self.draw_each(journal, valves, image, folder);
        }
        let shown: Vec<&Valve> = valves.iter().take(Figure::MOST_VALVES).collect();
        journal.tell(
            valves
                .get(shown.len())
                .map(|next| say::valves_not_drawn(valves.len() - shown.len(), next.identity().to_string())),
        );
        let (bytes, lacks_font) = self.draw(&shown, image)?;
        journal.tell(lacks_font.then(say::no_chinese_font));
        FileResult::saved(journal, self.output.as_ref(), bytes)
    }
}

impl PlotRequest {
    fn kind(&self) -> ChartKind {
        self.kind.unwrap_or(ChartKind::Fit)
    }

    /// The file's bytes, and whether a font was lacking.
    fn draw(&self, valves: &[&Valve], image: Image) -> Outcome<(Vec<u8>, bool)> {
        let figure = match self.flow.zip(self.dp) {
            Some(duty) => Figure::selection(valves, Some(duty))?,
            None => Figure::new(self.kind(), valves)?,
        };
        image.of(&figure)
    }

    fn draw_each(&self, journal: &mut Journal, valves: &[Valve], image: Image, folder: &Path) -> Outcome<FileResult> {
        std::fs::create_dir_all(folder).map_err(|cause| nothing(format!("{}: {cause}", folder.display())))?;
        let draw = |(valve, id): (&Valve, String)| {
            let path = folder.join(format!("{id}-{}.{image}", self.kind()));
            let saved = self
                .draw(&[valve], image)
                .and_then(|(bytes, lacks_font)| journal.save(&path, bytes).map(|()| lacks_font));
            saved.map(|lacks_font| (path, lacks_font)).map_err(Diagnostic::from)
        };
        let outcomes: Vec<_> = valves.par_iter().zip(identifiers(valves.iter().map(Valve::name))).map(draw).collect();
        for (valve, fault) in
            valves.iter().zip(&outcomes).filter_map(|(valve, outcome)| Some((valve, outcome.as_ref().err()?)))
        {
            journal.fail(Subject::Valve(valve.identity()), fault.clone());
        }
        journal.tell(outcomes.iter().flatten().any(|&(_, lacks_font)| lacks_font).then(say::no_chinese_font));
        Ok(FileResult { files: outcomes.into_iter().flatten().map(|drawn| drawn.0).collect(), content: None })
    }
}
