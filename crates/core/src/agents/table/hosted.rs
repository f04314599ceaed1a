//! Agents that run on a service: cloud workers, app builders, review bots and chats.

use crate::agents::row::Marker::Equals;
use crate::agents::row::{Row, agent};

pub(super) const ROWS: &[Row] = &[
    agent("devin", "Devin")
        .distinct(&["devin ai"])
        .personal(&["devin"])
        .emails(&["158243242+devin-ai-integration[bot]@users.noreply.github.com"])
        .github(&["158243242", "devin-ai-integration[bot]"])
        .links(&["app.devin.ai/sessions/"]),
    agent("jules", "Jules")
        .distinct(&["google jules", "google labs jules"])
        .personal(&["jules"])
        .emails(&["161369871+google-labs-jules[bot]@users.noreply.github.com"])
        .github(&["161369871", "google-labs-jules[bot]"])
        .links(&["jules.google.com/task/", "jules.google.com/session/"])
        .markers(&[&[Equals("USER", "swebot"), Equals("HOME", "/home/jules")]]),
    agent("openhands", "OpenHands").distinct(&["openhands", "opendevin"]).emails(&[
        "openhands@all-hands.dev",
        "opendevin@all-hands.dev",
        "opendevin@opendevin.ai",
    ]),
    agent("replit", "Replit Agent")
        .distinct(&["replit agent", "replit assistant"])
        .common(&["replit"])
        .emails(&["agent@replit.com"]),
    agent("lovable", "Lovable")
        .distinct(&["gpt engineer", "lovable dev"])
        .common(&["lovable"])
        .emails(&["159125892+gpt-engineer-app[bot]@users.noreply.github.com"])
        .github(&["159125892"]),
    agent("v0", "v0")
        .distinct(&["vercel v0", "v0 dev"])
        .emails(&["it+v0agent@vercel.com"])
        .github(&["v0[bot]"]),
    agent("bolt", "bolt.new").distinct(&["bolt new"]),
    agent("cosine", "Cosine").emails(&["agent@cosine.sh"]),
    agent("blackbox", "Blackbox AI").distinct(&["blackbox ai"]).emails(&["agent@blackbox.ai"]),
    agent("ona", "Ona").emails(&["no-reply@ona.com"]),
    agent("sketch", "Sketch").emails(&["hello@sketch.dev"]),
    // An id or a name stands for its tool in a trailer, and people are called Shelley and Charlie.
    agent("exe-shelley", "exe.dev Shelley").emails(&["shelley@exe.dev"]),
    agent("emergent", "Emergent").emails(&["github@emergent.sh"]),
    agent("charlie-labs", "Charlie Labs")
        .emails(&["charlie@charlielabs.ai"])
        .github(&["charliecreates[bot]"]),
    agent("open-swe", "Open SWE").distinct(&["open swe"]).github(&["open-swe", "open-swe[bot]"]),
    agent("amplifier", "Amplifier").github(&["microsoft-amplifier"]),
    agent("manus", "Manus").distinct(&["manus ai"]),
    agent("swe-agent", "SWE-agent").distinct(&["swe agent"]),
    agent("sweep", "Sweep").distinct(&["sweep ai"]),
    agent("codegen", "Codegen").github(&["codegen-sh[bot]"]),
    agent("mentat", "Mentat").distinct(&["mentatbot"]).github(&["160964065"]),
    agent("blink", "Blink").github(&["211532188", "blink-so[bot]"]),
    agent("engine-labs", "Engine").github(&["140088366", "engine-labs-app[bot]"]),
    agent("tembo", "Tembo").github(&["tembo[bot]", "tembo-io[bot]"]),
    agent("seer", "Sentry Seer").distinct(&["sentry seer", "seer by sentry"]),
    agent("gemini-code-assist", "Gemini Code Assist")
        .distinct(&["gemini code assist"])
        .emails(&["176961590+gemini-code-assist[bot]@users.noreply.github.com"])
        .github(&["176961590"]),
    agent("coderabbit", "CodeRabbit")
        .distinct(&["coderabbit", "coderabbitai"])
        .emails(&["136622811+coderabbitai[bot]@users.noreply.github.com"])
        .github(&["136622811"]),
    agent("greptile", "Greptile")
        .distinct(&["greptile"])
        .emails(&["165735046+greptile-apps[bot]@users.noreply.github.com"])
        .github(&["165735046"]),
    agent("cubic", "cubic")
        .distinct(&["cubic dev ai"])
        .emails(&["191113872+cubic-dev-ai[bot]@users.noreply.github.com", "contact@cubic.dev"])
        .github(&["191113872"]),
    agent("sourcery", "Sourcery").distinct(&["sourcery ai"]).github(&["58596630"]),
    agent("qodo", "Qodo")
        .distinct(&["qodo", "codiumai"])
        .github(&["qodo-merge-pro[bot]", "qodo-code-review[bot]"]),
    agent("ellipsis", "Ellipsis").github(&["65095814", "ellipsis-dev[bot]"]),
    agent("codeflash", "Codeflash").distinct(&["codeflash"]).github(&["148906541"]),
    agent("orbis", "Orbis Security").distinct(&["orbis security ai", "orbisai security"]),
    agent("gitar", "Gitar").emails(&["noreply@gitar.ai"]).github(&["gitar-bot[bot]"]),
    agent("chatgpt", "ChatGPT").distinct(&["chatgpt"]).links(&["chatgpt.com/share/"]),
];
