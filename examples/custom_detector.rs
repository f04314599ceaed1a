//! Scans a repository with the built-in detectors and one more, for an in-house tool.
//!
//! `cargo run --example custom_detector -- [PATH [RANGE]]`

use aihook::{Confidence, Detector, Finding, Input};

/// The in-house tool ends its subjects with `[autopatch]`.
struct Autopatch;

impl Detector for Autopatch {
    fn detect(&self, input: &Input<'_>) -> Vec<Finding> {
        let subject = input.text().lines().next().unwrap_or_default();
        if !subject.ends_with("[autopatch]") {
            return Vec::new();
        }
        vec![Finding::new("autopatch", Confidence::High, subject).with_tool("autopatch")]
    }
}

fn main() -> aihook::Result<()> {
    let mut args = std::env::args().skip(1);
    let (path, range) = (args.next().unwrap_or_else(|| ".".into()), args.next());

    let mut detectors = aihook::builtin_detectors();
    detectors.push(Box::new(Autopatch));

    let mut scan = aihook::scan_range(path, range.as_deref(), &detectors, Confidence::Medium)?;
    for commit in &mut scan {
        let commit = commit?;
        for finding in &commit.findings {
            println!("{} {}: {:?}", commit.hash, finding.detector, finding.detail);
        }
    }
    let summary = scan.summary();
    println!("{} of {} commits have a sign of AI", summary.ai_commits, summary.total_commits);
    Ok(())
}
