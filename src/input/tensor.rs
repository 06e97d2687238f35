//! A table of payoffs: nested lists in JSON, one flat row-major vector here.

use std::collections::BTreeMap;
use std::fmt;

use num_rational::BigRational;
use serde::de::{self, DeserializeSeed, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::check::{self, Sign};
use super::limits::{MATRIX_FOLLOWERS, PAYOFF_ENTRIES};
use super::number::{Parameters, exact, parse_exact, parse_rounded};
use crate::error::entries;
use crate::{Result, Within};

/// Rectangular nested lists of payoffs, each a number or text such as `"1/3"`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tensor {
    pub(crate) shape: Vec<usize>,
    /// Row-major, with 0 where there is text.
    pub(crate) numbers: Vec<f64>,
    /// The entries written as text, by index.
    pub(crate) texts: BTreeMap<usize, Box<str>>,
}

impl Tensor {
    /// Reads nested JSON lists.
    pub fn from_json(text: &str) -> Result<Self> {
        super::json::from_text(text).within("payoffs")
    }

    pub(crate) fn new(shape: Vec<usize>, numbers: Vec<f64>) -> Self {
        Self { shape, numbers, texts: BTreeMap::new() }
    }

    /// Every entry as a float, checked.
    pub(crate) fn values(&self, parameters: &Parameters) -> Result<Vec<f64>> {
        let mut values = self.numbers.clone();
        for (&index, text) in &self.texts {
            values[index] = parse_rounded(text, parameters).map_err(|error| error.within(&self.path(index)))?;
        }
        for (index, &value) in values.iter().enumerate() {
            check::number("", value, Sign::Any).map_err(|error| error.within(&self.path(index)))?;
        }
        Ok(values)
    }

    pub(crate) fn exact_values(&self, parameters: &Parameters) -> Result<Vec<BigRational>> {
        (0..self.numbers.len()).map(|index| self.exact_entry(index, parameters)).collect()
    }

    pub(crate) fn exact_entry(&self, index: usize, parameters: &Parameters) -> Result<BigRational> {
        match self.texts.get(&index) {
            Some(text) => parse_exact(text, parameters).map_err(|error| error.within(&self.path(index))),
            None => Ok(exact(self.numbers[index])),
        }
    }

    /// An entry's place, as in `[0][2][1]`.
    fn path(&self, index: usize) -> String {
        (0..self.shape.len()).map(|axis| format!("[{}]", index / self.stride(axis) % self.shape[axis])).collect()
    }

    fn stride(&self, axis: usize) -> usize {
        self.shape[axis + 1..].iter().product()
    }
}

impl Serialize for Tensor {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Part { tensor: self, axis: 0, first: 0 }.serialize(serializer)
    }
}

struct Part<'a> {
    tensor: &'a Tensor,
    axis: usize,
    first: usize,
}

impl Serialize for Part<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let Self { tensor, axis, first } = *self;
        if let Some(&len) = tensor.shape.get(axis) {
            let stride = tensor.stride(axis);
            return serializer.collect_seq((0..len).map(|k| Part {
                tensor,
                axis: axis + 1,
                first: first + k * stride,
            }));
        }
        match tensor.texts.get(&first) {
            Some(text) => serializer.serialize_str(text),
            None => serializer.serialize_f64(tensor.numbers[first]),
        }
    }
}

impl<'de> Deserialize<'de> for Tensor {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let mut tensor = Self::default();
        Level { tensor: &mut tensor, axis: 0 }.deserialize(deserializer)?;
        Ok(tensor)
    }
}

/// Reads one level of nesting. The first list at each level fixes the length of the rest.
struct Level<'a> {
    tensor: &'a mut Tensor,
    axis: usize,
}

impl Level<'_> {
    fn push<E: de::Error>(self, number: f64) -> std::result::Result<(), E> {
        if self.axis == 0 || self.axis != self.tensor.shape.len() {
            return Err(E::custom("expected a list here, but found a single payoff"));
        }
        if self.tensor.numbers.len() == PAYOFF_ENTRIES {
            return Err(E::custom(format!("the game is too large: the limit is {PAYOFF_ENTRIES} payoffs")));
        }
        self.tensor.numbers.push(number);
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Level<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Level<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a finite number, a fraction such as \"1/3\", or a list of them")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> std::result::Result<(), E> {
        self.push(value)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> std::result::Result<(), E> {
        self.push(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> std::result::Result<(), E> {
        self.push(value as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<(), E> {
        self.tensor.texts.insert(self.tensor.numbers.len(), text.into());
        self.push(0.0)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> std::result::Result<(), A::Error> {
        let Self { tensor, axis } = self;
        let refuse = |message: String| Err(de::Error::custom(message));
        if axis == tensor.shape.len() {
            if !tensor.numbers.is_empty() {
                return refuse("expected a single payoff here, but found a list".into());
            }
            if axis > MATRIX_FOLLOWERS {
                return refuse(format!("the lists are nested too deeply: the limit is {MATRIX_FOLLOWERS} followers"));
            }
            tensor.shape.push(0);
        }
        let mut len = 0;
        while list.next_element_seed(Level { tensor, axis: axis + 1 })?.is_some() {
            len += 1;
        }
        match tensor.shape[axis] {
            _ if len == 0 => return refuse("this list is empty; it needs at least one entry".into()),
            0 => tensor.shape[axis] = len,
            wanted if wanted != len => {
                return refuse(format!("this list has {}, but the others like it have {wanted}", entries(len)));
            }
            _ => {}
        }
        Ok(())
    }
}
