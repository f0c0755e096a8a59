//! The master has a row for each item, and a column for each way to fill a bin.

use secateur::plugin::{PricerContext, Pricing};
use secateur::pricing::{Pair, RyanFoster};
use secateur::{Column, Expr, Model, Result, Row, Solution};

use crate::common::{Run, Solved};
use crate::first_fit;
use crate::knapsack::Knapsack;
use crate::reader::Instance;

pub fn solve(instance: &Instance, run: &Run) -> Solved<Vec<Vec<usize>>> {
    let mut model = Model::new();
    let cover = |item| model.add_row(format!("item_{item}"), Expr::default().geq(1));
    let rows = (0..instance.weights.len()).map(cover).collect::<Result<Vec<Row>>>()?;
    let bin = |items: Vec<usize>| Column::integer(1.0, items.iter().map(|&item| (rows[item], 1.0))).with_payload(items);

    let mut knapsack = Knapsack::new(instance);
    let pricer = |context: &mut PricerContext| {
        let pairs = context.decisions::<Pair>().map(|pair| (pair.rows().map(Row::index), pair.is_together()));
        let found = knapsack.solve(&context.duals().rows(&rows)?, pairs, &|| context.should_stop());
        context.charge(knapsack.work);
        Ok(found.map_or(Pricing::GaveUp, |bins| Pricing::Best(bins.into_iter().map(bin).collect())))
    };

    let start = model
        .solution_with_columns(Vec::new(), first_fit::pack(instance).into_iter().map(|items| (bin(items), 1.0)))?;
    let shares =
        rows.iter().zip(&instance.weights).map(|(&row, &weight)| (row, weight as f64 / instance.capacity as f64));
    let heaviest_first: Vec<Row> = first_fit::by_weight(instance).into_iter().map(|item| rows[item]).collect();
    let outcome = (run.solver(&model).objective_step(1.0).start(&start).start_duals(shares))
        .pricer("knapsack", start.columns().len().max(1), pricer)
        .brancher("ryan_foster", RyanFoster::new(&heaviest_first))
        .solve()?;
    let bins = outcome.solution().map(|solution| packing(solution, rows.len()));
    Ok((outcome, bins))
}

/// An item that is covered twice stays in its first bin.
fn packing(solution: &Solution, items: usize) -> Vec<Vec<usize>> {
    let mut is_packed = vec![false; items];
    let mut is_new = |item: &usize| !std::mem::replace(&mut is_packed[*item], true);
    solution.payloads::<Vec<usize>>().map(|(bin, _)| bin.iter().copied().filter(&mut is_new).collect()).collect()
}
