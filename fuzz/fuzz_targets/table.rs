//! Tables, as files and as pasted cells.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/files/probes.rs"]
mod probes;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    probes::file(bytes, "game.csv");
    probes::block(&String::from_utf8_lossy(bytes));
});
