//! Under `#[macro_use] extern crate`, this makes every plain `#[test]` of a crate a wasm-bindgen test.
//! `.cargo/config.toml` has those run in a browser's worker.

pub use wasm_bindgen_test::wasm_bindgen_test as test;
