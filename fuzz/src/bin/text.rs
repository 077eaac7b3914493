//! Any bytes as a text file, through every reader. The account must add up.
#![no_main]

use valvefit_io::{Input, ReadOptions, TableKind, inspect};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_binary_format = [&b"PK"[..], b"PAR1", b"\xd0\xcf"].iter().any(|start| bytes.starts_with(start));
    if is_binary_format {
        return;
    }
    // One reader a run keeps the runs short. Valves, the largest of them, get every other one.
    let lists = [TableKind::Schedule, TableKind::LogSheet, TableKind::Pipe, TableKind::Xy];
    let kind = lists.get(bytes.len() % 8).copied().unwrap_or(TableKind::Valves);
    for account in inspect(&Input::bytes("t", bytes), Some(kind), &ReadOptions::default()).accounts {
        assert_eq!(account.ranges.iter().map(|range| range.count).sum::<usize>(), account.filled);
    }
});
