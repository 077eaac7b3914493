//! What the page calls an option. A label is made from the option's name, so a new option needs nothing here.

/// The options whose names do not say enough as words.
const WHOLE_NAMES: [(&str, &str); 28] = [
    ("circuit-dp", "Drop of the circuit"),
    ("coefficient", "Values"),
    ("counted-from", "Openings counted from"),
    ("decimal", "Decimal mark"),
    ("declared", "Declared curves"),
    ("dn", "Nominal size"),
    ("dt", "Temperature difference"),
    ("each", "Each valve"),
    ("hidden", "Read hidden cells"),
    ("inputs", "Files"),
    ("limit", "Replacements"),
    ("log-x", "Logarithmic x axis"),
    ("log-y", "Logarithmic y axis"),
    ("new", "Later edition"),
    ("no-monotone", "Allow a falling formula"),
    ("old", "Earlier edition"),
    ("opening-unit", "Unit of the openings"),
    ("page", "Pages"),
    ("size-unit", "Unit of the sizes"),
    ("step", "Step of the handwheel"),
    ("style", "Body style"),
    ("to", "Valve to replace"),
    ("to-maker", "Its maker"),
    ("to-series", "Its series"),
    ("top", "Candidates"),
    ("where", "Only where"),
    ("window", "Range of travel"),
    ("xt", "xT"),
];

/// The short words and the symbols in names.
const WORDS: [(&str, &str); 13] = [
    ("csv", "CSV"),
    ("dp", "pressure drop"),
    ("fd", "Fd"),
    ("fl", "FL"),
    ("gpv", "GPV"),
    ("kv", "Kv"),
    ("kvs", "Kvs"),
    ("mach", "Mach number"),
    ("max", "maximum"),
    ("min", "minimum"),
    ("p1", "inlet pressure"),
    ("p2", "outlet pressure"),
    ("xfz", "ratio xFz"),
];

/// The options whose help holds only on the command line.
const HELP_ON_THE_PAGE: [(&str, &str); 4] = [
    ("new", ""),
    ("old", "A table or a saved catalogue"),
    ("tag", "The duty is kept under it, and its data sheet has it"),
    ("top", "How many get a card. If empty: 6"),
];

fn look_up<'a>(list: &[(&str, &'a str)], name: &str) -> Option<&'a str> {
    list.iter().find(|(known, _)| *known == name).map(|&(_, words)| words)
}

pub(super) fn label(option: &str) -> String {
    if let Some(label) = look_up(&WHOLE_NAMES, option) {
        return label.to_owned();
    }
    let words: Vec<&str> = option.split('-').map(|word| look_up(&WORDS, word).unwrap_or(word)).collect();
    let words = words.join(" ");
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// An option's help, with a label for each flag that it names.
pub(super) fn help_in_words(name: &str, help: &str) -> String {
    let help = look_up(&HELP_ON_THE_PAGE, name).unwrap_or(if help == label(name) { "" } else { help });
    let mut pieces = help.split("--");
    let mut words = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_in_a_name = |letter: char| letter.is_ascii_alphanumeric() || letter == '-';
        let (option, rest) = piece.split_at(piece.find(|letter| !is_in_a_name(letter)).unwrap_or(piece.len()));
        words += &format!("“{}”{rest}", label(option));
    }
    words
        .replace("; may be given more than once", "")
        .replace("; in pipe, 20C", "")
        .replace(" [default: ", ". If empty: ")
        .replace(']', "")
}
