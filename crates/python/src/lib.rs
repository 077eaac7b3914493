//! The extension module of the valvefit Python package.
