/// Why a file or a page cannot be read.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file is broken, in the way that the text says.
    #[error("{0}")]
    Damaged(&'static str),
    /// It cannot be opened without a password.
    #[error("the file is protected by a password")]
    Locked,
    /// It is beyond a limit.
    #[error("there are more than {limit} {what}")]
    #[non_exhaustive]
    TooLarge {
        /// Such as `pages`.
        what: &'static str,
        /// How many are allowed.
        limit: usize,
    },
    /// The file has fewer pages.
    #[error("there is no page {0}")]
    NoSuchPage(usize),
}
