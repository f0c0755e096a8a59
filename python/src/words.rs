//! The library's enums as Python strings.

use std::fmt::Debug;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use secateur::Sense;

/// A variant's name in snake case.
pub fn word(variant: impl Debug) -> String {
    let name = format!("{variant:?}");
    let letters = name.chars().take_while(char::is_ascii_alphanumeric).enumerate();
    letters
        .flat_map(|(k, letter)| {
            (k > 0 && letter.is_uppercase()).then_some('_').into_iter().chain(letter.to_lowercase())
        })
        .collect()
}

pub fn parse<T: Debug + Copy>(text: &str, variants: &[T]) -> PyResult<T> {
    variants.iter().copied().find(|variant| word(variant) == text).ok_or_else(|| {
        PyValueError::new_err(format!(
            "expected one of {}, not {text:?}",
            Vec::from_iter(variants.iter().map(word)).join(", ")
        ))
    })
}

pub fn sense(text: &str) -> PyResult<Sense> {
    parse(text, &[Sense::Minimize, Sense::Maximize])
}
