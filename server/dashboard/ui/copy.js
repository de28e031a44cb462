/** Buttons that copy. */
import {curl} from "../client/curl.js";
import {h} from "./dom.js";
import {icon} from "./icons.js";
import {toast} from "./toast.js";
import {button} from "./widgets.js";

/** @param {string} text @param {string} what */
export async function copy(text, what) {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(text);
  } else {
    // A page on plain HTTP from another machine has no navigator.clipboard.
    const put = (/** @type {ClipboardEvent} */ event) => {
      event.clipboardData?.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", put);
    const done = document.execCommand("copy");
    document.removeEventListener("copy", put);
    if (!done) throw new Error(`The browser would not copy this: ${text}`);
  }
  toast(`Copied ${what}`, {code: text});
}

/** @param {string} text @param {string} what */
export function copyable(text, what) {
  const element = button(text, () => copy(text, what));
  element.className = "copyable";
  element.title = `Copy ${what}`;
  element.replaceChildren(h("code", {}, text), icon("copy"));
  return element;
}

/** @param {string} what What the commands do. @param {() => import("../client/curl.js").Call[]} calls */
export function curlButton(what, calls) {
  const action = () => copy(calls().map(curl).join("\n"), "as curl");
  const element = button("curl", action, {icon: "terminal", kind: "quiet curl"});
  element.ariaLabel = element.title = `Copy as curl: ${what}`;
  return element;
}

/** @param {string} text */
export function codeBlock(text) {
  const action = button("Copy the command", () => copy(text, "the command"), {icon: "copy", bare: true});
  return h("div", "code-block", h("pre", {}, text), action);
}
