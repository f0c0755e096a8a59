//! The one error type. A message says what happened, where, and what to do.

use std::any::Any;
use std::path::PathBuf;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What a plug-in may fail with. It reaches the caller inside [`Error::Plugin`].
pub type PluginError = Box<dyn std::error::Error + Send + Sync>;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number, name or index that makes no sense in a model.
    #[error("{0}")]
    Invalid(String),
    /// An unknown option, or a value outside its range.
    #[error("{0}")]
    Option(String),
    /// A file whose content is wrong or unsupported.
    #[error("{file}{}: {cause}", place(*.line, *.column))]
    #[non_exhaustive]
    Parse {
        /// The file's name, as it was given.
        file: String,
        /// The line, from 1, if the fault has one.
        line: Option<u64>,
        /// The character in the line, from 1, if it is known.
        column: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// A file that could not be opened or written.
    #[error("{}: {source}", .path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: std::io::Error,
    },
    /// A plug-in failed, panicked, or broke its contract.
    #[error("plug-in \"{name}\": {source}")]
    #[non_exhaustive]
    Plugin {
        /// The name under which the plug-in was added.
        name: String,
        /// Its own error.
        source: PluginError,
        #[doc(hidden)]
        salvage: Salvage,
    },
    /// An inference removed the debug solution, which it was meant to keep.
    #[error("the debug solution was cut off by {0}")]
    DebugSolution(String),
}

/// What [`Error::incumbent`] returns, in a type that users can neither name nor open.
#[derive(Debug)]
pub struct Salvage(pub(crate) Option<Box<dyn Any + Send + Sync>>);

fn place(line: Option<u64>, column: Option<u64>) -> String {
    line.iter().chain(&column).map(|number| format!(":{number}")).collect()
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    pub(crate) fn plugin(name: &str, source: impl Into<PluginError>) -> Self {
        Self::Plugin { name: name.into(), source: source.into(), salvage: Salvage(None) }
    }

    /// The error for a panic in the plug-in `name`. One that carries an error stays that error.
    pub(crate) fn from_panic(name: &str, payload: Box<dyn Any + Send>) -> Self {
        payload.downcast::<Self>().map(|error| *error).unwrap_or_else(|payload| {
            let message =
                payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
            Self::plugin(name, format!("it panicked: {}", message.unwrap_or("without a message")))
        })
    }

    pub(crate) fn io(path: impl Into<PathBuf>, source: std::io::Error) -> Self {
        Self::Io { path: path.into(), source }
    }
}
