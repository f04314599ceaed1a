//! The other names that `.mailmap` gives an author, who may sign off under one, and must not
//! approve their own work under one.

use aihook_core::message::Message;
use aihook_core::policy::Policy;
use aihook_core::{Identity, ObjectId, Result, keys, text};
use aihook_git::{Git, Repo};
use foldhash::HashMap;

/// Asks git about each identity once.
#[derive(Debug)]
pub struct AuthorAliases<'a> {
    repo: &'a Repo,
    needs_independent_review: bool,
    needs_own_signoff: bool,
    /// The commit whose map counts, in place of the work tree's.
    source: Option<ObjectId>,
    /// What makes git read the map; worked out for the first question.
    options: Option<Vec<String>>,
    mapped: HashMap<Identity, Identity>,
}

impl<'a> AuthorAliases<'a> {
    /// Under a policy without `independent` or `signoff_by_author`, it starts no process.
    pub fn new(repo: &'a Repo, policy: &Policy) -> Self {
        Self {
            repo,
            needs_independent_review: policy.review.independent,
            needs_own_signoff: policy.message.signoff_by_author,
            source: None,
            options: None,
            mapped: HashMap::default(),
        }
    }

    /// Takes the map from this commit, if one is given, so that a change cannot edit it.
    #[must_use]
    pub fn with_mailmap_from(self, commit: Option<ObjectId>) -> Self {
        Self { source: commit, ..self }
    }

    /// Those of `reviewers` who are `author`, once both are mapped to their canonical names.
    pub fn among(&mut self, reviewers: &[String], author: &Identity) -> Result<Vec<Identity>> {
        let mut aliases = Vec::new();
        for reviewer in reviewers.iter().map(|reviewer| Identity::parse(reviewer)) {
            let is_author = if self.needs_independent_review {
                self.canonical(&reviewer)?.may_be_same_person(&self.canonical(author)?)
            } else {
                reviewer.may_be_same_person(author)
            };
            if is_author {
                aliases.push(reviewer);
            }
        }
        Ok(aliases)
    }

    /// The sign-offs in `message` whose address the map joins with the author's. A shared name is
    /// not enough here. If the author's own address signs, git is not asked.
    pub fn signers(&mut self, message: &Message<'_>, author: &Identity) -> Result<Vec<Identity>> {
        const MOST_SIGNERS: usize = 20;
        if !self.needs_own_signoff {
            return Ok(Vec::new());
        }
        // A forge's squash leaves sign-offs outside the trailer block.
        let signers: Vec<Identity> = message
            .keyed_lines()
            .filter(|(_, key, _)| key.eq_ignore_ascii_case(keys::SIGNED_OFF_BY))
            .map(|(.., value)| Identity::parse(&text::decode(value)))
            .collect();
        let is_same =
            |one: &Identity, other: &Identity| one.email.eq_ignore_ascii_case(&other.email);
        let mut own = Vec::new();
        if signers.iter().any(|signer| is_same(signer, author)) {
            return Ok(own);
        }
        for signer in signers.into_iter().take(MOST_SIGNERS) {
            if is_same(&self.canonical(&signer)?, &self.canonical(author)?) {
                own.push(signer);
            }
        }
        Ok(own)
    }

    fn canonical(&mut self, identity: &Identity) -> Result<Identity> {
        // The map goes by addresses, so it has nothing to say of a bare name.
        if identity.email.is_empty() {
            return Ok(identity.clone());
        }
        let repo = self.repo;
        if let Some(known) = self.mapped.get(identity) {
            return Ok(known.clone());
        }
        let options = match (&mut self.options, &self.source) {
            (Some(options), _) => options,
            (empty, Some(commit)) => empty.insert(repo.mailmap_options_at(commit)?),
            (empty, None) => empty.insert(repo.mailmap_options()?.unwrap_or_default()),
        };
        let git = match self.source {
            // Git also reads any map in its current directory.
            Some(_) => Git::new(repo.git_dir(), ["--git-dir=."]).isolated(),
            None => repo.git::<&str>([]),
        };
        let request = format!("{} <{}>\n", identity.name, identity.email);
        let answer = git.args(options).args(["check-mailmap", "--stdin"]).input(request).line()?;
        Ok(self.mapped.entry(identity.clone()).or_insert(Identity::parse(&answer)).clone())
    }
}
