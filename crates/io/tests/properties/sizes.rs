//! For any well-formed size, in any spelling, header and layout, the valve gets that size or the run names the cause.

use fastrand::Rng;
use valvefit_base::{Code, SizeUnit};
use valvefit_io::{Input, ReadOptions, read_valves};

/// DN, and NPS as a decimal and as a fraction, by ISO 6708 and ASME B36.10.
const SIZES: [(u32, &str, &str); 22] = [
    (8, "0.25", "1/4"),
    (10, "0.375", "3/8"),
    (15, "0.5", "1/2"),
    (20, "0.75", "3/4"),
    (25, "1", "1"),
    (32, "1.25", "1 1/4"),
    (40, "1.5", "1 1/2"),
    (50, "2", "2"),
    (65, "2.5", "2 1/2"),
    (80, "3", "3"),
    (100, "4", "4"),
    (125, "5", "5"),
    (150, "6", "6"),
    (200, "8", "8"),
    (250, "10", "10"),
    (300, "12", "12"),
    (400, "16", "16"),
    (500, "20", "20"),
    (600, "24", "24"),
    (800, "32", "32"),
    (1000, "40", "40"),
    (1200, "48", "48"),
];
/// `#` stands for the number.
const MARKED_MM: [&str; 8] = ["DN#", "DN #", "dn#", "DN-#", "DN# PN16", "Ду#", "# mm", "#A"];
const MARKED_INCHES: [&str; 7] = ["#\"", "#″", "# in", "#in", "# inch", "NPS #", "NPS#"];
const HEADERS_MM: [&str; 6] = ["DN", "Size (mm)", "Nennweite DN", "DN [mm]", "Nominal size, mm", "口径 (mm)"];
const HEADERS_INCHES: [&str; 5] = ["NPS", "Size (in)", "Valve size (inches)", "Size, inch", "DN (inch)"];
const HEADERS_WITHOUT_UNIT: [&str; 3] = ["Size", "Valve size", "Nominal size"];
const MODELS: [&str; 5] = ["Type 7310 ", "Series 30 ", "B7 ", "3241 globe ", "VG-1205 "];
const OPENINGS: [u32; 4] = [25, 50, 75, 100];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Layout {
    Long,
    Across,
    Down,
    InNames,
}

struct Table {
    text: String,
    sizes: Vec<u32>,
    unit: SizeUnit,
    /// Whether a cell or the header says the unit.
    states_its_unit: bool,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn number(size: (u32, &str, &str), unit: SizeUnit, style: u8) -> String {
    match (unit, style) {
        (SizeUnit::Millimetres, _) => size.0.to_string(),
        (_, 0) => size.1.to_owned(),
        (_, 1) => size.2.to_owned(),
        (_, 2) => size.2.replace(' ', "-"),
        _ => size.2.replace(' ', "").replace("1/4", "¼").replace("1/2", "½").replace("3/4", "¾"),
    }
}

fn lines(layout: Layout, header: &str, sizes: &[u32], cells: &[String]) -> Vec<Vec<String>> {
    // A globe valve's Kvs is about DN²/64.
    let kv = |dn: u32, opening: u32| format!("{:.2}", f64::from(dn * dn * opening) / 6400.0);
    let valves = || sizes.iter().copied().zip(cells.iter().cloned());
    let texts = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect::<Vec<_>>();
    match layout {
        Layout::Long | Layout::InNames => {
            let points = |(dn, cell): (u32, String)| OPENINGS.map(|x| vec![cell.clone(), x.to_string(), kv(dn, x)]);
            [texts(&[header, "Opening (%)", "Kv"])].into_iter().chain(valves().flat_map(points)).collect()
        }
        Layout::Across => {
            let row = |(dn, cell)| [cell].into_iter().chain(OPENINGS.map(|x| kv(dn, x))).collect();
            [texts(&["Kv"]), texts(&[header, "25%", "50%", "75%", "100%"])]
                .into_iter()
                .chain(valves().map(row))
                .collect()
        }
        Layout::Down => {
            let row = |x: u32| [x.to_string()].into_iter().chain(sizes.iter().map(|&dn| kv(dn, x))).collect();
            let head = [texts(&["Kv"]), texts(&["", header]), [texts(&["Opening (%)"]), cells.to_vec()].concat()];
            head.into_iter().chain(OPENINGS.map(row)).collect()
        }
    }
}

impl Table {
    fn random(rng: &mut Rng) -> Self {
        let (count, layout) =
            (rng.usize(1..5), pick(rng, &[Layout::Long, Layout::Across, Layout::Down, Layout::InNames]));
        let chosen = &SIZES[rng.usize(..=SIZES.len() - count)..][..count];
        let (unit, marks, headers) = pick(
            rng,
            &[
                (SizeUnit::Millimetres, &MARKED_MM[..], &HEADERS_MM[..]),
                (SizeUnit::Inches, &MARKED_INCHES, &HEADERS_INCHES),
            ],
        );
        let (is_marked, is_headed) = (rng.bool() || layout == Layout::InNames, rng.bool());
        let (header, mark) = match layout {
            // In a name, `50A` may as well be a model.
            Layout::InNames => ("Valve", pick(rng, &MODELS).to_owned() + pick(rng, &marks[..7])),
            _ => (
                pick(rng, if is_headed { headers } else { &HEADERS_WITHOUT_UNIT }),
                if is_marked { pick(rng, marks) } else { "#" }.to_owned(),
            ),
        };
        let style = rng.u8(..4);
        let cells: Vec<String> = chosen.iter().map(|&size| mark.replace('#', &number(size, unit, style))).collect();
        let sizes: Vec<u32> = chosen.iter().map(|size| size.0).collect();
        let text = lines(layout, header, &sizes, &cells).iter().map(|cells| cells.join("\t") + "\n").collect();
        Self { text, sizes, unit, states_its_unit: is_marked || is_headed }
    }

    /// For each valve its DN, or `None` if a warning says why it has none.
    fn read(&self, size_unit: Option<SizeUnit>) -> Vec<Option<u32>> {
        let mut options = ReadOptions::default();
        options.size_unit = size_unit;
        let tables = read_valves(&[Input::bytes("t.tsv", &self.text)], &options, |_| {});
        assert_eq!((tables.curves.len(), &tables.failures[..]), (self.sizes.len(), &[][..]), "{}", self.text);
        let size = |curve: &valvefit_characterization::Curve| {
            let names_the_cause = [Code::UnknownSizeUnit, Code::ImplausibleSize]
                .iter()
                .any(|&code| curve.warnings().iter().any(|warning| warning.is(code)));
            assert_eq!(curve.nominal_size().is_none(), names_the_cause, "{}{:?}", self.text, curve.warnings());
            curve.nominal_size().map(|dn| dn as u32)
        };
        tables.curves.iter().map(size).collect()
    }
}

#[test]
fn a_valve_gets_its_size_or_the_cause_is_named() {
    let mut rng = Rng::with_seed(6708);
    for _ in 0..3000 {
        let table = Table::random(&mut rng);
        let right: Vec<Option<u32>> = table.sizes.iter().copied().map(Some).collect();
        let found = table.read(None);
        let may_be_missing = |size: &Option<u32>| size.is_none() && !table.states_its_unit;
        assert!(
            found.iter().zip(&right).all(|(size, right)| size == right || may_be_missing(size)),
            "{}{found:?}",
            table.text
        );
        assert_eq!(table.read(Some(table.unit)), right, "{}", table.text);
    }
}
