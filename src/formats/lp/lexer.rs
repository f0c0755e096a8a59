//! The tokens of an LP file, one at a time.
//!
//! A keyword counts only at the start of a line, and not before a colon. Whether it then starts a
//! section or names a variable is the parser's choice, so the token keeps its text.

use crate::base::{Error, Result};
use crate::formats::input::{Lines, Source, quoted};
use crate::model::Sense;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Objective(Sense),
    Rows,
    Bounds,
    General,
    Binary,
    SemiContinuous,
    Sos,
    End,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Token {
    Keyword(Keyword),
    Name,
    /// A name and the colon after it.
    Label,
    Number(f64),
    Sign(f64),
    Relation(Relation),
    Arrow,
    /// A sign of a quadratic term.
    Quadratic,
    Other,
    End,
}

const KEYWORDS: [(&[&str], Keyword); 9] = [
    (&["minimize", "minimise", "minimum", "min"], Keyword::Objective(Sense::Minimize)),
    (&["maximize", "maximise", "maximum", "max"], Keyword::Objective(Sense::Maximize)),
    (&["subject to", "such that", "st", "s.t.", "st.", "lazy constraints", "user cuts"], Keyword::Rows),
    (&["bounds", "bound"], Keyword::Bounds),
    (&["generals", "general", "gen", "integers", "integer"], Keyword::General),
    (&["binaries", "binary", "bin"], Keyword::Binary),
    (&["semi-continuous", "semis", "semi"], Keyword::SemiContinuous),
    (&["sos"], Keyword::Sos),
    (&["end"], Keyword::End),
];

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte > b' ' && !matches!(byte, b'+' | b'-' | b'<' | b'>' | b'=' | b':' | b'\\' | b'*' | b'^' | 0x7f)
}

/// The keyword that `text` starts with, and its length.
pub(super) fn keyword(text: &str) -> Option<(Keyword, usize)> {
    let first = text.bytes().next()?.to_ascii_lowercase();
    let matches = |phrase: &str| {
        let mut rest = text;
        for word in phrase.split(' ') {
            rest = rest.trim_ascii_start();
            rest = rest.get(word.len()..).filter(|_| rest[..word.len()].eq_ignore_ascii_case(word))?;
            if rest.bytes().next().is_some_and(is_name_byte) {
                return None;
            }
        }
        Some(text.len() - rest.len())
    };
    KEYWORDS.iter().find_map(|&(phrases, keyword)| {
        let len = phrases.iter().filter(|phrase| phrase.as_bytes()[0] == first).find_map(|phrase| matches(phrase))?;
        Some((keyword, len))
    })
}

pub(in crate::formats) fn begins_like_lp(start: &str) -> bool {
    let start = start.trim_start();
    start.starts_with('\\') || matches!(keyword(start), Some((Keyword::Objective(_), _)))
}

pub(super) struct Lexer<'a> {
    lines: Lines<'a>,
    line: String,
    /// The current token's place in `line`, and where the next one is looked for.
    span: (usize, usize),
    at: usize,
    pub token: Token,
}

impl<'a> Lexer<'a> {
    pub fn new(lines: Lines<'a>) -> Result<Self> {
        let mut lexer = Self { lines, line: String::new(), span: (0, 0), at: 0, token: Token::End };
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn text(&self) -> &str {
        &self.line[self.span.0..self.span.1]
    }

    /// What follows the current token on its line.
    pub fn rest_of_line(&self) -> &str {
        self.line[self.at..].split('\\').next().unwrap_or("").trim_ascii()
    }

    pub fn source(&self) -> &Source {
        self.lines.source()
    }

    pub fn finish(&mut self) -> Result<()> {
        self.lines.finish()
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        let column = self.line[..self.span.0].chars().count() as u64 + 1;
        self.source().error_at(self.source().line, Some(column), cause)
    }

    pub fn expected(&self, what: &str) -> Error {
        match self.token {
            Token::End => self.error(format!("expected {what}, but the file ends, so it may be cut short")),
            _ => self.error(format!("expected {what} before {}", quoted(self.text()))),
        }
    }

    pub fn advance(&mut self) -> Result<()> {
        let mut starts_line = false;
        loop {
            self.at += self.line.as_bytes()[self.at..].iter().take_while(|&&byte| byte <= b' ').count();
            if self.line.as_bytes().get(self.at).is_some_and(|&byte| byte != b'\\') {
                break;
            }
            let Some((line, _)) = self.lines.next()? else {
                (self.token, self.span) = (Token::End, (self.at, self.at));
                return Ok(());
            };
            line.clone_into(&mut self.line);
            (self.at, starts_line) = (0, true);
        }
        let rest = &self.line[self.at..];
        let colon_after =
            |len: usize| rest[len..].trim_ascii_start().strip_prefix(':').map(|tail| rest.len() - tail.len());
        let name_len = || rest.bytes().take_while(|&byte| is_name_byte(byte)).count();
        let (token, len, consumed) = match keyword(if starts_line { rest } else { "" }) {
            Some((keyword, len)) if colon_after(len).is_none() => (Token::Keyword(keyword), len, len),
            // A row's name may start with a digit.
            _ if starts_line && name_len() > 0 && colon_after(name_len()).is_some() => {
                (Token::Label, name_len(), colon_after(name_len()).unwrap_or_default())
            }
            _ => match scan(rest) {
                (Token::Name, len) => colon_after(len).map_or((Token::Name, len, len), |end| (Token::Label, len, end)),
                (token, len) => (token, len, len),
            },
        };
        (self.token, self.span) = (token, (self.at, self.at + len));
        self.at += consumed;
        Ok(())
    }
}

fn scan(text: &str) -> (Token, usize) {
    match *text.as_bytes() {
        [b'-', b'>', ..] => (Token::Arrow, 2),
        [b'+', ..] => (Token::Sign(1.0), 1),
        [b'-', ..] => (Token::Sign(-1.0), 1),
        [b'<', b'=', ..] | [b'=', b'<', ..] => (Token::Relation(Relation::AtMost), 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => (Token::Relation(Relation::AtLeast), 2),
        [b'=', b'=', ..] => (Token::Relation(Relation::Equal), 2),
        [b'<', ..] => (Token::Relation(Relation::AtMost), 1),
        [b'>', ..] => (Token::Relation(Relation::AtLeast), 1),
        [b'=', ..] => (Token::Relation(Relation::Equal), 1),
        [b'[' | b'^' | b'*', ..] => (Token::Quadratic, 1),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => match fast_float2::parse_partial(text) {
            // A decimal comma or a second point would otherwise start a variable's name.
            Ok((_, len)) if text[len..].starts_with([',', '.', '/']) => {
                (Token::Other, text.bytes().take_while(|&byte| is_name_byte(byte)).count().max(len))
            }
            Ok((value, len)) => (Token::Number(value), len),
            Err(_) => (Token::Other, 1),
        },
        _ => match text.bytes().take_while(|&byte| is_name_byte(byte)).count() {
            0 => (Token::Other, 1),
            len => (Token::Name, len),
        },
    }
}
