//! Replays a series of edits on an `Lp`, for `benches/warm.py`.
//!
//! Given a model's path, it reads one edit a line from standard input: `bounds COLUMN LOWER UPPER`,
//! `sides ROW LOWER UPPER`, `row LOWER UPPER (COLUMN VALUE)...` or `column COST UPPER (ROW VALUE)...`.
//! After each it solves, and prints the seconds that both took and the objective value.

use std::error::Error;
use std::time::Instant;

use secateur::{Lp, Model};

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo bench` runs it without a model, and there is then nothing to replay.
    let Some(path) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) else { return Ok(()) };
    let mut lp = Lp::from(&Model::read(path)?);
    lp.solve();
    for line in std::io::stdin().lines().collect::<Result<Vec<_>, _>>()? {
        let (kind, rest) = line.split_once(' ').ok_or("an edit needs a kind and numbers")?;
        let numbers = rest.split(' ').map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        let entries: Vec<_> = numbers.chunks_exact(2).skip(1).map(|pair| (pair[0] as usize, pair[1])).collect();
        let start = Instant::now();
        match (kind, &numbers[..]) {
            ("bounds", &[column, lower, upper]) => lp.set_bounds(column as usize, lower..=upper)?,
            ("sides", &[row, lower, upper]) => lp.set_row_bounds(row as usize, lower..=upper)?,
            ("row", &[lower, upper, ..]) => _ = lp.add_row(lower..=upper, &entries)?,
            ("column", &[cost, upper, ..]) => _ = lp.add_column(cost, 0.0..=upper, &entries)?,
            _ => return Err(format!("\"{line}\" is not an edit").into()),
        }
        let (status, objective) = (lp.solve(), lp.objective());
        println!(
            "{} {}",
            start.elapsed().as_secs_f64(),
            objective.map_or(format!("{status:?}"), |value| value.to_string())
        );
    }
    Ok(())
}
