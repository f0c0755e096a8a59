//! An irreducible infeasible set: conditions that cannot all hold, though any fewer of them can.

use std::fmt;

use serde_json::{Value, json};

use crate::base::Result;
use crate::model::Model;

use super::parts::{Member, MemberKind, Part, Submodel, all_parts, conditions, member};
use super::{Diagnosis, VERSION, table};

/// The result of [`Diagnosis::iis`]. It displays as a table.
#[derive(Debug, Clone)]
pub struct Iis {
    members: Vec<Member>,
    model: Model,
    is_irreducible: bool,
}

/// What is known of some parts of a model.
pub(super) enum Finding {
    Feasible,
    /// These of them are infeasible, and the flag says whether each was shown to be needed.
    Infeasible(Vec<Part>, bool),
    /// A limit came first, or the LP could not be solved.
    Unknown,
}

impl Diagnosis<'_> {
    /// Finds an irreducible infeasible set. Integers stay integers in it, and sets, indicators and
    /// semi-continuity can be members. There is none if the model is feasible, or a limit is reached
    /// before it is shown not to be. A later limit leaves a set that is infeasible, but may not be irreducible.
    pub fn iis(&self) -> Result<Option<Iis>> {
        let whole = self.model();
        let Finding::Infeasible(parts, is_irreducible) = self.find(&whole, all_parts(&whole))? else { return Ok(None) };
        let mut model = Submodel::new(&whole, &parts)?.model;
        model.set_name(if whole.name.is_empty() { "iis".into() } else { format!("{}_iis", whole.name) });
        Ok(Some(Iis { members: conditions(&parts).map(|own| member(&whole, own)).collect(), model, is_irreducible }))
    }

    /// A conflict among the linear parts is far cheaper to find, and integrality can only make it smaller.
    pub(super) fn find(&self, model: &Model, parts: Vec<Part>) -> Result<Finding> {
        let is_linear = |part: &&Part| matches!(part.kind, MemberKind::Row | MemberKind::Bound);
        match self.linear_conflict(model, parts.iter().filter(is_linear).copied().collect())? {
            Finding::Infeasible(few, _) if !Submodel::new(model, &few)?.model.is_linear_program() => {
                self.mixed_filter(model, few, 0)
            }
            Finding::Feasible | Finding::Unknown if !model.is_linear_program() => self.mixed_conflict(model, parts),
            finding => Ok(finding),
        }
    }
}

impl Iis {
    /// The conditions: rows first and bounds last, each in the model's order.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// Whether the rest was found feasible without each member in turn.
    pub fn is_irreducible(&self) -> bool {
        self.is_irreducible
    }

    /// The set as a model, under the same names, with no objective.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// One JSON object. A bound that takes no part is `null`.
    pub fn to_json(&self) -> String {
        let members = Value::from_iter(self.members.iter().map(Member::json));
        json!({"version": VERSION, "irreducible": self.is_irreducible, "members": members}).to_string()
    }
}

impl fmt::Display for Iis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let integers = if self.model.problem.has_integers() { " while the integers are whole" } else { "" };
        let rest = if self.is_irreducible {
            "Without any one of them, the rest can."
        } else {
            "The limits left open whether each of them is needed."
        };
        writeln!(f, "These conditions cannot all hold{integers}. {rest}")?;
        let rows = self.members.iter().map(|own| [own.kind.to_string(), own.name.clone(), own.condition()]);
        table::write(f, ["kind", "name", "condition"], 3, rows)
    }
}
