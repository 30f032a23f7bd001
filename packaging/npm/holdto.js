#!/usr/bin/env node
// Runs the binary from the package that npm chose for this platform.

const { spawn } = require("node:child_process");
const { constants } = require("node:os");

const PACKAGE = `@holdto/${process.platform}-${process.arch}`;
const FILE = process.platform === "win32" ? "holdto.exe" : "holdto";

/** @type {NodeJS.Signals[]} */
const FORWARDED = ["SIGINT", "SIGTERM", "SIGHUP"];

/**
 * @param {string} cause
 * @returns {never}
 */
function fail(cause) {
  console.error(`error: ${cause}`);
  // To an agent, 2 from a hook means "deny", and a broken install must not stop all its work.
  process.exit(process.argv[2] === "hook" ? 1 : 2);
}

/** @returns {string} */
function findBinary() {
  try {
    return require.resolve(`${PACKAGE}/${FILE}`);
  } catch {
    return fail(
      `${PACKAGE}, the package with holdto's binary, is not installed. Install it beside holdto; ` +
        "if there is none for this system, build holdto with `cargo install`.",
    );
  }
}

const binary = findBinary();
const child = spawn(binary, process.argv.slice(2), { stdio: "inherit" });

// holdto ends what it has started before it ends itself, so it must get the signal and the time.
for (const signal of FORWARDED) {
  process.on(signal, () => child.kill(signal));
}

child.on("error", (error) => {
  fail(`cannot run ${binary} (${error.message}). Install holdto again, or use \`cargo install\`.`);
});

child.on("exit", (code, signal) => {
  process.exit(signal ? 128 + constants.signals[signal] : code);
});
