//! The built-in node selector: it plunges while that looks promising, and then jumps by its rule.

use crate::base::NodeRule;
use crate::plugin::{NodeSelector, NodeSelectorContext, OpenNode, PluginResult, fork_by_cloning};

/// A plunge goes on while its bound is within this share of the gap from the best bound.
const PLUNGE_SHARE: f64 = 0.5;

/// Under the best-estimate rule, every so many jumps go to the best bound, so that it keeps rising.
const BEST_BOUND_PERIOD: u64 = 4;

#[derive(Debug, Clone)]
pub(crate) struct Plunging {
    rule: NodeRule,
    plunges: bool,
    jumps: u64,
}

impl Plunging {
    pub fn new(rule: NodeRule, plunges: bool) -> Self {
        Self { rule, plunges, jumps: 0 }
    }
}

fn is_promising(context: &NodeSelectorContext, node: &OpenNode) -> bool {
    let best = context.best_bound().bound();
    context
        .incumbent_objective()
        .is_none_or(|incumbent| (node.bound() - best).abs() <= PLUNGE_SHARE * (incumbent - best).abs())
}

impl NodeSelector for Plunging {
    fn select(&mut self, context: &mut NodeSelectorContext) -> PluginResult<OpenNode> {
        if self.rule == NodeRule::DepthFirst {
            return Ok(context.newest());
        }
        let near = [context.child(), context.sibling()].into_iter().flatten();
        if let Some(node) = near.filter(|_| self.plunges).find(|node| is_promising(context, node)) {
            return Ok(node);
        }
        self.jumps += 1;
        let by_estimate = self.rule == NodeRule::BestEstimate && !self.jumps.is_multiple_of(BEST_BOUND_PERIOD);
        Ok(if by_estimate { context.best_estimate() } else { context.best_bound() })
    }

    fork_by_cloning!(NodeSelector);
}
