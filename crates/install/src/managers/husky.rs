//! husky. Version 8 is an ordinary tracked hooks directory; version 9 points git at a
//! subdirectory `_`, which it rewrites on every install.

use aihook_core::Result;
use aihook_git::Repo;

use crate::entry::Editor;
use crate::git_hooks::script::ScriptLine;
use crate::git_hooks::{Directory, Reach};
use crate::hook::Hook;
use crate::plan::Note;

/// Plans our lines in husky's scripts. Returns whether they are all that git's hooks need.
pub(crate) fn join(editor: &mut Editor, hooks: &Directory) -> Result<bool> {
    let active = scripts_behind(editor.repo, hooks);
    // In a fresh clone husky takes over with the first `npm install`.
    let waiting = || usual_scripts(editor.repo).filter(|_| hooks.reach == Reach::Clone);
    let Some(scripts) = active.clone().or_else(waiting) else { return Ok(false) };
    for hook in Hook::ALL {
        editor.add(&scripts.path.join(hook.name()), &ScriptLine(hook))?;
    }
    if active.is_some() && !hooks.path.is_dir() {
        let message = format!(
            "husky runs no hooks in this work tree, as {} is missing",
            editor.shown(&hooks.path)
        );
        editor.plan.by_hand.push(Note::new(message).hint("npm run prepare"));
    }
    Ok(active.is_some())
}

/// The directories that [`join`] may have written to.
pub(crate) fn directories(repo: &Repo, hooks: &[Directory]) -> Vec<Directory> {
    hooks.iter().filter_map(|dir| scripts_behind(repo, dir)).chain(usual_scripts(repo)).collect()
}

/// The directory of the user's scripts, if `hooks` is husky 9's.
pub(crate) fn scripts_behind(repo: &Repo, hooks: &Directory) -> Option<Directory> {
    let parent = hooks.path.parent()?;
    let is_huskys =
        hooks.path.ends_with("_") && (parent.ends_with(".husky") || hooks.path.join("h").is_file());
    (is_huskys && hooks.reach == Reach::Project).then(|| Directory::at(repo, parent))
}

fn usual_scripts(repo: &Repo) -> Option<Directory> {
    let dir = Directory::at(repo, &repo.root().join(".husky"));
    (dir.path.is_dir() && dir.reach == Reach::Project).then_some(dir)
}
