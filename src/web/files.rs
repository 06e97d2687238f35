//! Import and export, for JavaScript.

use js_sys::Object;
use wasm_bindgen::prelude::*;

use super::convert::{self, file_bytes, to_js};
use crate::files::{self, Payoff};
use crate::{Result, Scenario};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** @internal */
export interface BlockOptions {
    /** Names that payoffs may use, as in "C - ε". Such a payoff stays text. */
    parameters?: Record<string, number>;
    /** How to read a block in which every cell, like "2,5", could be one number or a pair. */
    prefer?: "one" | "pair";
}

/** @internal */
export interface Block {
    /** `cells[row][column]` holds one payoff, or a pair, alike throughout. */
    cells: (number | string)[][][];
    rowNames?: string[];
    columnNames?: string[];
}

/** @internal For each topic that was asked about, the index of the option that was picked. */
export type Answers = Record<string, number>;

/** @internal */
export interface ReadingQuestion {
    topic: string;
    doubt: string;
    options: string[];
}

/** @internal */
export type TableLayout = "pairs" | "twoMatrices" | "oneMatrix" | "profiles" | "gambit" | "scenario";

/** @internal */
export type Reading<T> = { value: T; layout: TableLayout; sheet?: string } | { question: ReadingQuestion };

/** @internal */
export interface LatexTable extends Required<Block> {
    corner?: string;
}
"#;

/// Reads a scenario's JSON, a Gambit `.nfg` file, a workbook or a table. A normal-form game
/// becomes a subsidy game with rationality 1 and budget 1.
#[wasm_bindgen(js_name = importGame, unchecked_return_type = "Scenario")]
pub fn import_game(
    #[wasm_bindgen(unchecked_param_type = "Uint8Array | ArrayBuffer")] bytes: &JsValue,
    #[wasm_bindgen(js_name = fileName, unchecked_param_type = "string")] file_name: &JsValue,
) -> Result<JsValue> {
    to_js(&Scenario::import(&file_bytes(bytes)?, &file_name.as_string().unwrap_or_default())?)
}

/// A subsidy game as a Gambit `.nfg` file, with the subsidies in `strategy` added exactly.
#[wasm_bindgen(js_name = exportNfg)]
pub fn export_nfg(
    #[wasm_bindgen(unchecked_param_type = "Input<Scenario>")] scenario: &JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>")] strategy: Option<Object>,
) -> Result<String> {
    let scenario = convert::scenario(scenario)?;
    let strategy = strategy.map(|strategy| convert::strategy(&*scenario.game()?, strategy.into())).transpose()?;
    scenario.to_nfg(strategy.as_deref())
}

/// Reads and writes tables as text. Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PageTable;

#[wasm_bindgen]
impl PageTable {
    /// As `importGame`, but says how the file was read, or asks.
    #[wasm_bindgen(js_name = readFile, unchecked_return_type = "Reading<Scenario>")]
    pub fn read_file(
        #[wasm_bindgen(unchecked_param_type = "Uint8Array")] bytes: &JsValue,
        name: &str,
        #[wasm_bindgen(unchecked_param_type = "Answers")] answers: &JsValue,
    ) -> Result<JsValue> {
        to_js(&files::read_file(&file_bytes(bytes)?, name, &convert::argument("answers", answers)?)?)
    }

    /// Reads pasted text. A game in any layout gives pairs.
    #[wasm_bindgen(js_name = readPasted, unchecked_return_type = "Reading<Block>")]
    pub fn read_pasted(
        text: &str,
        #[wasm_bindgen(unchecked_param_type = "BlockOptions")] options: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "Answers")] answers: &JsValue,
    ) -> Result<JsValue> {
        to_js(&files::read_pasted(
            text,
            &convert::argument("options", options)?,
            &convert::argument("answers", answers)?,
        )?)
    }

    /// CSV in which text stays text in a spreadsheet.
    #[wasm_bindgen(js_name = toCsv)]
    pub fn to_csv(
        #[wasm_bindgen(unchecked_param_type = "(string | number | null)[][]")] rows: &JsValue,
    ) -> Result<String> {
        Ok(files::to_csv(&convert::argument::<Vec<Vec<Option<Payoff>>>>("rows", rows)?))
    }

    /// A `tabular` that pdfLaTeX compiles with no packages.
    #[wasm_bindgen(js_name = toLatex)]
    pub fn to_latex(#[wasm_bindgen(unchecked_param_type = "LatexTable")] table: &JsValue) -> Result<String> {
        files::to_latex(&convert::argument("table", table)?)
    }

    /// A subsidy game as one row per profile, which `importGame` reads back.
    #[wasm_bindgen(js_name = gameCsv)]
    pub fn game_csv(#[wasm_bindgen(unchecked_param_type = "Scenario")] scenario: &JsValue) -> Result<String> {
        convert::scenario(scenario)?.to_csv()
    }
}
