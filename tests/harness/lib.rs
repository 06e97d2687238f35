//! Under `#[macro_use] extern crate`, this makes every plain `#[test]` of a crate run in the browser.

pub use wasm_bindgen_test::wasm_bindgen_test as test;

wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);
