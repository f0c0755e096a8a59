//! Diving: round one column, propagate, solve the LP, and repeat. An infeasible step is flipped once.
//! Successive dives take turns among the rules that choose the column and its direction.

use crate::plugin::{Col, Direction, Dive, HeuristicContext, PluginResult, Presolved};

use super::scheduler::{Technique, starts_plunge};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Rule {
    /// The direction that fewer rows resist.
    Locks,
    /// The direction whose expected cost is the smaller by the largest factor.
    Pseudocost,
    /// Towards the incumbent, or else to the nearest whole number.
    Guided,
    /// Against the objective, where that settles the most rows for its cost. It suits covering.
    VectorLength,
}

const RULES: [Rule; 4] = [Rule::Locks, Rule::VectorLength, Rule::Guided, Rule::Pseudocost];

impl Rule {
    /// The direction for a column, and a score of which the lowest is taken.
    fn judge(self, lp: Presolved, col: Col) -> (Direction, f64) {
        let (value, up_if) = (lp.value(col), |is_up| if is_up { Direction::Up } else { Direction::Down });
        let fraction = value - value.floor();
        let distance = |direction| if direction == Direction::Up { 1.0 - fraction } else { fraction };
        let locks = Direction::BOTH.map(|direction| lp.locks(col, direction));
        match self {
            Self::Locks => {
                let direction = up_if(if locks[0] == locks[1] { fraction > 0.5 } else { locks[1] < locks[0] });
                // A column that can always be rounded is left to the end, against its easy direction.
                let is_easy = locks.contains(&0);
                if is_easy {
                    (direction.opposite(), 1e6 + distance(direction.opposite()))
                } else {
                    (direction, lp.locks(col, direction) as f64 + distance(direction))
                }
            }
            Self::Pseudocost => {
                let gain = |direction| lp.expected_gain(col, direction) + 1e-6;
                let direction = up_if(fraction > 0.7 || fraction >= 0.3 && gain(Direction::Up) < gain(Direction::Down));
                (direction, gain(direction) / gain(direction.opposite()))
            }
            Self::Guided => {
                let direction =
                    up_if(lp.incumbent().map_or(fraction > 0.5, |incumbent| incumbent[col.index()] > value));
                (direction, distance(direction))
            }
            Self::VectorLength => {
                let direction = up_if(lp.cost(col) >= 0.0);
                (direction, (lp.cost(col).abs() + 1e-6) * distance(direction) / (lp.column(col).len() + 1) as f64)
            }
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Diving {
    dives: usize,
}

impl Technique for Diving {
    const WEIGHT: f64 = 0.6;

    fn is_due(&self, context: &HeuristicContext) -> bool {
        starts_plunge(context)
    }

    fn run(&mut self, context: &mut HeuristicContext, limit: u64) -> PluginResult {
        let tries = if context.depth() == 0 { RULES.len() } else { 1 };
        for _ in 0..tries {
            self.dives += 1;
            if dive(&mut context.dive(), RULES[(self.dives - 1) % RULES.len()], limit)? || context.work() >= limit {
                break;
            }
        }
        Ok(())
    }
}

/// Returns whether it found a better solution before the work reached `limit`.
fn dive(dive: &mut Dive, rule: Rule, limit: u64) -> PluginResult<bool> {
    while dive.work() < limit {
        let lp = dive.presolved();
        let judged = lp.fractional().map(|col| (col, rule.judge(lp, col)));
        let Some((col, (direction, _))) = judged.min_by(|a, b| a.1.1.total_cmp(&b.1.1)) else {
            return Ok(dive.submit());
        };
        let (value, candidates) = (lp.value(col), lp.fractional().len());
        dive.charge(10 * candidates);
        let step = |dive: &mut Dive, direction: Direction| {
            dive.tighten(col, direction.bounds(value)).map(|_| dive.solve(limit.saturating_sub(dive.work())))
        };
        let mut verdict = step(dive, direction)?;
        if verdict == Some(false) {
            dive.undo();
            verdict = step(dive, direction.opposite())?;
        }
        if verdict != Some(true) {
            break;
        }
    }
    Ok(false)
}
