// Child processes and folders that end with their test, and waiting without fixed delays.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** Only a test that is failing waits this long. */
export const PATIENCE_MS = 90_000;

/**
 * Retries a check until it stops throwing.
 * @template T
 * @param {() => T | Promise<T>} check
 */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(50);
  }
}

/**
 * @param {string} variable Names the program, if it is set.
 * @param {string[]} names Otherwise the first of these on PATH does.
 */
export function program(variable, ...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = names.flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  return (
    process.env[variable] ??
    paths.find(existsSync) ??
    assert.fail(`put ${names[0]} on PATH, or set ${variable}`)
  );
}

/** @param {import("node:test").TestContext} t */
export async function scratchFolder(t) {
  const folder = await mkdtemp(join(tmpdir(), "steadypack-browser-"));
  t.after(() => rm(folder, { recursive: true }));
  return folder;
}

export class Child {
  stdout = "";
  stderr = "";

  /**
   * @param {string} program
   * @param {string[]} args
   * @param {Record<string, string>} variables Its only STEADYPACK_ variables.
   */
  constructor(program, args, variables) {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !name.startsWith("STEADYPACK_"),
    );
    const env = { ...Object.fromEntries(inherited), ...variables };
    this.process = spawn(program, args, { env });
    this.closed = once(this.process, "close");
    for (const stream of /** @type {const} */ (["stdout", "stderr"])) {
      this.process[stream].setEncoding("utf8");
      this.process[stream].on("data", (text) => (this[stream] += text));
    }
  }

  /** @param {RegExp} pattern */
  says(pattern) {
    return eventually(() => {
      const said = this.stdout + this.stderr;
      return pattern.exec(said) ?? assert.fail(`no ${pattern} in: ${said}`);
    });
  }

  /** @param {NodeJS.Signals} [signal] */
  async stop(signal = "SIGKILL") {
    this.process.kill(signal);
    await this.closed;
  }
}
