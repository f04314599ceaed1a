//! A tree object: named entries in git's order.

use std::collections::BTreeMap;

use aihook_core::ObjectId;
use bstr::ByteSlice;

const DIRECTORY: &[u8] = b"40000";
const FILE: &[u8] = b"100644";

/// The entries of one tree.
#[derive(Debug, Default)]
pub(crate) struct Tree {
    /// Mode and id by name. A subtree's name ends in `/`, which is how git sorts it.
    entries: BTreeMap<Vec<u8>, (Vec<u8>, ObjectId)>,
}

impl Tree {
    /// Reads a raw tree whose ids are `id_len` bytes long. `None` if it is malformed.
    pub fn parse(mut raw: &[u8], id_len: usize) -> Option<Self> {
        let mut tree = Self::default();
        while !raw.is_empty() {
            let (mode, rest) = raw.split_once_str(" ")?;
            let (name, rest) = rest.split_once_str("\0")?;
            let (id, rest) = rest.split_at_checked(id_len)?;
            let slash: &[u8] = if mode.ends_with(DIRECTORY) { b"/" } else { b"" };
            tree.entries.insert([name, slash].concat(), (mode.to_vec(), ObjectId::from_bytes(id)?));
            raw = rest;
        }
        Some(tree)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut raw = Vec::new();
        for (name, (mode, id)) in &self.entries {
            let name = name.strip_suffix(b"/").unwrap_or(name);
            raw.extend([mode, &b" "[..], name, b"\0"].concat());
            raw.extend(const_hex::decode(id).unwrap_or_default());
        }
        raw
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn has_subtrees(&self) -> bool {
        self.entries.keys().any(|name| name.ends_with(b"/"))
    }

    pub fn file(&self, name: &str) -> Option<&ObjectId> {
        self.entries.get(name.as_bytes()).map(|(_, id)| id)
    }

    pub fn subtree(&self, name: &str) -> Option<&ObjectId> {
        self.file(&format!("{name}/"))
    }

    pub fn set_file(&mut self, name: &str, id: ObjectId) {
        self.entries.insert(name.into(), (FILE.to_vec(), id));
    }

    pub fn set_subtree(&mut self, name: &str, id: ObjectId) {
        self.entries.insert(format!("{name}/").into(), (DIRECTORY.to_vec(), id));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subtree_sorts_as_if_its_name_ended_in_a_slash() {
        let id = |byte: u8| ObjectId::from_bytes(&[byte; 20]).unwrap();
        let mut tree = Tree::default();
        tree.set_subtree("ab", id(0x0a));
        tree.set_file("ab0", id(1));
        tree.set_file("ab.", id(2));
        let entries = [("100644 ab.\0", 2), ("40000 ab\0", 0x0a), ("100644 ab0\0", 1)];
        let raw = entries.map(|(head, byte)| [head.as_bytes(), &[byte; 20]].concat()).concat();
        assert_eq!(tree.to_bytes().as_bstr(), raw.as_bstr());
        let read = Tree::parse(&raw, 20).unwrap();
        assert_eq!((read.subtree("ab"), read.file("ab")), (Some(&id(0x0a)), None));
    }

    #[test]
    fn a_truncated_tree_is_not_read() {
        assert!(Tree::parse(b"100644 a\0\x01", 20).is_none());
    }
}
