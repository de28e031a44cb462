/** Playing a ROM. The console runs in the daemon; the page only steps it. */
import {get} from "../client/api.js";
import {nameOf, REGIONS} from "../client/roms.js";
import {markGame} from "../library/game.js";
import {reload, remember} from "../router.js";
import {searchPanels} from "../search/panel.js";
import {curlButton} from "../ui/copy.js";
import {fill, h, isTyping, setText} from "../ui/dom.js";
import {count, duration, number} from "../ui/format.js";
import {ramView} from "../ui/ram.js";
import {backLink, button, dress, liveScreen, notice, panel, select} from "../ui/widgets.js";
import {accessories, setupOfDevices, setupOfRom, SETUPS} from "./devices.js";
import {diskMenu} from "./disk.js";
import {Game} from "./game.js";
import {padPlace} from "./handheld.js";
import {gamepads, pads} from "./pads.js";
import {COIN, Player, POWER, RESET} from "./player.js";
import {DEFAULT_SAVE, liveSave, savesOf} from "./saves.js";
import {snapshotsOf, snapshotsPanel} from "./snapshots.js";
import {untilPanel} from "./until.js";

const MUTED = "famid.muted";
const COIN_FRAMES = 3;

/** @param {import("../router.js").Visit} visit */
export async function playPage({id, query, signal, show}) {
  /** @type {[Rom, Snapshot[], SaveList]} */
  const [rom, stored, saves] = await Promise.all([
    get(`/v1/roms/${id}`, signal),
    snapshotsOf(id, signal),
    savesOf(id, signal),
  ]);
  const snapshot = query.get("snapshot") ?? undefined;
  const devices = snapshot ? undefined : (SETUPS[query.get("devices") ?? ""] ?? SETUPS[setupOfRom(rom)]).devices;
  const asked = query.get("save") || DEFAULT_SAVE;
  const save = saves.keeps_saves && !snapshot && !query.has("fresh") ? asked : undefined;
  const game = await Game.start(id, {snapshot, save, region: query.get("region") ?? undefined, devices}, signal);
  const saving = saves.keeps_saves ? liveSave(game) : undefined;
  // A full disk is no reason not to play.
  markGame(id, {played: true}).catch(() => {});
  const screen = liveScreen(`The picture of ${nameOf(rom)}`);
  const stage = h("div", {class: "stage", tabindex: -1}, screen.element);
  const [trouble, status, ram, pad] = [h("div", {role: "alert"}), statusLine(game), ramView(), pads(signal)];
  const search = searchPanels(game, rom);
  const others = accessories(game, screen.element, signal);

  /** @type {import("./player.js").Outlets} */
  const outlets = {
    read: pad.read,
    readOthers: others.read,
    draw: screen.draw,
    report(result, bytes) {
      status.update(result, player.paused);
      ram.update(bytes);
      search.update(bytes);
    },
    changed(error) {
      controls.update();
      fill(trouble, error && notice("bad", "The game has stopped", error.message, button("Start again", reload)));
    },
  };
  const player = new Player(game, outlets, signal);
  const controls = controlBar(player, rom, stage);
  const disk = rom.disk && diskMenu(rom.disk.sides, player, stage);
  const snapshots = snapshotsPanel(stored, game, async (chosen) => {
    await game.restore(chosen.id);
    region.value = game.instance.region;
    setup.value = setupOfDevices(game.instance.devices);
    others.update();
    disk?.update();
    await player.advance(0);
  });
  const regions = Object.entries(REGIONS).filter(([key]) => key !== "multi");
  const region = select(regions, game.instance.region, {
    "aria-label": "Region",
    title: "Starts again in another region",
  });
  const setups = Object.entries(SETUPS).map(([name, {label}]) => [name, label]);
  const setup = select(setups, setupOfDevices(game.instance.devices), {title: "Starts again with other controllers"});
  region.onchange = setup.onchange = () => {
    remember({
      region: region.value,
      devices: setup.value,
      save: query.get("save") ?? "",
      fresh: query.get("fresh") ?? "",
    });
    reload();
  };

  const readRam = () => [{path: `${game.path}/memory/ram`, output: "ram.bin"}];
  const drive = () => [
    {path: `${game.path}/step`, json: {frames: 60, input: ["Right", "A"]}},
    {path: `${game.path}/screenshot?scale=3`, output: "frame.png"},
  ];
  const title = h("h1", {}, backLink(nameOf(rom), `#/roms/${id}`));
  const body = h(
    "div",
    "play",
    h("div", "stack play-main", stage, controls.element, status.element),
    h(
      "div",
      "stack",
      padPlace(pad.element, stage, signal),
      disk?.element,
      h("label", "row spread", "Controllers", setup),
      others.element,
      saving?.element,
      snapshots.element,
      panel("RAM", curlButton("read the RAM", readRam), ram.element),
      search.elements,
      untilPanel(player),
      moviePanel(game, nameOf(rom)),
    ),
  );
  show(
    `Playing ${nameOf(rom)}`,
    h("div", "heading play-heading", title, h("div", "row", curlButton("drive this console", drive), region)),
    trouble,
    saving?.alarm,
    body,
  );

  /** @type {Record<string, HTMLElement>} */
  const shortcuts = {...controls.shortcuts, KeyS: snapshots.take};
  const onKey = (/** @type {KeyboardEvent} */ event) => {
    if (!isTyping(event) && (!event.repeat || event.code === "KeyN")) shortcuts[event.code]?.click();
  };
  addEventListener("keydown", onKey, {signal});
  // After a click, Enter is Start again and not that button.
  body.addEventListener("click", (event) => {
    if (event.detail && document.activeElement?.matches("main button")) stage.focus({preventScroll: true});
  });
  player.setPaused(false);
}

/** @param {Player} player @param {Rom} rom @param {HTMLElement} stage */
function controlBar(player, rom, stage) {
  /** @param {string} label @param {import("../ui/icons.js").IconName} icon @param {() => unknown} action */
  const tool = (label, icon, action) => button(label, action, {icon, bare: true, kind: "outlined"});
  const pause = button("", () => player.setPaused(!player.paused));
  const next = tool("Next frame (N)", "step", () => (player.paused ? player.advance(1) : player.setPaused(true)));
  const reset = tool("Reset", "reset", () => player.press(RESET));
  const power = tool("Power off and on", "power", () => player.press(POWER));
  const coin = rom.console === "vs_system" && button("Coin (C)", () => player.press(COIN, COIN_FRAMES));
  const whole = tool("Full screen (F)", "expand", () =>
    document.fullscreenElement ? document.exitFullscreen() : stage.requestFullscreen(),
  );
  whole.hidden = !document.fullscreenEnabled;
  const speeds = ["0.25", "0.5", "1", "2", "4", "16"].map((speed) => [speed, `${speed}×`]);
  const speed = select(speeds, "1", {"aria-label": "Speed", title: "Speed. There is sound at 1× only."});
  let clicked = false;
  for (const type of ["pointerdown", "keydown"]) speed.addEventListener(type, () => (clicked = type === "pointerdown"));
  speed.onchange = () => {
    player.speed = Number(speed.value);
    if (clicked) stage.focus({preventScroll: true});
  };
  player.muted = Boolean(localStorage.getItem(MUTED));
  const sound = button("", () => {
    player.muted = !player.muted;
    localStorage.setItem(MUTED, player.muted ? "yes" : "");
    update();
  });
  function update() {
    dress(pause, player.paused ? "Resume (P)" : "Pause (P)", {
      icon: player.paused ? "play" : "pause",
      bare: true,
      kind: "primary",
    });
    dress(sound, player.muted ? "Unmute (M)" : "Mute (M)", {
      icon: player.muted ? "mute" : "sound",
      bare: true,
      kind: "outlined",
    });
  }
  return {
    element: h("div", "row controls", pause, next, reset, power, coin, h("span", "grow"), speed, sound, whole),
    shortcuts: {KeyP: pause, KeyN: next, KeyM: sound, KeyF: whole, ...(coin && {KeyC: coin})},
    update,
  };
}

/** @param {Game} game */
function statusLine(game) {
  const [frame, rate, devices] = [h("span", {id: "frame"}), h("span", {id: "rate"}), h("span", {})];
  let mark = {time: 0, frame: 0};
  return {
    element: h("p", "row spread muted small figures-line", frame, rate, devices),
    /** @param {StepResult} result @param {boolean} paused */
    update(result, paused) {
      const time = performance.now();
      setText(
        frame,
        `Frame ${number(result.frame)} · ${duration(result.frame / game.framesPerSecond)} · ${number(result.lag_frames)} lag`,
      );
      setText(devices, gamepads().length ? count(gamepads().length, "gamepad") : "Press a gamepad's button to use it");
      if (paused || result.jammed || !mark.time || result.frame < mark.frame) {
        setText(rate, result.jammed ? "The CPU has jammed: press Reset" : paused ? "Paused" : "Running");
        mark = {time: paused ? 0 : time, frame: result.frame};
      } else if (time - mark.time > 2000) {
        setText(rate, `${Math.round((1000 * (result.frame - mark.frame)) / (time - mark.time))} frames a second`);
        mark = {time, frame: result.frame};
      }
    },
  };
}

/** @param {Game} game @param {string} name */
function moviePanel(game, name) {
  const calls = () => [{path: `${game.path}/movie?format=fm2`, output: "movie.fm2"}];
  /** @param {string} format @param {string} label */
  const save = (format, label) => button(label, () => game.downloadMovie(format, name), {icon: "download"});
  return panel(
    "Movie",
    curlButton("download the movie", calls),
    h("p", "muted small", "Your inputs since power-on. Going back to a snapshot rewinds them too."),
    h("div", "row", save("fm2", "FCEUX .fm2"), save("bk2", "BizHawk .bk2")),
  );
}
