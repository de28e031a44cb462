/** Short messages at the foot of the window. */
import {byId, fill, h} from "./dom.js";

/** @param {string} text @param {{kind?: string, code?: string}} [options] */
export function toast(text, {kind = "", code} = {}) {
  const element = h("div", `toast ${kind}`, text, code && h("code", {}, code));
  fill(byId("toasts"), element);
  setTimeout(() => element.remove(), kind || code ? 8000 : 3500);
}

/** @param {unknown} error */
export function toastError(error) {
  if (error instanceof Error && error.name !== "AbortError") toast(error.message, {kind: "bad"});
}
