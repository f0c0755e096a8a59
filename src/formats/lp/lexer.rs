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
    /// A section that holds what we do not solve, with the reason to give.
    Unsupported(&'static str),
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
    /// A name and two colons, such as `S1::`.
    SetKind,
    Number(f64),
    Sign(f64),
    Relation(Relation),
    Arrow,
    /// A sign of a quadratic term.
    Quadratic,
    Other,
    End,
}

const KEYWORDS: [(&[&str], Keyword); 12] = [
    (&["minimize", "minimise", "minimum", "min"], Keyword::Objective(Sense::Minimize)),
    (&["maximize", "maximise", "maximum", "max"], Keyword::Objective(Sense::Maximize)),
    (&["subject to", "such that", "st", "s.t.", "st.", "lazy constraints", "user cuts"], Keyword::Rows),
    (&["bounds", "bound"], Keyword::Bounds),
    (&["general constraints", "general constraint", "gencons"], Keyword::Unsupported("general constraints")),
    (&["pwlobj", "pwl"], Keyword::Unsupported("piecewise-linear functions")),
    (&["scenario"], Keyword::Unsupported("scenarios")),
    (&["generals", "general", "gen", "integers", "integer", "int"], Keyword::General),
    (&["binaries", "binary", "bin"], Keyword::Binary),
    (&["semi-continuous", "semi continuous", "semicontinuous", "semis", "semi"], Keyword::SemiContinuous),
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
    start.starts_with('\\')
        || matches!(keyword(start), Some((Keyword::Objective(_), len)) if !start[len..].starts_with(':'))
}

pub(super) struct Lexer<'a> {
    lines: Lines<'a>,
    /// The current line, without its comment and its last blanks.
    line: String,
    /// The place in `line` of its last `<`, `>` or `=`.
    last_relation: Option<usize>,
    /// The current token's place in `line`, and where the next one is looked for.
    span: (usize, usize),
    at: usize,
    pub token: Token,
    /// The line of the token before this one.
    pub previous_line: u64,
    /// The model's name, if a comment gives it.
    pub title: Option<String>,
}

impl<'a> Lexer<'a> {
    pub fn new(lines: Lines<'a>) -> Result<Self> {
        let mut lexer = Self {
            lines,
            line: String::new(),
            last_relation: None,
            span: (0, 0),
            at: 0,
            token: Token::End,
            previous_line: 0,
            title: None,
        };
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn text(&self) -> &str {
        &self.line[self.span.0..self.span.1]
    }

    /// What follows the current token on its line.
    pub fn rest_of_line(&self) -> &str {
        self.line[self.at..].trim_ascii_start()
    }

    pub fn is_past_last_relation(&self) -> bool {
        self.last_relation.is_none_or(|at| at < self.at)
    }

    pub fn starts_line(&self) -> bool {
        self.line.as_bytes()[..self.span.0].iter().rev().all(|&byte| byte <= b' ')
    }

    /// Whether a signed number follows on the line, and after it nothing or a label.
    pub fn lone_number_follows(&self) -> bool {
        let unsigned = self.rest_of_line().trim_start_matches(['+', '-']).trim_ascii_start();
        fast_float2::parse_partial::<f64, _>(unsigned).is_ok_and(|(_, len)| ends_entry(&unsigned[len..]))
    }

    /// Whether only blank lines and comments follow.
    pub fn is_last_token(&mut self) -> Result<bool> {
        while self.rest_of_line().is_empty() && self.lines.peek()?.trim_ascii_start().starts_with('\\') {
            self.lines.next()?;
        }
        Ok(self.rest_of_line().is_empty() && self.lines.peek()?.is_empty())
    }

    /// How the current token is set on its line: its indent, and whether it starts with a capital.
    pub fn style(&self) -> (usize, bool) {
        (self.span.0, self.text().starts_with(char::is_uppercase))
    }

    pub fn source(&self) -> &Source {
        self.lines.source()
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

    /// Returns false at the end of the file.
    fn load_line(&mut self) -> Result<bool> {
        let Some((line, source)) = self.lines.next()? else { return Ok(false) };
        let (code, comment) = line.split_at(memchr::memchr(b'\\', line.as_bytes()).unwrap_or(line.len()));
        if let Some(title) = comment.strip_prefix("\\Problem name:") {
            self.title.get_or_insert_with(|| title.trim().into());
        } else if comment.starts_with("\\* constant term =") {
            source.doubt("the objective's constant stands in a comment, so it is left out");
        } else if comment.starts_with("\\   [") && comment.contains("] <") {
            source.doubt("a constraint that SCIP could not write stands in a comment, so it is left out");
        }
        code.trim_ascii_end().clone_into(&mut self.line);
        if !self.line.is_ascii() {
            // Text from a web page has spaces that do not break, and a joined file has a mark in its middle.
            self.line = self.line.replace(is_wide_blank, " ");
        }
        (self.at, self.last_relation) = (0, memchr::memrchr3(b'<', b'>', b'=', self.line.as_bytes()));
        Ok(true)
    }

    pub fn advance(&mut self) -> Result<()> {
        let mut starts_line = false;
        self.previous_line = self.source().line;
        loop {
            self.at += self.line.as_bytes()[self.at..].iter().take_while(|&&byte| byte <= b' ').count();
            if self.at < self.line.len() {
                break;
            }
            if !self.load_line()? {
                (self.token, self.span) = (Token::End, (self.at, self.at));
                return Ok(());
            }
            starts_line = true;
        }
        let rest = &self.line[self.at..];
        let colon_after =
            |len: usize| rest[len..].trim_ascii_start().strip_prefix(':').map(|tail| rest.len() - tail.len());
        let labelled = |len: usize| {
            let end = colon_after(len)?;
            Some(colon_after(end).map_or((Token::Label, len, end), |end| (Token::SetKind, len, end)))
        };
        let at_start = || match keyword(rest) {
            Some((keyword, len)) if colon_after(len).is_none() => Some((Token::Keyword(keyword), len, len)),
            Some((keyword, len)) if name_len(rest) < len => Some((Token::Keyword(keyword), len, colon_after(len)?)),
            // A row's name may start with a digit.
            _ => Some(name_len(rest)).filter(|&len| len > 0).and_then(labelled),
        };
        let (token, len, consumed) = starts_line.then(at_start).flatten().unwrap_or_else(|| match scan(rest) {
            (Token::Name, len) => labelled(len).unwrap_or((Token::Name, len, len)),
            (token, len) => (token, len, len),
        });
        (self.token, self.span) = (token, (self.at, self.at + len));
        self.at += consumed;
        Ok(())
    }

    /// Whether a number such as `3e1` runs into a name, so that `e1` might have been meant as part of that.
    pub fn exponent_touches_name(&self) -> bool {
        self.line.as_bytes().get(self.at).is_some_and(|&byte| is_name_byte(byte)) && self.text().contains(['e', 'E'])
    }
}

/// Whether `text` is empty, or starts with a label.
pub(super) fn ends_entry(text: &str) -> bool {
    let text = text.trim_ascii_start();
    text.is_empty() || text[name_len(text)..].trim_ascii_start().starts_with(':')
}

pub(super) fn is_wide_blank(letter: char) -> bool {
    !letter.is_ascii() && (letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}'))
}

/// A typeset minus or relation, which would silently become part of a name.
pub(super) fn is_wide_operator(letter: char) -> bool {
    matches!(letter, '\u{2212}' | '\u{2013}' | '≤' | '≥')
}

#[inline]
fn name_len(text: &str) -> usize {
    text.bytes().take_while(|&byte| is_name_byte(byte)).count()
}

fn scan(text: &str) -> (Token, usize) {
    match *text.as_bytes() {
        [b'-', b'>', ..] => (Token::Arrow, 2),
        [b'<', b'-', b'>', ..] => (Token::Arrow, 3),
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
            Ok((_, len)) if text[len..].starts_with([',', '.', '/']) => (Token::Other, name_len(text).max(len)),
            Ok((value, len)) => (Token::Number(value), len),
            Err(_) => (Token::Other, 1),
        },
        _ => match name_len(text) {
            0 => (Token::Other, 1),
            len if !text.as_bytes()[0].is_ascii() && text.starts_with(is_wide_operator) => (Token::Other, len),
            len => (Token::Name, len),
        },
    }
}
