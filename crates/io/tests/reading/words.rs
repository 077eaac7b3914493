//! Headers in every language, and the encodings that they reveal.

use encoding_rs::{EUC_KR, Encoding, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use valvefit_characterization::OpeningUnit;
use valvefit_io::{Input, ReadOptions, read_bench, read_schedule};

use crate::{LONG, assert_clean, codes, curves};

/// An encoding, a valve's name, and the headers of a table, a log sheet and a schedule.
const LANGUAGES: [(&Encoding, &str, [&str; 3]); 7] = [
    (WINDOWS_1252, "Été", ["Vanne,Ouverture (%),Kv", "Débit (m3/h),Perte de charge (kPa),Température (°C)", "Repère"]),
    (
        WINDOWS_1252,
        "Año",
        ["Válvula,Apertura (%),Kv", "Caudal (m3/h),Pérdida de carga (kPa),Temperatura (ºC)", "Etiqueta"],
    ),
    (WINDOWS_1252, "Più", ["Valvola,Corsa (%),Kv", "Portata (m3/h),Perdita di carico (kPa),Temperatura (°C)", "Sigla"]),
    (WINDOWS_1252, "Ação", ["Válvula,Abertura (%),Kv", "Vazão (m3/h),Perda de carga (kPa),Temperatura (°C)", "Tag"]),
    (WINDOWS_1251, "Б", ["Клапан,Открытие (%),Kv", "Расход (м3/ч),Перепад давления (кПа),Температура (°С)", "Позиция"]),
    (SHIFT_JIS, "弁あ", ["型式,開度(%),Kv値", "流量(m3/h),差圧(kPa),水温(℃)", "タグ"]),
    (EUC_KR, "가", ["밸브,개도(%),Kv", "유량(m3/h),차압(kPa),온도(°C)", "태그"]),
];

#[test]
fn known_words_settle_the_encoding_of_a_short_file_for_every_reader() {
    let options = ReadOptions::default();
    for (encoding, name, [table, log, tag]) in LANGUAGES {
        let saved = |text: String| [encoding.encode(&text).0.into_owned(), text.into_bytes()];
        for bytes in saved(format!("{table}{}", LONG[LONG.find('\n').unwrap()..].replace('A', name))) {
            assert_clean(bytes, [name, "B"]);
        }
        for bytes in saved(format!("{log}\n36,20,15\n")) {
            let sheet = read_bench(&Input::bytes("t", bytes), &options);
            assert_eq!(sheet.failures, [], "{log}");
            let reading = &sheet.runs[0].readings[0];
            assert_eq!((reading.flow_m3h, reading.bench_dp_kpa, reading.temperature_c), (36.0, 20.0, Some(15.0)));
        }
        for bytes in saved(format!("{tag},{log}\n{name},36,20,15\n")) {
            let duty = read_schedule(&Input::bytes("t", bytes), &options, &mut Vec::new()).unwrap().remove(0).unwrap();
            assert_eq!((duty.tag.as_str(), duty.flow), (name, "36m3/h".parse().unwrap()));
        }
    }
}

#[test]
fn a_degree_sign_survives_in_any_encoding() {
    for (encoding, name, _) in LANGUAGES {
        let text = format!("valve,flow (m3/h),dp (kPa),temperature (°C)\n{name},36,20,15\n");
        assert_eq!(read_bench(&Input::bytes("t", encoding.encode(&text).0), &ReadOptions::default()).failures, []);
    }
}

#[test]
fn one_stray_byte_does_not_spoil_the_rest_of_utf8() {
    assert_clean([LONG.replace('A', "Größe").as_bytes(), b"Note: caf\xe9\n"].concat(), ["Größe", "B"]);
}

#[test]
fn a_unit_of_opening_beside_kv_needs_no_dictionary() {
    for (header, unit) in [("Avautuma (%)", OpeningUnit::Percent), ("Kulma [°]", OpeningUnit::Degrees)] {
        let curve = &curves(format!("Paino,{header},Kv\n3,10,1\n3,50,4\n3,90,9\n"))[0];
        assert_eq!((curve.openings(), curve.opening_unit()), (&[10.0, 50.0, 90.0][..], unit));
        assert_eq!(codes(curve), ["assumed-columns"]);
    }
}

#[test]
fn a_signal_stands_for_the_opening() {
    for (text, unit, travel) in [
        ("Signal (mA),Kv\n8,1\n12,4\n20,9\n", OpeningUnit::Milliamperes, (4.0, 20.0)),
        ("Kv\nvalve,8 mA,12 mA,20 mA\nA,1,4,9\n", OpeningUnit::Milliamperes, (4.0, 20.0)),
        ("Control voltage [V],Kv\n2,1\n6,4\n10,9\n", OpeningUnit::Volts, (2.0, 10.0)),
        ("input,Kv\n1 V,1\n6 V,4\n10 V,9\n", OpeningUnit::Volts, (0.0, 10.0)),
    ] {
        let curve = &curves(text)[0];
        assert_eq!(
            (curve.opening_unit(), curve.travel(), codes(curve)),
            (unit, travel, vec!["assumed-signal"]),
            "{text}"
        );
    }
}
