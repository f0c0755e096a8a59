//! The library's log and its table of progress, sent to Python's `logging`.

use std::io::{self, Write};

use log::{Level, LevelFilter};
use pyo3::prelude::*;

struct Forward;

fn logger(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    py.import("logging")?.call_method1("getLogger", ("secateur",))
}

fn number(level: Level) -> u8 {
    match level {
        Level::Error => 40,
        Level::Warn => 30,
        Level::Info => 20,
        Level::Debug | Level::Trace => 10,
    }
}

/// A handler's failure is no reason to stop.
fn emit(level: Level, message: &str) {
    Python::try_attach(|py| logger(py)?.call_method1("log", (number(level), "%s", message)).map(drop));
}

impl log::Log for Forward {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.level() <= log::max_level()
    }

    fn log(&self, record: &log::Record) {
        emit(record.level(), &record.args().to_string());
    }

    fn flush(&self) {}
}

/// Takes over the logger's level, so that a message that nobody wants does not wait for the GIL.
pub fn follow_level(py: Python) -> PyResult<()> {
    let least: u8 = logger(py)?.call_method0("getEffectiveLevel")?.extract().unwrap_or(u8::MAX);
    log::set_logger(&Forward).ok();
    log::set_max_level(
        Level::iter()
            .filter(|&level| number(level) >= least)
            .max()
            .map_or(LevelFilter::Off, |level| level.to_level_filter()),
    );
    Ok(())
}

/// Sends each line to the logger, or else to `sys.stdout`.
pub struct Lines {
    pub is_printed: bool,
    pub unfinished: Vec<u8>,
}

impl Write for Lines {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unfinished.extend_from_slice(bytes);
        while let Some(end) = self.unfinished.iter().position(|&byte| byte == b'\n') {
            let line = String::from_utf8_lossy(&self.unfinished[..end]).into_owned();
            self.unfinished.drain(..=end);
            if self.is_printed {
                Python::attach(|py| py.import("builtins")?.call_method1("print", (line,)).map(drop))?;
            } else if !line.is_empty() {
                emit(Level::Info, &line);
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
