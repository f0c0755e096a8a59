//! The one place that turns bytes into lines: gzip, byte-order marks, UTF-16, Latin-1 and any
//! line ending are settled here. It holds one block of the file at a time.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use crate::base::{Error, Result};

const BLOCK: usize = 1 << 16;

/// Longer than any line of a real model, and short enough to refuse an endless one in time.
const MAX_LINE: usize = 1 << 30;

/// The file and the line being read, for errors and warnings.
#[derive(Debug, Clone)]
pub(super) struct Source {
    name: String,
    pub line: u64,
}

impl Source {
    pub fn error(&self, cause: impl Into<String>) -> Error {
        self.error_at(self.line, None, cause)
    }

    pub fn error_at(&self, line: u64, column: Option<u64>, cause: impl Into<String>) -> Error {
        Error::Parse { file: self.name.clone(), line: Some(line), column, cause: cause.into() }
    }

    pub fn error_without_line(&self, cause: impl Into<String>) -> Error {
        Error::Parse { file: self.name.clone(), line: None, column: None, cause: cause.into() }
    }

    fn read_error(&self, error: io::Error) -> Error {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => self.error_without_line("the gzip stream is truncated"),
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                self.error_without_line(format!("the file is damaged: {error}"))
            }
            _ => Error::io(&self.name, error),
        }
    }

    /// Warns unless `warned` says that this kind of warning has been given.
    pub fn warn_once(&self, warned: &mut bool, message: impl FnOnce() -> String) {
        if !std::mem::replace(warned, true) {
            log::warn!("{}:{}: {}", self.name, self.line, message());
        }
    }
}

pub(super) struct Lines<'a> {
    reader: Box<dyn Read + 'a>,
    source: Source,
    /// Whole lines, of which those from `at` on have not been handed out.
    text: String,
    at: usize,
    /// The bytes after the last whole line.
    rest: Vec<u8>,
    ended: bool,
}

/// Returns the first two bytes, and a reader that still yields them.
fn sniff<'a>(mut reader: Box<dyn Read + 'a>) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut head = Vec::new();
    reader.by_ref().take(2).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(reader))))
}

fn decoded<'a>(reader: Box<dyn Read + 'a>) -> io::Result<Box<dyn Read + 'a>> {
    let (mut head, mut reader) = sniff(reader)?;
    if head == [0x1f, 0x8b] {
        (head, reader) = sniff(Box::new(flate2::read::MultiGzDecoder::new(reader)))?;
    }
    let is_utf16 = head == [0xff, 0xfe] || head == [0xfe, 0xff];
    Ok(if is_utf16 { Box::new(encoding_rs_io::DecodeReaderBytes::new(reader)) } else { reader })
}

impl<'a> Lines<'a> {
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(File::open(path).map_err(|error| Error::io(path, error))?, &path.display().to_string())
    }

    pub fn new(reader: impl Read + 'a, name: &str) -> Result<Self> {
        let source = Source { name: name.into(), line: 0 };
        let reader = decoded(Box::new(reader)).map_err(|error| source.read_error(error))?;
        let mut lines = Self { reader, source, text: String::new(), at: 0, rest: Vec::new(), ended: false };
        lines.refill()?;
        lines.at = lines.text.len() - lines.text.trim_start_matches('\u{feff}').len();
        Ok(lines)
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The lines in hand. They are blank only if the rest of the file is.
    pub fn peek(&mut self) -> Result<&str> {
        while self.text[self.at..].trim_start().is_empty() && self.next()?.is_some() {
            if self.at == self.text.len() {
                self.refill()?;
            }
        }
        Ok(&self.text[self.at..])
    }

    /// The next line, without its ending.
    #[inline]
    pub fn next(&mut self) -> Result<Option<(&str, &Source)>> {
        if self.at == self.text.len() && !self.refill()? {
            return Ok(None);
        }
        let rest = &self.text[self.at..];
        let len = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        self.at += rest.len().min(len + 1 + usize::from(rest[len..].starts_with("\r\n")));
        self.source.line += 1;
        Ok(Some((&rest[..len], &self.source)))
    }

    /// Reads to the end, so that a damaged gzip stream fails its checksum.
    pub fn finish(&mut self) -> Result<()> {
        io::copy(&mut self.reader, &mut io::sink()).map(drop).map_err(|error| self.source.read_error(error))
    }

    fn refill(&mut self) -> Result<bool> {
        let mut end = None;
        while end.is_none() && !self.ended {
            let searched = self.rest.len().saturating_sub(1);
            let read = self.reader.by_ref().take(BLOCK as u64).read_to_end(&mut self.rest);
            self.ended = read.map_err(|error| self.source.read_error(error))? < BLOCK;
            // The last byte may be the first half of a CR LF.
            let fresh = &self.rest[searched..self.rest.len().saturating_sub(1)];
            end = memchr::memrchr2(b'\n', b'\r', fresh).map(|at| searched + at + 1);
            if self.rest.len() > MAX_LINE {
                return Err(self.source.error_at(self.source.line + 1, None, "the line is longer than 1 GiB"));
            }
        }
        let end = match end {
            Some(end) if !self.ended => end + usize::from(self.rest[end - 1..].starts_with(b"\r\n")),
            _ => self.rest.len(),
        };
        self.text.clear();
        self.at = 0;
        match std::str::from_utf8(&self.rest[..end]) {
            Ok(text) => self.text.push_str(text),
            Err(_) => {
                self.rest[..end].split_inclusive(|&byte| byte == b'\n').for_each(|line| match str::from_utf8(line) {
                    Ok(line) => self.text.push_str(line),
                    Err(_) => self.text.extend(line.iter().copied().map(char::from)),
                })
            }
        }
        self.rest.drain(..end);
        Ok(end > 0)
    }
}

/// A piece of the file for an error message: short, and without control characters.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let printable = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let shown: String = text.chars().take(LONGEST).map(printable).collect();
    format!("\"{shown}{}\"", if text.chars().nth(LONGEST).is_some() { "..." } else { "" })
}
