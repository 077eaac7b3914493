//! What is left of a frame's pixels without its ground and its grid.
//!
//! The grid is known by running all the way along a row or a column, and not by its colour, which may be a curve's.

use rayon::prelude::*;

use crate::Picture;
use crate::geometry::median;

/// A row is judged in so many parts, and has a grid line if all but two of them show it. A legend may hide those.
const PARTS: usize = 8;
const HIDDEN_PARTS: usize = 2;
/// A solid line is dark along half of each part, and a dotted one along this share.
const DOTTED_SHARE: f64 = 0.22;
/// A pixel is ink from this contrast, or from so many times the noise of the picture.
const LEAST_INK: f32 = 22.0;
const NOISES_TO_INK: f32 = 6.0;
/// A grid line of this contrast can hide a curve.
const STRONG_GRID: f32 = 60.0;
/// A frame with more ink than this share holds a photograph, or areas and not lines.
const MOST_INKED: f64 = 0.35;

/// How a colour differs from the ground, in red, green and blue.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tint(pub [f32; 3]);

impl Tint {
    fn dot(self, other: Self) -> f32 {
        (self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]) / 3.0
    }

    /// Its contrast, which is 255 for black on white.
    pub fn strength(self) -> f32 {
        self.dot(self).sqrt()
    }

    pub fn plus(self, share: f32, other: Self) -> Self {
        Self([0, 1, 2].map(|part| self.0[part] + share * other.0[part]))
    }

    /// The angle between two hues, in radians. A paler shade of one ink has its hue.
    pub fn angle_to(self, other: Self) -> f32 {
        (self.dot(other) / (self.strength() * other.strength()).max(f32::MIN_POSITIVE)).clamp(-1.0, 1.0).acos()
    }

    /// The contrast that is left without as much of a grid line's tint as it has.
    fn beyond(self, grid: Self) -> f32 {
        /// A grid line's darkness varies by this factor along it.
        const SLACK: f32 = 1.15;
        self.plus(-(self.dot(grid) / grid.dot(grid).max(1.0)).clamp(0.0, SLACK), grid).strength()
    }
}

pub(super) struct Ink {
    pub width: usize,
    pub height: usize,
    /// Row by row, the contrast that the grid does not explain. It is zero where that is only noise.
    pub amounts: Vec<f32>,
    /// Row by row, the contrast of what could hide a curve there.
    pub veils: Vec<f32>,
    picture: Picture,
    ground: [f32; 3],
}

/// The tint of the grid line in one row or column. It is found along `share` of the pixels.
fn grid_tint(tints: &mut [Tint], share: f64) -> Tint {
    let of_part = |part: &mut [Tint]| {
        let rank = (((1.0 - share) * part.len() as f64) as usize).min(part.len() - 1);
        *part.select_nth_unstable_by(rank, |a, b| a.dot(*a).total_cmp(&b.dot(*b))).1
    };
    let mut parts: Vec<Tint> = tints.chunks_mut(tints.len().div_ceil(PARTS).max(1)).map(of_part).collect();
    parts.sort_by(|a, b| a.strength().total_cmp(&b.strength()));
    let Some(&weak) = parts.get(HIDDEN_PARTS) else { return Tint::default() };
    // A line that is not quite straight is darker in some parts. A curve that runs along it is much darker.
    parts.into_iter().rfind(|part| part.strength() < 1.25 * weak.strength() + 8.0).unwrap_or(weak)
}

impl Ink {
    /// `None` if the picture is no line drawing.
    pub fn of(picture: Picture) -> Option<Self> {
        let (width, height) = (picture.width, picture.height);
        let sample = || picture.pixels.as_chunks::<3>().0.iter().step_by(7);
        let ground = [0, 1, 2].map(|part| median(sample().map(|pixel| pixel[part].into())).unwrap_or_default() as f32);
        let mut ink = Self { width, height, amounts: Vec::new(), veils: Vec::new(), picture, ground };
        let noise = median(
            (0..width * height).step_by(7).map(|index| ink.tint(index % width, index / width).strength().into()),
        )?;
        let least = LEAST_INK.max(NOISES_TO_INK * noise as f32).min(3.0 * LEAST_INK);
        let ([rows, columns], fills) = (ink.grid(), ink.fills(least));
        let of_pixel = |index: usize| {
            let (x, y) = (index % width, index / width);
            let (tint, row, column) = (ink.tint(x, y), rows[y], columns[x]);
            let veil = row.strength().max(column.strength());
            // Compression leaves noise beside a dark line, in proportion to it.
            let threshold = least + 0.12 * veil;
            if tint.dot(tint) < least * least {
                return (0.0, veil);
            }
            let left = tint.beyond(row).min(tint.beyond(column)).min(tint.beyond(row.plus(1.0, column)));
            let left = fills
                .iter()
                .flat_map(|&fill| [fill, fill.plus(1.0, row), fill.plus(1.0, column)])
                .fold(left, |left, fill| left.min(tint.beyond(fill)));
            // Ink over a grid line adds less to it than to the ground.
            (if left < threshold { 0.0 } else { (left / (1.0 - veil / 255.0).max(0.4)).min(tint.strength()) }, veil)
        };
        let (amounts, veils) = (0..width * height).into_par_iter().map(of_pixel).unzip();
        (ink.amounts, ink.veils) = (amounts, veils);
        ink.heal(&rows, &columns);
        let inked = ink.amounts.iter().filter(|&&amount| amount > 0.0).count();
        (inked as f64 <= MOST_INKED * (width * height) as f64).then_some(ink)
    }

    pub fn tint(&self, x: usize, y: usize) -> Tint {
        let pixel = self.picture.pixel(x, y);
        Tint([0, 1, 2].map(|part| f32::from(pixel[part]) - self.ground[part]))
    }

    /// The tints of large plain areas, such as a legend's box or a band that marks the working range.
    fn fills(&self, least: f32) -> Vec<Tint> {
        const MOST_FILLS: usize = 3;
        const LEAST_SHARE: f64 = 0.004;
        /// No line is twice as thick as this.
        const AROUND: usize = 7;
        let is_alike = |one: Tint, other: Tint| one.plus(-1.0, other).strength() < 0.5 * least;
        let places = (AROUND..self.height)
            .step_by(AROUND)
            .flat_map(|y| (AROUND..self.width).step_by(AROUND).map(move |x| (x, y)));
        let is_plain = |&(x, y): &(usize, usize)| {
            let (tint, half) = (self.tint(x, y), AROUND / 2);
            let around =
                [(x - AROUND, y - half), (x + AROUND, y + half), (x + half, y - AROUND), (x - half, y + AROUND)];
            tint.strength() > 0.7 * least && around.into_iter().all(|(x, y)| is_alike(self.tint(x, y), tint))
        };
        let fewest = (LEAST_SHARE * places.clone().count() as f64) as usize;
        let mut plain: Vec<Tint> = places.filter(is_plain).map(|(x, y)| self.tint(x, y)).collect();
        let mut fills = Vec::new();
        while plain.len() > fewest && fills.len() < MOST_FILLS {
            let (fill, before) = (plain[plain.len() / 2], plain.len());
            plain.retain(|&tint| !is_alike(tint, fill));
            fills.extend((before - plain.len() > fewest).then_some(fill));
        }
        fills
    }

    /// The grid's tint in each row and in each column. Dotted lines are looked for between the solid ones that cross them.
    fn grid(&self) -> [Vec<Tint>; 2] {
        let lines = |is_level: bool, share: f64, crossing: &[Tint]| -> Vec<Tint> {
            let (count, length) = if is_level { (self.height, self.width) } else { (self.width, self.height) };
            let of_line = |line: usize| {
                let clear = (0..length)
                    .filter(|&place| crossing.get(place).is_none_or(|tint| tint.strength() < 0.5 * LEAST_INK));
                let mut tints: Vec<Tint> =
                    clear.map(|place| if is_level { self.tint(place, line) } else { self.tint(line, place) }).collect();
                grid_tint(&mut tints, share)
            };
            (0..count).into_par_iter().map(of_line).collect()
        };
        let (rows, columns) = (lines(true, 0.5, &[]), lines(false, 0.5, &[]));
        let stronger = |solid: &[Tint], dotted: Vec<Tint>| {
            solid
                .iter()
                .zip(dotted)
                .map(|(&solid, dotted)| if dotted.strength() > solid.strength() { dotted } else { solid })
                .collect()
        };
        [stronger(&rows, lines(true, DOTTED_SHARE, &columns)), stronger(&columns, lines(false, DOTTED_SHARE, &rows))]
    }

    /// Gives back the pixels of a strong grid line that have ink on both sides of it.
    fn heal(&mut self, rows: &[Tint], columns: &[Tint]) {
        const THICKEST_GRID_LINE: usize = 5;
        // Upright lines are healed twice, for the crossings.
        for (lines, step, along) in [(columns, 1, self.width), (rows, self.width, 1), (columns, 1, self.width)] {
            let strong: Vec<usize> =
                (1..lines.len() - 1).filter(|&line| lines[line].strength() >= STRONG_GRID).collect();
            for band in strong.chunk_by(|a, b| a + 1 == *b).filter(|band| band.len() <= THICKEST_GRID_LINE) {
                for start in (0..self.amounts.len() / lines.len()).map(|place| place * along) {
                    let beside = self.amounts[start + (band[0] - 1) * step]
                        .min(self.amounts[start + (band[band.len() - 1] + 1) * step]);
                    band.iter().for_each(|line| {
                        self.amounts[start + line * step] = self.amounts[start + line * step].max(beside)
                    });
                }
            }
        }
    }
}
