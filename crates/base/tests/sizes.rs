//! Sizes as people write them. DN against NPS is by the table of ISO 6708 and ASME B36.10.

use valvefit_base::{Identity, NominalSize, SizeError, SizeUnit};

fn dn(text: &str) -> Result<f64, SizeError> {
    text.parse().map(NominalSize::dn)
}

fn dn_in(name: &str) -> Result<Option<f64>, SizeError> {
    NominalSize::find_in(name).map(|found| found.map(|found| found.size.dn()))
}

#[test]
fn every_spelling_gives_one_size() {
    let forty = "DN40|dn 40|DN-40|DN40 PN16|PN16 DN40|40|40 mm|40A|Ду40|ＤＮ４０|NW 40|40 NB|1.5\"|1,5 Zoll|1 1/2|1-1/2″|\
                 1.1/2\"|1½|1 ½ in|NPS 1-1/2|1.5 inch|38.1 mm|DN40 (1½\")|1 1/2\" / DN40|11/2\"|1\"1/2|1.5寸|DN40/32|1-1/2\" Class 300";
    for text in forty.split('|') {
        assert_eq!(dn(text), Ok(40.0), "{text}");
    }
    for (text, expected) in
        [("3/8", 10.0), ("½\"", 15.0), ("NPS 24", 600.0), ("DN 1.200", 1200.0), ("2-1/2", 65.0), ("3 (80)", 80.0)]
    {
        assert_eq!(dn(text), Ok(expected), "{text}");
    }
}

#[test]
fn what_is_no_single_size_is_refused_with_its_cause() {
    for (cause, texts) in [
        (SizeError::UnitInDoubt, &["6", "8", "10", "20"][..]),
        (SizeError::SeveralSizes, &["DN15-50", "DN15/20", "DN50 NPS 3", "1/2 to 2 in"]),
        (SizeError::NoSuchSize, &["DN182750", "DN0", "NPS 7310", "-50", "1e300"]),
        (SizeError::NotASize, &["", "PN16", "large", "B7"]),
    ] {
        texts.iter().for_each(|text| assert_eq!(dn(text), Err(cause), "{text}"));
    }
    assert_eq!(NominalSize::parse("6", Some(SizeUnit::Inches)).map(NominalSize::dn), Ok(150.0));
    assert_eq!(NominalSize::parse("DN6", Some(SizeUnit::Inches)).map(NominalSize::dn), Ok(6.0));
}

#[test]
fn a_model_number_is_never_a_size() {
    for (name, expected) in [
        ("Type 7310 forward NPS6", Some(150.0)),
        ("Type 7310 NPS 6", Some(150.0)),
        ("Series 30 1/2\"", Some(15.0)),
        ("3241 DN 25 PN 40", Some(25.0)),
        ("VG1205_DN32", Some(32.0)),
        ("Model 657 4in", Some(100.0)),
        ("GX 11/4\"", Some(32.0)),
        ("GX 21/2\"", Some(65.0)),
        ("GX 2\" 1/2", Some(65.0)),
        ("Type 7310", None),
        ("V-50", None),
        ("Valve 12 in hall 3", None),
        ("Pump \"Line 2\"", None),
    ] {
        assert_eq!(dn_in(name), Ok(expected), "{name}");
    }
}

#[test]
fn the_bare_numbers_of_a_table_settle_their_unit_together() {
    assert_eq!(SizeUnit::of_numbers([2.0, 6.0, 10.0]), Some(SizeUnit::Inches));
    assert_eq!(SizeUnit::of_numbers([1.5, 24.0, 30.0, 40.0, 54.0]), Some(SizeUnit::Inches));
    assert_eq!(SizeUnit::of_numbers([6.0, 10.0, 15.0]), Some(SizeUnit::Millimetres));
    assert_eq!(SizeUnit::of_numbers([6.0, 8.0, 10.0]), None);
    assert_eq!(SizeUnit::of_numbers([2.0, 50.0]), None);
}

#[test]
fn no_text_makes_the_parser_panic() {
    let pieces =
        ["DN", "NPS", "1", "50", "/", "-", " ", ".", ",", "½", "\"", "mm", "in", "x", "Ｄ", "英寸", "(", "9999999999"];
    let mut rng = fastrand::Rng::with_seed(6708);
    for _ in 0..20_000 {
        let text: String = (0..rng.usize(1..8)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        assert!(dn(&text).into_iter().all(|dn| (1.0..=6000.0).contains(&dn)), "{text}");
        let found = NominalSize::find_in(&text).ok().flatten();
        assert!(found.is_none_or(|found| text.get(found.span).is_some()), "{text}");
    }
}

#[test]
fn an_identity_says_each_word_once() {
    let said =
        |name, maker, series| Identity::new(name).with_series(maker, series).with_size("DN80".parse().ok()).to_string();
    assert_eq!(said("DN80", Some("North"), Some("B7")), "North B7 DN80");
    assert_eq!(said("B7 3\"", Some("North"), Some("North B7")), "North B7 3\"");
    assert_eq!(said("B7 (reverse) DN80", None, Some("B7 reverse")), "B7 (reverse) DN80");
    assert_eq!(said("FV-1", None, None), "FV-1 DN80");
}
