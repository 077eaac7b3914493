//! Valve tables in; catalogues and result tables out.
