//! Plans to add agents' hooks to the project's settings, and to remove them.

use aihook_core::Result;

use super::agent::Agent;
use super::trust;
use crate::content::{edit_after_bom, read, read_or_empty};
use crate::plan::Note;
use crate::planner::Planner;

/// Plans to install the hooks of the `named` agents, and to update those installed earlier.
pub(crate) fn install(planner: &mut Planner, named: &[Agent]) -> Result<()> {
    for agent in Agent::all() {
        let is_named = named.iter().any(|named| named.id() == agent.id());
        if !is_named && !agent.is_installed(planner.repo) {
            if let Err(error) = read(&agent.path(planner.repo)) {
                let message = format!("{error}; any aihook entry in it was not updated");
                planner.plan.notes.push(Note::new(message));
            }
            continue;
        }
        let changes = planner.plan.changes.len();
        let path = agent.path(planner.repo);
        if is_named || !needs_approval_again(agent, &read_or_empty(&path)) {
            planner.add(&path, &*agent.entry())?;
        }
        planner.plan.notes.extend(trust::too_lax(agent, &path));
        if is_named || planner.plan.changes.len() > changes {
            planner.plan.notes.push(Note::new(format!(
                "{}: {}",
                agent.id(),
                agent.integration().trust.step
            )));
        }
        planner.plan.by_hand.extend(trust::switched_off(agent.integration(), planner.repo));
    }
    Ok(())
}

pub(crate) fn uninstall(planner: &mut Planner, agents: impl Iterator<Item = Agent>) -> Result<()> {
    let repo = planner.repo;
    let mut agents = agents.filter(|agent| agent.shares_config_with(repo).is_none());
    agents.try_for_each(|agent| planner.remove(&agent.path(repo), &*agent.entry()))
}

/// Whether an update would stop hooks that work, until each colleague has approved their new text.
/// Such a one is made only when the agent is named.
fn needs_approval_again(agent: Agent, content: &[u8]) -> bool {
    agent.integration().trust.approvals.is_some()
        && edit_after_bom(content, |text| agent.entry().add_required(text))
            .is_ok_and(|required| required == content)
}
