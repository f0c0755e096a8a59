//! The live table of a search.

use std::time::{Duration, Instant};

use secateur::plugin::{Event, Observer, ObserverContext, PluginResult};

use crate::report::{percent, rounded};
use crate::say;

/// Rows come at least this far apart, and further as the solve gets longer.
const INTERVAL: (Duration, Duration) = (Duration::from_millis(200), Duration::from_secs(5));

const ROWS_PER_HEADER: usize = 25;

pub struct Table {
    began: Instant,
    last_row: Duration,
    rows: usize,
    has_shown_root: bool,
    has_shown_node: bool,
}

impl Table {
    pub fn new(began: Instant) -> Self {
        Self { began, last_row: Duration::ZERO, rows: 0, has_shown_root: false, has_shown_node: false }
    }
}

fn row(cells: [&str; 9]) -> String {
    let [note, nodes, open, incumbent, bound, gap, cuts, iterations, time] = cells;
    format!("{note:8} {nodes:>9} {open:>8} {incumbent:>15} {bound:>15} {gap:>8} {cuts:>5} {iterations:>11} {time:>8}")
}

impl Observer for Table {
    fn observe(&mut self, context: &mut ObserverContext) -> PluginResult {
        let now = self.began.elapsed();
        let (note, is_news) = match context.event() {
            Event::Incumbent => ("solution", true),
            Event::Restart => ("restart", true),
            Event::RootLp => ("root", !std::mem::replace(&mut self.has_shown_root, true)),
            _ => ("", !std::mem::replace(&mut self.has_shown_node, true) || context.progress().open_nodes == 0),
        };
        if !is_news && now < self.last_row + (now / 10).clamp(INTERVAL.0, INTERVAL.1) {
            return Ok(());
        }
        if self.rows.is_multiple_of(ROWS_PER_HEADER) {
            say(&format!(
                "\n{}",
                row(["", "nodes", "open", "incumbent", "bound", "gap", "cuts", "iterations", "time"])
            ));
        }
        let progress = context.progress();
        say(&row([
            note,
            &progress.nodes.to_string(),
            &progress.open_nodes.to_string(),
            &rounded(progress.objective, 9),
            &rounded(progress.bound, 9),
            &percent(progress.gap),
            &progress.cuts.to_string(),
            &progress.iterations.to_string(),
            &format!("{:.2}s", now.as_secs_f64()),
        ]));
        (self.last_row, self.rows) = (now, self.rows + 1);
        Ok(())
    }
}
