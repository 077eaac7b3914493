//! The crate's own layout: each stage uses only those before it.

const STAGES: [&str; 6] = ["vocabulary", "format", "table", "output", "charts", "readers"];

#[test]
fn no_stage_imports_a_later_one() {
    let source = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (position, stage) in STAGES.iter().enumerate() {
        for file in walkdir::WalkDir::new(source.join(stage)).into_iter().flatten().filter(|own| own.path().is_file()) {
            let text = std::fs::read_to_string(file.path()).unwrap();
            let later = STAGES[position + 1..].iter().find(|later| text.contains(&format!("crate::{later}")));
            assert_eq!(later, None, "{}", file.path().display());
        }
    }
}
