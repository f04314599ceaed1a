// Runs one of the native programs in this platform's package.
// Only commands typed by a person come through here: `aihook install` records the native path.

import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import process from "node:process";

/** @param {string} name */
export function launch(name) {
  const platformPackage = `aihook-${process.platform}-${process.arch}`;
  const file = process.platform === "win32" ? `${name}.exe` : name;
  let program;
  try {
    program = createRequire(import.meta.url).resolve(`${platformPackage}/bin/${file}`);
  } catch {
    fail(`the package ${platformPackage} is not installed\nhint: npm install --include=optional`);
  }
  const { error, signal, status } = spawnSync(program, process.argv.slice(2), { stdio: "inherit" });
  if (error) fail(`cannot run ${program}: ${error.message}`);
  if (signal) process.kill(process.pid, signal);
  process.exitCode = status ?? 2;
}

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  process.stderr.write(`error: ${message}\n`);
  process.exit(2);
}
