//! Catalogues, workbooks and atomic output.

use rust_xlsxwriter::{Format, Workbook};
use serde_json::Value;
use valvefit_characterization::{FitOptions, OpeningUnit};
use valvefit_io::{Catalogue, Input, ReadOptions, Tables, read_valves, summary, write_atomically};

fn read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Tables {
    read_valves(&[Input::bytes("t", bytes)], options, |_| {})
}

/// Whether `new` has everything that `old` has. exp and pow may differ in their last bit from one system to another.
fn holds_all_of(new: &Value, old: &Value) -> bool {
    match old {
        Value::Object(fields) => {
            fields.iter().all(|(key, old)| match (key.as_str(), old.as_f64(), new[key].as_f64()) {
                ("fitted", Some(old), Some(new)) => (new - old).abs() <= 1e-14 * old,
                _ => new.get(key).is_some_and(|new| holds_all_of(new, old)),
            })
        }
        Value::Array(items) => new.as_array().is_some_and(|own| {
            own.len() == items.len() && own.iter().zip(items).all(|(new, old)| holds_all_of(new, old))
        }),
        _ => new == old,
    }
}

/// A fixture as it was saved, and as it is written again.
fn reopened(saved: &str) -> [Value; 2] {
    let mut written = Vec::new();
    Catalogue::from_json(saved).unwrap().write_json(&mut written).unwrap();
    [saved.as_bytes(), &written].map(|bytes| serde_json::from_slice(bytes).unwrap())
}

/// The fixtures are what each format version looks like, and must never be regenerated.
#[test]
fn a_catalogue_of_each_format_version_opens_whole() {
    for (saved, count) in [
        (include_str!("fixtures/catalogue-v1.json"), 8),
        (include_str!("fixtures/catalogue-v2.json"), 7),
        (include_str!("fixtures/catalogue-v2-identity.json"), 2),
        (include_str!("fixtures/catalogue-v2-short.json"), 5),
    ] {
        let [before, after] = reopened(saved);
        assert_eq!((after["valves"].as_array().unwrap().len(), &after["failures"]), (count, &before["failures"]));
        assert!(holds_all_of(&after["valves"], &before["valves"]));
    }
}

#[test]
fn a_version_1_model_keeps_its_numbers_and_its_hump_is_named() {
    let [before, mut after] = reopened(include_str!("fixtures/catalogue-v1-hump.json"));
    let valve = &mut after["valves"][0];
    assert_eq!(valve["warnings"].as_array_mut().unwrap().pop().unwrap()["code"], "between-points");
    // By SciPy, from the saved formula.
    assert!((valve["accuracy"]["between_points"].as_f64().unwrap() - 0.48).abs() < 2e-4);
    assert!(holds_all_of(&after["valves"], &before["valves"]));
}

#[test]
fn a_workbook_with_merged_headers_percent_cells_text_numbers_and_a_stray_cell() {
    let (mut workbook, plain) = (Workbook::new(), Format::new());
    workbook.add_worksheet().set_name("Cover").unwrap().write(0, 0, "Catalogue").unwrap();
    for name in ["Series 1", "Series 2"] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.merge_range(2, 2, 3, 2, "DN", &plain).unwrap().merge_range(2, 3, 2, 5, "Kv", &plain).unwrap();
        sheet.write_row_with_format(3, 3, [0.07, 0.5, 1.0], &Format::new().set_num_format("0%")).unwrap();
        sheet.write_row(4, 2, [15.0, 0.5, 1.234, 6.0]).unwrap().write_row(5, 2, ["20", "1,5", " 8 ", "12,5"]).unwrap();
        sheet.write(1_048_575, 16_383, "stray").unwrap();
    }
    let bytes = workbook.save_to_buffer().unwrap();
    let tables = read(&bytes, &ReadOptions::default());
    let names: Vec<&str> = tables.curves.iter().map(|curve| curve.name()).collect();
    assert_eq!(
        (names, &tables.failures[..]),
        (vec!["Series 1 DN15", "Series 1 DN20", "Series 2 DN15", "Series 2 DN20"], &[][..])
    );
    assert_eq!(
        (tables.curves[0].openings(), tables.curves[0].opening_unit()),
        (&[7.0, 50.0, 100.0][..], OpeningUnit::Percent)
    );
    assert_eq!((tables.curves[0].values(), tables.curves[1].values()), (&[0.5, 1.234, 6.0][..], &[1.5, 8.0, 12.5][..]));

    let mut options = ReadOptions::default();
    options.sheet = Some("series 2".into());
    assert_eq!(read(&bytes, &options).curves.len(), 2);
    assert!(read(&bytes[..bytes.len() / 2], &options).failures[0].message.contains("cut short"));
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, 1).unwrap();
    let mut bytes = workbook.save_to_buffer().unwrap();
    // The unpacked size of the first part, in the zip file's directory.
    let size = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap() + 24;
    bytes[size..size + 4].copy_from_slice(&(3_u32 << 30).to_le_bytes());
    assert!(read(bytes, &ReadOptions::default()).failures[0].message.contains("limit of 1 GiB"));
}

#[test]
fn a_summary_holds_nothing_that_a_spreadsheet_would_evaluate() {
    let catalogue = read("valve,opening (%),kv\n=1+1,10,1\n=1+1,100,100\n", &ReadOptions::default())
        .fit(&FitOptions::new(), |_| {});
    let mut csv = Vec::new();
    summary(catalogue.valves()).write_csv(&mut csv).unwrap();
    let csv = String::from_utf8(csv).unwrap();
    assert!(csv.contains("\n'=1+1,") && csv.contains(",(-10 + 1.1*x),"), "{csv}");
}

#[test]
fn a_failed_write_leaves_the_earlier_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.csv");
    write_atomically(&path, |out| out.write_all(b"first")).unwrap();
    assert!(
        write_atomically(&path, |out| out.write_all(&[0; 100_000]).and(Err(std::io::Error::other("disk full"))))
            .is_err()
    );
    assert_eq!(
        (std::fs::read(&path).unwrap(), std::fs::read_dir(folder.path()).unwrap().count()),
        (b"first".to_vec(), 1)
    );
}

#[test]
fn a_workbook_that_was_never_calculated_gives_no_zeros() {
    let saved = |results: [&str; 3]| {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        sheet.write_row(0, 0, ["Opening (%)", "Kv"]).unwrap().write_column(1, 0, [0, 50, 100]).unwrap();
        for (row, result) in (1..).zip(results) {
            sheet.write(row, 1, rust_xlsxwriter::Formula::new(format!("=A{}/10", row + 1)).set_result(result)).unwrap();
        }
        read(workbook.save_to_buffer().unwrap(), &ReadOptions::default())
    };
    let uncalculated = saved(["0"; 3]);
    assert!(uncalculated.curves.is_empty() && uncalculated.failures[0].to_string().contains("never calculated"));
    assert_eq!(saved(["0", "5", "10"]).curves[0].values(), [0.0, 5.0, 10.0]);
}

#[test]
fn only_a_percent_sign_that_scales_makes_percent() {
    for (format, last) in [("0.0_%", 0.9), ("0.0\\%", 0.9), ("0.0\" %\"", 0.9), ("0.0*%", 0.9), ("0.0%_)", 90.0)] {
        let (mut workbook, format) = (Workbook::new(), Format::new().set_num_format(format));
        let sheet = workbook.add_worksheet();
        sheet.write_row(0, 0, ["Position", "Kv"]).unwrap().write_column(1, 1, [1, 4, 9]).unwrap();
        sheet.write_column_with_format(1, 0, [0.3, 0.6, 0.9], &format).unwrap();
        let tables = read(workbook.save_to_buffer().unwrap(), &ReadOptions::default());
        assert_eq!(tables.curves[0].openings()[2], last);
    }
}

#[test]
fn a_workbook_with_a_password_is_named_as_such() {
    // ECMA-376 wraps an encrypted workbook in a compound file, with these two streams.
    let mut container = cfb::CompoundFile::create(std::io::Cursor::new(Vec::new())).unwrap();
    for name in ["EncryptionInfo", "EncryptedPackage"] {
        std::io::Write::write_all(&mut container.create_stream(name).unwrap(), &[7; 64]).unwrap();
    }
    let failures = read(container.into_inner().into_inner(), &ReadOptions::default()).failures;
    assert_eq!(failures[0].diagnostic().code(), "password");
}

#[test]
fn a_size_that_an_earlier_release_misread_is_not_used() {
    let first_as = |name: &str, dn: &str| {
        let saved = include_str!("fixtures/catalogue-v2.json").replacen("\"smooth\"", &format!("\"{name}\""), 1);
        let [_, mut after] = reopened(&saved.replacen("\"dn\":\"25\"", dn, 1));
        let valve = after["valves"][0].take();
        (valve["dn"].as_f64(), valve["warnings"].to_string().contains("unknown-size"))
    };
    assert_eq!(first_as("Series 30 NPS 2", "\"dn\":\"750\""), (None, true));
    assert_eq!(first_as("Type 7310 NPS6", "\"dn\":\"182750\""), (None, true));
    assert_eq!(first_as("Series 30 NPS 2", "\"dn\":\"50\""), (Some(50.0), false));
    assert_eq!(first_as("Series 30 NPS 2", ""), (Some(50.0), false));
}
