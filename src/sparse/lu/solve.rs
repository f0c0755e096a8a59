//! Solving with the factors: `B x = b` takes rows to slots, and `Bᵀ y = c` takes slots to rows.

use crate::sparse::{TINY, WorkVector};

use super::Factor;

/// What starting on a row of `R` costs, in entries eliminated.
const ETA_COST: usize = 3;

impl Factor {
    /// Overwrites `b` with the solution of `B x = b`.
    pub fn solve(&mut self, b: &mut WorkVector) {
        self.solve_keeping(b, false);
    }

    /// Sets the empty `x` to the solution of `B x = b`.
    pub fn solve_copy(&mut self, b: &WorkVector, x: &mut WorkVector) {
        if self.is_inverted {
            return self.inverse.solve(Some(b), x, false);
        }
        self.sweep.load_copy(b, &self.rows);
        self.solve_loaded(x, false);
    }

    /// Like [`solve`](Self::solve), for a column that may enter the basis next.
    pub fn solve_column(&mut self, column: &mut WorkVector) {
        self.solve_keeping(column, true);
    }

    /// Overwrites `c` with the solution of `Bᵀ y = c`.
    pub fn solve_transposed(&mut self, c: &mut WorkVector) {
        self.solve_transposed_keeping(c, false);
    }

    /// Sets `row` to the row of `B⁻¹` for a slot whose column may leave the basis next.
    pub fn solve_row(&mut self, slot: usize, row: &mut WorkVector) {
        if self.is_inverted {
            return self.inverse.solve_row(slot, row);
        }
        row.clear();
        row.add(slot, 1.0);
        self.solve_transposed_keeping(row, true);
    }

    fn solve_keeping(&mut self, vector: &mut WorkVector, keep: bool) {
        if self.is_inverted {
            return self.inverse.solve(None, vector, keep);
        }
        self.sweep.load(vector, &self.rows);
        self.solve_loaded(vector, keep);
    }

    fn solve_loaded(&mut self, vector: &mut WorkVector, keep: bool) {
        self.apply_lower();
        self.apply_etas();
        if keep {
            self.sweep.keep(&mut self.spike);
        }
        self.apply_upper();
        self.cost.unclaimed += self.sweep.unload(vector, &self.slots);
    }

    pub(super) fn solve_transposed_keeping(&mut self, vector: &mut WorkVector, keep: bool) {
        if self.is_inverted {
            return self.inverse.solve_transposed(vector);
        }
        self.sweep.load(vector, &self.slots);
        self.apply_upper_transposed();
        if keep {
            self.sweep.keep(&mut self.eta);
        }
        self.apply_etas_transposed();
        self.apply_lower_transposed();
        self.cost.unclaimed += self.sweep.unload(vector, &self.rows);
    }

    fn apply_lower(&mut self) {
        let (sweep, lower) = (&mut self.sweep, &self.lower);
        let (Some(&first), Some(&last)) = (lower.used_columns.first(), lower.used_columns.last()) else {
            return;
        };
        let mut from = first as usize;
        while sweep.is_sparse() {
            let Some(p) = sweep.next_marked(from, last as usize + 1) else { return };
            sweep.visit();
            if sweep.x[p].abs() > TINY {
                sweep.eliminate_marking(lower.columns.line(p), sweep.x[p]);
            }
            from = p + 1;
        }
        let done = lower.used_columns.partition_point(|&p| (p as usize) < from);
        for &p in &lower.used_columns[done..] {
            let value = sweep.x[p as usize];
            if value.abs() > TINY {
                sweep.eliminate(lower.columns.line(p as usize), value);
            }
        }
    }

    fn apply_etas(&mut self) {
        let (sweep, etas) = (&mut self.sweep, &self.etas);
        for (k, (row, &(source, _))) in etas.rows.lines().zip(&etas.source).enumerate() {
            let value = std::mem::take(&mut sweep.x[source as usize]) - sweep.dot(row);
            if value.abs() > TINY {
                sweep.x[etas.first + k] = value;
                sweep.mark(etas.first + k);
            }
        }
        let work = (etas.rows.nonzeros() * 2 / 3 + ETA_COST * etas.source.len()) as u64;
        self.cost.updates += work;
        self.cost.unclaimed += work;
    }

    fn apply_upper(&mut self) {
        let start = self.sweep.spent;
        self.apply_upper_between(self.etas.first, self.sweep.x.len());
        // The transposed solves meet the same entries in the rows, where they cannot be told apart.
        self.cost.updates += (self.sweep.spent - start) as u64 * 3 / 2;
        self.apply_upper_between(self.upper.unit_columns, self.etas.first);
        // The sweep stops short of the unit columns, which need no work unless they are retired.
        self.etas
            .source
            .iter()
            .filter(|&&(p, _)| (p as usize) < self.upper.unit_columns)
            .for_each(|&(p, _)| self.sweep.x[p as usize] = 0.0);
    }

    fn apply_upper_between(&mut self, begin: usize, mut end: usize) {
        let (sweep, upper) = (&mut self.sweep, &self.upper);
        while sweep.is_sparse() {
            let Some(p) = sweep.previous_marked(end).filter(|&p| p >= begin) else { return };
            let value = sweep.x[p] * upper.inverse_pivot[p];
            sweep.x[p] = value;
            sweep.visit();
            if value.abs() > TINY {
                sweep.eliminate_marking(upper.columns.line(p), value);
            }
            end = p;
        }
        for p in (begin..end).rev() {
            let value = sweep.x[p] * upper.inverse_pivot[p];
            sweep.x[p] = value;
            if value.abs() > TINY {
                sweep.eliminate(upper.columns.line(p), value);
            }
        }
    }

    fn apply_upper_transposed(&mut self) {
        let (sweep, upper) = (&mut self.sweep, &self.upper);
        let (mut from, end) = (0, sweep.x.len());
        while sweep.is_sparse() {
            let Some(p) = sweep.next_marked(from, end) else { return };
            let value = sweep.x[p] * upper.inverse_pivot[p];
            sweep.x[p] = value;
            sweep.visit();
            if value.abs() > TINY {
                sweep.eliminate_marking(upper.rows.line(p), value);
            }
            from = p + 1;
        }
        for p in from..end {
            let value = sweep.x[p] * upper.inverse_pivot[p];
            sweep.x[p] = value;
            if value.abs() > TINY {
                sweep.eliminate(upper.rows.line(p), value);
            }
        }
    }

    fn apply_etas_transposed(&mut self) {
        let (sweep, etas) = (&mut self.sweep, &self.etas);
        let start = sweep.spent;
        for (k, &(source, _)) in etas.source.iter().enumerate().rev() {
            let value = std::mem::take(&mut sweep.x[etas.first + k]);
            if value.abs() > TINY {
                sweep.x[source as usize] = value;
                sweep.mark(source as usize);
                if sweep.is_sparse() {
                    sweep.eliminate_marking(etas.rows.line(k), value);
                } else {
                    sweep.eliminate(etas.rows.line(k), value);
                }
            }
        }
        self.cost.updates += (sweep.spent - start + etas.source.len()) as u64;
    }

    fn apply_lower_transposed(&mut self) {
        let (sweep, lower) = (&mut self.sweep, &self.lower);
        let (Some(&first), Some(&last)) = (lower.used_rows.first(), lower.used_rows.last()) else {
            return;
        };
        let mut end = last as usize + 1;
        while sweep.is_sparse() {
            let Some(p) = sweep.previous_marked(end).filter(|&p| p >= first as usize) else { return };
            sweep.visit();
            if sweep.x[p].abs() > TINY {
                sweep.eliminate_marking(lower.rows.line(p), sweep.x[p]);
            }
            end = p;
        }
        let left = lower.used_rows.partition_point(|&p| (p as usize) < end);
        for &p in lower.used_rows[..left].iter().rev() {
            let value = sweep.x[p as usize];
            if value.abs() > TINY {
                sweep.eliminate(lower.rows.line(p as usize), value);
            }
        }
    }
}
