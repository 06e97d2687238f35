//! A panic in wasm is a trap whose message no one can see. Trapping at once lets wasm-opt drop the code that prepares it.

use std::collections::HashSet;
use std::ops::Range;

use walrus::ir::{Call, Instr, InstrLocId, Unreachable, Value, VisitorMut, dfs_pre_order_mut};
use walrus::{ConstExpr, DataId, DataKind, FunctionId, Module};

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
    for id in module.data.iter().map(|segment| segment.id()).collect::<Vec<DataId>>() {
        let segment = module.data.get_mut(id);
        if let DataKind::Active { offset: ConstExpr::Value(Value::I32(address)), .. } = segment.kind {
            for place in locations(&segment.value, address as usize) {
                segment.value[place].fill(0);
            }
        }
    }
}

/// The bytes that say where each panic is: a source file's name, and a record of its address, its length, a line and a
/// column. Nothing reads them any more, and zeros take no room once compressed.
fn locations(data: &[u8], address: usize) -> Vec<Range<usize>> {
    let location = |at: usize| {
        let word = |k: usize| Some(u32::from_le_bytes(data.get(at + 4 * k..at + 4 * k + 4)?.try_into().ok()?) as usize);
        let start = word(0)?.checked_sub(address)?;
        let name = start..start + word(1)?;
        let text = std::str::from_utf8(data.get(name.clone()).filter(|bytes| bytes.ends_with(b".rs"))?).ok()?;
        let is_a_place = (1..100_000).contains(&word(2)?) && (1..1000).contains(&word(3)?);
        (is_a_place && text.contains("src/") && !text.contains('\0')).then_some([name, at..at + 16])
    };
    (0..data.len()).step_by(4).filter_map(location).flatten().collect()
}
