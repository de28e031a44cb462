/** One verification: its progress, then its verdict and its frames. */
import {download, get, post, remove, save} from "../client/api.js";
import {REGIONS, romNames} from "../client/roms.js";
import {reload} from "../router.js";
import {copy, copyable, curlButton} from "../ui/copy.js";
import {askToDelete} from "../ui/dialog.js";
import {h, setText} from "../ui/dom.js";
import {date, number, sentence} from "../ui/format.js";
import {repeat} from "../ui/time.js";
import {backLink, button, facts, heading, notice, panel, problemLine} from "../ui/widgets.js";
import {conditionText} from "./options.js";
import {scrubber} from "./scrubber.js";
import {toolPanels} from "./tools.js";
import {isPending, stateOf, titleOf} from "./verdict.js";

/** @param {import("../router.js").Visit} visit */
export async function verificationPage({id, query, signal, show}) {
  const path = `/v1/verifications/${id}`;
  /** @type {Verification} */
  const run = await get(`${path}?wait=0.3`, signal);
  const game = h("a", {href: `#/roms/${run.rom}`}, await romNames(signal)(run.rom));
  const discard = () =>
    askToDelete(
      "Delete this verification?",
      "Its movie and its verdict leave the store, and its link stops working.",
      async () => {
        await remove(path);
        location.replace("#/verifications");
      },
    );
  const report = () => save(new Blob([JSON.stringify(run, null, 2)]), `verification-${id}.json`);
  const frames = run.status === "done" && scrubber(run, query.get("frame"), signal);
  show(
    titleOf(run),
    backLink("Verifications", "#/verifications"),
    heading(
      titleOf(run),
      [game, run.movie.author && ` · by ${run.movie.author}`],
      curlButton("this verification", () => [{path}]),
      button("Copy the link", () => copy(location.href, "the link"), {icon: "link"}),
      !isPending(run) && button("Delete", discard, {icon: "trash", bare: true, kind: "outlined"}),
    ),
    isPending(run) ? progress(run, signal) : verdict(run),
    run.warnings.map(({code, detail}) => notice("warn", sentence(code), detail)),
    frames && frames.element,
    h(
      "div",
      "columns",
      panel("The run", !isPending(run) && button("Report", report, {icon: "download", kind: "small"}), runFacts(run)),
      panel(
        "The movie",
        button("File", () => download(`${path}/movie`), {icon: "download", kind: "small"}),
        movieFacts(run),
      ),
    ),
    frames && toolPanels(run, frames.show),
    panel("Hashes", null, h("div", "hashes", hashes(run))),
  );
}

/** @param {Verification} run @param {AbortSignal} signal */
function progress(run, signal) {
  const path = `/v1/verifications/${run.id}`;
  const [bar, words, problem] = [h("progress", {"aria-label": "Progress"}), h("p", "muted"), problemLine()];
  /** @param {Verification} now */
  function update(now) {
    if (!isPending(now)) reload();
    bar.value = now.progress;
    setText(
      words,
      now.status === "queued"
        ? "Waiting for a worker."
        : `${Math.floor(100 * now.progress)}% of ${number(run.movie.rows + run.extra_frames)} frames`,
    );
  }
  const cancel = () => post(`${path}/cancel`);
  update(run);
  repeat(
    signal,
    () => 50,
    async () => update(await get(`${path}?wait=0.4`, signal)),
    problem.report,
  );
  return panel("Replaying", button("Cancel", cancel, {kind: "small"}), bar, words, problem.element);
}

/** @param {Verification} run */
function verdict(run) {
  const {text, tone} = stateOf(run);
  const element = notice(tone, text, run.reason, run.time && h("span", "run-time", run.time));
  element.classList.add("verdict");
  return element;
}

/** @param {Verification} run */
function runFacts(run) {
  return facts([
    ["Frames", run.frames !== null && number(run.frames)],
    ["Lag frames", run.lag_frames !== null && number(run.lag_frames)],
    ["Goal", run.options.expect.goal?.map(conditionText).join(" and ")],
    ["Goal reached", run.goal_frame !== null && `Frame ${number(run.goal_frame)}`],
    ["Profile", run.profile],
    ["Region", REGIONS[run.region]],
    ["Submitted", date(run.created)],
    ["famid", run.famid_version],
  ]);
}

/** @param {Verification} run */
function movieFacts({movie, rom_matches: matches}) {
  return facts([
    ["Author", movie.author],
    ["Format", movie.format.toUpperCase()],
    ["Rows of input", number(movie.rows)],
    ["Rerecords", movie.rerecords !== null && number(movie.rerecords)],
    ["Made with", movie.emulator],
    ["Made for", movie.game],
    ["ROM checksum", matches === null ? "Not stated" : matches ? "Matches" : "Does not match"],
  ]);
}

/** @param {Verification} run */
function hashes(run) {
  const miss = run.first_mismatch;
  const at = miss && `at frame ${number(miss.frame)}`;
  const rows = [
    ["Last picture", run.frame_sha1],
    ["Last RAM", run.ram_sha1],
    [`Expected ${at}`, miss?.expected],
    [`Actual ${at}`, miss?.actual],
    ["Movie file", run.movie.hash],
  ];
  return facts(rows.map(([name, hash]) => [`${name}`, hash && copyable(hash, "the hash")]));
}
