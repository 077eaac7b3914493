//! Pixels.

/// A picture in red, green and blue, with a byte for each.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// In pixels.
    pub width: usize,
    /// In pixels.
    pub height: usize,
    /// Row by row from the top.
    pub pixels: Vec<u8>,
    /// The pixels for each unit of its page. It is 1 for a file that is only a picture.
    pub scale: f64,
}
