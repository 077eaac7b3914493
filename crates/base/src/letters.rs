//! The letters of a sheet's columns.

/// `A` for 0, and `AA` for 26.
pub fn column_letters(index: usize) -> String {
    let mut letters = String::new();
    push_column_letters(&mut letters, index);
    letters
}

/// Appends the same.
#[doc(hidden)]
pub fn push_column_letters(text: &mut String, index: usize) {
    if index >= 26 {
        push_column_letters(text, index / 26 - 1);
    }
    text.push(char::from(b'A' + (index % 26) as u8));
}
