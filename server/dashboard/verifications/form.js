/** Starting verifications: a place to drop movies, and what is to be expected of them. */
import {get, upload} from "../client/api.js";
import {isPatchName} from "../rom/patch.js";
import {curlButton} from "../ui/copy.js";
import {fill, h} from "../ui/dom.js";
import {dropTarget, fileButton} from "../ui/files.js";
import {icon} from "../ui/icons.js";
import {toastError} from "../ui/toast.js";
import {button, notice} from "../ui/widgets.js";
import {batchView} from "./batch.js";
import {movieInfo} from "./inspect.js";
import {optionsForm} from "./options.js";

/** The files of a folder that are taken for movies. */
const MOVIE_NAME = /\/[^./][^/]*\.(fm[23v]|fcm|bk[2m]|tasproj|mmo|sol|r08|zip|7z)(\.gz)?$/i;

/** One movie opens its own page; several stay in the list. @param {AbortSignal} signal @param {() => Promise<void>} added */
export async function movieForm(signal, added) {
  const options = optionsForm((await get("/v1/profiles", signal)).items, signal);
  const refusals = h("div", {class: "stack", role: "alert"});
  const summary = h("div", {});
  const bar = h("progress", {"aria-label": "Upload", hidden: true});

  /** The one that came with the latest movies. @type {File | undefined} */
  let patch;

  /** @param {File} file @returns {Promise<Verification>} */
  async function send(file) {
    const feeding = options.readFeeding();
    const feeds = Object.values(feeding).some(Boolean) && (await movieInfo(file)).format === "r08";
    const form = new FormData();
    form.append("movie", file);
    if (patch) form.append("patch", patch);
    form.append("options", JSON.stringify({...options.read(), ...(feeds && feeding)}));
    return (await upload("/v1/verifications", form, (fraction) => (bar.value = fraction))).answer;
  }

  /** @param {import("../ui/files.js").Picked[]} files @param {ReturnType<typeof batchView>} [batch] */
  async function take(files, batch) {
    bar.hidden = false;
    for (const picked of files) {
      try {
        const run = await send(picked.file);
        batch?.follow(run);
        if (files.length === 1 && !signal.aborted) location.hash = `#/verifications/${run.id}`;
        else added().catch(toastError);
      } catch (error) {
        batch?.refused();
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
    const patches = files.filter(({path}) => !path.includes("/") && isPatchName(path));
    patch = patches.length === 1 && files.length > 1 ? patches[0].file : undefined;
    const movies = files.filter(({file, path}) => file !== patch && (!path.includes("/") || MOVIE_NAME.test(path)));
    const batch = movies.length > 1 ? batchView(movies.length, signal) : undefined;
    fill(summary, batch?.element);
    fill(refusals, !movies.length && notice("bad", "No movies", "No file in that folder has a movie's extension."));
    take(movies, batch);
  }

  const calls = () => [
    {path: "/v1/verifications?wait=60", form: {movie: "@run.fm2", options: JSON.stringify(options.read())}},
  ];
  const words = h(
    "div",
    "grow",
    h("h2", {}, "Drop a movie here"),
    h(
      "p",
      "muted small",
      "FM2, FM3, BK2, TAStudio, Mesen, R08, SOL, FCM, FMV or BKM. Its checksum finds the ROM in the library.",
    ),
  );
  const actions = h(
    "div",
    "row",
    curlButton("verify a movie", calls),
    fileButton("Choose a folder", start, {icon: "folder", folder: true}),
    fileButton("Choose a movie", start, {icon: "upload", kind: "primary"}),
  );
  return h(
    "section",
    "panel",
    h("div", "drop-zone", icon("film"), words, actions),
    bar,
    summary,
    refusals,
    options.element,
    dropTarget("Drop movies to verify", start, signal),
  );
}
