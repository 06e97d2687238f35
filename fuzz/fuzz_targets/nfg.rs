//! Gambit files.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/files/probes.rs"]
mod probes;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| probes::file(
    &[b"NFG 1", bytes.strip_prefix(b"NFG 1").unwrap_or(bytes)].concat(),
    "game.nfg"
));
