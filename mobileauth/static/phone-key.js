// The example app's key, and the DPoP proofs (RFC 9449) that it signs.

const utf8 = (text) => new TextEncoder().encode(text);
const base64url = (bytes) =>
  btoa(String.fromCharCode(...new Uint8Array(bytes)))
    .replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** Made once, and not extractable: scripts can sign with it, and can never read it. */
async function loadKeys() {
  const fresh = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, false, ["sign"]);
  const opening = indexedDB.open("phone");
  opening.onupgradeneeded = () => opening.result.createObjectStore("keys");
  const store = (await result(opening)).transaction("keys", "readwrite").objectStore("keys");
  const stored = await result(store.get("device"));
  if (!stored) await result(store.add(fresh, "device"));
  return stored ?? fresh;
}

let keys = null;

/** A proof for one request. `token` and `nonce` may be null. */
export async function prove(method, url, token, nonce) {
  const { publicKey, privateKey } = await (keys ??= loadKeys());
  const { kty, crv, x, y } = await crypto.subtle.exportKey("jwk", publicKey);
  const header = { typ: "dpop+jwt", alg: "ES256", jwk: { kty, crv, x, y } };
  const claims = { jti: crypto.randomUUID(), htm: method, htu: url, iat: Math.floor(Date.now() / 1000) };
  if (token) claims.ath = base64url(await crypto.subtle.digest("SHA-256", utf8(token)));
  if (nonce) claims.nonce = nonce;
  const signed = [header, claims].map((part) => base64url(utf8(JSON.stringify(part)))).join(".");
  const signature = await crypto.subtle.sign({ name: "ECDSA", hash: "SHA-256" }, privateKey, utf8(signed));
  return `${signed}.${base64url(signature)}`;
}
