//! The descriptions of result columns.

use std::collections::HashSet;

use valvefit_base::Column;

#[test]
fn each_key_is_described_once() {
    let mut keys = HashSet::new();
    for column in Column::all() {
        assert!(keys.insert(column.key()) && !column.label().is_empty() && !column.label().contains('_'), "{column:?}");
    }
}

#[test]
fn a_column_gives_its_heading_and_its_figures() {
    let drop = Column::with_key("dp_kpa").unwrap();
    assert_eq!((drop.unit(), drop.figure_with_unit(12.345_678).as_str()), ("kPa", "12.35 kPa"));
    assert!(drop.heading().ends_with("(kPa)"));
}

#[test]
fn an_unknown_key_is_an_error() {
    assert!(Column::with_key("dp_kPa").unwrap_err().to_string().contains("dp_kPa"));
}

#[test]
fn a_kvs_keeps_the_digits_that_its_maker_printed() {
    let through_cv_and_back = 117.69 * 1.156 / 1.156;
    let shown =
        [117.69, through_cv_and_back, 117.69 / 1.156, 1250.5].map(|kvs| valvefit_base::columns::KVS.figure(kvs));
    assert_eq!(shown, ["117.69", "117.69", "101.8", "1250.5"]);
}
