/** What can be made from a run that is done: a conversion, an encode, and comparisons with a dump or another movie. */
import {download, fromBase64, get, getBlob, save, upload, withQuery} from "../client/api.js";
import {curlButton} from "../ui/copy.js";
import {fill, h} from "../ui/dom.js";
import {fileButton} from "../ui/files.js";
import {count, hex, number} from "../ui/format.js";
import {toastError} from "../ui/toast.js";
import {button, field, notice, panel, select} from "../ui/widgets.js";
import {diffView, movieDiff} from "./inspect.js";
import {listing} from "./listing.js";
import {titleOf} from "./verdict.js";

const FORMATS = Object.entries({fm2: "FCEUX .fm2", bk2: "BizHawk .bk2", mmo: "Mesen .mmo", r08: "Console .r08"});
const EMULATORS = Object.entries({fceux: "FCEUX", bizhawk: "BizHawk", mesen: "Mesen"});
const ENDINGS = {
  same: ["good", "It ends the same"],
  similar: ["warn", "It ends nearly the same"],
  different: ["bad", "It does not end the same"],
};

const resultArea = () => h("div", {class: "stack", "aria-live": "polite"});

/** @param {Verification} run @param {string} path */
function convertPanel(run, path) {
  const [format, result] = [select(FORMATS, run.movie.format === "fm2" ? "bk2" : "fm2"), resultArea()];
  async function convert() {
    const extension = format.value;
    /** @type {MovieConversion} */
    const made = await get(`${path}/conversion?format=${extension}`);
    const [tone, title] = ENDINGS[made.ending];
    const words = [
      `Replayed under ${made.target.profile}, it lasts ${count(made.target.frames, "frame")}.`,
      made.ram_differences.length > 0 && ` RAM differs in ${count(made.ram_differences.length, "byte")}.`,
      made.resets.length > 0 && ` Press Reset after these rows: ${made.resets.join(", ")}.`,
    ];
    fill(result, notice(tone, title, words));
    save(new Blob([fromBase64(made.file)]), `${titleOf(run).replace(/\.\w+$/, "")}.${extension}`);
  }
  const calls = () => [{path: `${path}/movie?format=${format.value}`, output: `run.${format.value}`}];
  return panel(
    "Convert",
    curlButton("convert the movie", calls),
    h(
      "p",
      "muted small",
      "The inputs follow the game's own controller reads, and the new movie is replayed to check it.",
    ),
    h("div", "fields", field("Format", format)),
    h("div", "row", button("Convert and download", convert, {icon: "download"})),
    result,
  );
}

/** @param {string} path */
function encodePanel(path) {
  const container = select(["mp4", "mkv", "webm", "avi", "mov"].map((name) => [name, `.${name}`]));
  const quality = select(Object.entries({"": "Usual", true: "Lossless"}));
  const subtitles = select(Object.entries({"": "None", track: "As a track", burned: "On the picture"}));
  const video = () =>
    withQuery(`${path}/video`, {container: container.value, lossless: quality.value, subtitles: subtitles.value});
  return panel(
    "Encode",
    curlButton("encode the run", () => [{path: video(), output: `run.${container.value}`}]),
    h("p", "muted small", "The daemon makes a video with ffmpeg. A long run takes minutes."),
    h("div", "fields", field("Container", container), field("Quality", quality), field("Subtitles", subtitles)),
    h(
      "div",
      "row",
      button("Encode and download", () => download(video()), {icon: "film"}),
    ),
  );
}

/** @param {Desync} found @param {(frame: number) => void} seek */
function desyncView({first_difference: first, lasting_difference: lasting, ...found}, seek) {
  const compared = count(found.frames_compared, "frame");
  if (!first) return [notice("good", "In sync", `RAM is equal outside the stack in all ${compared}.`)];
  const outcome = lasting ? `From frame ${number(lasting.frame)} on it never agrees again.` : "It agrees again later.";
  const words = `RAM differs in ${number(found.frames_differing)} of ${compared}. ${outcome}`;
  const lines = first.addresses.map(
    ({address, dump, famid}) => `$${hex(address, 4)}  dump $${hex(dump, 2)}  famid $${hex(famid, 2)}`,
  );
  const show = button("Show it", () => seek(first.frame), {kind: "small"});
  return [
    notice(lasting ? "bad" : "warn", `First difference at frame ${number(first.frame)}`, words, show),
    listing("The addresses that differ", lines),
  ];
}

/** @param {string} path @param {(frame: number) => void} seek */
function desyncPanel(path, seek) {
  const [result, ignore] = [resultArea(), h("input", {placeholder: "0x10, 0x200-0x2ff"})];
  const search = () => withQuery(`${path}/desync`, {ignore: ignore.value.trim().replaceAll("$", "0x")});
  /** @param {import("../ui/files.js").Picked[]} picked */
  const compare = async ([{file}]) => fill(result, desyncView((await upload(search(), file)).answer, seek));
  const scripts = EMULATORS.map(([name, label]) =>
    button(`${label} script`, () => download(`/v1/ram-dump-scripts/${name}`), {icon: "download", kind: "small"}),
  );
  return panel(
    "Find a desync",
    null,
    h(
      "p",
      "muted small",
      "Play the movie in its own emulator with one of these Lua scripts, and choose the dump it writes.",
    ),
    h("div", "row", scripts),
    h("div", "fields wide", field("Addresses to leave out", ignore)),
    h(
      "div",
      "row",
      fileButton("Choose a RAM dump", (files) => compare(files).catch(toastError), {icon: "upload"}),
    ),
    result,
  );
}

/** @param {Verification} run @param {string} path */
function comparePanel(run, path) {
  const result = resultArea();
  /** @param {import("../ui/files.js").Picked[]} picked */
  async function compare([{file}]) {
    const own = new File([await getBlob(`${path}/movie`)], run.movie.name ?? `run.${run.movie.format}`);
    fill(result, diffView(await movieDiff(own, file)));
  }
  return panel(
    "Compare",
    null,
    h("p", "muted small", "See in which rows and settings another movie differs from this one."),
    h(
      "div",
      "row",
      fileButton("Choose another movie", (files) => compare(files).catch(toastError), {icon: "upload"}),
    ),
    result,
  );
}

/** @param {Verification} run @param {(frame: number) => void} seek Shows a frame in the scrubber. */
export function toolPanels(run, seek) {
  const path = `/v1/verifications/${run.id}`;
  return [
    h("div", "columns", convertPanel(run, path), encodePanel(path)),
    h("div", "columns", desyncPanel(path, seek), comparePanel(run, path)),
  ];
}
