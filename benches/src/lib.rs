//! Benchmarks of valvefit beside its peers.
