//! The engine's promises, over seeded random histories in each kind of repository.

use fastrand::Rng;

use super::*;

const KINDS: [&[&str]; 3] = [&[], &["--ref-format=reftable"], &["--object-format=sha256"]];

const SUBJECTS: [&[u8]; 6] =
    [b"Add a reader", b"#12 Mend it", b"fixup! Add", b"Key: value", b"\xef\xbb\xbfBOM", b"Caf\xe9"];
const BODIES: [&[u8]; 9] = [
    b"",
    b"\n",
    b"\n\nWhy.\n\n# not a comment\n",
    b"\r\n\r\nSaved on Windows.\r\n",
    b"\n\nAbove.\n---\nBelow.\n\n\n",
    b"\n\n\x83\x5c\x83\x74\x83\x67 \t\n",
    b"\n\nSigned-off-by: Mira Oakes <mira@example.org>\n",
    b"\n\nparent of nothing\n\nFixes: #3\n  folded",
    b"\n\nAssisted-by: cursor/auto\nAi-Reviewed: false\n",
];
const AUTHORS: [&str; 4] = [
    "Mira Oakes <mira@example.org> 1700000000 +0530",
    "Mira O., Jr. <MIRA@example.org> 5 -0000",
    "Mira Oakes <mira@example.org> 4102444800 +1400",
    "Tom Reed <tom@example.org> 1700000000 -0800",
];
const HEADERS: [&str; 6] = [
    "",
    "",
    "encoding ISO-8859-1\n",
    "encoding Shift_JIS\nchange-id kxqzlwmn\n",
    "encoding no-such-encoding\n",
    "mergetag object 1\n type commit\n \n parent 2\n",
];

/// A commit as it was made, and whether `backfill` must tag it.
struct Made {
    id: String,
    wanted: bool,
    has_note: bool,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Grows a history with merges, roots, empty commits and skewed dates; all of it ends in HEAD.
fn grow(repo: &Sandbox, rng: &mut Rng) -> Vec<Made> {
    repo.stage("other.txt", "other\n");
    let trees = [repo.rev("HEAD^{tree}"), repo.git(&["write-tree"]).ok().line()];
    let (mut made, mut tips) = (Vec::<Made>::new(), vec![repo.rev("base")]);
    for left in (0..rng.usize(1..10)).rev() {
        let parents = match rng.u8(..8) {
            _ if left == 0 => std::mem::take(&mut tips),
            0 => Vec::new(),
            1 | 2 => vec![
                made.get(rng.usize(..=made.len())).map_or(tips[0].clone(), |one| one.id.clone()),
            ],
            3 => std::mem::take(&mut tips),
            _ => vec![tips.pop().unwrap()],
        };
        let (author, body) = (pick(rng, &AUTHORS), pick(rng, &BODIES));
        let head = format!(
            "tree {}\n{}author {author}\ncommitter {TOM} {} +0000\n{}\n",
            trees[rng.usize(..2)],
            parents.iter().map(|id| format!("parent {id}\n")).collect::<String>(),
            rng.u32(1_790_000_000..1_800_000_000),
            pick(rng, &HEADERS),
        );
        let id = raw_commit(repo, [head.as_bytes(), pick(rng, &SUBJECTS), body].concat());
        let wanted = parents.len() < 2 && author.starts_with("Mira") && body != BODIES[8];
        let has_note = rng.u8(..3) == 0;
        if has_note {
            repo.git(&["notes", "add", "-m", &id, &id]).ok();
        }
        tips.push(id.clone());
        made.push(Made { id, wanted, has_note });
    }
    repo.git(&["update-ref", "HEAD", &tips[0]]).ok();
    repo.write("base.txt", "uncommitted\n");
    made
}

fn without(bytes: &[u8], unwanted: impl Fn(&[u8]) -> bool) -> Vec<&[u8]> {
    let lines =
        bytes.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    lines.filter(|line| !unwanted(line)).collect()
}

fn holds(seed: u64, kind: &[&str]) {
    let Some(repo) = Sandbox::init(kind).map(start) else { return };
    let made = grow(&repo, &mut Rng::with_seed(seed));
    let case = format!("seed {seed}, {kind:?}");
    let files = || (std::fs::read(repo.path(".git/index")).unwrap(), repo.read("base.txt"));
    let (tip, before) = (repo.rev("HEAD"), files());

    let done = backfill(&repo, &["--keep-merges", "--format", "json"]).ok().json();
    let new_id = |old: &str| {
        let listed = done["commits"].as_array().unwrap().iter().find(|one| one["hash"] == old);
        listed.and_then(|one| one["new_hash"].as_str()).unwrap_or(old).to_owned()
    };
    assert_eq!(repo.rev("HEAD"), new_id(&tip), "{case}");
    assert_eq!(done["changed"], made.iter().filter(|one| one.wanted).count(), "{case}");
    for Made { id, wanted, has_note } in &made {
        let (old, new) = (raw(&repo, id), raw(&repo, &new_id(id)));
        let end = old.windows(2).position(|pair| pair == b"\n\n").unwrap() + 2;
        let relink = |line: &str| match line.strip_prefix("parent ") {
            Some(parent) => format!("parent {}\n", new_id(parent)),
            None => format!("{line}\n"),
        };
        let headers: String = str::from_utf8(&old[..end]).unwrap().lines().map(relink).collect();
        assert_eq!(str::from_utf8(&new[..end]).unwrap(), headers, "{case}");
        if *wanted {
            let is_ours =
                |line: &[u8]| line.is_empty() || STAMP.iter().any(|ours| ours.as_bytes() == line);
            assert_eq!(
                without(&new[end..], is_ours),
                without(&old[end..], <[u8]>::is_empty),
                "{case}"
            );
            assert!(
                STAMP.iter().all(|line| repo.trailers(&new_id(id)).contains(&(*line).into())),
                "{case}"
            );
        } else {
            assert_eq!(new[end..], old[end..], "{case}");
        }
        if *has_note {
            assert_eq!(repo.git(&["notes", "show", &new_id(id)]).ok().line(), *id, "{case}");
        }
    }
    assert_eq!(files(), before, "{case}");
    check(&repo).ok();
    repo.git(&["fsck", "--no-dangling"]).ok();

    let after = refs(&repo);
    backfill(&repo, &["--keep-merges"]).ok().prints("tagged 0");
    assert_eq!(refs(&repo), after, "{case}");
    if done["applied"] == true {
        repo.aihook(&["recover", &tip, "--yes"]).ok();
    }
    assert_eq!((repo.rev("HEAD"), files()), (tip, before), "{case}");
}

#[test]
fn the_promises_hold_for_random_histories() {
    (0..12).zip(KINDS.iter().cycle()).for_each(|(seed, kind)| holds(seed, kind));
}

#[test]
#[ignore = "slow; .ci/run runs it"]
fn the_promises_hold_for_many_more() {
    (12..240).zip(KINDS.iter().cycle()).for_each(|(seed, kind)| holds(seed, kind));
}
