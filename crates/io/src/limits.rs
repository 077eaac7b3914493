//! Sizes past which a file is refused at once. All are far above real use.

/// A text or Parquet file, and the cells of any sheet once they are text.
pub(crate) const FILE_BYTES: u64 = 2 << 30;
/// The parts of a workbook, unpacked.
pub(crate) const UNPACKED_BYTES: u64 = 1 << 30;
/// The cells of one row.
pub(crate) const COLUMNS: usize = 20_000;
/// The filled cells of a workbook sheet, counting repeated and merged ones.
pub(crate) const CELLS: usize = 20_000_000;
/// The characters of one cell. It is Excel's own limit.
pub(crate) const CELL_LETTERS: usize = 32_767;
/// A web page. Its tree of elements takes many times that in memory.
pub(crate) const MARKUP_MEBIBYTES: usize = 128;
/// The cells of all tables of a web page or a Word file, counting merged ones.
pub(crate) const DOCUMENT_CELLS: usize = 5_000_000;
