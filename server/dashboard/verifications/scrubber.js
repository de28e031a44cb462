/** Any frame of a finished run, with its RAM. The frame is kept in the address, so a link can point at it. */
import {get, getBlob, getBytes, post, remove, request} from "../client/api.js";
import {Pace} from "../play/pace.js";
import {remember} from "../router.js";
import {curlButton} from "../ui/copy.js";
import {fill, h, setText} from "../ui/dom.js";
import {duration, number} from "../ui/format.js";
import {ramView} from "../ui/ram.js";
import {coalesce, sleep} from "../ui/time.js";
import {button, dress, liveScreen, panel, problemLine} from "../ui/widgets.js";
import {traceView} from "./cpu.js";

/** Opens the player at a state, with the movie's inputs so far. @param {string} rom @param {string} state Its path. @param {string} name */
async function branch(rom, state, name) {
  const body = await getBlob(state);
  const instance = `/v1/instances/${(await post("/v1/instances", {rom, record: true})).id}`;
  try {
    await request(`${instance}/state`, {method: "PUT", body});
    location.hash = `#/roms/${rom}/play?snapshot=${(await post(`${instance}/snapshots`, {name})).id}`;
  } finally {
    await remove(instance);
  }
}

/** @param {Verification} run @param {string | null} asked @param {AbortSignal} signal */
export function scrubber(run, asked, signal) {
  const last = run.frames ?? 0;
  const rate = last / (run.seconds || 1);
  const [screen, ram, problem, clock] = [liveScreen("The frame"), ramView(), problemLine(), h("code", "muted")];
  const slider = h("input", {type: "range", min: 0, max: last, "aria-label": "Position"});
  const exact = h("input", {type: "number", min: 0, max: last, "aria-label": "Frame"});
  const trace = h("div", {});
  let frame = 0;
  let playing = false;
  const path = (/** @type {string} */ what) => `/v1/verifications/${run.id}/${what}?frame=${frame}`;

  async function draw() {
    try {
      const [png, bytes] = await Promise.all([
        getBlob(path("screenshot"), signal),
        getBytes(path("memory/ram"), signal),
      ]);
      screen.draw(await createImageBitmap(png));
      ram.update(bytes);
      problem.report(null);
    } catch (error) {
      setPlaying(false);
      problem.report(error);
    }
  }
  const drawLatest = coalesce(draw);
  // Browsers limit how often the address may change.
  const note = coalesce(() => sleep(400).then(() => signal.aborted || remember({frame: `${frame}`})));

  /** @param {number} to */
  function move(to) {
    frame = Math.min(Math.max(Math.round(to) || 0, 0), last);
    fill(trace);
    slider.value = exact.value = `${frame}`;
    setText(clock, duration(frame / (rate || 1)));
  }

  /** @param {number} to */
  function seek(to) {
    setPlaying(false);
    move(to);
    note();
    drawLatest();
  }

  const play = coalesce(async () => {
    const pace = new Pace();
    pace.restart(performance.now());
    while (playing && !signal.aborted && frame < last) {
      const frames = pace.take(await new Promise(requestAnimationFrame), rate);
      if (!frames || !playing) continue;
      move(frame + frames);
      await drawLatest();
    }
    setPlaying(false);
    note();
  });

  /** @param {boolean} now */
  function setPlaying(now) {
    playing = now;
    dress(toggle, playing ? "Pause" : "Play the movie", {
      icon: playing ? "pause" : "play",
      bare: true,
      kind: "primary",
    });
  }

  const toggle = button("", () => {
    if (frame === last) move(0);
    setPlaying(!playing);
    if (playing) play();
  });
  slider.oninput = () => seek(slider.valueAsNumber);
  exact.onchange = () => seek(exact.valueAsNumber);
  /** @param {string} label @param {"back" | "forward"} icon @param {number} by */
  const nudge = (label, icon, by) => button(label, () => seek(frame + by), {icon, bare: true, kind: "outlined"});
  const moments = {
    Goal: run.goal_frame,
    "Last match": run.first_mismatch?.last_match,
    "First mismatch": run.first_mismatch?.frame,
  };
  const jumps = Object.entries(moments).map(
    ([label, at]) => at != null && button(`${label}: ${number(at)}`, () => seek(at), {kind: "small"}),
  );

  setPlaying(false);
  move(asked === null ? (run.first_mismatch?.frame ?? run.goal_frame ?? last) : Number(asked));
  drawLatest();
  const calls = () => [
    {path: path("screenshot"), output: "frame.png"},
    {path: path("memory/ram"), output: "ram.bin"},
  ];
  const controls = h(
    "div",
    "row controls",
    toggle,
    nudge("Previous frame", "back", -1),
    nudge("Next frame", "forward", 1),
    exact,
    h("span", "grow"),
    clock,
  );
  const showTrace = async () => fill(trace, traceView(await get(path("instructions"), signal)));
  const actions = [
    button("Play on from here", () => branch(run.rom, path("state"), `Frame ${frame} of a movie`), {kind: "small"}),
    button("Trace this frame", showTrace, {kind: "small"}),
  ];
  const left = h(
    "div",
    "stack scrubber",
    screen.element,
    slider,
    controls,
    h("div", "row", jumps, actions),
    problem.element,
  );
  const element = panel(
    "Frame by frame",
    curlButton("this frame", calls),
    h("div", "columns", left, ram.element),
    trace,
  );
  return {
    element,
    /** @param {number} to */
    show(to) {
      seek(to);
      element.scrollIntoView();
    },
  };
}
