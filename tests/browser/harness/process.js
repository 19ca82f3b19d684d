// Child processes that end with their test, and waiting without fixed delays.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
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
