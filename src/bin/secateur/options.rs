//! `secateur options`, and reading options from `--config` and `--set`.

use std::path::Path;

use secateur::Options;
use serde_json::json;
use toml::de::{DeTable, DeValue};

use crate::{BAD_INPUT, Failure, print};

/// The version of the configuration format. A file without one has this one.
const CONFIG_VERSION: &str = "1";

/// List the options, as a configuration file that holds the defaults
#[derive(clap::Args)]
pub struct Arguments {
    /// Print them as JSON instead
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let options = Options::describe().into_iter();
    if arguments.json {
        let describe = options.map(
            |info| json!({"key": info.key, "default": info.default, "accepted": info.accepted, "help": info.help}),
        );
        return print(&json!(describe.collect::<Vec<_>>()).to_string()).map(|()| 0);
    }
    let entries = options.map(|info| {
        let is_word = info.default.parse::<f64>().is_err() && info.default.parse::<bool>().is_err();
        let value = if is_word { format!("\"{}\"", info.default) } else { info.default };
        format!("\n# {}\n# Takes {}.\n{} = {value}\n", info.help, info.accepted, info.key)
    });
    print(&format!("version = {CONFIG_VERSION}\n{}", entries.collect::<String>())).map(|()| 0)
}

/// The defaults, changed by a configuration file and then by `KEY=VALUE` settings.
pub fn gather(config: Option<&Path>, settings: &[String]) -> Result<Options, Failure> {
    let mut options = Options::default();
    if let Some(path) = config {
        let text = std::fs::read_to_string(path)
            .map_err(|error| Failure(BAD_INPUT, format!("{}: {error}", path.display())))?;
        let syntax = |error: toml::de::Error| (error.span().map_or(0, |span| span.start), error.message().to_owned());
        DeTable::parse(&text).map_err(syntax).and_then(|table| apply(table.get_ref(), "", &mut options)).map_err(
            |(at, cause)| {
                let line = 1 + text.bytes().take(at).filter(|&byte| byte == b'\n').count();
                Failure(BAD_INPUT, format!("{}:{line}: {cause}", path.display()))
            },
        )?;
    }
    for setting in settings {
        let (key, value) = setting
            .split_once('=')
            .ok_or_else(|| Failure(BAD_INPUT, format!("--set takes KEY=VALUE, not \"{setting}\"")))?;
        options.set(key.trim(), value)?;
    }
    Ok(options)
}

/// An error comes with its place in the text.
fn apply(table: &DeTable, prefix: &str, options: &mut Options) -> Result<(), (usize, String)> {
    for (name, value) in table {
        let (key, at) = (format!("{prefix}{}", name.get_ref()), name.span().start);
        let text = match value.get_ref() {
            DeValue::Table(inner) => {
                apply(inner, &format!("{key}."), options)?;
                continue;
            }
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(number) => number.to_string(),
            DeValue::Float(number) => number.to_string(),
            DeValue::Boolean(flag) => flag.to_string(),
            _ => return Err((at, format!("{key} takes one number or word"))),
        };
        if key != "version" {
            options.set(&key, text).map_err(|error| (at, error.to_string()))?;
        } else if text != CONFIG_VERSION {
            return Err((at, format!("this release reads version {CONFIG_VERSION} of the format, not {text}")));
        }
    }
    Ok(())
}
