//! Between JavaScript values and Rust ones.
//!
//! Input goes through JSON, because serde-wasm-bindgen ignores unknown keys and accepts NaN.

use std::rc::Rc;

use js_sys::{Array, ArrayBuffer, DataView, JSON, Reflect, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use crate::input::Tensor;
use crate::{Error, Game, Result, Scenario};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** Nested lists of payoffs. A payoff is a number, or text such as "1/3". */
export type Tensor = (number | string | Tensor)[];

/** `T` as an argument: a typed array may stand for any list of numbers in it. */
export type Input<T> = T extends (infer Entry)[]
    ? Input<Entry>[] | (number extends Entry ? ArrayLike<number> & ArrayBufferView : never)
    : T extends object ? { [Key in keyof T]: Input<T[Key]> } : T;

/** What bad input throws. */
export interface InputError extends Error {
    /** Where the cause lies, such as "game.payoffs[0][1][1]". May be empty. */
    field: string;
    /** The message without the field. */
    reason: string;
    /** For a formula, the index of the offending character. */
    position?: number;
    /** What a caller can act on without reading the message. */
    kind?: ErrorKind;
}
"#;

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        let thrown = js_sys::Error::new(&error.to_string());
        let position = error.position.map_or(JsValue::UNDEFINED, |at| (at as f64).into());
        let kind = to_js(&error.kind).unwrap_or_default();
        for (key, value) in
            [("field", error.field.into()), ("reason", error.message.into()), ("position", position), ("kind", kind)]
        {
            _ = Reflect::set(&thrown, &key.into(), &value);
        }
        thrown.into()
    }
}

pub fn to_js(value: &impl Serialize) -> Result<JsValue> {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).map_err(|error| Error::plain(error.to_string()))
}

/// `name` is the argument's, for errors.
pub fn json(name: &str, value: &JsValue) -> Result<String> {
    let text = |written: std::result::Result<js_sys::JsString, JsValue>| {
        written
            .ok()
            .and_then(|text| text.as_string())
            .ok_or_else(|| Error::new(name, "must be plain data: objects, lists, numbers and text"))
    };
    let plain = text(JSON::stringify(value))?;
    // JSON writes NaN and Infinity as null, which an optional field would take for "not given", and a typed array as an
    // object. The replacer that mends this is slow.
    if !plain.contains("null") && !plain.contains(r#"{"0":"#) && !plain.contains(r#""start":{}"#) {
        return Ok(plain);
    }
    let spell_out =
        Closure::<dyn Fn(JsValue, JsValue) -> JsValue>::new(|key: JsValue, value: JsValue| match value.as_f64() {
            Some(f64::INFINITY) if key == "max" => JsValue::UNDEFINED,
            Some(f64::NEG_INFINITY) if key == "min" => JsValue::UNDEFINED,
            Some(number) if !number.is_finite() => number.to_string().into(),
            None if ArrayBuffer::is_view(&value) && !value.is_instance_of::<DataView>() => Array::from(&value).into(),
            _ => value,
        });
    text(JSON::stringify_with_replacer(value, spell_out.as_ref()))
}

/// Reads a small argument, refusing unknown keys and numbers that are not finite.
pub fn argument<T: DeserializeOwned>(name: &str, value: &JsValue) -> Result<T> {
    crate::input::json::from_text(&json(name, value)?).map_err(|error| error.within(name))
}

pub fn payoffs(value: &JsValue) -> Result<Tensor> {
    Tensor::from_json(&json("payoffs", value)?)
}

pub fn scenario(value: &JsValue) -> Result<Scenario> {
    Scenario::from_json(&json("scenario", value)?)
}

/// A scenario and its game, built once.
pub fn game(value: &JsValue) -> Result<(Scenario, Rc<dyn Game>)> {
    let scenario = Scenario::from_json_unbuilt(&json("scenario", value)?)?;
    let game = scenario.game()?;
    scenario.solver.check(&*game)?;
    Ok((scenario, game))
}

/// Takes a list or a typed array.
pub fn strategy(game: &dyn Game, value: JsValue) -> Result<Vec<f64>> {
    let strategy: Vec<f64> =
        serde_wasm_bindgen::from_value(value).map_err(|_| Error::new("strategy", "must be a flat list of numbers"))?;
    game.layout().check_strategy(&strategy).map_err(|error| error.within("strategy"))?;
    Ok(strategy)
}

/// An optional profile, checked and flattened.
pub fn start(game: &dyn Game, strategy: &[f64], value: Option<js_sys::Object>) -> Result<Option<Vec<f64>>> {
    let Some(value) = value else { return Ok(None) };
    let profile: Vec<Vec<f64>> = serde_wasm_bindgen::from_value(value.into())
        .map_err(|_| Error::new("start", "must hold one list of numbers for each follower"))?;
    crate::scenario::check_profile(game, strategy, &profile).map_err(|error| error.within("start"))?;
    Ok(Some(profile.concat()))
}

pub fn file_bytes(bytes: &JsValue) -> Result<Vec<u8>> {
    let bytes = match bytes.dyn_ref::<Uint8Array>() {
        Some(bytes) => bytes.clone(),
        None if bytes.is_instance_of::<ArrayBuffer>() => Uint8Array::new(bytes),
        None => return Err(Error::new("bytes", "must be the file's content, as a Uint8Array or an ArrayBuffer")),
    };
    crate::files::check_size(bytes.length() as usize)?;
    // A buffer that was handed to a worker has no length, and throws if it is copied.
    Ok(if bytes.length() == 0 { Vec::new() } else { bytes.to_vec() })
}
