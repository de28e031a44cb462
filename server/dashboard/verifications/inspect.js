/** What a movie's file says, and how two differ. Neither needs the ROM. */
import {upload} from "../client/api.js";
import {REGIONS} from "../client/roms.js";
import {fill, h} from "../ui/dom.js";
import {fileButton} from "../ui/files.js";
import {count, number, sentence} from "../ui/format.js";
import {toastError} from "../ui/toast.js";
import {facts, notice, panel} from "../ui/widgets.js";
import {listing} from "./listing.js";

/** @param {string} path @param {Record<string, Blob>} files */
async function ask(path, files) {
  const form = new FormData();
  for (const [name, file] of Object.entries(files)) form.append(name, file);
  return (await upload(path, form)).answer;
}

/** @param {Blob} movie @returns {Promise<MovieInfo>} */
export const movieInfo = (movie) => ask("/v1/movie-info", {movie});

/** @param {Blob} first @param {Blob} second @returns {Promise<MovieDiff>} */
export const movieDiff = (first, second) => ask("/v1/movie-diff", {first, second});

/** @param {MovieInfo} info */
function infoView(info) {
  const devices = Object.values(info.devices).filter((name) => name !== "none");
  const rows = (/** @type {number[]} */ list) => list.map(number).join("; ") || "None";
  return [
    h("h3", "clip", info.name),
    facts([
      ["Author", info.author],
      ["Time", info.time],
      [info.frames === null ? "Rows of input" : "Frames", number(info.frames ?? info.rows)],
      ["Last input", number(info.last_input)],
      ["Resets", rows(info.resets)],
      ["Power cycles", rows(info.power_cycles)],
      ["Devices", info.four_score ? "Four Score" : devices.map(sentence).join(", ")],
      ["Starts from", sentence(info.start)],
      ["Region", info.region && REGIONS[info.region]],
      ["Rerecords", info.rerecords !== null && number(info.rerecords)],
      ["Made with", info.emulator],
      ["Made for", info.game],
    ]),
    ...info.warnings.map(({code, detail}) => notice("warn", sentence(code), detail)),
  ];
}

/** @param {unknown} input */
const inputText = (input) => (Array.isArray(input) ? input.join("+") || "nothing" : JSON.stringify(input));

/** @param {MovieDiff} diff */
export function diffView(diff) {
  if (diff.same) return [notice("good", "The movies are the same", "Their input and their settings are equal.")];
  const lines = diff.ranges.map(({from, to, first, second}) => {
    const rows = from === to ? `${from}` : `${from}-${to}`;
    return `${rows.padEnd(14)} ${inputText(first)} → ${inputText(second)}`;
  });
  const change = `${count(Math.abs(diff.row_change), "row")} ${diff.row_change < 0 ? "shorter" : "longer"}`;
  return [
    facts([
      ["The second is", diff.row_change ? change : "As long"],
      ["First difference", diff.first_difference !== null && `Row ${number(diff.first_difference)}`],
      ["Rows that differ", number(diff.differing_rows)],
      ["Equal at the end", count(diff.common_ending, "row")],
      ["Settings that differ", diff.settings.map(sentence).join(", ") || "None"],
    ]),
    lines.length > 0 && listing("The rows that differ", lines),
  ];
}

export function inspectPanel() {
  const hint = "Choose one movie to see what it says, or two to compare them. No ROM is needed, and nothing is stored.";
  const result = h("div", {class: "stack", "aria-live": "polite"}, h("p", "muted small", hint));

  /** @param {import("../ui/files.js").Picked[]} picked */
  async function look([first, second, third]) {
    if (third) throw new Error("Choose one movie, or two to compare.");
    if (!second) return fill(result, infoView(await movieInfo(first.file)));
    const diff = await movieDiff(first.file, second.file);
    const both = [diff.first, diff.second].map((info) => h("div", "stack", infoView(info)));
    fill(result, h("div", "columns", both), h("h3", {}, "Differences"), diffView(diff));
  }

  const choose = fileButton("Inspect or compare", (files) => look(files).catch(toastError), {
    icon: "search",
    kind: "small",
  });
  return panel("Look inside a movie", choose, result);
}
