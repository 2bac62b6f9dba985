//! What a run that goes on past failures does about one.

use super::{Break, Front, Stepper};
use crate::cancel::Stopped;
use crate::parse::{Branch, Tactic, TacticKind};
use crate::session::ending::explain;
use crate::session::repairs::{Remedy, Repair};
use crate::session::retarget::retargeted;
use crate::tactic::Failure;

impl Stepper<'_> {
    pub(super) fn recover(&mut self, tactic: &Tactic, front: Front, failure: Failure) -> Result<Front, Failure> {
        if let TacticKind::Call { name, .. } = &*tactic.kind
            && !self.opened.iter().any(|opened| opened == name.text())
            && let Some(body) = self.definition(name, self.tree.named.len()).map(|(body, _)| body.clone())
        {
            self.opened.push(name.text().to_owned());
            return self.run(&body, front).inspect(|_| _ = self.opened.pop());
        }
        let unfinished = matches!(failure, Failure::Stopped(Stopped::Budget)).then(|| tactic.clone());
        let reason = if unfinished.is_some() { "the step takes long".to_owned() } else { explain(failure).to_string() };
        let nodes = front.goals.clone();
        let (after, remedy) = match &*tactic.kind {
            TacticKind::Branches(branches) => {
                let after = self.rematch(branches, front)?;
                let remedy = if after.goals.is_empty() { Remedy::Rematched } else { Remedy::Skipped };
                (after, remedy)
            }
            _ if unfinished.is_some() => (front, Remedy::Skipped),
            _ => self.retarget(tactic, &front).map_or((front, Remedy::Skipped), |after| (after, Remedy::Retargeted)),
        };
        // A step on several goals is reported once, at one that it has left open if there is any.
        let node = nodes.iter().find(|node| after.goals.contains(node)).or(nodes.first());
        let repair = Repair { step: tactic.span.clone(), reason, remedy };
        self.breaks.get_or_insert_default().extend(node.map(|node| Break { node: *node, repair, unfinished }));
        Ok(after)
    }

    fn retarget(&mut self, tactic: &Tactic, front: &Front) -> Option<Front> {
        let ([goal], Ok(model)) = (front.state.goals(), self.task.model()) else { return None };
        retargeted(tactic, goal, &model.scope).iter().find_map(|aimed| self.step(aimed, front.clone()).ok())
    }

    /// Gives each goal the first branch that closes it, trying the one in its own place first.
    fn rematch(&mut self, branches: &[Branch], front: Front) -> Result<Front, Failure> {
        self.each(front, |this, index, alone| {
            let mut nearest: Vec<_> = branches.iter().enumerate().collect();
            nearest.sort_by_key(|(place, _)| place.abs_diff(index));
            for (_, branch) in nearest {
                let tree = this.tree.clone();
                this.is_matching = true;
                let after = this.run(&branch.tactic, alone.clone());
                this.is_matching = false;
                match after {
                    Ok(after) if after.goals.is_empty() => return Ok(after),
                    _ => this.cancel.check()?,
                }
                this.tree = tree;
            }
            Ok(alone)
        })
    }
}
