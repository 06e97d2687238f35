//! Two steps of the build, as libraries: they compile in a fraction of the time that their commands take.

mod traps;

use std::error::Error;
use std::io::{Write, copy, stdin, stdout};

use lzma_rust2::{CheckType, XzOptions, XzWriter};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["bind", wasm, folder, name] => {
            let mut bindgen = Bindgen::new();
            bindgen.input_path(wasm).out_name(name).web(true)?.typescript(true).omit_default_module_path(false);
            let mut output = bindgen.generate_output()?;
            traps::trap_at_once(output.wasm_mut());
            Ok(output.emit(folder)?)
        }
        ["xz"] => {
            let mut options = XzOptions::with_preset(6);
            options.set_check_sum_type(CheckType::Crc32);
            // Wasm is bytes with no alignment.
            let lzma = &mut options.lzma_options;
            (lzma.dict_size, lzma.lc, lzma.pb, lzma.nice_len) = (2 << 20, 2, 0, 273);
            let mut writer = XzWriter::new(stdout().lock(), options)?;
            copy(&mut stdin(), &mut writer)?;
            Ok(writer.finish()?.flush()?)
        }
        _ => Err("usage: bundler bind WASM FOLDER NAME | bundler xz <IN >OUT".into()),
    }
}
