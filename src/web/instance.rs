//! Recovery from a trap, for the page.

use wasm_bindgen::prelude::*;

/// The running WebAssembly instance. Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PageInstance;

#[wasm_bindgen]
impl PageInstance {
    /// Has the next call run in a new instance. Safe after a trap, since it only sets a flag in JavaScript.
    pub fn discard() {
        wasm_bindgen::handler::schedule_reinit();
    }

    /// The call to make after `discard`: one with arguments would copy them into the old instance's memory.
    pub fn start() {}
}
