//! Any text as a saved catalogue. One that opens must be usable, and open again once it is saved.
#![no_main]

use valvefit_hydraulics::{Duty, Flow, Liquid, PressureDrop, Pressures, Requirement, Selector, Share};
use valvefit_io::{Catalogue, summary};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(catalogue) = Catalogue::from_json(text) else { return };
    let mut saved = Vec::new();
    catalogue.write_json(&mut saved).expect("memory can be written to");
    let again = Catalogue::from_json(&String::from_utf8_lossy(&saved)).expect("a saved catalogue opens");
    assert_eq!(again.valves().len(), catalogue.valves().len());
    summary(catalogue.valves()).write_csv(&mut Vec::new()).expect("memory can be written to");
    let pressures = Pressures::drop(PressureDrop::from_pascals(1e4));
    let duty = Duty::new(Liquid::default(), Flow::from_m3h(1.0), pressures);
    let window = (Share::from_fraction(0.2), Share::from_fraction(0.9));
    let _ = Selector::new(catalogue.valves(), window).map(|selector| selector.select(&Requirement::new(duty), 10));
});
