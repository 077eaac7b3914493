//! Keys as words with units, and numbers with the digits that mean something.

use valvefit_jobs::characterization::Short;
use valvefit_jobs::io::Value;

/// The endings of keys, and the units that they stand for.
const UNITS: [(&str, &str); 15] = [
    ("_kgh", "kg/h"),
    ("_nm3h", "Nm³/h"),
    ("_percent", "%"),
    ("_m3h", "m³/h"),
    ("_ml_s", "mL/s"),
    ("_gpm", "gpm"),
    ("_kpa_abs", "kPa abs"),
    ("_kpa", "kPa"),
    ("_psi", "psi"),
    ("_ms", "m/s"),
    ("_mm", "mm"),
    ("_m", "m"),
    ("_kgm3", "kg/m³"),
    ("_cp", "cP"),
    ("_dba", "dB(A)"),
];

/// Whole keys, without their unit, that need other words.
const PHRASES: [(&str, &str); 17] = [
    ("outlet_velocity", "Outlet"),
    ("outlet_mach", "Mach"),
    ("deviation", "Off by"),
    ("set_dp", "Drop at design flow"),
    ("presetting", "Setting"),
    ("installed_gain", "Gain"),
    ("falling", "Falls"),
    ("negative", "Below zero"),
    ("coefficient_unit", "Unit"),
    ("r_squared", "R²"),
    ("p1", "Inlet pressure"),
    ("dp", "Pressure drop"),
    ("reynolds", "Reynolds number"),
    ("specific_resistance", "Specific resistance (s²/m⁶)"),
    ("coefficients_median", "Terms median"),
    ("opening_min", "From"),
    ("opening_max", "To"),
];

const WORDS: [(&str, &str); 10] = [
    ("kv", "Kv"),
    ("kvs", "Kvs"),
    ("cv", "Cv"),
    ("dp", "drop"),
    ("zeta", "ζ"),
    ("loo", "left out"),
    ("mach", "Mach"),
    ("fl", "FL"),
    ("xt", "xT"),
    ("dn", "DN"),
];

/// Keys that start so are errors in percent.
const ERRORS: [&str; 4] = ["worst_point", "between_points", "loo", "error"];

fn is_an_error(key: &str) -> bool {
    ERRORS.iter().any(|start| key.starts_with(start))
}

pub fn header(key: &str) -> String {
    // Keys are in lower case. Anything else is a header already, perhaps with a valve's name in it.
    if key.contains(char::is_uppercase) {
        return key.replace(char::is_control, " ");
    }
    let unit = UNITS.iter().find_map(|(ending, unit)| Some((key.strip_suffix(ending)?, *unit)));
    let (stem, unit) = unit.unwrap_or((key, if is_an_error(key) { "%" } else { "" }));
    let look_up = |list: &[(&str, &'static str)], text: &str| list.iter().find(|own| own.0 == text).map(|own| own.1);
    let by_words = || stem.split('_').map(|word| look_up(&WORDS, word).unwrap_or(word)).collect::<Vec<_>>().join(" ");
    let mut header = look_up(&PHRASES, stem).map_or_else(by_words, str::to_owned);
    if let Some(first) = header.get_mut(..1).filter(|_| stem != "xt") {
        first.make_ascii_uppercase();
    }
    if unit.is_empty() { header } else { format!("{header} ({unit})") }
}

fn decimals(key: &str) -> Option<usize> {
    match key {
        "stated_percent" | "contribution_percent" => Some(3),
        _ if key.contains(char::is_uppercase) => None,
        "outlet_velocity_ms" => Some(1),
        "r_squared" => Some(5),
        "authority" | "installed_gain" | "outlet_mach" => Some(2),
        "noise_dba" => Some(0),
        _ if is_an_error(key) => Some(2),
        _ => key.ends_with("_percent").then_some(1),
    }
}

pub fn shown(key: &str, value: &Value) -> String {
    /// From here on, digits are hard to count.
    const LARGE: f64 = 1e7;
    match (value, decimals(key)) {
        (Value::Number(number), _) if number.abs() >= LARGE => format!("{number:.3e}"),
        (Value::Number(number), Some(places)) => {
            let text = format!("{number:.places$}");
            if text.parse() == Ok(0.0) { text.replace('-', "") } else { text }
        }
        (Value::Number(number), None) if key.ends_with("uncertainty") => format!("{:.2}", Short(*number)),
        (Value::Number(number), None) if key == "reynolds" && *number >= 1e3 => {
            let step = 10_f64.powf(number.log10().floor() - 2.0);
            format!("{:.0}", (number / step).round() * step)
        }
        (Value::Text(unit), _) if key == "coefficient_unit" => {
            unit.replace("kv", "Kv").replace("cv", "Cv").replace("-uk", " (UK)")
        }
        _ => value.to_string(),
    }
}
