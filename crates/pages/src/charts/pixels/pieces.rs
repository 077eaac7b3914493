//! The stretches over which a line is unbroken and touches no other.

use super::slices::{Crossing, Slices};

/// An unbroken piece of one line: the slice and index of each crossing.
pub(super) type Piece = Vec<(usize, usize)>;

/// The pieces that no curve has yet, from the longest.
pub(super) fn pieces(slices: &Slices) -> Vec<Piece> {
    let touch = |one: &Crossing, other: &Crossing| one.from < other.to + 0.7 && other.from < one.to + 0.7;
    let only = |crossing: &Crossing, others: &[Crossing]| {
        let mut touching = others.iter().enumerate().filter(|(_, other)| touch(crossing, other));
        touching.next().filter(|_| touching.next().is_none()).map(|(index, _)| index)
    };
    let (mut pieces, mut before) = (Vec::<Piece>::new(), Vec::<Option<usize>>::new());
    for (slice, crossings) in slices.crossings.iter().enumerate() {
        let earlier = slice.checked_sub(1).map_or(&[][..], |earlier| &slices.crossings[earlier]);
        let mut piece_of = |(index, crossing): (usize, &Crossing)| {
            let is_as_wide = |other: &Crossing| (other.width() - crossing.width()).abs() < 1.0 + 0.3 * crossing.width();
            let goes_on = |&last: &usize| only(&earlier[last], crossings) == Some(index) && is_as_wide(&earlier[last]);
            let piece = only(crossing, earlier).filter(goes_on).and_then(|last| before[last]).unwrap_or_else(|| {
                pieces.push(Vec::new());
                pieces.len() - 1
            });
            pieces[piece].push((slice, index));
            piece
        };
        before = crossings.iter().enumerate().map(|own| own.1.owner.is_none().then(|| piece_of(own))).collect();
    }
    pieces.sort_by_key(|piece| std::cmp::Reverse(piece.len()));
    pieces
}

pub(super) fn slope_of(piece: &[(usize, usize)], slices: &Slices) -> f64 {
    let at = |&(slice, index): &(usize, usize)| slices.crossings[slice][index].at;
    (at(&piece[piece.len() - 1]) - at(&piece[0])) / (piece.len() as f64 - 1.0).max(1.0)
}
