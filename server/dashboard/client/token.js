/** The bearer token: asked for when the daemon wants one, and kept for the tab or, if so wished, on the device. */
import {ask} from "../ui/dialog.js";
import {h} from "../ui/dom.js";
import {field} from "../ui/widgets.js";

const KEY = "famid.token";
let token = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
let wrong = false;
/** @type {Promise<unknown> | undefined} */
let asking;

function drop() {
  token = null;
  sessionStorage.removeItem(KEY);
  localStorage.removeItem(KEY);
}

function prompt() {
  const input = h("input", {type: "password", required: true, autocomplete: "current-password"});
  const keep = h("input", {type: "checkbox"});
  return ask({
    title: "This famid needs a token",
    action: "Unlock",
    required: true,
    problem: wrong ? "That token was not accepted." : "",
    content: [
      h("p", "muted", "It is in the daemon's ", h("code", {}, "--token-file"), " or ", h("code", {}, "--tokens"), "."),
      field("Token", input),
      h("label", "check", keep, "Remember it on this device"),
    ],
    submit() {
      const text = input.value.trim();
      if (!/^[ -~]+$/.test(text)) throw new Error("A token is one line of printable ASCII.");
      (keep.checked ? localStorage : sessionStorage).setItem(KEY, (token = text));
    },
  });
}

export const session = {
  required: false,

  /** @returns {Promise<Record<string, string>>} */
  async headers() {
    if (!session.required) return {};
    while (!token) await (asking ??= prompt().finally(() => (asking = undefined)));
    return {Authorization: `Bearer ${token}`};
  },

  /** Notes a 401. One for a token that has since been replaced means nothing. @param {Record<string, string>} sent */
  refused(sent) {
    session.required = true;
    if (sent.Authorization !== `Bearer ${token}`) return;
    wrong = true;
    drop();
  },

  forget() {
    drop();
    location.reload();
  },
};
