//! Writing a file whole or not at all, and fitting names to what a format allows.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::write::GzEncoder;

use crate::base::{Error, Result};
use crate::model::Names;

/// Writes beside `path` and then renames, so that a failure leaves what was there before.
pub(crate) fn write_whole(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let write = || {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|file| !file.is_file()) {
            // A device or a pipe cannot be replaced.
            return fill(&File::create(path)?, gzip, content);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let create = |name: &Path| File::options().write(true).create_new(true).open(name);
        let folder = target.parent().unwrap_or(Path::new(""));
        let temporary = tempfile::Builder::new().prefix(".secateur-").make_in(folder, create)?;
        fill(temporary.as_file(), gzip, content)?;
        if let Some(existing) = existing {
            temporary.as_file().set_permissions(existing.permissions())?;
            temporary.as_file().sync_all()?;
        }
        temporary.persist(target).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| Error::io(path, error))
}

fn fill(file: &File, gzip: bool, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    if !gzip {
        let mut out = BufWriter::new(file);
        return content(&mut out).and_then(|()| out.flush());
    }
    let mut out = BufWriter::new(GzEncoder::new(file, flate2::Compression::default()));
    content(&mut out)?;
    out.into_inner()?.finish().map(drop)
}

/// The names to write. One that `fits` refuses is replaced by the first of `attempt(name, 0)`,
/// `attempt(name, 1)`, ... that is free; the attempts count on from one name to the next.
pub(super) fn fitted<'a>(
    names: &'a Names,
    fits: impl Fn(&str) -> bool,
    attempt: impl Fn(&str, usize) -> String,
) -> Vec<Cow<'a, str>> {
    let mut result: Vec<_> = (0..names.len()).map(|k| names.get(k)).collect();
    let (mut made, mut counter, mut first) = (std::collections::HashSet::new(), 0, None);
    for name in result.iter_mut().filter(|name| !fits(name)) {
        let mut new = attempt(name, 0);
        while names.find(&new).is_some() || !made.insert(new.clone()) {
            counter += 1;
            new = attempt(name, counter);
        }
        first.get_or_insert_with(|| format!("\"{name}\" is written as \"{new}\""));
        *name = new.into();
    }
    if let Some(example) = first {
        log::warn!("the format cannot hold {} of the names; for example, {example}", made.len());
    }
    result
}

/// A name for the objective that none of `rows` has.
pub(super) fn objective_name(rows: &[Cow<str>]) -> String {
    let mut name = String::from("obj");
    let mut counter = 0;
    while rows.iter().any(|row| *row == name) {
        counter += 1;
        name = format!("obj{counter}");
    }
    name
}

/// `name`, with the attempt's number after it unless that is 0.
pub(super) fn numbered(name: String, attempt: usize) -> String {
    if attempt == 0 { name } else { format!("{name}_{attempt}") }
}
