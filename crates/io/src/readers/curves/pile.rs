//! Curves in the pieces in which they were read.

use valvefit_characterization::Curve;

/// Joining the pieces takes their memory twice over, so it waits until their file's text is freed.
#[derive(Default)]
pub(in crate::readers) struct Pile {
    pieces: Vec<Vec<Curve>>,
    len: usize,
}

impl Pile {
    pub fn with_capacity(count: usize) -> Self {
        Self { pieces: vec![Vec::with_capacity(count)], len: 0 }
    }

    pub fn push(&mut self, curve: Curve) {
        match self.pieces.last_mut() {
            Some(piece) => piece.push(curve),
            None => self.pieces.push(vec![curve]),
        }
        self.len += 1;
    }

    pub fn append(&mut self, later: Self) {
        self.pieces.extend(later.pieces);
        self.len += later.len;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn iter(&self) -> impl Iterator<Item = &Curve> {
        self.pieces.iter().flatten()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Curve> {
        self.pieces.iter_mut().flatten()
    }

    pub fn into_vec(self) -> Vec<Curve> {
        let mut all = Vec::with_capacity(self.len);
        self.pieces.into_iter().for_each(|piece| all.extend(piece));
        all
    }
}
