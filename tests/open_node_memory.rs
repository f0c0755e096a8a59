//! The memory of an open node, measured by the allocator. It is a program of its own, so that no
//! other test allocates meanwhile.

use secateur::plugin::ObserverContext;
use secateur::{Model, Options, Solver};

#[global_allocator]
static ALLOCATOR: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

#[test]
fn an_open_node_costs_under_a_kilobyte_with_its_packed_basis() {
    let model = Model::read("instances/lot_sizing.lp").unwrap();
    let mut options = Options::default();
    for (key, value) in
        [("cuts.root_rounds", "0"), ("cuts.node_rounds", "0"), ("heuristics.effort", "0"), ("node_limit", "6000")]
    {
        options.set(key, value).unwrap();
    }
    let mut samples = Vec::with_capacity(10_000);
    let watch = |context: &mut ObserverContext| {
        samples.push((context.progress().open_nodes, ALLOCATOR.current_usage()));
        Ok(())
    };
    Solver::new(&model).options(&options).observer("memory", watch).solve().unwrap();
    let (early, late) = (samples[500], samples[samples.len() - 1]);
    assert!(late.0 > early.0 + 2000, "{early:?} to {late:?}");
    let bytes = (late.1 - early.1) / (late.0 - early.0);
    println!("{bytes} bytes for each open node");
    assert!(bytes < 1024, "{bytes}");
}
