/** The queue of files on their way to the store, and the panel that shows it. Both outlast a visit to another page. */
import {ApiError, upload, withQuery} from "../client/api.js";
import {WARNINGS} from "../client/roms.js";
import {askForHeader} from "../rom/edit.js";
import {applyPatch, askForGame, isPatchName} from "../rom/patch.js";
import {curlButton} from "../ui/copy.js";
import {h, setText} from "../ui/dom.js";
import {count, number} from "../ui/format.js";
import {coalesce, sleep} from "../ui/time.js";
import {toastError} from "../ui/toast.js";
import {badge, button, dress, panel} from "../ui/widgets.js";

/** @typedef {import("../ui/files.js").Picked} Picked */
/** @typedef {keyof typeof RESULTS} Result */

const AT_ONCE = 3;
/** Of the files that were not refused. Laying out thousands of rows would hold the upload up. */
const ROWS_SHOWN = 100;
const RESULTS = {added: "added", present: "already here", refused: "refused", skipped: "skipped"};
const TONES = {added: "good", present: "", refused: "bad", skipped: ""};
/** What `famid info` reads in a folder. */
const WANTED = /\.(nes|nsfe?|unh|fds|uni?f|zip|7z|rar|(nes|fds|uni?f)\.gz|tar|tgz|tar\.\w+)$/i;
const LIST_NAME = /\.(dat|xml)$/i;
const HIDDEN = /\/(\.|__MACOSX\/)/;
/** The refusals that a header of the user's own may overcome. */
const HEADER_AT_FAULT = ["not_a_rom", "truncated_rom", "bad_header", "unknown_board", "no_rom_in_archive"];

/** A refusal that names the file as something else, such as a patch or a save. */
const OTHER_KIND = /^This appears to be|there appears to be an? \w+ patch/;

/** Fires "added" when the store has a new ROM. */
export const uploads = new EventTarget();

/** @type {Picked[]} */
const queue = [];
/** @type {Map<Picked, number>} How much of each has been sent. */
const sending = new Map();
let done = 0;
let tally = {added: 0, present: 0, refused: 0, skipped: 0};

const summary = h("p", {role: "status"});
const bar = h("progress", {"aria-label": "Upload"});
const [refusals, others] = [h("ul", {}), h("ul", {})];
const heldBack = new DocumentFragment();
const showAll = button(
  "Show every file",
  () => {
    others.append(heldBack);
    showProgress();
  },
  {kind: "small"},
);
const close = button(
  "Close",
  () => {
    queue.length = 0;
    uploadPanel.hidden = !sending.size;
  },
  {kind: "small"},
);
const calls = () => [
  {path: "/v1/roms", form: {file: "@game.nes"}},
  {path: "/v1/rom-imports", file: "collection.zip"},
];
const results = h(
  "div",
  {class: "upload-results", tabindex: 0, role: "group", "aria-label": "Results"},
  refusals,
  others,
  showAll,
);
export const uploadPanel = panel("Uploads", [curlButton("upload", calls), close], summary, bar, results);
uploadPanel.hidden = true;

const showProgress = coalesce(() => {
  drawProgress();
  return sleep(200);
});

function drawProgress() {
  showAll.hidden = !heldBack.firstChild;
  const total = done + sending.size + queue.length;
  const counts = Object.entries(tally).filter(([, amount]) => amount);
  const outcome = counts.map(([result, amount]) => `${number(amount)} ${RESULTS[/** @type {Result} */ (result)]}`);
  setText(
    summary,
    `${sending.size ? `${number(done)} of ${count(total, "file")} sent` : "Finished"}. ${outcome.join(", ")}`,
  );
  bar.hidden = !sending.size;
  bar.max = total || 1;
  bar.value = [...sending.values()].reduce((sum, part) => sum + part, done);
  const label = queue.length ? "Stop" : "Close";
  if (close.textContent !== label) dress(close, label, {kind: "small"});
}

/** @param {Result} result @param {string} path @param {string | null} id @param {import("../ui/dom.js").Child[]} notes */
function record(result, path, id, ...notes) {
  tally[result]++;
  const name = id ? h("a", {href: `#/roms/${id}`}, path) : h("span", {}, path);
  const row = h("li", {}, badge(RESULTS[result], TONES[result]), h("div", {}, name, h("p", "muted small", ...notes)));
  (result === "refused" ? refusals : others.childElementCount < ROWS_SHOWN ? others : heldBack).append(row);
  if (result === "added") uploads.dispatchEvent(new Event("added"));
  return row;
}

/** @param {File} file */
async function isCollection(file) {
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 4).arrayBuffer()));
  return (
    start === "PK\x03\x04" || start === "7z\xbc\xaf" || start === "Rar!" || /\.(tar|tgz|tar\.\w+)$/i.test(file.name)
  );
}

/** @param {Picked} picked @param {Record<string, unknown>} header @param {(fraction: number) => void} [onProgress] */
async function sendRom({file, path}, header, onProgress) {
  const form = new FormData();
  form.append("file", file);
  // A form's file name arrives with its quotes escaped, so a bare ROM's name goes in the query.
  const name = /\.(nes|nsfe?|fds|uni?f)$/i.test(file.name) ? file.name : "";
  const {status, answer} = await upload(withQuery("/v1/roms", {name, ...header}), form, onProgress);
  const warnings = /** @type {Rom} */ (answer).warnings.map(({code}) => WARNINGS[code] ?? code);
  record(status === 201 ? "added" : "present", path, answer.id, warnings.join(", "));
}

/** @param {Picked} picked @param {Error} error @param {string} [entry] The file at fault, if it is in an archive. */
function refuse(picked, error, entry) {
  const row = record("refused", picked.path, null, error.message);
  if (!(error instanceof ApiError) || !HEADER_AT_FAULT.includes(error.code)) return;
  if (OTHER_KIND.test(error.message)) return;
  const retry = async (/** @type {Record<string, unknown>} */ header) => {
    await sendRom(picked, {...header, entry});
    withdraw(row);
  };
  row.append(button("Give it a header…", () => askForHeader(entry ?? picked.file.name, retry), {kind: "small"}));
}

/** @param {Picked} picked @param {(fraction: number) => void} onProgress */
async function sendList({file, path}, onProgress) {
  const {status} = await upload("/v1/dats", file, onProgress);
  record(status === 201 ? "added" : "present", path, null, "A DAT list. ", h("a", {href: "#/dats"}, "See the lists"));
}

/** @param {Picked} picked */
async function send(picked) {
  const onProgress = (/** @type {number} */ fraction) => {
    sending.set(picked, fraction);
    showProgress();
  };
  if (LIST_NAME.test(picked.path)) return sendList(picked, onProgress);
  if (!(await isCollection(picked.file))) return sendRom(picked, {}, onProgress);
  /** @type {{answer: {items: ImportResult[]}}} */
  const {answer} = await upload("/v1/rom-imports", picked.file, onProgress);
  const known = answer.items.filter((item) => item.known_as);
  for (const item of answer.items) if (!item.known_as) recordEntry(picked, item);
  if (known.length) offerDatabase(picked, known);
}

/** @param {Picked} picked @param {ImportResult} item */
function recordEntry(picked, {result, entry, id, code, detail}) {
  const path = `${picked.path}/${entry}`;
  if (result === "refused") refuse({file: picked.file, path}, new ApiError(422, code ?? "", detail ?? ""), entry);
  else record(result, path, id, detail);
}

/** One row for all of an archive's dumps that lack only a header. @param {Picked} picked @param {ImportResult[]} known */
function offerDatabase(picked, known) {
  const text = `The header database knows ${count(known.length, "dump")} with no usable header, such as ${known[0].known_as}.`;
  const row = record("refused", picked.path, null, text);
  const retry = async () => {
    /** @type {{answer: {items: ImportResult[]}}} */
    const {answer} = await upload("/v1/rom-imports?header=database", picked.file);
    for (const item of answer.items) if (item.result === "added") recordEntry(picked, item);
    withdraw(row);
  };
  row.append(button("Import with the database's headers", retry, {kind: "small"}));
}

/** @param {Element} row A refusal that has been overcome. */
function withdraw(row) {
  row.remove();
  tally.refused--;
  showProgress();
}

/** @param {Picked} picked */
function offerPatch({file, path}) {
  const row = record("skipped", path, null, "This is a patch. Drop it on the game that it is for.");
  row.append(button("Apply it to a game…", () => askForGame(file), {kind: "small"}));
}

/** The id of the ROM whose card the latest files were dropped on. @type {string | undefined} */
let droppedOn;
addEventListener("drop", ({clientX, clientY}) => {
  const card = document.elementsFromPoint(clientX, clientY).find((element) => element.matches(".card"));
  droppedOn = card?.querySelector('a[href^="#/roms/"]')?.getAttribute("href")?.split(/[/?]/)[2];
});

async function work() {
  for (let picked; sending.size < AT_ONCE && (picked = queue.shift()); ) {
    sending.set(picked, 0);
    try {
      await send(picked);
    } catch (error) {
      refuse(picked, /** @type {Error} */ (error));
    }
    sending.delete(picked);
    done++;
    showProgress();
  }
}

/** @param {Picked[]} files */
export function addFiles(files) {
  const game = droppedOn;
  droppedOn = undefined;
  if (game && files.length === 1 && isPatchName(files[0].path)) {
    applyPatch(game, files[0].file).catch(toastError);
    return;
  }
  if (uploadPanel.hidden) {
    [done, tally] = [0, {added: 0, present: 0, refused: 0, skipped: 0}];
    for (const list of [refusals, others, heldBack]) list.replaceChildren();
    uploadPanel.hidden = false;
  }
  for (const picked of files.filter(({path}) => !HIDDEN.test(path))) {
    if (isPatchName(picked.path)) offerPatch(picked);
    else if (picked.path.includes("/") && !WANTED.test(picked.path))
      record("skipped", picked.path, null, "Not named as a ROM or an archive.");
    else queue.push(picked);
  }
  for (let i = 0; i < AT_ONCE; i++) work();
  showProgress();
  uploadPanel.scrollIntoView({block: "nearest"});
}

addEventListener("beforeunload", (event) => sending.size && event.preventDefault());
