//! From a table or readings to a model and its formula.

mod following;
mod kinds;
mod models;
mod readings;
mod short;
mod support;
