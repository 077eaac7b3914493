//! The names that files get in a project's folder.

use std::path::{Component, Path};

/// Most file systems take 255 bytes, and a number or a mark may be added.
const MOST_BYTES: usize = 200;
/// Windows has none of these in a name, and a project would take `*` and `?` for a pattern.
const FORBIDDEN: [char; 7] = ['<', '>', ':', '"', '|', '?', '*'];
/// On Windows these are devices, whatever their endings.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "conin$", "conout$"];

/// The folder of the files that jobs read, such as schedules and logs.
pub(crate) const JOBS: &str = "jobs";

pub(crate) fn last_part(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

/// Its stem, and its ending with the dot.
pub(crate) fn stem_and_ending(name: &str) -> (&str, &str) {
    name.split_at(name.rfind('.').filter(|&dot| !name[dot..].contains('/')).unwrap_or(name.len()))
}

fn is_a_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_lowercase();
    let is_a_port = |port: &str| {
        stem.strip_prefix(port)
            .is_some_and(|number| number.chars().count() == 1 && number.chars().all(char::is_numeric))
    };
    DEVICES.contains(&stem.as_str()) || is_a_port("com") || is_a_port("lpt")
}

/// What an upload is called: one name with no folder, which any system can store and which is not hidden.
pub(crate) fn of_upload(given: &str) -> String {
    let name = last_part(given).replace(|letter: char| letter.is_control() || FORBIDDEN.contains(&letter), "_");
    let name = name.trim_start_matches(['.', '~', ' ', '-']).trim_end_matches(['.', ' ']);
    let (stem, ending) = stem_and_ending(if name.is_empty() { "table" } else { name });
    let ending = &ending[..ending.floor_char_boundary(MOST_BYTES / 10)];
    let name = format!("{}{ending}", &stem[..stem.floor_char_boundary(MOST_BYTES - ending.len())]);
    if is_a_device(&name) || name.eq_ignore_ascii_case(JOBS) { format!("_{name}") } else { name }
}

/// The first of `name`, `name-2` and so on that is free.
pub(crate) fn free(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let (stem, ending) = stem_and_ending(name);
    let mut names = [name.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}-{number}{ending}")));
    names.find(|name| !is_taken(name)).unwrap_or_default()
}

/// Whether a path stays in the folder that it starts from.
pub(crate) fn is_enclosed(name: &str) -> bool {
    !name.is_empty() && Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
}

#[cfg(test)]
mod tests {
    use super::{is_enclosed, of_upload};

    #[test]
    fn an_uploads_name_is_one_that_any_system_stores_in_the_folder() {
        for (given, name) in [
            ("Ventil Ø 25.csv", "Ventil Ø 25.csv"),
            ("../../up.csv", "up.csv"),
            ("C:\\Users\\a.csv", "a.csv"),
            ("C:a.csv:stream", "C_a.csv_stream"),
            ("..", "table"),
            (".bashrc", "bashrc"),
            ("NUL.csv", "_NUL.csv"),
            ("com1", "_com1"),
            ("*.csv. ", "_.csv"),
        ] {
            assert_eq!(of_upload(given), name);
            assert!(is_enclosed(name));
        }
        assert!(of_upload(&("阀".repeat(300) + ".csv")).len() <= 200);
    }
}
