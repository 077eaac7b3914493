//! The columns of a list that take no part in a calculation, such as the service, and go into its documents.

use valvefit_base::say;

use crate::format::Row;
use crate::readers::picker::Picker;
use crate::table::Purpose;

/// Each such column, and its header.
pub(super) struct Particulars(Vec<(usize, String)>);

impl Particulars {
    /// Claims every column that is left. The user is told of those with numbers, which may have been meant for the calculation.
    pub fn new(picker: &mut Picker) -> Self {
        let table = picker.table;
        let left: Vec<usize> = picker.free().filter(|&column| table.columns[column].label().is_some()).collect();
        let claim = |column: usize| {
            let has_numbers = table.columns[column].is_numeric();
            picker.claim(
                column,
                if has_numbers { Purpose::PassedOver(say::is_only_copied()) } else { Purpose::Attribute },
            );
            (column, picker.whole_header(column).text)
        };
        Self(left.into_iter().map(claim).collect())
    }

    /// The header and the text of each that a row fills.
    pub fn read(&self, row: &Row) -> Vec<(String, String)> {
        let filled = self.0.iter().filter(|(column, _)| !row.text(*column).is_empty());
        filled.map(|(column, header)| (header.clone(), row.text(*column).to_owned())).collect()
    }
}
