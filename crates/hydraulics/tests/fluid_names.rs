//! A fluid's name is understood whole, or refused.

use valvefit_hydraulics::FluidName;

fn understood(text: &str) -> Option<String> {
    text.parse::<FluidName>().ok().map(|name| name.to_string())
}

#[test]
fn a_glycol_has_its_own_share_however_the_parts_are_written() {
    let mut random = fastrand::Rng::with_seed(22);
    for _ in 0..2000 {
        let percent = random.u32(1..=60);
        let (name, kind) = random
            .choice([
                ("ethylene glycol", "ethylene"),
                ("Ethylene-Glycol", "ethylene"),
                ("MEG", "ethylene"),
                ("propylene_glycol", "propylene"),
                ("PG", "propylene"),
            ])
            .unwrap();
        let (layout, space) = (random.usize(..4), random.choice(["", " "]).unwrap());
        let part = |name: &str, percent: u32| match layout {
            0 => format!("{percent}{space}% {name}"),
            1 => format!("{name}:{percent}%"),
            2 => format!("{name} ({percent}{space}%)"),
            _ => format!("{name} {percent}{space}%"),
        };
        let mut parts = vec![part(name, percent)];
        parts.extend(random.choice([None, Some("water".to_owned()), Some(part("water", 100 - percent))]).unwrap());
        random.shuffle(&mut parts);
        let text = parts.join(random.choice([",", ", ", " + ", " / ", " and ", "; "]).unwrap());
        assert_eq!(understood(&text), Some(format!("{kind} glycol, {percent} % by mass")), "{text}");
    }
}

#[test]
fn a_share_by_volume_is_turned_into_one_by_mass() {
    // 40 l of glycol at 1.115 kg/l in 60 l of water: 44.6 of 104.6 kg.
    for text in [
        "ethylene-glycol:40%vol",
        "EG 40%v/v",
        "40 vol% MEG",
        "40 % (v/v) ethylene glycol in water",
        "EG 40% by volume",
    ] {
        assert_eq!(understood(text).unwrap(), "ethylene glycol, 42.6 % by mass", "{text}");
    }
    assert_eq!(understood("37,5 wt.% PG").unwrap(), "propylene glycol, 37.5 % by mass");
    // Equal masses of 2.016 and 4.003 kg/kmol.
    assert_eq!(understood("50% hydrogen, 50% helium by mass").unwrap(), "hydrogen 66.51 %, helium 33.49 %");
}

#[test]
fn what_is_not_wholly_understood_is_refused() {
    for text in [
        "triethylene glycol 40%",
        "diethylene-glycol:40%",
        "dipropylene glycol 30%",
        "ethylene",
        "60 % water, 40 % glycol",
        "ethylene glycol / water 40%",
        "water 70%, ethylene glycol 40%",
        "30% PG, 10% ethanol",
        "20% PG, 20% EG",
        "PG 30% + nitrogen",
        "PG 30% 40%",
        "PG 30",
        "PG:-30%",
        "PG 30 mol%",
        "PG 30% by mass, water 70% by volume",
        "water 10%, steam 90%",
        "methane, ethane 10%",
        "heavy water",
        "",
    ] {
        assert_eq!(understood(text), None, "{text}");
    }
}

#[test]
fn the_words_for_a_fluid_name_it_again() {
    for text in
        ["water", "steam", "air", "co2", "co", "n-butane", "propylene-glycol:30%", "methane:90%,ethane:7%,nitrogen:3%"]
    {
        let words = understood(text).unwrap();
        assert_eq!(understood(&words), Some(words));
    }
}
