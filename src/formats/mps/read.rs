//! The MPS reader.
//!
//! Each data line is split by blanks, and if that makes no sense, by the fixed format's columns.
//! Once a line has needed the columns, they are tried first. So a line's handler must change
//! nothing before it has understood all of the line.

use crate::base::{INF, Result, widen_to_infinity};
use crate::formats::input::{Lines, Source, quoted};
use crate::formats::number;
use crate::model::{Bounds, Model, Names, Sense};
use crate::sparse::{Matrix, NONE};

use super::fields::Fields;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
enum Section {
    #[default]
    Start,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    Unsupported(&'static str),
    End,
}

/// What a name from the ROWS section stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Target {
    Row(usize),
    Objective,
    Dropped,
}

#[derive(Debug, Clone, Copy)]
struct RowData {
    kind: u8,
    rhs: f64,
    range: Option<f64>,
    last_column: u32,
}

#[derive(Debug, Clone, Copy, Default)]
struct BoundsSeen {
    any: bool,
    lower: bool,
}

#[derive(Default)]
struct Warned {
    duplicate: bool,
    negative_upper: bool,
    other_set: bool,
}

struct Reader {
    model: Model,
    section: Section,
    sense: Option<Sense>,
    objective: Option<String>,
    free_rows: Names,
    rows: Vec<RowData>,
    /// Runs of entries, each of the column in `run_column`. A column usually has one run.
    runs: Matrix,
    run_column: Vec<u32>,
    run_name: String,
    in_integer_block: bool,
    bounds_seen: Vec<BoundsSeen>,
    /// The name of the set that the current section uses.
    set: Option<String>,
    warned: Warned,
}

pub(in crate::formats) fn read(mut lines: Lines) -> Result<Model> {
    let mut reader = Reader::new();
    let (mut fixed_first, mut sense_comment) = (false, None);
    while reader.section != Section::End {
        let Some((line, source)) = lines.next()? else {
            return Err(lines.source().error("the file ends before ENDATA, so it may be cut short"));
        };
        let free = Fields::free(line);
        if line.starts_with('*') || free.as_slice().is_empty() {
            if line.trim_ascii_end().eq_ignore_ascii_case("*SENSE:Maximize") {
                sense_comment = Some(source.clone());
            }
        } else if line.starts_with([' ', '\t']) || !reader.header(line, free.as_slice(), source)? {
            if fixed_first && Fields::fixed(line).is_some_and(|fixed| reader.data(fixed.as_slice(), source).is_ok()) {
                continue;
            }
            if let Err(error) = reader.data(free.as_slice(), source) {
                let Some(fixed) = Fields::fixed(line).filter(|fixed| *fixed != free) else { return Err(error) };
                reader.data(fixed.as_slice(), source).map_err(|other| if fixed_first { other } else { error })?;
                fixed_first = true;
            }
        }
    }
    lines.finish()?;
    if let (Some(source), None) = (sense_comment, reader.sense) {
        let message = "a comment says to MAXIMISE, but without an OBJSENSE section the model is MINIMISED";
        source.warn_once(&mut false, || message.into());
    }
    reader.finish(lines.source())
}

impl Reader {
    fn new() -> Self {
        Self {
            model: Model::new(),
            section: Section::Start,
            sense: None,
            objective: None,
            free_rows: Names::new('n'),
            rows: Vec::new(),
            runs: Matrix::default(),
            run_column: Vec::new(),
            run_name: String::new(),
            in_integer_block: false,
            bounds_seen: Vec::new(),
            set: None,
            warned: Warned::default(),
        }
    }

    /// Starts a section, or returns false for a data line that begins in the first column.
    fn header(&mut self, line: &str, fields: &[&str], source: &Source) -> Result<bool> {
        let at_start = matches!(self.section, Section::Start | Section::Sense | Section::ObjectiveName);
        let quadratic = Section::Unsupported("a quadratic objective is not supported");
        self.section = match (fields[0].to_ascii_uppercase().as_str(), fields.len()) {
            ("NAME", _) if at_start => {
                self.model.name = line.trim_ascii_start().get(4..).unwrap_or("").trim().into();
                Section::Start
            }
            ("OBJSENSE" | "OBJSENS", 1 | 2) => Section::Sense,
            ("OBJNAME", 1 | 2) if at_start => Section::ObjectiveName,
            ("ROWS" | "LAZYCONS" | "USERCUTS", 1) => Section::Rows,
            ("COLUMNS", 1) => Section::Columns,
            ("RHS", 1 | 2) => Section::Rhs,
            ("RANGES", 1 | 2) => Section::Ranges,
            ("BOUNDS", 1 | 2) => Section::Bounds,
            ("ENDATA", 1) => Section::End,
            ("QUADOBJ" | "QMATRIX" | "QSECTION", 1 | 2) => quadratic,
            ("QCMATRIX" | "CSECTION", _) => Section::Unsupported("quadratic and conic constraints are not supported"),
            ("SOS" | "SETS", 1) => Section::Unsupported("special ordered sets are not supported"),
            ("INDICATORS", 1) => Section::Unsupported("indicator constraints are not supported"),
            (_, count) if self.section == Section::Sense || count > 1 && !at_start => return Ok(false),
            _ => return Err(source.error(format!("{} is not a section of an MPS file", quoted(fields[0])))),
        };
        self.set = None;
        match self.section {
            Section::Sense | Section::ObjectiveName if fields.len() == 2 => self.data(&fields[1..], source)?,
            Section::Unsupported(_) if self.section == quadratic => self.data(fields, source)?,
            _ => {}
        }
        Ok(true)
    }

    fn data(&mut self, fields: &[&str], source: &Source) -> Result<()> {
        match (self.section, fields) {
            (Section::Columns, _) => self.column_entries(fields, source),
            (Section::Rows, &[kind, name]) => self.row(kind, name, source),
            (Section::Rows, _) => Err(source.error("expected a row type and a name")),
            (Section::Rhs | Section::Ranges, _) => self.right_sides(fields, source),
            (Section::Bounds, _) => self.bound(fields, source),
            (Section::Sense, _) => {
                self.sense = Some(match fields.concat().to_ascii_uppercase().as_str() {
                    "MAX" | "MAXIMIZE" | "MAXIMISE" => Sense::Maximize,
                    "MIN" | "MINIMIZE" | "MINIMISE" => Sense::Minimize,
                    other => return Err(source.error(format!("expected MAX or MIN, and found {}", quoted(other)))),
                });
                Ok(())
            }
            (Section::ObjectiveName, _) => {
                self.objective = Some(fields.join(" "));
                Ok(())
            }
            (Section::Unsupported(cause), _) => Err(source.error(cause)),
            (Section::Start | Section::End, _) => {
                Err(source.error("expected a section such as ROWS, starting in the first column"))
            }
        }
    }

    fn row(&mut self, kind: &str, name: &str, source: &Source) -> Result<()> {
        let kind = match kind.to_ascii_uppercase().as_bytes() {
            &[kind @ (b'N' | b'L' | b'G' | b'E')] => kind,
            _ => return Err(source.error(format!("{} is not a row type; use N, L, G or E", quoted(kind)))),
        };
        let (own, other) = match kind {
            b'N' => (&mut self.free_rows, &self.model.row_names),
            _ => (&mut self.model.row_names, &self.free_rows),
        };
        if other.find_given(name).is_some() || !own.find_or_push(name).1 {
            return Err(source.error(format!("the row {} is declared twice", quoted(name))));
        }
        if kind == b'N' {
            self.objective.get_or_insert_with(|| name.into());
        } else {
            self.rows.push(RowData { kind, rhs: 0.0, range: None, last_column: NONE });
        }
        Ok(())
    }

    /// The one or two pairs of a row and a value that end a line.
    #[inline]
    fn pairs(&self, fields: &[&str], source: &Source) -> Result<[(Target, f64); 2]> {
        let pair = |row: &str, value: &str| {
            let target = match self.model.row_names.find_given(row) {
                Some(i) => Target::Row(i),
                None if self.free_rows.find_given(row).is_none() => {
                    return Err(source.error(format!("the row {} is not declared in ROWS", quoted(row))));
                }
                None if self.objective.as_deref() == Some(row) => Target::Objective,
                None => Target::Dropped,
            };
            Ok((target, parse(value, source)?))
        };
        match *fields {
            [row, value] => Ok([pair(row, value)?, (Target::Dropped, 0.0)]),
            [row, value, row2, value2] => Ok([pair(row, value)?, pair(row2, value2)?]),
            _ => Err(source.error("the entry is incomplete or too long: expected one or two rows, each with a value")),
        }
    }

    fn column_entries(&mut self, fields: &[&str], source: &Source) -> Result<()> {
        let word = |field: &str, word: &str| field.trim_matches(['\'', '"']).eq_ignore_ascii_case(word);
        if let [.., marker, kind] = *fields
            && !kind.ends_with(|c: char| c.is_ascii_digit())
            && word(marker, "MARKER")
            && number::parse(kind).is_none()
        {
            if !word(kind, "INTORG") && !word(kind, "INTEND") {
                return Err(source.error(format!("the marker {} is not supported", quoted(kind))));
            }
            self.in_integer_block = word(kind, "INTORG");
            return Ok(());
        }
        let pairs = self.pairs(fields.get(1..).unwrap_or_default(), source)?;
        if pairs.iter().any(|&(_, value)| widen_to_infinity(value).is_infinite()) {
            return Err(source.error("a coefficient is infinite: it must be below 1e20 in size"));
        }
        if self.runs.nonzeros() + 2 > Matrix::MAX_NONZEROS {
            return Err(source.error(format!("a model holds at most {} nonzeros", Matrix::MAX_NONZEROS)));
        }
        let j = self.column(fields[0]);
        for (target, value) in pairs {
            let repeated = match target {
                Target::Row(i) => {
                    self.runs.push(i, value);
                    std::mem::replace(&mut self.rows[i].last_column, j as u32) == j as u32
                }
                Target::Objective => {
                    let cost = &mut self.model.problem.cost[j];
                    std::mem::replace(cost, *cost + value) != 0.0
                }
                Target::Dropped => false,
            };
            if repeated {
                source.warn_once(&mut self.warned.duplicate, || "repeated coefficients are summed".into());
            }
        }
        Ok(())
    }

    fn column(&mut self, name: &str) -> usize {
        if name != self.run_name {
            if !self.run_column.is_empty() {
                self.runs.finish_line();
            }
            let (j, new) = self.model.var_names.find_or_push(name);
            if new {
                self.model.problem.push_column(0.0, 0.0, INF, self.in_integer_block);
                self.bounds_seen.push(BoundsSeen::default());
            }
            self.run_column.push(j as u32);
            name.clone_into(&mut self.run_name);
        }
        self.run_column[self.run_column.len() - 1] as usize
    }

    /// Whether a line of this set counts: the first set that a section names is the one used.
    fn in_first_set(&mut self, set: Option<&str>, source: &Source) -> bool {
        let Some(set) = set else { return true };
        let first = self.set.get_or_insert_with(|| set.into());
        if first != set {
            let message = || format!("the set {} is ignored; only the first, {}, is used", quoted(set), quoted(first));
            source.warn_once(&mut self.warned.other_set, message);
        }
        first == set
    }

    fn right_sides(&mut self, fields: &[&str], source: &Source) -> Result<()> {
        let (set, rest) = fields.split_at(fields.len() % 2);
        let pairs = self.pairs(rest, source)?;
        if !self.in_first_set(set.first().copied(), source) {
            return Ok(());
        }
        for (target, value) in pairs.map(|(target, value)| (target, widen_to_infinity(value))) {
            match (self.section, target) {
                (Section::Rhs, Target::Row(i)) => {
                    self.rows[i].rhs = value;
                    self.check_row(i, source)?;
                }
                (Section::Rhs, Target::Objective) if value.is_infinite() => {
                    return Err(source.error("the objective's constant is infinite"));
                }
                (Section::Rhs, Target::Objective) => self.model.problem.offset = 0.0 - value,
                (_, Target::Row(i)) => {
                    self.rows[i].range = Some(value);
                    self.check_row(i, source)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn check_row(&self, i: usize, source: &Source) -> Result<()> {
        let owner = || format!("the row {}", quoted(&self.model.row_names.get(i)));
        self.rows[i].bounds().validated(owner).map(drop).map_err(|error| source.error(error.to_string()))
    }

    fn bound(&mut self, fields: &[&str], source: &Source) -> Result<()> {
        let (word, rest) = fields.split_first().map_or(("", fields), |(word, rest)| (*word, rest));
        let kind: [u8; 2] = word.as_bytes().try_into().unwrap_or_default();
        let kind = kind.map(|letter| letter.to_ascii_uppercase());
        let needs_value = match &kind {
            b"UP" | b"LO" | b"FX" | b"LI" | b"UI" => true,
            b"FR" | b"MI" | b"PL" | b"BV" => false,
            b"SC" | b"SI" => return Err(source.error("semi-continuous variables are not supported")),
            _ => return Err(source.error(format!("{} is not a bound type", quoted(word)))),
        };
        let find = |name: &str| self.model.var_names.find_given(name);
        let (set, name, value) = match *rest {
            [set, name, value] => (Some(set), name, parse(value, source)?),
            [name, value] if needs_value || find(value).is_none() && find(name).is_some() => {
                (None, name, parse(value, source)?)
            }
            [set, name] => (Some(set), name, 0.0),
            [name] if !needs_value => (None, name, 0.0),
            _ => return Err(source.error("expected a bound type, a set name, a column and a value")),
        };
        let j = find(name).ok_or_else(|| source.error(format!("the column {} is not in COLUMNS", quoted(name))))?;
        if self.in_first_set(set, source) {
            self.apply_bound(kind, j, widen_to_infinity(value), source)
        } else {
            Ok(())
        }
    }

    fn apply_bound(&mut self, kind: [u8; 2], j: usize, value: f64, source: &Source) -> Result<()> {
        let (problem, seen) = (&mut self.model.problem, &mut self.bounds_seen[j]);
        let (lower, upper) = match &kind {
            b"UP" | b"UI" if value < 0.0 && !seen.lower => {
                let message =
                    || "a negative upper bound with no lower bound before it makes that minus infinity".into();
                source.warn_once(&mut self.warned.negative_upper, message);
                (Some(-INF), Some(value))
            }
            b"UP" | b"UI" => (None, Some(value)),
            b"LO" | b"LI" => (Some(value), None),
            b"FX" => (Some(value), Some(value)),
            b"FR" => (Some(-INF), Some(INF)),
            b"MI" => (Some(-INF), None),
            b"PL" => (None, Some(INF)),
            _ => (Some(0.0), Some(1.0)),
        };
        let bounds = Bounds::new(lower.unwrap_or(problem.lower[j]), upper.unwrap_or(problem.upper[j]));
        let owner = || format!("the column {}", quoted(&self.model.var_names.get(j)));
        bounds.validated(owner).map_err(|error| source.error(error.to_string()))?;
        (problem.lower[j], problem.upper[j]) = (bounds.lower(), bounds.upper());
        problem.integer[j] |= matches!(&kind, b"BV" | b"LI" | b"UI");
        *seen = BoundsSeen { any: true, lower: seen.lower || lower.is_some() };
        Ok(())
    }

    fn finish(mut self, source: &Source) -> Result<Model> {
        if let Some(name) = self.objective.filter(|name| self.free_rows.find_given(name).is_none()) {
            return Err(source.error_without_line(format!("OBJNAME names {}, which is not an N row", quoted(&name))));
        }
        let problem = &mut self.model.problem;
        self.runs.finish_line();
        problem.rows = self.runs.transposed(self.rows.len());
        drop(self.runs);
        problem.rows.map_indices(&self.run_column);
        if problem.rows.merge_duplicates(problem.columns()).is_some() {
            source.warn_once(&mut self.warned.duplicate, || "repeated coefficients are summed".into());
        }
        (problem.row_lower, problem.row_upper) =
            self.rows.iter().map(|row| (row.bounds().lower(), row.bounds().upper())).unzip();
        for (j, seen) in self.bounds_seen.iter().enumerate() {
            if problem.integer[j] && !seen.any {
                problem.upper[j] = 1.0;
            }
        }
        self.model.adopt_sense(self.sense.unwrap_or_default());
        Ok(self.model)
    }
}

impl RowData {
    fn bounds(&self) -> Bounds {
        match (self.kind, self.range) {
            (b'L', None) => Bounds::new(-INF, self.rhs),
            (b'G', None) => Bounds::new(self.rhs, INF),
            (_, None) => Bounds::new(self.rhs, self.rhs),
            (kind, Some(range)) if kind == b'G' || kind == b'E' && range > 0.0 => {
                Bounds::new(self.rhs, self.rhs + range.abs())
            }
            (_, Some(range)) => Bounds::new(self.rhs - range.abs(), self.rhs),
        }
    }
}

#[inline]
fn parse(text: &str, source: &Source) -> Result<f64> {
    number::parse(text).ok_or_else(|| source.error(format!("{} is not a number", quoted(text))))
}
