//! When two spellings are one name.

use std::hash::{Hash, Hasher};

use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;

/// A name that equals any other which differs from it only in case, width, Unicode form or spacing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FoldedName<'a>(pub &'a str);

impl FoldedName<'_> {
    pub fn bytes(self) -> SmallVec<[u8; 48]> {
        if self.0.is_ascii() {
            let letters = self.0.bytes().filter(|byte| !byte.is_ascii_whitespace());
            return letters.map(|byte| byte.to_ascii_lowercase()).collect();
        }
        let letters = self.0.nfkc().filter(|letter| !letter.is_whitespace()).flat_map(char::to_lowercase);
        SmallVec::from_vec(letters.collect::<String>().into_bytes())
    }
}

impl PartialEq for FoldedName<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.bytes() == other.bytes()
    }
}

impl Eq for FoldedName<'_> {}

impl Hash for FoldedName<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write(&self.bytes());
    }
}
