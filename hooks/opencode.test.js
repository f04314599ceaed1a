// Loads the plugin as OpenCode does, against the built hook: run by .ci/javascript.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { Aihook } from "./opencode.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const aihook = resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "debug", "aihook");
const { PATH } = process.env;
const call = { sessionID: "s1", callID: "c1" };

/**
 * A repository with this policy, and the plugin loaded in it.
 * @param {import("node:test").TestContext} t
 * @param {string} policy
 * @param {string} [program] where git's configuration says that the hook is
 */
async function project(t, policy, program) {
  const directory = mkdtempSync(join(tmpdir(), "aihook-"));
  t.after(() => rmSync(directory, { recursive: true }));
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, { PATH, HOME: directory, GIT_CONFIG_NOSYSTEM: "1" });
  /** @param {string[]} args */
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=A", "-c", "user.email=a@example.org", ...args], {
      cwd: directory,
      encoding: "utf8",
      stdio: "pipe",
    });
  git("init", "-q");
  writeFileSync(join(directory, ".aiattrib.toml"), policy);
  execFileSync(aihook, ["install"], { cwd: directory, stdio: "pipe" });
  git("config", "aihook.program", program ?? `${aihook}-hook`);
  const plugin = await Aihook({ directory });
  await plugin["chat.params"]({ ...call, agent: "build", model: { id: "large" } });
  await plugin["chat.params"]({ ...call, agent: "title", model: { id: "small" } });
  return { directory, git, plugin };
}

test("an edit is recorded under the session's model, and a notice joins the tool's output", async (t) => {
  const { directory, git, plugin } = await project(t, "[guard]\nmax_files = 1\n");
  const args = { filePath: join(directory, "a.txt"), content: "one\ntwo\nthree\n" };
  writeFileSync(args.filePath, args.content);
  const [input, output] = [{ ...call, tool: "write", args }, { output: "Wrote it." }];
  await plugin["tool.execute.after"](input, output);
  assert.match(output.output, /^Wrote it\.\n\naihook: .*max_files/);
  git("add", "a.txt");
  git("commit", "-m", "Add");
  assert.match(git("log", "--format=%B"), /Assisted-by: opencode\/large\n/);
});

test("a denial is thrown", async (t) => {
  const { plugin } = await project(t, "[guard]\npush = 'deny'\n");
  await assert.rejects(plugin["tool.execute.before"]({ ...call, tool: "bash" }, { args: { command: "git push" } }), /agent-push/);
});

test("the model's commands get its name, and a person's are marked as theirs", async (t) => {
  const { plugin } = await project(t, "");
  const [models, persons] = [{ env: {} }, { env: {} }];
  await plugin["tool.execute.before"]({ ...call, tool: "bash" }, { args: { command: "ls" } });
  await plugin["shell.env"](call, models);
  await plugin["shell.env"]({ ...call, callID: "typed" }, persons);
  assert.deepEqual(models.env, { AIHOOK_OPENCODE_MODEL: "large" });
  assert.deepEqual(persons.env, { AIHOOK_OPENCODE_MODEL: "large", OPENCODE_TERMINAL: "1" });
});

test("without aihook, nothing happens", async (t) => {
  const { directory, plugin } = await project(t, "[guard]\npush = 'deny'\n", "/no/such/aihook-hook");
  process.env.PATH = directory;
  await assert.doesNotReject(plugin["tool.execute.before"]({ ...call, tool: "bash" }, { args: { command: "git push" } }));
});
