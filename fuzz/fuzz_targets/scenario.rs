//! Scenario JSON and links.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/files/probes.rs"]
mod probes;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    probes::scenario(&String::from_utf8_lossy(bytes));
    probes::link(bytes);
});
