//! Reading a repository through the git crate.

use aihook_git::{Blobs, History, Range, Repo, diff};

use crate::support::Sandbox;

#[test]
fn history_gives_every_field() {
    let sandbox = Sandbox::new();
    let first = sandbox.commit("first\n");
    let second = sandbox.commit("second\n\nbody\n");
    let repo = Repo::discover(&sandbox.dir).unwrap();
    let range = Range::head(&repo).unwrap();
    let commits: Vec<_> =
        History::new(&repo, &range).commits().unwrap().map(Result::unwrap).collect();
    assert_eq!(commits.len(), 2);
    assert_eq!(commits[0].hash, second);
    assert_eq!(commits[0].parents, [first]);
    assert_eq!(commits[0].message, b"second\n\nbody\n");
    assert_eq!(commits[1].author.to_string(), crate::support::USER);
    assert_eq!(History::new(&repo, &Range::default()).commits().unwrap().count(), 0);
}

#[test]
fn a_diff_is_read_through_attributes_renames_and_odd_paths() {
    let sandbox = Sandbox::new();
    sandbox.stage(".gitattributes", "* -diff\n");
    let base = sandbox.commit_file("old", "one\ntwo\nthree\nfour\n", "base");
    sandbox.git(&["mv", "old", "文档 \"x\""]).ok();
    sandbox.stage("文档 \"x\"", "one\ntwo\nthree\n++ new\nfour\n");
    sandbox.stage("blob", b"a\0b");
    let repo = Repo::discover(&sandbox.dir).unwrap();
    let staged = diff::staged(&repo, "HEAD").unwrap();
    assert!(staged[0].binary && staged[0].added.is_empty());
    assert_eq!(staged[1].paths().collect::<Vec<_>>(), ["文档 \"x\"", "old"]);
    assert_eq!(
        (staged[1].added[0].number, staged[1].added[0].text.as_slice()),
        (4, &b"++ new"[..])
    );
    let tip = sandbox.commit("tip");
    assert_eq!(
        diff::of_commit(&repo, &tip.parse().unwrap(), &[base.parse().unwrap()]).unwrap(),
        staged
    );
    assert_eq!(diff::of_commit(&repo, &base.parse().unwrap(), &[]).unwrap().len(), 2);
    let mut blobs = Blobs::open(&repo).unwrap();
    assert_eq!(blobs.read("HEAD:no 1\nsuch").unwrap(), None);
    assert_eq!(blobs.read("HEAD:blob").unwrap().unwrap(), b"a\0b");
}
