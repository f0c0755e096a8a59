//! The built-in plug-ins that the options ask for.

use crate::base::{BranchingRule, Options};
use crate::branching::{MostFractional, Plunging, Reliability};
use crate::cuts::{Aggregation, Gomory, OrthogonalSelector};
use crate::heuristics::{Diving, Rounding};
use crate::plugin::Plugins;
use crate::propagators::ReducedCostFixing;

pub(super) fn add_built_in(plugins: &mut Plugins, options: &Options) {
    if plugins.pricers.is_empty() {
        add_for_known_columns(plugins, options);
    }
    let selector = OrthogonalSelector { max_cuts: options.cuts_per_round as usize, max_parallelism: options.max_parallelism };
    plugins.cut_selectors.add("orthogonal", Box::new(selector));
    plugins.node_selectors.add("plunging", Box::new(Plunging::new(options.node_rule, options.plunge)));
    match options.branching_rule {
        BranchingRule::Reliability => plugins.branchers.add("reliability", Box::new(Reliability::new(Some(options.reliability)))),
        BranchingRule::Pseudocost => plugins.branchers.add("pseudocost", Box::new(Reliability::new(Some(0)))),
        BranchingRule::Strong => plugins.branchers.add("strong", Box::new(Reliability::new(None))),
        BranchingRule::MostFractional => plugins.branchers.add("most_fractional", Box::new(MostFractional)),
    }
    if options.rounding {
        plugins.heuristics.add("rounding", Box::new(Rounding::default()));
    }
    if options.diving {
        plugins.heuristics.add("diving", Box::new(Diving::new(options.heuristic_effort)));
    }
}

/// What is valid only if no column can be added later.
fn add_for_known_columns(plugins: &mut Plugins, options: &Options) {
    if options.mir {
        plugins.separators.add("mir", Box::new(Aggregation::default()));
    }
    if options.gomory {
        plugins.separators.add("gomory", Box::new(Gomory::default()));
    }
    if options.reduced_cost_fixing {
        plugins.propagators.add("reduced_costs", Box::new(ReducedCostFixing::default()));
    }
}
