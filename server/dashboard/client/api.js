/** Calls to famid's public API, which is all that the dashboard uses. A failure is an ApiError. */
import {session} from "./token.js";

/** The daemon's address, with any prefix that a proxy puts before it. */
export const ROOT = new URL("../..", import.meta.url).href.slice(0, -1);

/** A problem document. Status 0 means that there was no answer. */
export class ApiError extends Error {
  /** @param {number} status @param {string} code @param {string} detail */
  constructor(status, code, detail) {
    super(detail);
    this.status = status;
    this.code = code;
  }
}

const unreachable = () => new ApiError(0, "unreachable", "The daemon does not answer. Is famid still running?");

/** @param {number} status @param {string} text */
function problem(status, text) {
  try {
    const {code, detail} = JSON.parse(text);
    if (detail) return new ApiError(status, code, detail);
  } catch {
    // A proxy's error page.
  }
  return new ApiError(status, "http_error", `The server answered with status ${status}.`);
}

/** A path with a query, less the values that are empty. @param {string} path @param {Record<string, unknown>} values */
export function withQuery(path, values) {
  const pairs = Object.entries(values).flatMap(([name, value]) => ((value ?? "") === "" ? [] : [[name, `${value}`]]));
  return pairs.length ? `${path}?${new URLSearchParams(pairs)}` : path;
}

/** Asks for the token where one is needed. @param {string} path @param {RequestInit} [options] */
export async function request(path, options = {}) {
  for (;;) {
    const headers = await session.headers();
    const response = await fetch(ROOT + path, {...options, headers}).catch((error) => {
      throw options.signal?.aborted ? error : unreachable();
    });
    if (response.ok) return response;
    if (response.status !== 401) throw problem(response.status, await response.text());
    session.refused(headers);
  }
}

/** @param {string} path @param {AbortSignal} [signal] @returns {Promise<any>} */
export const get = async (path, signal) => (await request(path, {signal})).json();

/** @param {string} path @param {AbortSignal} [signal] */
export const getBlob = async (path, signal) => (await request(path, {signal})).blob();

/** @param {string} path @param {AbortSignal} [signal] */
export const getBytes = async (path, signal) => new Uint8Array(await (await request(path, {signal})).arrayBuffer());

/** @param {string} path @param {object} [body] @param {string} [method] @returns {Promise<any>} */
export const post = async (path, body = {}, method = "POST") =>
  (await request(path, {method, body: JSON.stringify(body)})).json();

/** It is sent even while the tab closes. @param {string} path */
export const remove = (path) => request(path, {method: "DELETE", keepalive: true});

/**
 * Posts a file or a form. This is not `fetch`, which cannot tell how much has been sent.
 * @param {string} path @param {Blob | FormData} body @param {(fraction: number) => void} [onProgress]
 * @returns {Promise<{status: number, answer: any}>}
 */
export async function upload(path, body, onProgress) {
  for (;;) {
    const headers = await session.headers();
    const call = new XMLHttpRequest();
    call.open("POST", ROOT + path);
    for (const [name, value] of Object.entries(headers)) call.setRequestHeader(name, value);
    call.upload.onprogress = (event) => onProgress?.(event.loaded / (event.total || 1));
    await new Promise((resolve) => {
      call.onloadend = resolve;
      call.send(body);
    });
    if (!call.status) throw unreachable();
    if (call.status < 300) return {status: call.status, answer: JSON.parse(call.responseText)};
    if (call.status !== 401) throw problem(call.status, call.responseText);
    session.refused(headers);
  }
}

/** @param {string} text */
export function fromBase64(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}

/** @param {Blob} blob @param {string} name */
export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Saves an answer as a file. A plain link could not carry the token. @param {string} path @param {string} [name] */
export async function download(path, name) {
  const response = await request(path);
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1];
  const given = encoded ? decodeURIComponent(encoded) : /filename="([^"]+)"/.exec(disposition)?.[1];
  save(await response.blob(), name ?? given ?? "download");
}
