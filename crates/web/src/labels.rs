//! What the page calls each option, so that a remedy names a field and not a flag.

use valvefit_jobs::base::Voice;

/// Each option that the page has, and the label of its field or its choice.
pub(crate) const LABELS: [(&str, &str); 31] = [
    ("layout", "Layout"),
    ("coefficient", "Values"),
    ("opening-unit", "Unit of the openings"),
    ("counted-from", "Openings counted from"),
    ("decimal", "Decimal mark"),
    ("full-travel", "Full travel"),
    ("dn", "Nominal size"),
    ("size-unit", "Unit of the sizes"),
    ("maker", "Maker"),
    ("series", "Series"),
    ("encoding", "Encoding"),
    ("header-row", "Header row"),
    ("name-column", "Names"),
    ("opening-column", "Openings"),
    ("value-column", "Kv or Cv"),
    ("ignore-column", "Ignore"),
    ("model", "Model"),
    ("tolerance", "Tolerance"),
    ("flow", "Flow"),
    ("dp", "Pressure drop"),
    ("fluid", "Fluid"),
    ("temperature", "Temperature"),
    ("p1", "Inlet pressure"),
    ("min-flow", "Minimum flow"),
    ("max-flow", "Maximum flow"),
    ("circuit-dp", "Drop of the circuit"),
    ("window", "Wanted travel"),
    ("step", "Step of the handwheel"),
    ("style", "Body style"),
    ("valve-size", "Valve size"),
    ("tag", "Tag"),
];

pub(crate) fn voice() -> Voice {
    Voice::form(|option| LABELS.iter().find(|(name, _)| *name == option).map(|(_, label)| *label))
}
