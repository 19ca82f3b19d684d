// The real binary, on loopback.

import assert from "node:assert/strict";
import { once } from "node:events";
import { cp, mkdir, mkdtemp, rm } from "node:fs/promises";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { Child } from "./process.js";

/** @import { AddressInfo, Socket } from "node:net" */
/** @import { TestContext } from "node:test" */

export const BINARY =
  process.env.STEADYPACK_BINARY ??
  assert.fail("set STEADYPACK_BINARY to the binary to test");

export const TOKENS = {
  STEADYPACK_TOKEN: "write-secret",
  STEADYPACK_READ_TOKEN: "read-secret",
};

/**
 * Clients under test reach it through a relay at `url`. That keeps its port
 * through a restart, and lets a test write while they are cut off.
 */
export class Server {
  url = "";
  #variables;
  #folder;
  #port = 0;
  #isReachable = false;
  /** @type {Child | undefined} */
  #child;
  /** @type {Set<Socket>} */
  #clients = new Set();

  /**
   * @param {string} folder Its database is in `data`.
   * @param {Record<string, string>} variables
   */
  constructor(folder, variables) {
    this.#folder = folder;
    this.#variables = variables;
  }

  /**
   * @param {TestContext} t
   * @param {Record<string, string>} [variables] The capacity is 10 unless set.
   */
  static async start(t, variables) {
    const folder = await mkdtemp(join(tmpdir(), "steadypack-browser-"));
    await mkdir(join(folder, "data"));
    const server = new Server(folder, {
      STEADYPACK_LISTEN: "127.0.0.1:0",
      STEADYPACK_DATABASE: `sqlite:${join(folder, "data", "steadypack.db")}`,
      STEADYPACK_CAPACITY: "10",
      ...variables,
    });
    const relay = createServer((client) => server.#relay(client));
    t.after(async () => {
      relay.close();
      server.cutOff();
      await server.#child?.stop();
      await rm(folder, { recursive: true });
    });
    await once(relay.listen(0, "127.0.0.1"), "listening");
    server.url = `http://127.0.0.1:${/** @type {AddressInfo} */ (relay.address()).port}`;
    await server.restart();
    server.reconnect();
    return server;
  }

  /** Clients stay cut off until `reconnect`. */
  restart() {
    return this.#restart();
  }

  /** @param {() => Promise<void>} [whileStopped] */
  async #restart(whileStopped) {
    this.#isReachable = false;
    await this.#child?.stop("SIGTERM");
    await whileStopped?.();
    this.#child = new Child(BINARY, ["serve"], this.#variables);
    const [, port] = await this.#child.says(/listening on http:\S+:(\d+)\s/);
    this.#port = Number(port);
  }

  /** Copies the database, and gives a function that puts it back. Both restart. */
  async backUp() {
    const [data, copy] = [
      join(this.#folder, "data"),
      join(this.#folder, "copy"),
    ];
    await this.#restart(() => cp(data, copy, { recursive: true }));
    return () =>
      this.#restart(async () => {
        await rm(data, { recursive: true });
        await cp(copy, data, { recursive: true });
      });
  }

  cutOff() {
    this.#isReachable = false;
    for (const client of this.#clients) client.destroy();
  }

  reconnect() {
    this.#isReachable = true;
  }

  /** @param {Socket} client */
  #relay(client) {
    if (!this.#isReachable) return void client.destroy();
    const upstream = connect({
      host: "127.0.0.1",
      port: this.#port,
      noDelay: true,
    });
    this.#clients.add(client.setNoDelay());
    pipeline(client, upstream, client, () => this.#clients.delete(client));
  }

  /**
   * A request that must succeed.
   * @param {string} method
   * @param {string} path
   * @param {object | string} [body]
   */
  async send(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${this.#port}${path}`, {
      method,
      headers: { Authorization: `Bearer ${TOKENS.STEADYPACK_TOKEN}` },
      body:
        typeof body === "string" || body instanceof Buffer
          ? /** @type {BodyInit} */ (body)
          : JSON.stringify(body),
    });
    const text = await response.text();
    assert.ok(response.ok, text);
    return text;
  }

  /** @param {string} path */
  async get(path) {
    return JSON.parse(await this.send("GET", path));
  }

  /**
   * @param {string} id
   * @param {number} weight
   * @param {number} value
   */
  add(id, weight, value) {
    return this.send("POST", "/items", { id, weight, value });
  }

  /** @returns {Promise<string[]>} */
  async ids() {
    const { items } = await this.get("/items");
    return items.map((/** @type {{id: string}} */ item) => item.id);
  }
}
