//! Programs written against 0.1.0.

mod command_line;
mod explaining;
#[cfg(feature = "good_lp")]
mod good_lp;
mod modelling;
mod plugins;
mod pricing;
mod stored;
mod tools;

use std::path::{Path, PathBuf};

use secateur::{Model, Options};
use serde_json::Value;

type Done = Result<(), Box<dyn std::error::Error>>;

/// The optimum of `tree.lp`, by enumeration.
const TREE: f64 = 316.4;

fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compatibility/v0_1/files").join(name)
}

fn model(name: &str) -> Model {
    Model::read(file(name)).unwrap()
}

fn options(settings: &str) -> Options {
    let mut options = Options::default();
    for (key, value) in settings.split(' ').map(|setting| setting.split_once('=').unwrap()) {
        options.set(key, value).unwrap();
    }
    options
}

fn is_close(found: impl Into<Option<f64>>, expected: f64) -> bool {
    found.into().is_some_and(|found| (found - expected).abs() <= 1e-6)
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// Every key of `old` is in `new`, with a value of the same kind. What depends on the search may be null or empty.
fn assert_keeps_keys(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old.iter().filter(|(key, _)| !["terms", "options"].contains(&key.as_str())) {
                let place = format!("{place}.{key}");
                assert_keeps_keys(value, new.get(key).unwrap_or_else(|| panic!("{place} is gone")), &place);
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            old.iter().zip(new).take(1).for_each(|(old, new)| assert_keeps_keys(old, new, place))
        }
        (Value::Null, _) | (_, Value::Null) => {}
        _ => assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{place}: {old} is now {new}"),
    }
}
