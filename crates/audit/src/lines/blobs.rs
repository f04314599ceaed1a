//! Counts a blob's lines and tells whether it is binary. The results are cached by blob id.

use std::io::{self, BufRead, Read};

use aihook_core::{Context, Result};
use aihook_git::Repo;
use bstr::ByteSlice;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::selection;
use crate::cache::Table;
use crate::tree::{self, Entry};

/// Only so much of a file is held at once. A larger one is not searched for watermarks.
const CHUNK_BYTES: u64 = 16 << 20;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct BlobInfo {
    pub is_binary: bool,
    pub lines: usize,
    pub may_hold_watermark: bool,
}

pub(super) fn info(repo: &Repo, files: &[Entry]) -> Result<HashMap<String, BlobInfo>> {
    if files.is_empty() {
        return Ok(HashMap::default());
    }
    let blobs: Vec<&str> = files.iter().map(|file| file.blob.as_str()).collect();
    Table::open(repo, "blobs").fetch(&blobs, |missing| {
        if missing.is_empty() {
            return Ok(Vec::new());
        }
        let git = repo.git(["cat-file", "--batch=%(objectsize)", "--buffer"]);
        let mut stream = git.input(missing.join("\n") + "\n").stream()?;
        let path = |blob: &str| files.iter().find(|file| file.blob == blob).map(|it| &it.path[..]);
        let read = |blob: &&str| {
            let path = || path(blob).unwrap_or_default();
            let info = read(&mut stream).map_err(|error| stream.explain(error));
            let info = info.context(|| format!("cannot read {}", path().as_bstr()));
            info.map_err(|error| selection::offer_exclusion(error, path()))
        };
        missing.iter().map(read).collect()
    })
}

fn read(stream: &mut impl BufRead) -> io::Result<BlobInfo> {
    let mut header = String::new();
    if stream.read_line(&mut header)? == 0 {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    let size = header
        .trim_end()
        .parse()
        .map_err(|_| io::Error::other("its content is missing from the repository"))?;
    let mut content = stream.take(size);
    let mut chunk = Vec::new();
    (&mut content).take(CHUNK_BYTES).read_to_end(&mut chunk)?;
    let mut info = BlobInfo {
        is_binary: tree::is_binary(&chunk),
        may_hold_watermark: size <= CHUNK_BYTES && may_hold_watermark(&chunk),
        lines: 0,
    };
    let mut last = b'\n';
    while let Some(&end) = chunk.last() {
        info.lines += chunk.find_iter("\n").count();
        last = end;
        chunk.clear();
        (&mut content).take(CHUNK_BYTES).read_to_end(&mut chunk)?;
    }
    info.lines += usize::from(last != b'\n');
    stream.read_exact(&mut [0])?;
    Ok(info)
}

fn may_hold_watermark(content: &[u8]) -> bool {
    const TAG: &[u8] = b"@ai-generated";
    let is_tag =
        |at| content.get(at..at + TAG.len()).is_some_and(|word| word.eq_ignore_ascii_case(TAG));
    content.find_iter("@").any(is_tag)
}
