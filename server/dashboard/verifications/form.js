/** Starting verifications: a place to drop movies, and what is to be expected of them. */
import {get, upload} from "../client/api.js";
import {curlButton} from "../ui/copy.js";
import {fill, h} from "../ui/dom.js";
import {dropTarget, fileButton} from "../ui/files.js";
import {icon} from "../ui/icons.js";
import {toastError} from "../ui/toast.js";
import {button, notice} from "../ui/widgets.js";
import {optionsForm} from "./options.js";

/** One movie opens its own page; several stay in the list. @param {AbortSignal} signal @param {() => Promise<void>} added */
export async function movieForm(signal, added) {
  const options = optionsForm((await get("/v1/profiles", signal)).items, signal);
  const refusals = h("div", {class: "stack", role: "alert"});
  const bar = h("progress", {"aria-label": "Upload", hidden: true});

  /** @param {File} file @returns {Promise<Verification>} */
  async function send(file) {
    const form = new FormData();
    form.append("movie", file);
    form.append("options", JSON.stringify(options.read()));
    return (await upload("/v1/verifications", form, (fraction) => (bar.value = fraction))).answer;
  }

  /** @param {import("../ui/files.js").Picked[]} files */
  async function take(files) {
    bar.hidden = false;
    for (const picked of files) {
      try {
        const {id} = await send(picked.file);
        if (files.length === 1 && !signal.aborted) location.hash = `#/verifications/${id}`;
        else added().catch(toastError);
      } catch (error) {
        const again = button("Try again", () => {
          refusal.remove();
          return take([picked]);
        });
        const refusal = notice("bad", `${picked.path} was refused`, /** @type {Error} */ (error).message, again);
        refusals.append(refusal);
        options.element.open = true;
      }
    }
    bar.hidden = true;
  }

  /** @param {import("../ui/files.js").Picked[]} files */
  function start(files) {
    fill(refusals);
    take(files);
  }

  const calls = () => [
    {path: "/v1/verifications?wait=60", form: {movie: "@run.fm2", options: JSON.stringify(options.read())}},
  ];
  const words = h(
    "div",
    "grow",
    h("h2", {}, "Drop a movie here"),
    h("p", "muted small", "FM2, FM3, BK2, TAStudio, Mesen, R08 or SOL. Its checksum finds the ROM in the library."),
  );
  const actions = h(
    "div",
    "row",
    curlButton("verify a movie", calls),
    fileButton("Choose a movie", start, {icon: "upload", kind: "primary"}),
  );
  return h(
    "section",
    "panel",
    h("div", "drop-zone", icon("film"), words, actions),
    bar,
    refusals,
    options.element,
    dropTarget("Drop movies to verify", start, signal),
  );
}
