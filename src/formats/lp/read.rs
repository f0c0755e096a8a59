//! The LP reader: a recursive descent with one token of look-ahead.

use crate::base::{INF, Result, widen_to_infinity};
use crate::formats::input::{Lines, quoted};
use crate::model::{Bounds, Model, merge_terms};
use crate::sparse::Matrix;

use super::lexer::{Keyword, Lexer, Relation, Token};

struct Reader<'a> {
    lexer: Lexer<'a>,
    model: Model,
    /// The terms of the expression being read.
    terms: Vec<(usize, f64)>,
    binaries: Vec<usize>,
    warned_of_duplicate: bool,
}

pub(in crate::formats) fn read(lines: Lines) -> Result<Model> {
    let lexer = Lexer::new(lines)?;
    let mut reader =
        Reader { lexer, model: Model::new(), terms: Vec::new(), binaries: Vec::new(), warned_of_duplicate: false };
    let Token::Keyword(Keyword::Objective(sense)) = reader.lexer.token else {
        return Err(reader.lexer.expected("Minimize or Maximize"));
    };
    reader.objective()?;
    reader.sections()?;
    reader.lexer.finish()?;
    let problem = &mut reader.model.problem;
    for j in reader.binaries {
        (problem.lower[j], problem.upper[j]) = (problem.lower[j].max(0.0), problem.upper[j].min(1.0));
    }
    reader.model.adopt_sense(sense);
    Ok(reader.model)
}

fn is_infinity(text: &str) -> bool {
    text.eq_ignore_ascii_case("inf") || text.eq_ignore_ascii_case("infinity")
}

/// The bounds on `x` that `x relation value` sets.
fn sides(relation: Relation, value: f64) -> (Option<f64>, Option<f64>) {
    ((relation != Relation::AtMost).then_some(value), (relation != Relation::AtLeast).then_some(value))
}

impl Reader<'_> {
    fn sections(&mut self) -> Result<()> {
        loop {
            let keyword = match self.lexer.token {
                Token::Keyword(Keyword::End) => return self.end(),
                Token::Keyword(Keyword::Objective(_)) => {
                    return Err(self.lexer.error("a second objective is not supported"));
                }
                Token::Keyword(keyword) => keyword,
                Token::End => {
                    self.lexer
                        .source()
                        .warn_once(&mut false, || "there is no End, so the file may be cut short".into());
                    return Ok(());
                }
                _ => return Err(self.lexer.expected("+, - or a section such as Subject To")),
            };
            self.lexer.advance()?;
            while !self.at_section_end() {
                match keyword {
                    Keyword::Rows => self.row()?,
                    Keyword::Bounds => self.bound()?,
                    Keyword::General | Keyword::Binary => self.integer(keyword == Keyword::Binary)?,
                    Keyword::Sos => return Err(self.lexer.error("special ordered sets are not supported")),
                    _ => return Err(self.lexer.error("semi-continuous variables are not supported")),
                }
            }
            let is_list = matches!(keyword, Keyword::General | Keyword::Binary);
            if is_list && self.lexer.token != Token::Keyword(Keyword::End) && self.is_at_known_variable() {
                let word = quoted(self.lexer.text());
                return Err(self.lexer.error(format!("{word} is both a variable and a section; rename the variable")));
            }
        }
    }

    /// Text after `End` means that the word was meant as a variable, or that two files were joined.
    fn end(&mut self) -> Result<()> {
        let error = self.lexer.error("more text follows this End; if it is a variable, do not start a line with it");
        self.lexer.advance()?;
        if self.lexer.token == Token::End { Ok(()) } else { Err(error) }
    }

    /// A keyword that names a known variable and is used like one, as in `end <= 4`, is that variable.
    fn at_section_end(&self) -> bool {
        let used_as_variable = || {
            let rest = self.lexer.rest_of_line();
            (self.is_at_known_variable() || self.lexer.token == Token::Keyword(Keyword::End))
                && (rest.starts_with(['<', '>', '=', '+', '-']) || rest.eq_ignore_ascii_case("free"))
        };
        match self.lexer.token {
            Token::Keyword(_) => !used_as_variable(),
            token => token == Token::End,
        }
    }

    fn is_at_known_variable(&self) -> bool {
        self.model.var_names.find_given(self.lexer.text()).is_some()
    }

    fn objective(&mut self) -> Result<()> {
        self.lexer.advance()?;
        if self.lexer.token == Token::Label {
            self.lexer.advance()?;
        }
        self.model.problem.offset = self.expression("a quadratic objective is not supported")?;
        if self.model.problem.offset.is_infinite() {
            return Err(self.lexer.error("the objective's constant is infinite"));
        }
        self.terms.iter().for_each(|&(j, cost)| self.model.problem.cost[j] = cost);
        Ok(())
    }

    /// Takes the current token as a variable, which its first mention declares.
    fn variable(&mut self) -> Result<usize> {
        if !matches!(self.lexer.token, Token::Name | Token::Keyword(_)) {
            return Err(self.lexer.expected("a variable"));
        }
        let (j, new) = self.model.var_names.find_or_push(self.lexer.text());
        if new {
            self.model.problem.push_column(0.0, 0.0, INF, false);
        }
        self.lexer.advance().map(|()| j)
    }

    /// The product of the signs at hand, if there are any.
    fn signs(&mut self) -> Result<Option<f64>> {
        let mut product = None;
        while let Token::Sign(sign) = self.lexer.token {
            product = Some(product.unwrap_or(1.0) * sign);
            self.lexer.advance()?;
        }
        Ok(product)
    }

    /// Reads terms into `self.terms` for as long as signs join them, and returns the constant.
    fn expression(&mut self, if_quadratic: &str) -> Result<f64> {
        self.terms.clear();
        let (mut constant, mut first) = (0.0, true);
        loop {
            let sign = self.signs()?;
            if self.lexer.token == Token::Quadratic {
                return Err(self.lexer.error(if_quadratic));
            }
            let starts_term =
                matches!(self.lexer.token, Token::Name | Token::Number(_) | Token::Keyword(_) | Token::Other);
            if sign.is_none() && !(first && starts_term && !self.at_section_end()) {
                break;
            }
            constant += self.term(sign.unwrap_or(1.0), first)?;
            first = false;
        }
        let written = self.terms.iter().filter(|term| term.1 != 0.0).count();
        merge_terms(&mut self.terms);
        if self.terms.len() < written {
            self.lexer.source().warn_once(&mut self.warned_of_duplicate, || "repeated coefficients are summed".into());
        }
        Ok(widen_to_infinity(constant))
    }

    /// Reads one term. Returns its value if it is a constant, and else 0.
    fn term(&mut self, sign: f64, first: bool) -> Result<f64> {
        let mut coefficient = sign;
        match self.lexer.token {
            Token::Number(value) => {
                coefficient *= value;
                self.lexer.advance()?;
                if !matches!(self.lexer.token, Token::Name | Token::Keyword(_)) || self.at_section_end() {
                    return Ok(coefficient);
                }
                if widen_to_infinity(value).is_infinite() {
                    return Err(self.lexer.error("a coefficient is infinite: it must be below 1e20 in size"));
                }
            }
            Token::Name if first && self.at_infinite_side() => return self.lexer.advance().map(|()| sign * INF),
            Token::Name | Token::Keyword(_) => {}
            _ => return Err(self.lexer.expected("a number or a variable")),
        }
        let j = self.variable()?;
        self.terms.push((j, coefficient));
        Ok(0.0)
    }

    /// Whether the token is the infinity in `-inf <= x`, and not a variable of that name.
    fn at_infinite_side(&self) -> bool {
        let (text, rest) = (self.lexer.text(), || self.lexer.rest_of_line());
        is_infinity(text)
            && rest().starts_with(['<', '>', '='])
            && (self.model.var_names.find_given(text).is_none()
                || rest().split(['<', '>', '=']).filter(|part| !part.is_empty()).count() > 1)
    }

    fn relation(&mut self, expected: &str) -> Result<Relation> {
        let Token::Relation(relation) = self.lexer.token else { return Err(self.lexer.expected(expected)) };
        self.lexer.advance().map(|()| relation)
    }

    /// A signed number or infinity. The token is still that number afterwards, so that errors in
    /// what it completes name its line.
    fn value(&mut self) -> Result<f64> {
        let sign = self.signs()?.unwrap_or(1.0);
        match self.lexer.token {
            Token::Number(value) => Ok(widen_to_infinity(sign * value)),
            Token::Name if is_infinity(self.lexer.text()) => Ok(sign * INF),
            _ => Err(self.lexer.expected("a number")),
        }
    }

    fn row(&mut self) -> Result<()> {
        const QUADRATIC: &str = "a quadratic constraint is not supported";
        const AFTER_TERM: &str = "+, - or a relation such as <=";
        if self.lexer.token != Token::Label {
            self.model.row_names.push_defaults(1);
        } else if self.model.row_names.find_or_push(self.lexer.text()).1 {
            self.lexer.advance()?;
        } else {
            return Err(self.lexer.error(format!("the row {} is declared twice", quoted(self.lexer.text()))));
        }
        let mut constant = self.expression(QUADRATIC)?;
        let mut relation = self.relation(AFTER_TERM)?;
        let (upper, lower);
        if self.terms.is_empty() && self.terms_follow() {
            (upper, lower) = sides(relation, constant);
            constant = self.expression(QUADRATIC)?;
            if !matches!(self.lexer.token, Token::Relation(_)) {
                return self.push_row((lower, upper), constant);
            }
            if relation == Relation::Equal || self.lexer.token != Token::Relation(relation) {
                return Err(self.lexer.error("the two relations of a ranged row must both be <= or both be >="));
            }
            relation = self.relation(AFTER_TERM)?;
        } else {
            (upper, lower) = (None, None);
        }
        let right = sides(relation, self.value()?);
        self.push_row((right.0.or(lower), right.1.or(upper)), constant)?;
        let line = self.lexer.source().line;
        let is_last = !self.lexer.rest_of_line().contains(['<', '>', '=']);
        self.lexer.advance()?;
        match self.lexer.token {
            Token::Arrow => Err(self.lexer.error("indicator constraints are not supported")),
            Token::End => Ok(()),
            _ if is_last && self.lexer.source().line == line && self.lexer.token != Token::Label => {
                Err(self.lexer.error("the right-hand side must be one number; move other terms to the left"))
            }
            _ => Ok(()),
        }
    }

    /// After `constant relation`, whether the row goes on with variables and not with a lone number.
    fn terms_follow(&self) -> bool {
        let rest = self.lexer.rest_of_line();
        match self.lexer.token {
            Token::Sign(_) => crate::formats::number::parse(rest).is_none(),
            Token::Name => !is_infinity(self.lexer.text()),
            _ => !rest.is_empty(),
        }
    }

    fn push_row(&mut self, (lower, upper): (Option<f64>, Option<f64>), constant: f64) -> Result<()> {
        let bounds = Bounds::new(lower.unwrap_or(-INF), upper.unwrap_or(INF)).shifted(-constant);
        let bounds = bounds.validated(|| "the row".into()).map_err(|error| self.lexer.error(error.to_string()))?;
        if self.model.num_nonzeros() + self.terms.len() > Matrix::MAX_NONZEROS {
            return Err(self.lexer.error(format!("a model holds at most {} nonzeros", Matrix::MAX_NONZEROS)));
        }
        self.model.problem.push_row(self.terms.iter().copied(), bounds.lower(), bounds.upper());
        Ok(())
    }

    fn bound(&mut self) -> Result<()> {
        let (mut lower, mut upper) = (None, None);
        if matches!(self.lexer.token, Token::Sign(_) | Token::Number(_) | Token::Other) || self.at_infinite_side() {
            let value = self.value()?;
            self.lexer.advance()?;
            (upper, lower) = sides(self.relation("a relation such as <=")?, value);
        }
        let j = self.variable()?;
        if lower.or(upper).is_some() && !matches!(self.lexer.token, Token::Relation(_)) {
            return self.set_bounds(j, lower, upper);
        }
        let right = if self.lexer.text().eq_ignore_ascii_case("free") {
            (Some(-INF), Some(INF))
        } else {
            sides(self.relation("a relation such as <=, or free")?, self.value()?)
        };
        self.set_bounds(j, right.0.or(lower), right.1.or(upper))?;
        self.lexer.advance()
    }

    fn set_bounds(&mut self, j: usize, lower: Option<f64>, upper: Option<f64>) -> Result<()> {
        let problem = &self.model.problem;
        let bounds = Bounds::new(lower.unwrap_or(problem.lower[j]), upper.unwrap_or(problem.upper[j]));
        self.model.set_bounds(self.model.var_at(j), bounds).map_err(|error| self.lexer.error(error.to_string()))
    }

    fn integer(&mut self, binary: bool) -> Result<()> {
        let j = self.variable()?;
        self.model.problem.integer[j] = true;
        self.binaries.extend(binary.then_some(j));
        Ok(())
    }
}
