//! Valve sizing and selection, flow tests and pipe flow.
