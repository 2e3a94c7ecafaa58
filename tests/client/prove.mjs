// Signs with the npm package dpop: one request a line in, one proof a line out.
import { webcrypto } from "node:crypto";
import { createInterface } from "node:readline";

globalThis.crypto ??= webcrypto;
const { generateKeyPair, generateProof } = await import("dpop");
const keys = await generateKeyPair("ES256");

for await (const line of createInterface({ input: process.stdin })) {
  const [url, method, nonce, token] = JSON.parse(line);
  console.log(await generateProof(keys, url, method, nonce ?? undefined, token ?? undefined));
}
