//! The agents that aihook knows: a static table, and the rows that a policy adds.

mod custom;
mod index;
mod row;
mod table;
#[cfg(test)]
mod tests;

pub use self::custom::CustomAgent;
pub(crate) use self::row::NameKind;
use self::row::Row;
use crate::words::{Hash, Word, Words, same_name, strip_prefix, strip_suffix, words};
use crate::{Credit, Identity};

/// The built-in agents and those that a policy defines. Creating this copies only the latter.
#[derive(Clone, Debug, Default)]
pub struct Agents {
    custom: Vec<CustomAgent>,
}

/// One known agent.
#[derive(Clone, Copy, Debug)]
pub struct Agent<'a>(Definition<'a>);

#[derive(Clone, Copy, Debug)]
enum Definition<'a> {
    Builtin(&'static Row),
    Custom(&'a CustomAgent),
}

/// An occurrence of an agent's name in a text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AgentMention<'a> {
    pub(crate) agent: Agent<'a>,
    pub(crate) name_kind: NameKind,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Agents {
    /// The built-in agents, followed by a policy's `[[agents]]`.
    pub fn new(custom: &[CustomAgent]) -> Self {
        Self { custom: custom.to_vec() }
    }

    /// The built-in agents alone.
    pub const fn builtin() -> Self {
        Self { custom: Vec::new() }
    }

    /// Every agent, built-in ones first.
    pub fn iter(&self) -> impl Iterator<Item = Agent<'_>> {
        let builtin = table::GROUPS.into_iter().flatten().map(Definition::Builtin);
        builtin.chain(self.custom.iter().map(Definition::Custom)).map(Agent)
    }

    /// The agent with this id, alias or display name, whatever the letter case and punctuation.
    pub fn find(&self, name: &str) -> Option<Agent<'_>> {
        let initial = |name: &str| name.bytes().next().map(|byte| byte.to_ascii_lowercase());
        let wanted = initial(words(name).next()?.text);
        let by_id = self.iter().find(|agent| agent.id().eq_ignore_ascii_case(name));
        by_id.or_else(|| {
            self.iter().find(|agent| {
                let mut names = [agent.id(), agent.name()].into_iter().chain(agent.aliases());
                names.any(|own| initial(own) == wanted && same_name(own, name))
            })
        })
    }

    /// Whether `name` is an alias that could also mean something else: `claude` is also a chat app.
    pub fn is_loose_alias(&self, name: &str) -> bool {
        let mut aliases = table::GROUPS.into_iter().flatten().flat_map(|row| row.personal);
        aliases.any(|alias| alias.eq_ignore_ascii_case(name))
            && self.find(name).is_some_and(|agent| !agent.id().eq_ignore_ascii_case(name))
    }

    /// `credit` as it is read back from a trailer: under the agent's id, if it has an alias.
    pub fn resolve(&self, credit: &Credit) -> Credit {
        let id = |name: &String| self.find(name).map_or(name.as_str(), Agent::id).to_owned();
        Credit { agent: credit.agent.as_ref().map(id), model: credit.model.clone() }
    }

    /// The agent that owns this identity's email address. The name is ignored.
    pub fn by_identity(&self, identity: &Identity) -> Option<Agent<'_>> {
        self.by_email(&identity.email)
    }

    pub(crate) fn by_email(&self, email: &str) -> Option<Agent<'_>> {
        let builtin = |hash| index::get(hash)?.owner().map(|(row, _)| Definition::Builtin(row));
        let github = || {
            let account = strip_suffix(email, "@users.noreply.github.com")?;
            account.splitn(2, '+').find_map(|part| builtin(index::GITHUB.text(part)))
        };
        let custom = || {
            let owns = |agent: &&CustomAgent| {
                agent.emails.iter().any(|own| own.eq_ignore_ascii_case(email))
            };
            self.custom.iter().find(owns).map(Definition::Custom)
        };
        builtin(index::EMAIL.text(email)).or_else(github).or_else(custom).map(Agent)
    }

    /// The agent whose session `url` links to.
    pub(crate) fn by_link(&self, url: &str) -> Option<Agent<'_>> {
        let address = strip_prefix(url, "https://")?;
        let leads = |start: &&str| address.len() > start.len() && address.starts_with(start);
        let row = table::GROUPS.into_iter().flatten().find(|row| row.links.iter().any(leads))?;
        Some(Agent(Definition::Builtin(row)))
    }

    /// The agents' names in `text`, the longest wherever several start at one word.
    pub(crate) fn names_in<'a>(&'a self, text: &str) -> impl Iterator<Item = AgentMention<'a>> {
        let mut rest = words(text);
        let mut covered = 0;
        std::iter::from_fn(move || {
            loop {
                let first = rest.next()?;
                if first.start < covered {
                    continue;
                }
                if let Some(named) = self.name_from(text, first, &rest) {
                    covered = named.end;
                    return Some(named);
                }
            }
        })
    }

    /// The agent's name that starts at the first word of `text`.
    pub(crate) fn leading_name(&self, text: &str) -> Option<AgentMention<'_>> {
        let mut rest = words(text);
        self.name_from(text, rest.next()?, &rest)
    }

    /// The agent's name that starts at the word `first` of `text`, which `rest` follows.
    pub(crate) fn name_from(
        &self,
        text: &str,
        first: Word<'_>,
        rest: &Words<'_>,
    ) -> Option<AgentMention<'_>> {
        let builtin = builtin_name(text, first, rest.clone());
        match self.custom_name(first, rest) {
            Some(own) if builtin.is_none_or(|other| other.end < own.end) => Some(own),
            _ => builtin,
        }
    }

    fn custom_name(&self, first: Word<'_>, rest: &Words<'_>) -> Option<AgentMention<'_>> {
        self.custom.iter().find_map(|custom| {
            let agent = Agent(Definition::Custom(custom));
            let end = [agent.name(), agent.id()].into_iter().filter_map(|name| {
                let mut text = std::iter::once(first).chain(rest.clone());
                words(name).try_fold(0, |_, own| {
                    text.next().filter(|word| word.is(own.text)).map(|word| word.end())
                })
            });
            let end = end.max().filter(|&end| end > 0)?;
            Some(AgentMention { agent, name_kind: NameKind::Common, start: first.start, end })
        })
    }
}

fn builtin_name(text: &str, first: Word<'_>, mut rest: Words<'_>) -> Option<AgentMention<'static>> {
    let mut longest = None;
    let mut hash = Hash::EMPTY.text(first.text);
    let mut end = first.end();
    while let Some(entry) = index::get(hash) {
        if let Some((row, name_kind)) = entry.owner() {
            let agent = Agent(Definition::Builtin(row));
            longest = Some(AgentMention { agent, name_kind, start: first.start, end });
        }
        let joined = |next: &Word<'_>| matches!(&text[end..next.start], " " | "-" | "_" | ".");
        let Some(next) = rest.next().filter(|next| entry.continues && joined(next)) else {
            break;
        };
        hash = hash.byte(b' ').text(next.text);
        end = next.end();
    }
    longest
}

impl<'a> Agent<'a> {
    /// The lower-case id that trailers and reports use, such as `claude-code`.
    pub fn id(self) -> &'a str {
        match self.0 {
            Definition::Builtin(row) => row.id,
            Definition::Custom(custom) => &custom.id,
        }
    }

    /// The name for people to read, such as `Claude Code`.
    pub fn name(self) -> &'a str {
        match self.0 {
            Definition::Builtin(row) => row.name,
            Definition::Custom(custom) => custom.name.as_deref().unwrap_or(&custom.id),
        }
    }

    /// The agent's other names.
    pub fn aliases(self) -> impl Iterator<Item = &'a str> {
        let lists = match self.0 {
            Definition::Builtin(row) => [row.distinct, row.common, row.personal],
            Definition::Custom(_) => [&[][..]; 3],
        };
        lists.into_iter().flatten().copied()
    }

    /// The address for a co-author line, if the agent has one.
    pub fn email(self) -> Option<&'a str> {
        match self.0 {
            Definition::Builtin(row) => row.emails.first().copied(),
            Definition::Custom(custom) => custom.emails.first().map(String::as_str),
        }
    }

    /// The environment variables that show that this agent ran the command, if any do.
    ///
    /// `variable` looks up a variable's value. Variables that a person's terminal can also have are
    /// never enough.
    pub fn markers(self, variable: &dyn Fn(&str) -> Option<String>) -> Option<Vec<&'a str>> {
        match self.0 {
            Definition::Builtin(row) => {
                let mut groups = row.markers.iter();
                let group = groups.find(|all| all.iter().all(|marker| marker.holds(variable)))?;
                Some(group.iter().filter_map(|marker| marker.required_variable()).collect())
            }
            Definition::Custom(custom) => {
                let name = custom.env.iter().find(|name| row::is_on(variable(name)))?;
                Some(vec![name])
            }
        }
    }
}

impl PartialEq for Agent<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Agent<'_> {}
