//! The feature `polars`: a frame gives what the same table gives as text.

use valvefit_characterization::FitOptions;
use valvefit_io::polars_core::df;
use valvefit_io::polars_core::prelude::{DataType, NamedFrom, Series};
use valvefit_io::{Catalogue, Input, ReadOptions, read_valves, summary};

fn fitted(input: Input) -> Catalogue {
    read_valves(&[input], &ReadOptions::default(), |_| {}).fit(&FitOptions::new(), |_| {})
}

#[test]
fn a_frame_is_fitted_and_its_summary_is_a_frame() {
    let mut frame = df!(
        "valve" => ["A", "A", "A", "A"],
        "opening (%)" => [25, 50, 75, 100],
        "kv" => [Some(1.234_f32), None, Some(3.702), Some(4.936)],
    )
    .unwrap();
    let second = df!("valve" => ["B"; 4], "opening (%)" => [25, 50, 75, 100], "kv" => [1.0, 2.0, f32::NAN, 8.0]);
    frame.vstack_mut(&second.unwrap()).unwrap();
    let text = "valve,opening (%),kv\nA,25,1.234\nA,50,\nA,75,3.702\nA,100,4.936\nB,25,1\nB,50,2\nB,75,\nB,100,8\n";
    let catalogue = fitted(Input::data_frame("table", &frame).unwrap());
    assert_eq!(catalogue, fitted(Input::bytes("table", text)));

    let summary = summary(catalogue.valves()).to_data_frame().unwrap();
    assert_eq!(Vec::from_iter(summary["kvs"].f64().unwrap().iter()), [Some(4.936), Some(8.0)]);
    assert_eq!(summary["name"].str().unwrap().get(1), Some("B"));
    assert_eq!([summary["points"].dtype(), summary["dn"].dtype()], [&DataType::Int64, &DataType::Float64]);
}

#[test]
fn a_column_of_lists_is_refused_by_name() {
    let frame = df!("kv" => [Series::new("".into(), [1.0, 2.0])]).unwrap();
    assert!(Input::data_frame("table", &frame).unwrap_err().to_string().contains("column \"kv\""));
}
