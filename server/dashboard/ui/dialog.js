/** Modal forms. */
import {h} from "./dom.js";
import {button, problemLine} from "./widgets.js";

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {string} action The words on its button.
 * @property {import("./dom.js").Child} content
 * @property {() => unknown} submit If it throws, the dialog stays and shows the error.
 * @property {boolean} [required] It has no Cancel.
 * @property {string} [problem] An error to open with.
 */

/** Resolves when the dialog has closed. @param {Question} question @returns {Promise<void>} */
export function ask({title, action, content, submit, required, problem}) {
  const line = problemLine();
  if (problem) line.report(new Error(problem));
  const accept = h("button", "button primary", action);
  const dialog = h("dialog", {"aria-label": title});
  const close = () => dialog.close();
  const buttons = h("div", "row end", !required && button("Cancel", close), accept);
  const form = h("form", "stack", h("h2", {}, title), content, line.element, buttons);
  dialog.append(form);
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (accept.ariaBusy) return;
    accept.ariaBusy = "true";
    try {
      await submit();
      close();
    } catch (error) {
      line.report(error);
    }
    accept.ariaBusy = null;
  };
  if (required) dialog.oncancel = (event) => event.preventDefault();
  else addEventListener("hashchange", close);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      removeEventListener("hashchange", close);
      dialog.remove();
      resolve();
    };
  });
}

/** @param {string} title @param {string} text @param {() => unknown} submit */
export const askToDelete = (title, text, submit) =>
  ask({title, action: "Delete", content: h("p", "muted", text), submit});
