//! Reads and adds to the notes under one ref, however many, in one commit.

use std::collections::BTreeMap;
use std::mem;

use aihook_core::{Error, ObjectId, Result};
use foldhash::HashMap;

use crate::tree::Tree;
use crate::{ObjectKind, ObjectStore};

/// A tree that would hold more notes than this is split by the next two digits of their names.
const FAN_OUT: usize = 256;

/// A notes commit, and the notes that are to be set on top of it.
#[derive(Debug)]
pub struct NotesTree {
    tip: Option<ObjectId>,
    root: Option<ObjectId>,
    trees: HashMap<ObjectId, Tree>,
    /// The blob of each new note, by its commit.
    pending: BTreeMap<ObjectId, ObjectId>,
}

impl NotesTree {
    /// The notes at `tip`, which is none for a ref that does not exist yet.
    pub fn at(store: &mut ObjectStore, tip: Option<&ObjectId>) -> Result<Self> {
        let root_of = |tip: &ObjectId| {
            let malformed = || Error::failed(format!("commit {} has no tree", tip.short()));
            store.commit(tip)?.tree().and_then(ObjectId::from_hex).ok_or_else(malformed)
        };
        let root = tip.map(root_of).transpose()?;
        let (trees, pending) = Default::default();
        Ok(Self { tip: tip.cloned(), root, trees, pending })
    }

    /// The note on `commit`.
    pub fn get(&mut self, store: &mut ObjectStore, commit: &ObjectId) -> Result<Option<Vec<u8>>> {
        let mut blob = self.pending.get(commit).cloned();
        let (mut next, mut name) = (self.root.clone(), commit.as_str());
        while let (None, Some(id)) = (&blob, next) {
            if !self.trees.contains_key(&id) {
                self.trees.insert(id.clone(), read_tree(store, &id)?);
            }
            let (Some(tree), Some((head, tail))) = (self.trees.get(&id), name.split_at_checked(2))
            else {
                break;
            };
            blob = tree.file(name).cloned();
            (next, name) = (tree.subtree(head).cloned(), tail);
        }
        blob.map(|blob| store.read(&blob)).transpose()
    }

    /// Replaces the note on `commit`.
    pub fn set(&mut self, store: &mut ObjectStore, commit: &ObjectId, note: &[u8]) {
        self.pending.insert(commit.clone(), store.add(ObjectKind::Blob, note));
    }

    /// Whether any note was set.
    pub fn is_changed(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Makes a commit with the notes that were set, and returns its id. No ref moves.
    pub fn commit(
        mut self,
        store: &mut ObjectStore,
        ident: &str,
        subject: &str,
    ) -> Result<ObjectId> {
        let pending = mem::take(&mut self.pending);
        let notes: Vec<_> = pending.iter().map(|(name, blob)| (name.as_str(), blob)).collect();
        let tree = insert(store, self.root.as_ref(), &notes)?;
        let parent = self.tip.map(|tip| format!("parent {tip}\n")).unwrap_or_default();
        let raw = format!("tree {tree}\n{parent}author {ident}\ncommitter {ident}\n\n{subject}\n");
        Ok(store.add(ObjectKind::Commit, raw.as_bytes()))
    }
}

fn read_tree(store: &mut ObjectStore, id: &ObjectId) -> Result<Tree> {
    Tree::parse(&store.read(id)?, id.len() / 2)
        .ok_or_else(|| Error::failed(format!("tree {} is malformed", id.short())))
}

/// Makes the tree `base` with `notes` (name and blob) in it. Git reads any mix of depths.
fn insert(
    store: &mut ObjectStore,
    base: Option<&ObjectId>,
    notes: &[(&str, &ObjectId)],
) -> Result<ObjectId> {
    let mut tree = base.map(|id| read_tree(store, id)).transpose()?.unwrap_or_default();
    let split = tree.has_subtrees() || tree.len() + notes.len() > FAN_OUT;
    let mut deeper: BTreeMap<&str, Vec<(&str, &ObjectId)>> = BTreeMap::new();
    for &(name, blob) in notes {
        match name.split_at_checked(2) {
            Some((head, tail)) if split && !tail.is_empty() && tree.file(name).is_none() => {
                deeper.entry(head).or_default().push((tail, blob));
            }
            _ => tree.set_file(name, blob.clone()),
        }
    }
    for (head, notes) in deeper {
        let id = insert(store, tree.subtree(head), &notes)?;
        tree.set_subtree(head, id);
    }
    Ok(store.add(ObjectKind::Tree, &tree.to_bytes()))
}
