//! Agents that run in a terminal or an editor.

use crate::agents::row::Marker::{Equals, Holds, Set, Unset};
use crate::agents::row::{Row, agent};

pub(super) const ROWS: &[Row] = &[
    agent("claude-code", "Claude Code")
        .distinct(&["claude code", "claude cli", "claude cowork"])
        .personal(&["claude"])
        .emails(&["noreply@anthropic.com", "claude@anthropic.com"])
        // claude[bot] also commits as 41898282, which is the number of github-actions[bot].
        .github(&["209825114", "242468646", "215619710", "208546643", "claude", "claude[bot]"])
        .links(&["claude.ai/code/session", "claude.ai/share/", "claude.ai/chat/"])
        .markers(&[
            &[Set("CLAUDE_CODE_CHILD_SESSION")],
            &[Set("CLAUDECODE"), Set("CLAUDE_CODE_SESSION_ID")],
            &[Set("CLAUDE_CODE_REMOTE"), Set("CLAUDE_CODE_REMOTE_SESSION_ID")],
        ]),
    agent("codex", "Codex")
        .distinct(&["codex", "codex cli", "openai codex", "chatgpt codex"])
        .emails(&["noreply@openai.com", "codex@openai.com"])
        .github(&["215057067", "199175422", "267193182", "codex"])
        .links(&["chatgpt.com/codex/tasks/", "chatgpt.com/codex/cloud/tasks/"])
        // A command that a person types inside Codex has the thread and the version, and no more.
        .markers(&[
            &[Set("CODEX_TOOL_CALL_ID")],
            &[Set("CODEX_THREAD_ID"), Set("CODEX_CI")],
            &[Set("CODEX_THREAD_ID"), Unset("CODEX_VERSION")],
            &[Set("CODEX_SANDBOX")],
            &[Set("CODEX_SANDBOX_NETWORK_DISABLED")],
            &[Equals("CODEX_INTERNAL_ORIGINATOR_OVERRIDE", "codex_web_agent")],
        ]),
    agent("gemini-cli", "Gemini CLI")
        .distinct(&["gemini cli"])
        .common(&["gemini"])
        .emails(&["gemini-cli@google.com", "gemini@google.com"])
        .github(&["218312386", "gemini-cli[bot]"])
        .markers(&[&[Set("GEMINI_CLI_IN_SHELL")]]),
    agent("copilot", "GitHub Copilot")
        .distinct(&["copilot", "github copilot", "copilot cli", "copilot swe agent"])
        .emails(&["223556219+Copilot@users.noreply.github.com", "copilot@github.com"])
        .github(&["223556219", "198982749", "175728472", "167198135", "copilot", "copilot[bot]"])
        .markers(&[
            &[Set("COPILOT_CLI")],
            &[Set("COPILOT_AGENT_SESSION_ID")],
            &[Set("COPILOT_AGENT_PROMPT")],
            &[Set("COPILOT_AGENT")],
        ]),
    agent("opencode", "OpenCode")
        .distinct(&["opencode"])
        .emails(&["noreply@opencode.ai"])
        .github(&["opencode", "opencode-agent[bot]"])
        .links(&["opencode.ai/s/", "opncd.ai/s"])
        .markers(&[&[Set("OPENCODE"), Set("OPENCODE_PID"), Unset("OPENCODE_TERMINAL")]]),
    agent("cursor", "Cursor")
        .distinct(&["cursor agent", "cursor bugbot"])
        .common(&["cursor"])
        .emails(&["cursoragent@cursor.com"])
        .github(&["206951365", "cursor[bot]", "cursoragent"])
        .links(&["cursor.com/agents", "cursor.com/background-agent"])
        .markers(&[&[Set("CURSOR_AGENT")], &[Equals("CURSOR_EXTENSION_HOST_ROLE", "agent-exec")]]),
    agent("qwen-code", "Qwen Code")
        .distinct(&["qwen code", "qwen coder"])
        .common(&["qwen"])
        .emails(&["qwen-coder@alibabacloud.com"])
        .markers(&[&[Set("QWEN_CODE")], &[Set("QWEN_CODE_SESSION_ID")]]),
    agent("aider", "Aider")
        .distinct(&["aider chat"])
        .common(&["aider"])
        .emails(&["aider@aider.chat", "noreply@aider.chat", "noreply@aider.dev"])
        .markers(&[&[Holds("GIT_AUTHOR_NAME", " (aider)")]]),
    agent("crush", "Crush")
        .distinct(&["charm crush"])
        .common(&["crush"])
        .emails(&["crush@charm.land", "noreply@crush.charm.land"])
        .github(&["charmcrush"])
        .markers(&[&[Equals("CRUSH", "1")], &[Equals("AGENT", "crush")]]),
    agent("amp", "Amp")
        .distinct(&["amp code", "sourcegraph amp"])
        .common(&["amp"])
        .emails(&["amp@ampcode.com"])
        .links(&["ampcode.com/threads/"])
        .markers(&[&[Set("AMP_CURRENT_THREAD_ID")], &[Equals("AGENT", "amp")]]),
    agent("goose", "Goose")
        .distinct(&["codename goose"])
        .common(&["goose"])
        .markers(&[&[Set("GOOSE_TERMINAL")], &[Equals("AGENT", "goose")]]),
    agent("amazon-q", "Amazon Q")
        .distinct(&["amazon q", "amazon q developer", "codewhisperer"])
        .emails(&["208079219+amazon-q-developer[bot]@users.noreply.github.com"])
        .github(&["208079219"])
        .markers(&[&[Holds("AWS_EXECUTION_ENV", "AmazonQ-For-CLI")]]),
    agent("kiro", "Kiro")
        .distinct(&["kiro cli", "kiro agent"])
        .personal(&["kiro"])
        .emails(&["244629292+kiro-agent@users.noreply.github.com"])
        .github(&["244629292", "kiro-agent"])
        .markers(&[&[Set("KIRO_AGENT_PATH")]]),
    agent("junie", "Junie")
        .distinct(&["jetbrains junie"])
        .personal(&["junie"])
        .emails(&["junie@jetbrains.com"])
        .markers(&[&[Set("JUNIE_SHIM_PATH")], &[Set("MATTERHORN_SESSION_ID")]]),
    agent("jetbrains-ai", "JetBrains AI")
        .distinct(&["jetbrains ai"])
        .emails(&["220155983+jetbrains-ai[bot]@users.noreply.github.com"])
        .github(&["220155983"]),
    agent("windsurf", "Windsurf")
        .distinct(&["windsurf", "windsurf cascade", "codeium"])
        .common(&["cascade"])
        .emails(&["cascade@windsurf.ai"])
        .markers(&[&[Set("WINDSURF_CASCADE_TERMINAL")]]),
    agent("cline", "Cline")
        .common(&["cline"])
        .emails(&["205137888+cline[bot]@users.noreply.github.com"])
        .github(&["205137888", "cline[bot]"]),
    agent("roo-code", "Roo Code")
        .distinct(&["roo code", "roo cline", "roomote"])
        .emails(&["roomote@roocode.com"]),
    agent("kilo-code", "Kilo Code")
        .distinct(&["kilo code"])
        .github(&["240665456", "kiloconnect[bot]"]),
    agent("continue", "Continue")
        .distinct(&["continue dev"])
        .emails(&["230936708+continue[bot]@users.noreply.github.com"])
        .github(&["230936708", "continue[bot]"]),
    agent("cody", "Cody")
        .distinct(&["sourcegraph cody"])
        .personal(&["cody"])
        .emails(&["201248094+sourcegraph-cody[bot]@users.noreply.github.com"])
        .github(&["201248094"]),
    agent("factory-droid", "Factory Droid")
        .distinct(&["factory droid"])
        .common(&["droid"])
        .emails(&["138933559+factory-droid[bot]@users.noreply.github.com"])
        .github(&["138933559"]),
    agent("warp", "Warp").common(&["warp"]).emails(&["agent@warp.dev", "oz-agent@warp.dev"]),
    agent("zed", "Zed").distinct(&["zed agent"]).personal(&["zed"]),
    agent("antigravity", "Antigravity")
        .distinct(&["google antigravity"])
        .common(&["antigravity"])
        .markers(&[&[Set("ANTIGRAVITY_AGENT")]]),
    agent("augment", "Augment Code")
        .distinct(&["augment code", "augment agent"])
        .personal(&["auggie"])
        .markers(&[&[Set("AUGMENT_AGENT")]]),
    agent("pi", "Pi Coding Agent")
        .distinct(&["pi coding agent"])
        .emails(&["noreply@pi.dev"])
        .markers(&[&[Set("PI_CODING_AGENT")]]),
    agent("openclaw", "OpenClaw")
        .distinct(&["openclaw", "clawdbot"])
        .markers(&[&[Set("OPENCLAW_SHELL")]]),
    agent("hermes-agent", "Hermes Agent")
        .distinct(&["hermes agent"])
        .emails(&["hermes@nousresearch.com"]),
    agent("gitlab-duo", "GitLab Duo").distinct(&["gitlab duo"]),
    agent("tabnine", "Tabnine").distinct(&["tabnine"]),
    agent("trae", "Trae")
        .distinct(&["trae agent"])
        .personal(&["trae"])
        .emails(&["traecli@bytedance.com"]),
    agent("kimi-code", "Kimi Code").distinct(&["kimi code", "kimi cli"]),
    agent("mistral-vibe", "Mistral Vibe").distinct(&["mistral vibe"]).emails(&["vibe@mistral.ai"]),
    agent("grok-cli", "Grok CLI").distinct(&["grok cli"]),
    agent("letta-code", "Letta Code").distinct(&["letta code"]).emails(&["noreply@letta.com"]),
    agent("codebuff", "Codebuff").distinct(&["codebuff"]).emails(&["noreply@codebuff.com"]),
    agent("codebuddy", "CodeBuddy").distinct(&["codebuddy"]),
    agent("qoder", "Qoder").distinct(&["qoder"]),
    agent("firebender", "Firebender").common(&["firebender"]).emails(&["help@firebender.com"]),
    agent("rovo-dev", "Rovo Dev").distinct(&["rovo dev"]),
    agent("ibm-bob", "IBM Bob").distinct(&["ibm bob"]),
    agent("plandex", "Plandex").distinct(&["plandex"]),
    agent("gptme", "gptme").distinct(&["gptme"]),
    agent("claude-flow", "claude-flow").distinct(&["claude flow"]),
    agent("sisyphus", "Sisyphus").common(&["sisyphus"]).emails(&["clio-agent@sisyphuslabs.ai"]),
];
