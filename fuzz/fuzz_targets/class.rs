//! A class's hand-ins, as course sites export them.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/files/probes.rs"]
mod probes;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| probes::class(bytes));
