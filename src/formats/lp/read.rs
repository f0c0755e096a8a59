//! The LP reader, a recursive descent with one token of look-ahead: its sections, bounds and lists.

use crate::base::{INF, Result};
use crate::formats::decimal::Scalar;
use crate::formats::draft::{Draft, DraftSet};
use crate::formats::input::{Lines, quoted};
use crate::model::SosKind;

use super::expression::sides;
use super::lexer::{Keyword, Lexer, Token};

pub(super) struct Reader<'a, N> {
    pub lexer: Lexer<'a>,
    pub draft: Draft<N>,
    /// The terms of the expression being read, by variable.
    pub terms: Vec<(usize, N)>,
    /// The variables listed as binary, each with its line.
    binaries: Vec<(usize, u64)>,
    /// How the first section's keyword is set. A word that is set otherwise is more likely a variable.
    heading_style: (usize, bool),
}

pub(in crate::formats) fn read<N: Scalar>(lines: Lines) -> Result<Draft<N>> {
    let lexer = Lexer::new(lines)?;
    let Token::Keyword(Keyword::Objective(sense)) = lexer.token else {
        return Err(lexer.expected("Minimize or Maximize"));
    };
    let heading_style = lexer.style();
    let mut reader = Reader { lexer, draft: Draft::new(), terms: Vec::new(), binaries: Vec::new(), heading_style };
    reader.objective()?;
    reader.sections()?;
    let Reader { mut lexer, mut draft, binaries, .. } = reader;
    (draft.model.sense, draft.model.name) = (sense, lexer.title.take().unwrap_or_default());
    let (zero, one) = (N::of(0.0), N::of(1.0));
    for (j, line) in binaries {
        let [lower, upper] = &mut draft.bounds[j];
        if zero.is_below(lower) || upper.is_below(&one) {
            lexer.source().doubt_at(line, "a binary keeps the tighter bounds that it was given");
        }
        if lower.is_below(&zero) {
            lower.clone_from(&zero);
        }
        if one.is_below(upper) {
            upper.clone_from(&one);
        }
    }
    draft.finish(lexer.source())
}

impl<N: Scalar> Reader<'_, N> {
    fn sections(&mut self) -> Result<()> {
        loop {
            let keyword = match self.lexer.token {
                Token::Keyword(Keyword::End) => return self.end(),
                Token::Keyword(Keyword::Objective(_)) => {
                    return Err(self.lexer.error("a second objective is not supported"));
                }
                Token::Keyword(Keyword::Unsupported(what)) => {
                    return Err(self.lexer.error(format!("{what} are not supported")));
                }
                Token::Keyword(keyword) => keyword,
                Token::End => {
                    self.lexer.source().doubt("there is no End, so the file may be cut short");
                    return Ok(());
                }
                _ => return Err(self.lexer.expected("+, - or a section such as Subject To")),
            };
            // Gurobi may say how lazy its lazy constraints are.
            if self.lexer.text().starts_with(['L', 'l']) && self.lexer.rest_of_line().parse::<i8>().is_ok_and(|n| n > 0)
            {
                self.lexer.advance()?;
            }
            self.lexer.advance()?;
            if matches!(keyword, Keyword::General | Keyword::Binary | Keyword::SemiContinuous) {
                self.list(keyword)?;
            }
            while !self.at_section_end() {
                match keyword {
                    Keyword::Rows => self.row()?,
                    Keyword::Bounds => self.bound()?,
                    _ => self.named_set()?,
                }
            }
        }
    }

    /// Text after `End` means that the word was meant as a variable, or that two files were joined.
    fn end(&mut self) -> Result<()> {
        let error = self.lexer.error("more text follows this End; if it is a variable, do not start a line with it");
        self.lexer.advance()?;
        if self.lexer.token == Token::End { Ok(()) } else { Err(error) }
    }

    /// A keyword that is used like a variable, as in `end <= 4`, is one.
    pub fn at_section_end(&self) -> bool {
        let Token::Keyword(keyword) = self.lexer.token else { return self.lexer.token == Token::End };
        let rest = self.lexer.rest_of_line();
        // Rows and bounds may follow their keyword on its line, and start with a sign.
        let may_lead_a_sign = matches!(keyword, Keyword::Rows | Keyword::Bounds) && !self.is_at_known_variable();
        let is_variable = rest.starts_with(['<', '>', '='])
            || rest.starts_with(['+', '-']) && !may_lead_a_sign
            || rest.eq_ignore_ascii_case("free") && self.is_at_known_variable();
        !is_variable
    }

    pub fn is_at_known_variable(&self) -> bool {
        self.draft.model.var_names.find_given(self.lexer.text()).is_some()
    }

    fn objective(&mut self) -> Result<()> {
        if self.lexer.rest_of_line().get(..15).is_some_and(|word| word.eq_ignore_ascii_case("multi-objective")) {
            return Err(self.lexer.error("a file with several objectives is not supported"));
        }
        self.lexer.advance()?;
        if self.lexer.token == Token::Label {
            self.lexer.advance()?;
        }
        self.draft.constant = self.expression("a quadratic objective is not supported")?;
        if !self.draft.constant.nearest().is_finite() {
            return Err(self.lexer.error("the objective's constant is infinite"));
        }
        self.terms.drain(..).for_each(|(j, cost)| self.draft.cost[j] = cost);
        Ok(())
    }

    fn bound(&mut self) -> Result<()> {
        let (mut lower, mut upper) = (None, None);
        if matches!(self.lexer.token, Token::Sign(_) | Token::Number(_) | Token::Other) || self.at_infinite_side() {
            let value = self.value()?;
            self.lexer.advance()?;
            [upper, lower] = sides(self.relation("a relation such as <=")?, value);
        }
        let j = self.variable()?;
        if (lower.is_some() || upper.is_some()) && !matches!(self.lexer.token, Token::Relation(_)) {
            return self.set_bounds(j, [lower, upper]);
        }
        let [right_lower, right_upper] = if self.lexer.text().eq_ignore_ascii_case("free") {
            [Some(N::of(-INF)), Some(N::of(INF))]
        } else {
            sides(self.relation("a relation such as <=, or free")?, self.value()?)
        };
        self.set_bounds(j, [right_lower.or(lower), right_upper.or(upper)])?;
        self.lexer.advance()
    }

    fn set_bounds(&mut self, j: usize, new: [Option<N>; 2]) -> Result<()> {
        if matches!(&new, [None, Some(upper)] if upper.nearest() < 0.0) && self.draft.bounds[j][0].nearest() == 0.0 {
            self.lexer.source().doubt("a negative upper bound leaves the lower bound at 0, unless that is given too");
        }
        self.draft.set_bounds(j, new).map_err(|fault| self.lexer.error(fault))
    }

    /// The variables of a section that gives their type.
    fn list(&mut self, keyword: Keyword) -> Result<()> {
        loop {
            if self.at_section_end() {
                let is_end = self.lexer.token == Token::Keyword(Keyword::End);
                if !self.is_at_known_variable() || is_end && self.lexer.is_last_token()? {
                    return Ok(());
                }
                if self.lexer.style() == self.heading_style {
                    let word = quoted(self.lexer.text());
                    return Err(self
                        .lexer
                        .error(format!("{word} is both a variable and a section; rename the variable")));
                }
                self.lexer.source().doubt("this word is read as the variable of that name, not as a section");
            }
            let line = self.lexer.source().line;
            let j = self.variable()?;
            self.draft.model.problem.integer[j] |= keyword != Keyword::SemiContinuous;
            self.binaries.extend((keyword == Keyword::Binary).then_some((j, line)));
            self.draft.semi_continuous.extend((keyword == Keyword::SemiContinuous).then_some(j));
        }
    }

    fn named_set(&mut self) -> Result<()> {
        let name = self.label()?;
        self.set(name)
    }

    /// The label at hand, or nothing.
    pub fn label(&mut self) -> Result<String> {
        if self.lexer.token != Token::Label {
            return Ok(String::new());
        }
        let name = self.lexer.text().into();
        self.lexer.advance().map(|()| name)
    }

    /// `S1:: x:1 y:2`. Where members have no weights, their order counts.
    pub fn set(&mut self, name: String) -> Result<()> {
        let kind = match (self.lexer.token, self.lexer.text()) {
            (Token::SetKind, "S1" | "s1") => SosKind::One,
            (Token::SetKind, "S2" | "s2") => SosKind::Two,
            _ => return Err(self.lexer.expected("S1:: or S2::")),
        };
        let mut set = DraftSet { name, kind, members: Vec::new(), line: self.lexer.source().line };
        self.lexer.advance()?;
        loop {
            let (j, weight) = match self.lexer.token {
                Token::Name => (self.variable()?, set.members.len() as f64 + 1.0),
                Token::Label if self.at_weight() => {
                    let (j, _) = self.draft.variable(self.lexer.text(), self.lexer.source())?;
                    self.lexer.advance()?;
                    let weight = self.value()?.nearest();
                    self.lexer.advance().map(|()| (j, weight))?
                }
                _ => break,
            };
            set.members.push((j, weight));
        }
        self.draft.sets.push(set);
        Ok(())
    }

    /// Whether the label is that of a set's member, and not of the next set or, as SCIP mixes them, the next row.
    fn at_weight(&self) -> bool {
        let starts_a_row = self.lexer.starts_line() && !self.lexer.is_past_last_relation();
        self.lexer.lone_number_follows() && !starts_a_row
    }
}
