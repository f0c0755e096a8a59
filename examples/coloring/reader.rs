//! The DIMACS format: comments, the line `p edge VERTICES EDGES`, and a line `e U V` for each edge.

use crate::common::{BadInput, Text};
use crate::graph::Graph;

/// The graph is kept as a matrix of bits.
const MAX_VERTICES: usize = 20_000;

pub fn read(text: &mut Text) -> Result<Graph, BadInput> {
    let (mut header, mut edges) = (None, 0);
    while let Some(word) = text.word() {
        match (word.to_lowercase().as_str(), &mut header) {
            ("p", None) => {
                text.word()
                    .filter(|kind| ["edge", "edges", "col"].contains(&kind.to_lowercase().as_str()))
                    .ok_or_else(|| text.error("expected \"p edge\""))?;
                let graph = Graph::new(text.number("the number of vertices", 0..=MAX_VERTICES)?);
                header = Some((graph, text.number("the number of edges", 0..=u32::MAX)?));
            }
            ("e", Some((graph, _))) => {
                let (first, second) =
                    (text.number("a vertex", 1..=graph.len())?, text.number("a vertex", 1..=graph.len())?);
                if first == second {
                    return Err(text.error(format!("vertex {first} has an edge to itself, so it can have no colour")));
                }
                graph.connect(first - 1, second - 1);
                edges += 1;
            }
            ("e", None) => return Err(text.error("an edge comes before the \"p edge\" line")),
            ("p", Some(_)) => return Err(text.error("there is a second \"p\" line")),
            // Comments, and the weights of vertices.
            (word, _) if word.starts_with('c') || word == "n" => drop(text.rest_of_line()),
            _ => return Err(text.error(format!("a line must start with c, p or e, not {word:?}"))),
        }
    }
    match header {
        None => Err(text.error("the file has no \"p edge\" line")),
        // Some files count each edge in both directions, and list it once.
        Some((_, promised)) if edges < promised && 2 * edges != promised => {
            Err(text.error(format!("the file ends after {edges} of {promised} edges")))
        }
        Some((graph, _)) => Ok(graph),
    }
}
