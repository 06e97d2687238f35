//! A panic in wasm is a trap whose message no one can see. Trapping at once lets wasm-opt drop the code that prepares it.

use std::collections::HashSet;

use walrus::ir::{Call, Instr, InstrLocId, Unreachable, VisitorMut, dfs_pre_order_mut};
use walrus::{FunctionId, Module};

/// Parts of the names of the standard library's functions that only panic. One that is renamed costs size and no more.
const PANICS: [&str; 8] = [
    "::panicking::panic_fmt",
    "::panicking::panic_bounds_check",
    "::panicking::panic_const::",
    "::slice_index_fail",
    "::slice_error_fail",
    "::len_mismatch_fail",
    "::cell::panic_already",
    "::raw_vec::handle_error",
];
const PANIC_ENDINGS: [&str; 4] = ["::panicking::panic", "::unwrap_failed", "::expect_failed", "::handle_alloc_error"];

struct Panics(HashSet<FunctionId>);

impl VisitorMut for Panics {
    fn visit_instr_mut(&mut self, instruction: &mut Instr, _: &mut InstrLocId) {
        if matches!(instruction, Instr::Call(Call { func }) if self.0.contains(func)) {
            *instruction = Unreachable {}.into();
        }
    }
}

pub fn trap_at_once(module: &mut Module) {
    let only_panics = |name: &str| {
        PANICS.iter().any(|part| name.contains(part)) || PANIC_ENDINGS.iter().any(|end| name.ends_with(end))
    };
    let named = module.funcs.iter().filter(|function| function.name.as_deref().is_some_and(only_panics));
    let mut panics = Panics(named.map(|function| function.id()).collect());
    for (_, function) in module.funcs.iter_local_mut() {
        let entry = function.entry_block();
        dfs_pre_order_mut(&mut panics, function, entry);
    }
}
