//! The result of a solve, for people and as JSON.

use std::path::Path;

use secateur::{Model, Outcome, Sense};
use serde_json::json;

/// A solution with more nonzeros than this is left to `--solution`.
const MAX_SHOWN: usize = 30;

/// A number to `digits` significant digits, or a dash.
pub fn rounded(value: Option<f64>, digits: usize) -> String {
    let Some(value) = value else { return "-".into() };
    let short: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e13).contains(&short.abs()) { short.to_string() } else { format!("{short:e}") }
}

pub fn percent(share: Option<f64>) -> String {
    share.map_or("-".into(), |share| if share < 100.0 { format!("{:.2}%", 100.0 * share) } else { "large".into() })
}

pub fn describe(model: &Model, path: &Path) -> String {
    let integers = model.vars().filter(|&var| model.is_integer(var).unwrap_or(false)).count();
    let sense = if model.sense() == Sense::Maximize { "maximise" } else { "minimise" };
    let (variables, rows, nonzeros) = (model.num_vars(), model.num_rows(), model.num_nonzeros());
    format!("{}: {sense}; {variables} variables ({integers} integer), {rows} rows, {nonzeros} nonzeros", path.display())
}

pub fn time_table(outcome: &Outcome, reading: f64) -> String {
    let statistics = outcome.statistics();
    let total = statistics.seconds + reading;
    let line = |name: &str, calls: &str, found: &str, seconds: f64| {
        format!("{name:32} {calls:>9} {found:>9} {seconds:>9.3} {:>5.0}%\n", 100.0 * seconds / total)
    };
    let mut text =
        format!("\n{:32} {:>9} {:>9} {:>9} {:>6}\n", "where the time went", "calls", "found", "seconds", "share");
    text += &line("reading", "1", "", reading);
    for part in statistics.components.iter().filter(|part| part.kind != "observer" && part.calls > 0) {
        let name = if part.kind == "core" { part.name.clone() } else { format!("{} {}", part.kind, part.name) };
        text += &line(
            &name,
            &part.calls.to_string(),
            &if part.found > 0 { part.found.to_string() } else { String::new() },
            part.seconds,
        );
    }
    let counted: f64 = statistics
        .components
        .iter()
        .filter(|part| part.kind != "observer" && part.calls > 0)
        .map(|part| part.seconds)
        .sum();
    text + &line("other", "", "", (statistics.seconds - counted).max(0.0))
}

pub fn summary(model: &Model, outcome: &Outcome, seconds: f64) -> String {
    let statistics = outcome.statistics();
    let is_search = statistics.nodes > 0;
    let size = |(rows, columns, nonzeros)| format!("{columns} variables, {rows} rows, {nonzeros} nonzeros");
    let lines = [
        ("status", Some(outcome.status().to_string())),
        ("objective", outcome.objective().map(|value| rounded(Some(value), 12))),
        ("bound", outcome.bound().filter(|_| is_search).map(|value| rounded(Some(value), 12))),
        ("gap", outcome.gap().filter(|_| is_search).map(|gap| percent(Some(gap)))),
        ("root bound", statistics.root_bound.filter(|_| is_search).map(|value| rounded(Some(value), 12))),
        ("start solution", statistics.start.map(|fate| fate.to_string())),
        ("presolved to", statistics.presolved_size.map(size)),
        ("nodes", is_search.then(|| statistics.nodes.to_string())),
        ("cuts added", is_search.then(|| statistics.cuts_added.to_string())),
        ("iterations", Some(statistics.iterations.to_string())),
        ("pivots per node", statistics.pivots_per_node.map(|pivots| format!("{pivots:.1}"))),
        ("seconds", Some(format!("{seconds:.3}"))),
    ];
    let text: String = lines.into_iter().filter_map(|(name, value)| Some(format!("{name:16} {}\n", value?))).collect();
    let Some(solution) = outcome.solution() else { return text };
    let nonzeros = model.vars().filter(|&var| solution[var] != 0.0);
    match nonzeros.clone().count() {
        0 => text + "\nEvery variable is zero.",
        1..=MAX_SHOWN => {
            let line =
                |var| format!("{:16} {}\n", model.var_name(var).unwrap_or_default(), rounded(Some(solution[var]), 12));
            text + "\n" + &nonzeros.map(line).collect::<String>()
        }
        count => text + &format!("\nThe solution has {count} nonzero values; --solution FILE saves it."),
    }
}

pub fn json(outcome: &Outcome, reading: f64, seconds: f64) -> String {
    let statistics = outcome.statistics();
    let components = statistics.components.iter().map(|part| {
        json!({"kind": part.kind, "name": part.name, "calls": part.calls, "found": part.found, "seconds": part.seconds})
    });
    let report = json!({
        "status": outcome.status().to_string(),
        "objective": outcome.objective(),
        "bound": outcome.bound(),
        "gap": outcome.gap(),
        "root_bound": statistics.root_bound,
        "nodes": statistics.nodes,
        "iterations": statistics.iterations,
        "pivots_per_node": statistics.pivots_per_node,
        "cuts_added": statistics.cuts_added,
        "columns_priced": statistics.columns_priced,
        "restarts": statistics.restarts,
        "most_open_nodes": statistics.most_open_nodes,
        "start": statistics.start.map(|fate| fate.to_string()),
        "work": statistics.work,
        "seconds": seconds,
        "read_seconds": reading,
        "components": components.collect::<Vec<_>>(),
    });
    report.to_string()
}
