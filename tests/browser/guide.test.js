// The JavaScript of the API's guide, run as it stands.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { Server, TOKENS } from "./harness/server.js";

const GUIDE = new URL("../../docs/api.md", import.meta.url);

test("the guide's feed works on a server that needs a token", async (t) => {
  const guide = await readFile(GUIDE, "utf8");
  const source = guide.match(/```js\n(.*?)```/s)?.[1];
  const follow = new Function(`${source}; return follow;`)();
  const server = await Server.start(t, TOKENS);
  await server.add("stove", 6, 20);

  /** @type {string[][]} */
  const seen = [];
  await new Promise((resolve, reject) => {
    /** @param {Set<string>} selected */
    const onSelection = (selected) => {
      seen.push([...selected]);
      if (seen.length === 1) server.add("tent", 7, 90).catch(reject);
      else resolve(undefined);
    };
    const token = TOKENS.STEADYPACK_READ_TOKEN;
    follow(server.url, token, onSelection).then(reject, reject);
  });
  assert.deepEqual(seen, [["stove"], ["tent"]]);
});
