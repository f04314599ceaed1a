//! Reading the notes in which git-ai and Qwen Code record what an AI wrote.
//!
//! A git-ai note lists line ranges by file, then `---`, then JSON that says whose each key is.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use bstr::ByteSlice;
use serde::Deserialize;

use crate::Credit;
use crate::agents::Agents;
use crate::models::is_placeholder;

/// Where git-ai keeps its notes.
pub const NOTES_REF: &str = "refs/notes/ai";

/// Where Qwen Code keeps its notes.
pub const QWEN_NOTES_REF: &str = "refs/notes/ai-attribution";

/// The attestations of one git-ai note.
///
/// Line numbers start at 1 and refer to the file as it is in the annotated commit. Real notes list
/// lines that their commit did not add, so intersect with the diff or with blame before counting.
#[derive(Clone, Debug, Default)]
pub struct Note {
    files: BTreeMap<Vec<u8>, Vec<Entry>>,
}

#[derive(Clone, Debug)]
struct Entry {
    writer: Writer,
    ranges: Vec<RangeInclusive<u32>>,
}

/// Who a note says wrote a line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Writer {
    /// An agent.
    Ai(AgentId),
    /// A person.
    Person,
}

/// An agent as git-ai spells it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
pub struct AgentId {
    #[serde(default)]
    tool: Option<String>,
    #[serde(default)]
    model: Option<String>,
}

impl AgentId {
    /// The agent by aihook's id, and the model unless it is a stand-in such as `unknown`.
    pub fn credit(&self, agents: &Agents) -> Credit {
        let tool = self.tool.as_deref().filter(|tool| !is_placeholder(tool));
        let id = |tool: &str| agents.find(tool).map_or(tool, |agent| agent.id()).to_lowercase();
        Credit {
            agent: tool.map(id),
            model: self.model.clone().filter(|model| !is_placeholder(model)),
        }
    }
}

#[derive(Deserialize)]
struct Metadata {
    prompts: Option<HashMap<String, Record>>,
    sessions: Option<HashMap<String, Record>>,
}

#[derive(Deserialize)]
struct Record {
    agent_id: Option<AgentId>,
}

impl Metadata {
    /// `None` for a key without a record, which says nothing.
    fn writer(&self, key: &str) -> Option<Writer> {
        if key.starts_with("h_") {
            return Some(Writer::Person);
        }
        let session = key.split("::").next().unwrap_or(key);
        let record = self.sessions.as_ref().and_then(|sessions| sessions.get(session));
        let record = record.or_else(|| self.prompts.as_ref()?.get(key))?;
        record.agent_id.clone().map(Writer::Ai)
    }
}

impl Note {
    /// Reads a note; `None` if it is not git-ai's. Entries that cannot be read are skipped.
    pub fn parse(note: &[u8]) -> Option<Self> {
        let note = crate::text::strip_bom(note);
        let lines = note.lines_with_terminator();
        let head: usize =
            lines.take_while(|line| line.trim_ascii_end() != b"---").map(<[u8]>::len).sum();
        let (attestations, rest) = note.split_at(head);
        let metadata: Metadata = serde_json::from_slice(rest.get(3..)?).ok()?;
        let mut files = BTreeMap::<_, Vec<_>>::new();
        let mut entries = None;
        for line in attestations.lines().filter(|line| !line.trim_ascii().is_empty()) {
            match (line.strip_prefix(b"  "), &mut entries) {
                (None, _) => entries = Some(files.entry(unquote(line).to_vec()).or_default()),
                (Some(entry), Some(entries)) => entries.extend(Entry::parse(entry, &metadata)),
                (Some(_), None) => {}
            }
        }
        Some(Self { files })
    }

    /// The paths that the note speaks of.
    pub fn paths(&self) -> impl Iterator<Item = &[u8]> {
        self.files.keys().map(Vec::as_slice)
    }

    /// Who wrote a line, if the note says. Where entries overlap, the last wins, as in git-ai.
    pub fn writer(&self, path: &[u8], line: u32) -> Option<&Writer> {
        let covers = |entry: &&Entry| {
            let after = entry.ranges.partition_point(|range| *range.end() < line);
            entry.ranges.get(after).is_some_and(|range| range.contains(&line))
        };
        self.files.get(path)?.iter().rev().find(covers).map(|entry| &entry.writer)
    }

    /// Each agent and model that has lines in the note, once. Empty if it attests no AI line.
    pub fn credits(&self, agents: &Agents) -> Vec<Credit> {
        let ids = self.files.values().flatten().filter_map(|entry| match &entry.writer {
            Writer::Ai(id) => Some(id),
            Writer::Person => None,
        });
        let ids: std::collections::BTreeSet<_> = ids.collect();
        let mut credits: Vec<_> = ids.into_iter().map(|id| id.credit(agents)).collect();
        credits.sort_by(|a, b| (&a.agent, &a.model).cmp(&(&b.agent, &b.model)));
        credits.dedup();
        credits
    }
}

fn unquote(path: &[u8]) -> &[u8] {
    path.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(path)
}

impl Entry {
    /// Reads `KEY 1-4,9`, and leaves the ranges sorted and apart.
    fn parse(line: &[u8], metadata: &Metadata) -> Option<Self> {
        let (key, list) = line.to_str().ok()?.trim().split_once(' ')?;
        let writer = metadata.writer(key)?;
        let mut listed: Vec<_> = list.split(',').filter_map(parse_range).collect();
        listed.sort_unstable_by_key(|range| *range.start());
        let mut ranges: Vec<RangeInclusive<u32>> = Vec::new();
        for range in listed {
            match ranges.last_mut().filter(|last| range.start() <= last.end()) {
                Some(last) => *last = *last.start()..=*last.end().max(range.end()),
                None => ranges.push(range),
            }
        }
        (!ranges.is_empty()).then_some(Self { writer, ranges })
    }
}

fn parse_range(text: &str) -> Option<RangeInclusive<u32>> {
    let (start, end) = text.split_once('-').unwrap_or((text, text));
    let (start, end) = (start.trim().parse().ok()?, end.trim().parse().ok()?);
    (1 <= start && start <= end).then_some(start..=end)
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

    fn note(attestations: &str) -> Note {
        Note::parse(format!("{attestations}---\n{RECORDS}").as_bytes()).unwrap()
    }

    fn credits(note: &Note) -> Vec<String> {
        let spell = |c: Credit| format!("{}/{}", c.agent.unwrap(), c.model.unwrap_or_default());
        note.credits(&Agents::builtin()).into_iter().map(spell).collect()
    }

    #[test]
    fn lines_belong_to_the_last_entry_with_a_record() {
        let note = note("\"my notes.md\"\r\n  s_01::t_aa 9,1-4,3-6\r\n  h_02 4\n  stray 1-9\n");
        let is_ai = |line| note.writer(b"my notes.md", line).map(|by| *by != Writer::Person);
        let lines: Vec<_> = [1, 4, 6, 7, 9, 10].into_iter().map(is_ai).collect();
        assert_eq!(lines, [Some(true), Some(false), Some(true), None, Some(true), None]);
        assert_eq!(note.paths().collect::<Vec<_>>(), [b"my notes.md"]);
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
            assert!(Note::parse(other.as_bytes()).is_none(), "{other}");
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
