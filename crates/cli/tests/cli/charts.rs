//! Curves from charts. tests/test_charts.py has the charts of plotting programs, in many styles.

use serde_json::{Value, json};

use crate::reference::path;
use crate::{Desk, assert_near, each, list, number, warning};

const PICTURE: &str = "data/chart.png --x-axis 0..100% --y-axis 0..50";
/// From the origin to the top right corner of the frame that [`drawing`] has.
const DIAGONAL: &str = r#"<path d="M60 240L460 40" stroke="red" fill="none"/>"#;
const PERCENT: [&str; 5] = ["0", "25", "50", "75", "100"];
const TO_EIGHT: [&str; 5] = ["0", "2", "4", "6", "8"];

/// A frame from (60, 40) to (460, 240), with a grid line at each of its numbers.
fn drawing(x: (&str, [&str; 5]), y: (&str, [&str; 5]), content: &str) -> String {
    let mut svg = String::from(r#"<svg xmlns="http://www.w3.org/2000/svg" width="600" height="320" font-size="10">"#);
    for step in 0..5 {
        let (across, up) = (60 + 100 * step, 240 - 50 * step);
        svg += &format!(r#"<path d="M{across} 40V240M60 {up}H460" stroke="grey"/>"#);
        svg += &format!(r#"<text x="{across}" y="256" text-anchor="middle">{}</text>"#, x.1[step]);
        svg += &format!(r#"<text x="54" y="{}" text-anchor="end">{}</text>"#, up + 3, y.1[step]);
    }
    svg += &format!(r#"<text x="260" y="274" text-anchor="middle">{}</text>"#, x.0);
    svg + &format!(
        r#"<text transform="translate(14 140) rotate(-90)" text-anchor="middle">{}</text>{content}</svg>"#,
        y.0
    )
}

fn of_kv(content: &str) -> String {
    drawing(("Opening (%)", PERCENT), ("Kv", TO_EIGHT), content)
}

#[track_caller]
fn digitised(svg: &str, flags: &str, status: i32) -> Value {
    let desk = Desk::new();
    desk.write("c.svg", svg);
    desk.json(&format!("digitise c.svg {flags}"), status)
}

#[track_caller]
fn chart(svg: &str, flags: &str) -> Value {
    digitised(svg, flags, 0)["charts"][0].clone()
}

fn curves(chart: &Value) -> &[Value] {
    list(&chart["curves"])
}

#[track_caller]
fn at(curve: &Value, opening: f64) -> &Value {
    &list(&curve["points"]).iter().find(|point| point["opening"] == opening).unwrap_or_else(|| panic!("{curve}"))["value"]
}

#[test]
fn a_chart_gives_its_law_from_paths_and_from_pixels() {
    let desk = Desk::new();
    for (arguments, limit) in [("data/chart.pdf", 0.002), (PICTURE, 0.007)] {
        let chart = &desk.json(&format!("digitize {arguments} --coefficient kv"), 0)["charts"][0];
        assert_eq!(curves(chart).len(), 3);
        for (curve, kvs) in curves(chart).iter().zip([16.0, 25.0, 40.0]) {
            assert_eq!(list(&curve["points"]).len(), 101);
            for point in list(&curve["points"]) {
                let truth = kvs * 30_f64.powf(number(&point["opening"]) / 100.0 - 1.0);
                assert_near(&point["value"], truth, number(&point["uncertainty"]).min(50.0 * limit));
            }
        }
    }
}

#[test]
fn the_points_go_straight_to_fit_and_a_project_gives_the_same() {
    let desk = Desk::new();
    assert_eq!(desk.run("digitise data/chart.pdf --maker West -o curves.csv -o check.png").status, 0);
    assert!(desk.read("check.png").starts_with(b"\x89PNG"));
    desk.write("valvefit.toml", "[[input]]\npath = 'data/chart.pdf'\nchart = 1\nmaker = 'West'\n");
    let [saved, project] =
        ["curves.csv", "valvefit.toml"].map(|input| desk.json(&format!("fit {input}"), 0)["valves"].clone());
    for key in ["name", "maker", "series", "dn", "characteristic", "formula", "points"] {
        assert_eq!(each(list(&saved), key), each(list(&project), key), "{key}");
    }
    assert_eq!((each(list(&saved), "dn"), &saved[0]["series"]), (json!([25.0, 32.0, 40.0]), &json!("G30")));
    assert_eq!(saved[0]["characteristic"]["class"], "equal-percentage");
    assert_near(&saved[0]["characteristic"]["kvs"], 16.0, 0.05);
    // Half the line's width is 0.106, and a tenth of 16·30^(h − 1) reaches that at about 21 %.
    assert!(["21 %", "22 %"].iter().any(|opening| warning(&saved[0], "coarse-values").contains(opening)));
}

#[test]
fn the_fit_keeps_within_the_uncertainties_at_a_corner() {
    let desk = Desk::new();
    desk.write("c.svg", of_kv(r#"<path d="M60 240Q240 238 392 200L460 45" stroke="black" fill="none"/>"#));
    assert_eq!(desk.run("digitise c.svg -o c.csv").status, 0);
    for point in list(&desk.json("fit c.csv", 0)["valves"][0]["points"]) {
        assert_near(
            &point["fitted"],
            number(&point["value"]),
            number(&point["uncertainty"]).max(0.02 * number(&point["value"])),
        );
    }
}

#[test]
fn a_project_reads_a_picture_by_its_axes_and_fails_without_them() {
    let desk = Desk::new();
    let entry = "[[input]]\npath = 'data/chart.p*g'\n[[input]]\npath = 'data/chart.png'\nx-axis = '0..100%'\ncoefficient = 'cv'\n";
    desk.write("valvefit.toml", format!("{entry}y-axis = '0..50'\ncurve-names = ['A', '', 'C']\n"));
    let valves = desk.json("fit valvefit.toml", 0)["valves"].clone();
    assert_eq!((each(list(&valves), "name"), &valves[1]["coefficient_unit"]), (json!(["A", "C"]), &json!("cv")));
    assert_near(&valves[1]["characteristic"]["kvs"], 40.0, 0.35);
    desk.write("valvefit.toml", entry);
    let ran = desk.run("fit valvefit.toml");
    assert!(ran.status == 1 && ran.err.contains("the y axis is unknown"), "{}", ran.err);
}

#[test]
fn nothing_is_guessed() {
    let desk = Desk::new();
    let listed = &desk.json("digitise data/chart.png -o none.csv", 1)["charts"][0];
    assert_eq!(
        (&listed["missing"], &listed["lines"], &listed["curves"]),
        (&json!(["x-axis", "y-axis", "coefficient"]), &json!(3), &json!([]))
    );
    assert!(!desk.0.path().join("none.csv").exists());
    let unknown = &desk.json(&format!("digitise {PICTURE}"), 0)["charts"][0];
    assert!(
        unknown["curves"][0]["coefficient_unit"] == "unknown" && !warning(unknown, "unknown-coefficient").is_empty()
    );
    for (title, numbers, words) in [
        ("Kv", ["0", "1", "2", "5", "10"], "do not show one linear or logarithmic scale"),
        ("Kv", ["0", "2,000", "4,000", "6,000", "8,000"], "may be thousands"),
        ("Cv (× 1000)", TO_EIGHT, "multiplies its numbers"),
        ("Flow (l/min)", TO_EIGHT, "of a flow"),
        ("Heat output [%]", PERCENT, "no text says"),
    ] {
        let listed = &digitised(&drawing(("Opening (%)", PERCENT), (title, numbers), DIAGONAL), "", 1)["charts"][0];
        assert!(warning(listed, "chart-incomplete").contains(words), "{listed}");
    }
}

#[test]
fn a_given_axis_is_held_against_the_chart() {
    let desk = Desk::new();
    for flags in ["--x-axis 0..100% --y-axis 0..47", "--x-axis 0..100% --y-axis 1..50 --log-y"] {
        let chart = &desk.json(&format!("digitise data/chart.png {flags}"), 0)["charts"][0];
        assert!(warning(chart, "doubtful-axis").contains("no round values"), "{chart}");
    }
    assert!(warning(&chart(&of_kv(DIAGONAL), "--y-axis 0..80"), "doubtful-axis").contains("at 0 and 8"));
    assert!(warning(&chart(&of_kv(DIAGONAL), "--coefficient cv"), "doubtful-axis").contains("says kv"));
    for flags in
        ["--x-axis 0-8", "--x-axis 0..1,6", "--x-axis 0..8kg", "--x-axis 0..1e300", "--frame 1,2,3", "-o c.txt"]
    {
        assert_eq!(desk.run(&format!("digitise data/chart.png {flags}")).status, 2, "{flags}");
    }
    for flags in ["--y-axis 0..50 --log-y", "--chart 2"] {
        assert_eq!(desk.run(&format!("digitise data/chart.png {flags}")).status, 1, "{flags}");
    }
}

#[test]
fn the_titles_say_what_each_axis_is() {
    let decades = ["0,01", "0,1", "1", "10", "100"];
    for (x, y, opening, value, units) in [
        (("Hub in mm", TO_EIGHT), ("Kv-Wert", decades), 6.0, 10.0, ["mm", "kv"]),
        (("Cv", TO_EIGHT), ("Turns", PERCENT), 25.0, 2.0, ["turns", "cv"]),
        (("Travel (%)", PERCENT), ("% of max. flow", PERCENT), 40.0, 40.0, ["percent", "relative"]),
        (("Opening degree (%)", PERCENT), ("Kv (l/s)", TO_EIGHT), 50.0, 14.4, ["percent", "kv"]),
        (("% closed", PERCENT), ("Kv", TO_EIGHT), 25.0, 6.0, ["percent", "kv"]),
        (("Angle (0° = fully open)", ["0", "20", "40", "60", "80"]), ("Kv", TO_EIGHT), 30.0, 6.0, ["degrees", "kv"]),
        (("Lift (% of max.)", PERCENT), ("Cv (Kv = 0.865 Cv)", TO_EIGHT), 25.0, 2.0, ["percent", "cv"]),
        (("Turns", ["0", "½", "1", "1½", "2"]), ("Kv", TO_EIGHT), 1.5, 6.0, ["turns", "kv"]),
    ] {
        let curve = &chart(&drawing(x, y, DIAGONAL), "")["curves"][0];
        assert_eq!([&curve["opening_unit"], &curve["coefficient_unit"]], units, "{x:?}");
        assert_near(at(curve, opening), value, 1e-3 * value);
    }
}

#[test]
fn charts_of_other_things_are_not_taken_for_valves() {
    for (x, y) in [
        ("Temperature (°C)", "Pressure (bar)"),
        ("Opening (%)", "Torque (Nm)"),
        ("Travel (%)", "FL"),
        ("Year", "Sales"),
        ("Opening (%)", "Leakage [% of Kvs]"),
        ("Flow (m³/h)", "Pressure (bar)"),
    ] {
        let found = digitised(&drawing((x, PERCENT), (y, TO_EIGHT), DIAGONAL), "", 1);
        assert!(list(&found["charts"]).is_empty() && found["notes"][0]["code"] == "passed-over", "{y}: {found}");
    }
}

#[test]
fn a_curve_in_pieces_is_one_curve() {
    let piece = |from: f64, to: f64| {
        format!("M{} {}L{} {}", 60.0 + 4.0 * from, 240.0 - 2.0 * from, 60.0 + 4.0 * to, 240.0 - 2.0 * to)
    };
    let stroked = |path: String| format!(r#"<path d="{path}" stroke="black" fill="none"/>"#);
    let backwards: String =
        (0..10).rev().map(|step| stroked(piece(f64::from(10 * step + 10), f64::from(10 * step)))).collect();
    let dashes = stroked((0..40).map(|step| piece(2.5 * f64::from(step), 2.5 * f64::from(step) + 1.5)).collect());
    let broken = stroked(piece(0.0, 40.0) + &piece(52.0, 100.0)) + r#"<text x="228" y="152">DN25</text>"#;
    let outline = r#"<path d="M59.55 239.1L459.55 39.1L460.45 40.9L60.45 240.9Z"/>"#.to_owned();
    let clipped = r#"<clipPath id="c"><rect x="60" y="40" width="400" height="200"/></clipPath>
        <g clip-path="url(#c)"><path transform="translate(60 240) scale(2 -1)" d="M-20 -20L230 230" stroke="blue"/></g>
        <clipPath id="d"><rect width="5" height="5"/></clipPath><path clip-path="url(#d)" d="M60 200L460 100" stroke="red"/>"#;
    for content in [backwards, dashes, broken, outline, clipped.to_owned()] {
        let chart = chart(&of_kv(&content), "");
        assert_eq!(curves(&chart).len(), 1, "{content}");
        [10.0, 50.0, 100.0]
            .into_iter()
            .for_each(|opening| assert_near(at(&chart["curves"][0], opening), 0.08 * opening, 0.016));
    }
}

#[test]
fn curves_are_named_by_leaders_and_a_doubt_is_said() {
    let lines = r#"<path d="M60 240L460 60M60 240L460 90" stroke="black" fill="none"/>"#;
    let leaders = r#"<path d="M130 80L400 112.5M330 200L330 118.5" stroke="black" stroke-width="0.4"/>
        <text x="104" y="78">lower</text><text x="318" y="211">upper</text>"#;
    assert_eq!(each(curves(&chart(&of_kv(&format!("{lines}{leaders}")), "")), "name"), json!(["lower", "upper"]));
    let between = chart(&of_kv(&format!(r#"{lines}<text x="400" y="102">A</text>"#)), "");
    assert!(warning(&between, "doubtful-trace").contains("as near to another curve"), "{between}");
    let steep = chart(&of_kv(r#"<path d="M60 240L460 -160" stroke="black"/>"#), "");
    assert!(warning(&steep, "doubtful-trace").contains("reaches the frame's edge"), "{steep}");
}

#[test]
fn lines_of_drop_against_flow_give_kv_for_each_setting() {
    // Each line climbs two decades of drop, which is 100 units, over one of flow. At the top, the drop is 1 bar.
    let line = |kv: f64, label: &str, run: f64| {
        let top = 260.0 + 100.0 * kv.log10();
        format!(
            r#"<path d="M{} 240L{top} 40" stroke="black"/><text x="{top}" y="36" text-anchor="middle">{label}</text>"#,
            top - run
        )
    };
    let content =
        [line(1.6, "1", 200.0), line(4.0, "2,5", 200.0), line(10.0, "4", 200.0), line(60.0, "5", 150.0)].concat();
    let (flows, drops) = (["10", "100", "1000", "10000", "100000"], ["0.01", "0.1", "1", "10", "100"]);
    let chart = chart(&drawing(("Mass flow (kg/h)", flows), ("Δp (kPa)", drops), &content), "");
    let points = list(&chart["curves"][0]["points"]);
    assert_eq!(each(points, "opening"), json!([1.0, 2.5, 4.0]));
    points.iter().zip([1.6, 4.0, 10.0]).for_each(|(point, kv)| assert_near(&point["value"], kv, 0.002 * kv));
    assert!(warning(&chart, "unread-lines").contains("power of 2.67"), "{chart}");
    let of_sizes = drawing(
        ("Flow (l/h)", flows),
        ("Δp (kPa)", drops),
        &[line(4.0, "15", 200.0), line(10.0, "20", 200.0)].concat(),
    );
    assert_eq!(digitised(&of_sizes, "", 1)["charts"][0]["missing"], json!(["openings"]));

    let desk = Desk::new();
    let picture = "digitise data/balancing-chart.png --x-axis 0.1..10m3/h --y-axis 1..100kPa --log-x --log-y";
    assert_eq!(desk.json(picture, 1)["charts"][0]["missing"], json!(["openings"]));
    let found = desk.json(&format!("{picture} --openings 1,2,3,4"), 0);
    for (point, kv) in list(&found["charts"][0]["curves"][0]["points"]).iter().zip([1.0, 2.2, 4.5, 7.0]) {
        assert_near(&point["value"], kv, number(&point["uncertainty"]).min(0.01 * kv));
    }
}

#[test]
fn a_caption_between_two_charts_names_its_own() {
    let part = |top: u32, caption: &str, is_under: bool| {
        let line = format!(
            r#"<text x="260" y="{}" text-anchor="middle">{caption}</text>{DIAGONAL}"#,
            if is_under { 298 } else { 22 }
        );
        of_kv(&line).replacen("<svg ", &format!(r#"<svg y="{top}" "#), 1)
    };
    for (captions, is_under) in
        [(["DN25", "DN32"], true), (["DN25", "DN32"], false), (["Fig. 1: DN25", "Fig. 2: DN32"], true)]
    {
        let page = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="600" height="620">{}{}</svg>"#,
            part(0, captions[0], is_under),
            part(276, captions[1], is_under)
        );
        let found = digitised(&page, "", 0);
        assert_eq!(
            list(&found["charts"]).iter().map(|chart| chart["curves"][0]["name"].clone()).collect::<Value>(),
            json!(["DN25", "DN32"])
        );
    }
}

#[test]
fn what_else_a_frame_holds_is_no_valve() {
    let inset = r#"<clipPath id="i"><rect x="80" y="50" width="120" height="80"/></clipPath><rect x="80" y="50" width="120" height="80" fill="white"/>
        <path clip-path="url(#i)" d="M80 130L200 50" stroke="red"/>"#;
    let factor = r#"<path d="M60 60L460 90" stroke="blue"/><text x="200" y="66">FL x 8</text>"#;
    for content in [inset, factor] {
        let chart = chart(&of_kv(&format!("{DIAGONAL}{content}")), "");
        assert!(curves(&chart).len() == 1 && !warning(&chart, "unread-lines").is_empty(), "{chart}");
    }
    let scaled = digitised(&of_kv(&format!(r#"{DIAGONAL}<text x="90" y="70">Kv values x 10</text>"#)), "", 1);
    assert_eq!(scaled["charts"][0]["missing"], json!(["y-axis"]));
}

#[test]
fn a_damaged_or_oversized_file_is_an_error() {
    let desk = Desk::new();
    let picture = desk.read("data/chart.png");
    // The header of a PNG of 20,000 × 20,000 pixels with its checksum, and the start of pixels that are not there.
    let huge = b"\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR\0\0\x4e\x20\0\0\x4e\x20\x08\0\0\0\0\xc6\x1b\x19\xe5\0\0\0\x10IDAT";
    let nested = format!("<svg>{}", "<g>".repeat(5000));
    for (content, words) in [
        (&picture[..picture.len() / 2], "cannot be decoded"),
        (&huge[..], "limit of 50000000 pixels"),
        (nested.as_bytes(), "inside each other"),
        (b"<svg><path", "not whole SVG"),
        (b"opening,kv\n1,2\n", "none of those"),
    ] {
        desk.write("bad", content);
        let ran = desk.run("digitise bad");
        assert!(ran.status == 1 && ran.err.contains(words), "{words}: {}", ran.err);
    }
    assert!(desk.run("fit data/chart.png").err.contains("`digitise` reads a chart"));
}

#[test]
fn no_scribble_crashes_it() {
    let (desk, mut random) = (Desk::new(), fastrand::Rng::with_seed(26));
    for _ in 0..25 {
        let mut scribble = || {
            let (reach, start) = (
                [0.0, 0.2, 4.0, 300.0][random.usize(..4)],
                format!("M{} {}", random.u32(55..465), random.u32(35..245)),
            );
            let steps: String = (0..random.usize(1..6))
                .map(|_| format!("l{} {}", reach * random.f64(), reach * (random.f64() - 0.7)))
                .collect();
            format!(
                r#"<path d="{start}{steps}{}" stroke="black" fill="{}"/>"#,
                ["", "z"][random.usize(..2)],
                ["none", "red"][random.usize(..2)]
            )
        };
        desk.write("c.svg", of_kv(&(0..40).map(|_| scribble()).collect::<String>()));
        let ran = desk.run("digitise c.svg --frame 60,40,460,240 --format json");
        assert!(ran.status <= 1 && serde_json::from_str::<Value>(&ran.out).is_ok(), "{}", ran.err);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn real_charts_give_their_makers_figures() {
    let desk = Desk::new();
    let read = |name: &str, flags: &str, status| {
        desk.json(&format!("digitise '{}' {flags}", path(&format!("sheets/{name}.pdf"))), status)["charts"].clone()
    };
    let crossing = &read("solid-and-dashed", "", 0)[0];
    assert_eq!(
        (each(curves(crossing), "name"), &crossing["warnings"]),
        (json!(["0.187 ORIFICE", "0.250 ORIFICE"]), &json!([]))
    );
    for (curve, figures) in curves(crossing).iter().zip([[0.436, 0.642, 0.784, 0.853], [0.376, 0.904, 1.43, 1.50]]) {
        assert_eq!([&curve["opening_unit"], &curve["coefficient_unit"]], ["turns", "cv"]);
        [2.0, 4.0, 6.0, 8.0]
            .into_iter()
            .zip(figures)
            .for_each(|(turns, cv)| assert_near(at(curve, turns), cv, 0.003 * 1.6));
    }

    let both = read("table-and-chart", "--page 4", 0);
    let table = std::fs::read_to_string(path("sheets/table-and-chart.csv")).unwrap();
    let mut worst = 0.0_f64;
    for row in table.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>()) {
        worst = worst.max((number(at(&both[0]["curves"][0], row[0])) / 3.6 - row[1]).abs() / 376.8);
        assert_near(at(&both[1]["curves"][0], row[0]), row[2], 0.02 * row[2] + 0.05);
    }
    println!("table-and-chart.pdf is within {:.3} % of its table's full scale", 100.0 * worst);
    assert!(worst < 0.0005);

    assert_eq!(each(list(&read("three-curves", "", 1)), "missing"), json!([["x-axis", "y-axis"]]));
    let three = &read("three-curves", "--x-axis 0..2.5 --y-axis 0..0.55", 0)[0];
    for ((curve, rated), bore) in curves(three).iter().zip([0.12, 0.27, 0.53]).zip(["2,4", "4,0", "5,6"]) {
        assert_near(at(curve, 2.5), rated, 0.007);
        assert!(
            curve["name"].as_str().unwrap().contains(bore)
                && curve["coefficient_unit"] == "cv"
                && curve["opening_unit"] == "turns"
        );
    }
    assert_eq!((curves(three).len(), list(&read("garbled-font", "", 1)).len()), (3, 4));
    assert_eq!([read("ruled-table", "", 1), read("outlined-letters", "", 1)], [json!([]), json!([])]);
}
