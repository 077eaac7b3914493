//! Any text as each kind of quantity. What is accepted must be finite.
#![no_main]

use valvefit_hydraulics::{
    Density, Flow, Head, Length, Opening, Pressure, PressureDrop, Share, Temperature, Viscosity,
};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let water = Density::from_kg_per_m3(1000.0);
    let magnitudes = [
        text.parse().map(Density::kg_per_m3),
        text.parse().and_then(|flow: Flow| flow.liquid_m3h(water)),
        text.parse().map(Head::metres),
        text.parse().map(Length::metres),
        text.parse().map(|opening: Opening| opening.parts().0),
        text.parse().map(Pressure::absolute_pascals),
        text.parse().map(PressureDrop::pascals),
        text.parse().map(Share::fraction),
        text.parse().map(Temperature::celsius),
        text.parse().map(|viscosity: Viscosity| viscosity.kinematic(water)),
    ];
    assert!(magnitudes.into_iter().flatten().all(f64::is_finite), "{text}");
});
