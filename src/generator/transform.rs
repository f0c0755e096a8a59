//! Bound substitution: from a sum over columns and row activities to a knapsack, and back.

use crate::base::INF;
use crate::sparse::{Accumulator, Sum};
use crate::state::{State, VariableBound};

use super::knapsack::{Anchor, Item, Knapsack};

/// A coefficient this small is what is left of a cancellation.
const NOISE: f64 = 1e-11;

/// A variable this close to a bound is at it.
const AT_BOUND: f64 = 1e-6;

/// The nearest bound on one side of a variable.
#[derive(Debug, Clone, Copy)]
struct Side {
    anchor: Anchor,
    distance: f64,
    is_local: bool,
}

#[derive(Debug, Clone, Copy)]
struct Variable {
    /// Below and above.
    sides: [Side; 2],
    range: f64,
    is_integer: bool,
    /// An integer takes only every so many values. Its distances and its range count such steps.
    step: u16,
}

#[derive(Debug, Default)]
pub(super) struct Transform {
    /// Filled on demand, for one solution of the LP.
    known: Vec<Option<Variable>>,
    integers: Accumulator,
    result: Accumulator,
}

fn constant_side(x: f64, global: f64, local: f64) -> Side {
    // A local bound is used only where the solution rests on it, since it makes the cut local.
    let is_local = (x - local).abs() <= AT_BOUND && (x - global).abs() > AT_BOUND;
    let value = if is_local { local } else { global };
    Side { anchor: Anchor::Constant(value), distance: (x - value).abs(), is_local }
}

fn describe_column(state: &State, j: usize) -> Variable {
    let (x, global, is_integer) = (&state.lp.point.x, &state.domain.global, state.domain.integer[j]);
    let local = if is_integer && global.upper[j] - global.lower[j] > 1.0 { &state.domain.local } else { global };
    if let Some(congruence) = state.congruence(j) {
        let (step, size) = (congruence.step, f64::from(congruence.step));
        let ends = [false, true].map(|is_upper| congruence.rounded(global.get(j, is_upper), is_upper));
        let sides = ends.map(|end| Side {
            anchor: Anchor::Constant(end),
            distance: (x[j] - end).abs() / size,
            is_local: false,
        });
        return Variable { sides, range: ((ends[1] - ends[0]) / size).max(0.0), is_integer, step };
    }
    let side = |is_upper: bool| {
        let mut best = constant_side(x[j], global.get(j, is_upper), local.get(j, is_upper));
        for bound in state.structure.variable_bounds[j][usize::from(is_upper)]
            .iter()
            .filter(|bound| !is_integer && !global.is_fixed(bound.by as usize))
        {
            let gap = bound.slope * x[bound.by as usize] + bound.constant - x[j];
            let distance = if is_upper { gap } else { -gap }.max(0.0);
            let tie = if matches!(best.anchor, Anchor::Constant(_)) { AT_BOUND } else { -AT_BOUND };
            if distance <= best.distance + tie {
                best = Side { anchor: Anchor::Variable(*bound), distance, is_local: false };
            }
        }
        best
    };
    Variable { sides: [side(false), side(true)], range: global.upper[j] - global.lower[j], is_integer, step: 1 }
}

fn describe_row(state: &State, i: usize) -> Variable {
    let (activity, (mut lower, mut upper)) = (state.lp.engine.activity(i), state.lp.engine.row_bounds(i));
    let is_integer = state.lp.cut(i).map_or_else(|| state.structure.is_integral_row[i], |cut| cut.is_integral);
    if is_integer {
        (lower, upper) = ((lower - AT_BOUND).ceil(), (upper + AT_BOUND).floor());
    }
    Variable {
        sides: [lower, upper].map(|side| constant_side(activity, side, side)),
        range: upper - lower,
        is_integer,
        step: 1,
    }
}

impl Variable {
    /// Whether to measure from above, or `None` for a free variable. Between two bounds that are
    /// equally near, a continuous variable takes the one that lets its term be dropped.
    fn is_from_above(&self, a: f64) -> Option<bool> {
        let [below, above] = self.sides;
        match () {
            _ if below.distance.min(above.distance) == INF => None,
            _ if (below.distance - above.distance).abs() > AT_BOUND => Some(above.distance < below.distance),
            _ => Some(a < 0.0),
        }
    }
}

impl Transform {
    pub fn forget(&mut self) {
        self.known.clear();
    }

    #[inline]
    fn variable<'a>(known: &'a mut Vec<Option<Variable>>, state: &State, v: usize) -> &'a Variable {
        if known.is_empty() {
            known.resize(state.domain.columns() + state.lp.engine.rows(), None);
        }
        let row = v.checked_sub(state.domain.columns());
        known[v].get_or_insert_with(|| row.map_or_else(|| describe_column(state, v), |i| describe_row(state, i)))
    }

    pub fn bound_distance(&mut self, state: &State, j: usize) -> f64 {
        let [below, above] = Self::variable(&mut self.known, state, j).sides;
        below.distance.min(above.distance)
    }

    /// Rewrites `Σ terms ≤ 0`. Fails if it holds a free variable.
    pub fn substitute_bounds(
        &mut self,
        state: &State,
        terms: impl Iterator<Item = (usize, f64)>,
        knapsack: &mut Knapsack,
        work: &mut u64,
    ) -> Option<()> {
        knapsack.integers.clear();
        knapsack.continuous.clear();
        (knapsack.rhs, knapsack.is_local) = (Sum::default(), false);
        self.integers.clear();
        for (v, a) in terms {
            *work += 8;
            let variable = Self::variable(&mut self.known, state, v);
            if variable.is_integer {
                self.integers.add_product(v, a, 1.0);
                continue;
            }
            let Some(item) = substitute(variable, v, a, knapsack)? else { continue };
            if let Anchor::Variable(bound) = item.anchor {
                self.integers.add_product(bound.by as usize, a, bound.slope);
            }
            if item.a < 0.0 && item.range > 0.0 {
                knapsack.continuous.push(item);
            }
        }
        for (v, a) in self.integers.iter() {
            *work += 8;
            let item = substitute(Self::variable(&mut self.known, state, v), v, a, knapsack)?;
            knapsack.integers.extend(item.filter(|item| item.range > 0.0));
        }
        Some(())
    }

    /// The knapsack as terms over columns and a right-hand side.
    pub fn restore_columns(&mut self, state: &State, knapsack: &Knapsack, work: &mut u64) -> (Vec<(usize, f64)>, Sum) {
        let mut rhs = knapsack.rhs;
        self.result.clear();
        for item in knapsack.integers.iter().chain(&knapsack.continuous).filter(|item| item.a != 0.0) {
            let (v, a) =
                (item.variable as usize, if item.is_from_above { -item.a } else { item.a } / f64::from(item.step));
            match item.anchor {
                Anchor::Constant(value) => rhs.add_product(a, value),
                Anchor::Variable(VariableBound { by, slope, constant }) => {
                    rhs.add_product(a, constant);
                    self.result.add_product(by as usize, -a, slope);
                }
            }
            match v.checked_sub(state.domain.columns()) {
                None => self.result.add_product(v, a, 1.0),
                Some(i) => state.lp.engine.row(i).for_each(|(j, b)| self.result.add_product(j, a, b)),
            }
            *work += 8 + v.checked_sub(state.domain.columns()).map_or(0, |i| 6 * state.lp.engine.row(i).len() as u64);
        }
        (self.result.iter().collect(), rhs)
    }
}

/// Moves the constant part of a term's anchor to the right-hand side. The inner `None` is a term
/// that is only noise, and the outer one a free variable.
#[inline]
fn substitute(variable: &Variable, v: usize, a: f64, knapsack: &mut Knapsack) -> Option<Option<Item>> {
    if a.abs() <= NOISE && variable.range == INF {
        return Some(None);
    }
    let is_from_above = variable.is_from_above(a)?;
    let Side { anchor, distance, is_local } = variable.sides[usize::from(is_from_above)];
    knapsack.is_local |= is_local;
    let (constant, range) = match anchor {
        Anchor::Constant(value) => (value, if is_local { INF } else { variable.range }),
        Anchor::Variable(bound) => (bound.constant, INF),
    };
    if constant != 0.0 {
        knapsack.rhs.add_product(-a, constant);
    }
    Some(Some(Item {
        variable: v as u32,
        a: f64::from(variable.step) * if is_from_above { -a } else { a },
        value: distance,
        range,
        anchor,
        is_from_above,
        step: variable.step,
    }))
}
