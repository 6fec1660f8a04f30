// Requests to the server, each with the token of the page's address.

const TOKEN = new URLSearchParams(location.search).get("token") ?? "";
/** The server tells pages apart by this, and stops what a page has started when it goes. */
const PAGE = crypto.randomUUID();
const GONE = "bp live does not answer. If it has ended, a monitor releases the cuff by itself: check that it has.";

/** Why the last thing that was asked for here was not done. */
let refusal = "";

/** @param {string} path @param {Record<string, string | number>} fields */
function address(path, fields = {}) {
  const query = new URLSearchParams({ token: TOKEN, page: PAGE });
  for (const [name, value] of Object.entries(fields)) query.set(name, `${value}`);
  return `${path}?${query}`;
}

/** The answer's JSON if it has any. A refusal is thrown. @param {string} url @param {RequestInit} [options] */
async function request(url, options) {
  const response = await fetch(url, options).catch(() => Promise.reject(new Error(GONE)));
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text ? JSON.parse(text) : undefined;
}

/** @param {string} path @param {unknown} [body] */
function post(path, body) {
  const headers = { "Content-Type": "application/json" };
  // `keepalive` lets a request outlast a page that is closing.
  return request(address(path), { method: "POST", headers, body: JSON.stringify(body), keepalive: true });
}

/** A listener that does `work`, and shows why if that fails. @param {() => unknown} work */
function action(work) {
  return async (/** @type {Event} */ event) => {
    if (event.type === "submit") event.preventDefault();
    refusal = "";
    try {
      await work();
    } catch (error) {
      refusal = /** @type {Error} */ (error).message;
    }
  };
}

/** Gestures go one after another, so that the last one made is the last one done. */
let gestures = Promise.resolve();

/** @param {unknown} gesture */
function sendGesture(gesture) {
  const sent = gestures.then(() => post("gesture", gesture));
  gestures = sent.catch(() => {});
  return sent;
}
