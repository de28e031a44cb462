/** The daemon's server-sent events. They are fetched, since an EventSource cannot send the token. */
import {sleep} from "../ui/time.js";
import {request} from "./api.js";

const RETRY = 2000;

/** @param {AbortSignal} signal @param {(type: string) => void} onEvent */
async function read(signal, onEvent) {
  const body = (await request("/v1/events", {signal})).body;
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk; reader && !(chunk = await reader.read()).done; ) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) if (line.startsWith("event: ")) onEvent(line.slice("event: ".length));
  }
}

/**
 * Calls `changed` when something in those collections changes, or may have. A browser has only six connections to a
 * host for all its tabs, so a hidden tab lets go of this one.
 * @param {string[]} collections @param {AbortSignal} signal @param {() => unknown} changed
 */
export async function onChange(collections, signal, changed) {
  while (!signal.aborted) {
    if (document.hidden) {
      await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, {once: true, signal}));
    }
    const stream = new AbortController();
    document.addEventListener("visibilitychange", () => stream.abort(), {signal: stream.signal});
    signal.addEventListener("abort", () => stream.abort(), {signal: stream.signal});
    // The stream begins with `sync`, so nothing is missed while it is down.
    await read(stream.signal, (type) => (type === "sync" || collections.includes(type)) && changed()).catch(() => {});
    if (!stream.signal.aborted) await sleep(RETRY);
    stream.abort();
  }
}
