//! Workbooks: the archive, and the XML inside it.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/files/probes.rs"]
mod probes;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| probes::workbook(bytes));
