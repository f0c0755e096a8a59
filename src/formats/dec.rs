//! GCG's `.dec` format. The variables' sections are checked and otherwise ignored, since the rows
//! already say where each variable belongs.

use std::collections::BTreeMap;

use crate::base::Result;
use crate::model::{Decomposition, Model, Row};

use super::input::{Lines, Source};

/// What the next word is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Expected {
    Keyword,
    Presolved,
    Flag,
    BlockCount,
    BlockNumber { of_rows: bool },
    Rows(Option<usize>),
    Variables,
}

fn keyword(word: &str) -> Option<Expected> {
    Some(match word.to_ascii_uppercase().as_str() {
        "PRESOLVED" => Expected::Presolved,
        "CONSDEFAULTMASTER" | "INCOMPLETE" => Expected::Flag,
        "NBLOCKS" => Expected::BlockCount,
        "BLOCK" | "BLOCKCONS" | "BLOCKCONSS" => Expected::BlockNumber { of_rows: true },
        "BLOCKVAR" | "BLOCKVARS" => Expected::BlockNumber { of_rows: false },
        "MASTERCONS" | "MASTERCONSS" => Expected::Rows(None),
        "MASTERVAR" | "MASTERVARS" | "STATICVAR" | "STATICVARS" | "LINKINGVAR" | "LINKINGVARS" => Expected::Variables,
        _ => return None,
    })
}

struct Reader<'a> {
    model: &'a Model,
    count: Option<usize>,
    blocks: BTreeMap<usize, Vec<Row>>,
    /// The line on which each row was listed, or 0.
    listed_on: Vec<u64>,
}

pub(super) fn read(model: &Model, mut lines: Lines) -> Result<Decomposition> {
    let mut reader = Reader { model, count: None, blocks: BTreeMap::new(), listed_on: vec![0; model.num_rows()] };
    let mut expected = Expected::Keyword;
    while let Some((line, source)) = lines.next()? {
        let line = line.trim();
        // A name from a fixed MPS file may hold blanks.
        let is_one_name = model.row(line).is_some();
        for word in line.split(|letter: char| letter.is_whitespace() && !is_one_name).filter(|word| !word.is_empty()) {
            if word.starts_with('\\') && !is_one_name {
                break;
            }
            expected = reader.take(word, expected, source)?;
        }
    }
    match reader.count {
        None => Err(lines.source().error_without_line("the file has no NBLOCKS section")),
        Some(count) if count != reader.blocks.len() => {
            Err(lines.source().error(format!("NBLOCKS is {count}, but the file has {} blocks", reader.blocks.len())))
        }
        Some(_) => Decomposition::new(model, reader.blocks.into_values()),
    }
}

impl Reader<'_> {
    fn take(&mut self, word: &str, expected: Expected, source: &Source) -> Result<Expected> {
        let number =
            || word.parse::<usize>().map_err(|_| source.error(format!("expected a whole number, not {word:?}")));
        let row = self.model.row(word);
        match (expected, keyword(word)) {
            (Expected::Presolved, _) if number()? != 0 => {
                Err(source.error("it decomposes a model that another solver has presolved; write one with PRESOLVED 0"))
            }
            (Expected::Presolved | Expected::Flag, _) => number().map(|_| Expected::Keyword),
            (Expected::BlockCount, _) => {
                self.count = Some(number()?);
                Ok(Expected::Keyword)
            }
            (Expected::BlockNumber { of_rows }, _) => {
                let (block, count) =
                    (number()?, self.count.ok_or_else(|| source.error("a block comes before NBLOCKS"))?);
                if block > count {
                    return Err(source.error(format!("this is block {block}, but NBLOCKS is {count}")));
                }
                self.blocks.entry(block).or_default();
                Ok(if of_rows { Expected::Rows(Some(block)) } else { Expected::Variables })
            }
            (_, Some(next))
                if row.is_none_or(|row| !matches!(expected, Expected::Rows(_)) || self.listed_on[row.index()] > 0) =>
            {
                Ok(next)
            }
            (Expected::Keyword, _) => {
                Err(source.error(format!("expected a section such as NBLOCKS or BLOCK, not {word:?}")))
            }
            (Expected::Variables, _) if self.model.var(word).is_none() => {
                Err(source.error(format!("the model has no variable {word:?}")))
            }
            (Expected::Variables, _) => Ok(expected),
            (Expected::Rows(block), _) => {
                let row = row.ok_or_else(|| source.error(format!("the model has no row {word:?}")))?;
                match std::mem::replace(&mut self.listed_on[row.index()], source.line) {
                    0 => block.into_iter().for_each(|block| self.blocks.entry(block).or_default().push(row)),
                    line => return Err(source.error(format!("row {word:?} was listed already, on line {line}"))),
                }
                Ok(expected)
            }
        }
    }
}
