//! Reading the notes in which git-ai and Qwen Code record what an AI wrote.
//!
//! A git-ai note lists line ranges by file, then `---`, then JSON that says whose each key is.

use bstr::ByteSlice;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::agents::Agents;
use crate::lines::{LineAttribution, LineAuthor, LineRange, LineSource};
use crate::models::is_placeholder;
use crate::words::{WordSet, word_set};
use crate::{Credit, RepoPath, sort};

/// Where git-ai keeps its notes.
pub const NOTES_REF: &str = "refs/notes/ai";

/// Where Qwen Code keeps its notes.
pub const QWEN_NOTES_REF: &str = "refs/notes/ai-attribution";

const HOSTS: WordSet = word_set!("cli jetbrains vscode cloud web");

/// The JSON after the divider.
#[derive(Deserialize)]
struct Metadata {
    prompts: Option<HashMap<String, Session>>,
    sessions: Option<HashMap<String, Session>>,
    /// What [`with_records`] has put in.
    aihook_borrowed: Option<HashMap<String, Session>>,
}

/// What a note's JSON says of one key.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Session {
    agent_id: Option<AgentId>,
}

/// An agent as git-ai spells it.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
struct AgentId {
    tool: Option<String>,
    model: Option<String>,
}

impl AgentId {
    /// The agent by aihook's id, and the model unless it is a stand-in such as `unknown`.
    fn credit(&self, agents: &Agents) -> Credit {
        let tool = self.tool.as_deref().filter(|tool| !is_placeholder(tool));
        let id = |tool: &str| {
            // Git-ai adds where the agent ran, as in `github-copilot-jetbrains`.
            let host = tool.rsplit_once('-').filter(|(_, host)| HOSTS.has(host));
            let agent = agents.find(tool).or_else(|| agents.find(host?.0));
            agent.map_or(tool, |agent| agent.id()).to_lowercase()
        };
        Credit {
            agent: tool.map(id),
            model: self.model.clone().filter(|model| !is_placeholder(model)),
        }
    }
}

impl Metadata {
    /// A key that the JSON does not explain says nothing.
    fn author(&self, key: &str, agents: &Agents) -> Option<LineAuthor> {
        if key.starts_with("h_") {
            return Some(LineAuthor::Person);
        }
        let session = key.split("::").next().unwrap_or(key);
        let session = self.sessions.as_ref().and_then(|sessions| sessions.get(session));
        let session = session.or_else(|| self.prompts.as_ref()?.get(key));
        let session = session.or_else(|| self.aihook_borrowed.as_ref()?.get(key))?;
        Some(LineAuthor::Ai(session.agent_id.as_ref()?.credit(agents)))
    }
}

/// Reads a note, unless it is not git-ai's. Entries that cannot be read are skipped, and where
/// entries overlap the last wins, as in git-ai.
///
/// Real notes list lines that their commit did not add, so a caller that counts must intersect the
/// result with the diff or with blame.
pub fn read_note(note: &[u8], agents: &Agents) -> Option<LineAttribution> {
    let (attestations, json) = split_note(note)?;
    let metadata: Metadata = serde_json::from_slice(json).ok()?;
    let listing = attestations.iter().filter(|it| it.ranges().next().is_some());
    let known = listing.filter_map(|it| Some((it, metadata.author(it.key, agents)?)));
    let known = Vec::from_iter(known);
    let mut lines = LineAttribution::default();
    let credits = known.iter().filter_map(|(_, author)| author.credit());
    sort::distinct(credits).into_iter().for_each(|credit| lines.add_credit(credit));
    for (attestation, author) in known {
        let path = RepoPath::new(unquote(attestation.path));
        for (start, end) in attestation.ranges() {
            let (author, source) = (author.clone(), LineSource::GitAi);
            lines.insert(&path, LineRange { start, end, author, source });
        }
    }
    Some(lines)
}

/// The keys whose record git-ai looks for in other commits' notes: those of prompts, if this note
/// lacks it. That happens where a rebase has moved lines from one commit to another.
pub fn keys_without_record(note: &[u8]) -> Vec<&str> {
    let Some((attestations, json)) = split_note(note) else { return Vec::new() };
    let is_prompt =
        |key: &&str| !key.starts_with("s_") && !key.starts_with("h_") && *key != "human";
    let keys = attestations.iter().map(|attestation| attestation.key).filter(is_prompt);
    sort::distinct(keys)
        .into_iter()
        .filter(|key| !json.contains_str(format!("\"{key}\"")))
        .collect()
}

/// The records of a note's prompts, by key.
pub fn prompt_records(note: &[u8]) -> HashMap<String, Session> {
    let metadata = split_note(note).and_then(|(_, json)| serde_json::from_slice(json).ok());
    metadata.and_then(|metadata: Metadata| metadata.prompts).unwrap_or_default()
}

/// The note with these records from other notes, so that [`read_note`] can explain their keys.
pub fn with_records(note: &[u8], records: &HashMap<&str, &Session>) -> Option<Vec<u8>> {
    let json = split_note(note)?.1;
    let (head, members) = note.split_at(note.len() - json.len() + json.find_byte(b'{')? + 1);
    let comma: &[u8] = if members.trim_ascii_start().starts_with(b"}") { b"" } else { b"," };
    let records = serde_json::to_vec(records).ok()?;
    Some([head, b"\"aihook_borrowed\":", &records, comma, members].concat())
}

/// One line of the form `  KEY 1-4,9`, with the path that stands above it.
pub(crate) struct Attestation<'a> {
    /// As the note spells it, with any quotes.
    pub path: &'a [u8],
    pub key: &'a str,
    list: &'a str,
}

impl Attestation<'_> {
    /// The first and the last line of each range that can be read.
    pub fn ranges(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.list.split(',').filter_map(parse_range)
    }
}

/// A note's attestations and its JSON.
pub(crate) fn split_note(note: &[u8]) -> Option<(Vec<Attestation<'_>>, &[u8])> {
    let note = crate::text::strip_bom(note);
    let lines = note.lines_with_terminator();
    let head: usize =
        lines.take_while(|line| line.trim_ascii_end() != b"---").map(<[u8]>::len).sum();
    let (head, rest) = note.split_at(head);
    let (mut path, mut attestations) = (None, Vec::new());
    for line in head.lines().filter(|line| !line.trim_ascii().is_empty()) {
        let Some(entry) = line.strip_prefix(b"  ") else {
            path = Some(line);
            continue;
        };
        let entry = entry.to_str().ok().and_then(|entry| entry.trim().split_once(' '));
        if let (Some(path), Some((key, list))) = (path, entry) {
            attestations.push(Attestation { path, key, list });
        }
    }
    Some((attestations, rest.get(3..)?))
}

/// The name that git-ai has for a credit's agent.
pub(crate) fn tool_name(credit: &Credit) -> &str {
    match credit.agent_or_unknown() {
        "claude-code" => "claude",
        "copilot" => "github-copilot",
        "gemini-cli" => "gemini",
        same => same,
    }
}

fn unquote(path: &[u8]) -> &[u8] {
    path.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(path)
}

/// Reads `4-9` or `4`.
fn parse_range(text: &str) -> Option<(u32, u32)> {
    let (start, end) = text.split_once('-').unwrap_or((text, text));
    let (start, end) = (start.trim().parse().ok()?, end.trim().parse().ok()?);
    if 1 <= start && start <= end { Some((start, end)) } else { None }
}

/// Reads a note of Qwen Code's, and gives its credit if it counts any characters as the AI's.
pub fn read_qwen_note(note: &[u8]) -> Option<Credit> {
    #[derive(Deserialize)]
    struct QwenNote {
        generator: String,
        summary: Summary,
    }
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Summary {
        ai_chars: f64,
    }
    let note: QwenNote = serde_json::from_slice(note).ok()?;
    // Qwen Code reduces the names of most of its own models to that of the product.
    let model = Some(note.generator).filter(|name| !is_placeholder(name) && name != "Qwen-Coder");
    (note.summary.ai_chars > 0.0).then(|| Credit { agent: Some("qwen-code".into()), model })
}

#[cfg(test)]
mod tests {
    use super::*;

    const RECORDS: &str = r#"{"schema_version":"authorship/3.0.0",
        "prompts":{"00112233":{"agent_id":{"tool":"claude","model":"<synthetic>"},"messages":[1]}},
        "sessions":{"s_01":{"agent_id":{"tool":"github-copilot","id":"c","model":"gpt-5"}}}}"#;

    fn note(attestations: &str) -> LineAttribution {
        read_note(format!("{attestations}---\n{RECORDS}").as_bytes(), &Agents::builtin()).unwrap()
    }

    fn credits(note: &LineAttribution) -> Vec<String> {
        let spell = |c: Credit| format!("{}/{}", c.agent.unwrap(), c.model.unwrap_or_default());
        note.credits().iter().cloned().map(spell).collect()
    }

    #[test]
    fn lines_belong_to_the_last_entry_with_a_record() {
        let note = note("\"my notes.md\"\r\n  s_01::t_aa 9,1-4,3-6\r\n  h_02 4\n  stray 1-9\n");
        let is_ai = |line| note.author(b"my notes.md", line).map(|by| *by != LineAuthor::Person);
        let lines: Vec<_> = [1, 4, 6, 7, 9, 10].into_iter().map(is_ai).collect();
        assert_eq!(lines, [Some(true), Some(false), Some(true), None, Some(true), None]);
    }

    #[test]
    fn tools_get_our_ids_and_stand_ins_are_no_model() {
        let note = note("a\n  00112233 1\n  s_01::t_aa 2\nb\n  s_01::t_bb 1-4294967295\n");
        assert_eq!(credits(&note), ["claude-code/", "copilot/gpt-5"]);
    }

    #[test]
    fn a_note_alone_is_no_sign_of_ai() {
        for attestations in ["", "a\n  h_02 1-9\n", "a\n  human 1\n", "a\n  s_01::t_aa 5-2,x,0\n"] {
            assert!(credits(&note(attestations)).is_empty(), "{attestations}");
        }
        for other in ["", "a remark", "a\n---", "a\n---\nnot JSON"] {
            assert!(read_note(other.as_bytes(), &Agents::builtin()).is_none(), "{other}");
        }
    }

    #[test]
    fn a_qwen_note_counts_only_with_characters_by_ai() {
        let read = |generator: &str, chars: u32| {
            let json = format!(r#"{{"generator":"{generator}","summary":{{"aiChars":{chars}}}}}"#);
            read_qwen_note(json.as_bytes()).map(|credit| credit.model)
        };
        assert_eq!(read("glm-5", 12), Some(Some("glm-5".into())));
        assert_eq!(read("Qwen-Coder", 12), Some(None));
        assert_eq!(read("glm-5", 0), None);
    }
}
