//! Mehrotra and Trick's master: a row for each vertex, and a column for each independent set.

use secateur::plugin::{PricerContext, Pricing};
use secateur::pricing::{Pair, RyanFoster};
use secateur::{Column, Expr, Model, Result, Row, Solution};

use crate::common::{Run, Solved};
use crate::graph::Graph;
use crate::independent_set::Problem;
use crate::tabu;

pub fn solve(graph: &Graph, run: &Run) -> Solved<Vec<usize>> {
    let clique = graph.clique(&|| run.should_stop());
    solve_from(graph, &clique, tabu::colour(graph, clique.len(), run), run)
}

/// Starts from a clique, whose vertices each need a colour, and from the classes of a colouring.
pub fn solve_from(graph: &Graph, clique: &[usize], classes: Vec<Vec<usize>>, run: &Run) -> Solved<Vec<usize>> {
    let mut model = Model::new();
    let cover = |vertex| model.add_row(format!("vertex_{vertex}"), Expr::default().geq(1));
    let rows = (0..graph.len()).map(cover).collect::<Result<Vec<Row>>>()?;
    let class = |set: Vec<usize>| Column::integer(1.0, set.iter().map(|&vertex| (rows[vertex], 1.0))).with_payload(set);

    // The pricing problem at a node, and the weight above which a set improves.
    let problem = |context: &PricerContext| -> Result<(Problem, f64)> {
        let pairs = context.decisions::<Pair>().map(|pair| (pair.rows().map(Row::index), pair.is_together()));
        let duals = context.duals();
        Ok((Problem::new(graph, &duals.rows(&rows)?, pairs), duals.cost_factor() + context.threshold()))
    };
    let greedy = |context: &mut PricerContext| {
        let (mut problem, least) = problem(context)?;
        let sets = problem.greedy(least);
        context.charge(problem.work);
        Ok(Pricing::Columns(sets.into_iter().map(class).collect()))
    };
    let exact = |context: &mut PricerContext| {
        let (mut problem, least) = problem(context)?;
        let (sets, is_proven) = problem.exact(least, &|| context.should_stop());
        context.charge(problem.work);
        let columns: Vec<_> = sets.into_iter().map(class).collect();
        Ok(match () {
            _ if is_proven => Pricing::Best(columns),
            _ if columns.is_empty() => Pricing::GaveUp,
            _ => Pricing::Columns(columns),
        })
    };

    let start = model.solution_with_columns(Vec::new(), classes.into_iter().map(|set| (class(set), 1.0)))?;
    let busiest_first: Vec<Row> = graph.by_degree().into_iter().map(|vertex| rows[vertex]).collect();
    let outcome = (run.solver(&model).objective_step(1.0).start(&start))
        .start_duals(clique.iter().map(|&vertex| (rows[vertex], 1.0)))
        .heuristic_pricer("greedy", greedy)
        .pricer("exact", start.columns().len(), exact)
        .brancher("same_or_different", RyanFoster::new(&busiest_first))
        .solve()?;
    let colours = outcome.solution().map(|solution| colours(solution, graph.len()));
    Ok((outcome, colours))
}

/// A vertex that is in several sets takes the colour of the last.
fn colours(solution: &Solution, vertices: usize) -> Vec<usize> {
    let mut colours = vec![0; vertices];
    for (colour, (set, _)) in solution.payloads::<Vec<usize>>().enumerate() {
        set.iter().for_each(|&vertex| colours[vertex] = colour);
    }
    colours
}
