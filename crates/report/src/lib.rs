//! Exported formulas, charts and reports for fitted valves.
