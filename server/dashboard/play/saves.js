/** A game's stored saves: its battery RAM, EEPROM, flash or disk. */
import {download, get, getBlob, remove, request} from "../client/api.js";
import {reload} from "../router.js";
import {ask, askToDelete} from "../ui/dialog.js";
import {fill, h} from "../ui/dom.js";
import {fileButton} from "../ui/files.js";
import {date, size} from "../ui/format.js";
import {toast} from "../ui/toast.js";
import {button, field, link, notice, panel} from "../ui/widgets.js";

export const DEFAULT_SAVE = "default";
const CHECK_MILLISECONDS = 3000;

/** @param {string} rom @param {AbortSignal} signal @returns {Promise<SaveList>} */
export const savesOf = (rom, signal) => get(`/v1/roms/${rom}/saves?limit=10000`, signal);

/** @param {string} rom @param {string} name */
const pathOf = (rom, name) => `/v1/roms/${rom}/saves/${encodeURIComponent(name)}`;

/** @param {string} rom @param {string} name */
const playAddress = (rom, name) => `#/roms/${rom}/play?${new URLSearchParams({save: name})}`;

/** @param {string} rom @param {Blob} file @param {(name: string) => unknown} done */
export function askToStore(rom, file, done) {
  const name = h("input", {value: DEFAULT_SAVE, required: true});
  const help = h("p", "muted", `It replaces any save of that name. Play uses the one called ${DEFAULT_SAVE}.`);
  async function submit() {
    const response = await request(pathOf(rom, name.value), {method: "PUT", body: file});
    for (const {detail} of (await response.json()).warnings) toast(detail);
    done(name.value);
  }
  return ask({title: "Store the save", action: "Store", content: [field("Name", name), help], submit});
}

/** For a ROM's page. @param {string} rom @param {SaveList} saves */
export function savesPanel(rom, saves) {
  if (!saves.keeps_saves && !saves.items.length) return null;
  const rows = saves.items.map(({name, updated, size: bytes}) => {
    const discard = () =>
      askToDelete(`Delete the save ${name}?`, "The progress in it is lost.", () =>
        remove(pathOf(rom, name)).then(reload),
      );
    const about = h("p", "muted small", `${date(updated)} · ${size(bytes)}`);
    return h(
      "li",
      {},
      h("div", "grow", h("a", {href: playAddress(rom, name)}, name), about),
      button(`Export the save ${name}`, () => download(pathOf(rom, name)), {
        icon: "download",
        bare: true,
        kind: "outlined",
      }),
      button(`Delete the save ${name}`, discard, {icon: "trash", bare: true, kind: "outlined"}),
    );
  });
  const take = (/** @type {import("../ui/files.js").Picked[]} */ [{file}]) => askToStore(rom, file, reload);
  const none = h("p", "muted", "None yet. What the game saves while you play is kept here.");
  return panel(
    "Saves",
    fileButton("Import a .sav", take, {icon: "upload"}),
    rows.length ? h("ul", "rows", rows) : none,
  );
}

/** For the player. `alarm` says so if the save is no longer being kept. @param {import("./game.js").Game} game */
export function liveSave(game) {
  const {rom, save} = game.instance;
  const alarm = h("div", {role: "alert"});
  const storeNow = async () =>
    askToStore(rom, await getBlob(`${game.path}/battery`), (name) => toast(`Stored as ${name}`));
  let shown = "";

  async function check() {
    /** @type {Instance} */
    const now = await get(game.path, game.signal);
    const trouble = now.save ? (now.save_error ?? "") : "Another player or an import has taken it over.";
    if (trouble === shown) return;
    shown = trouble;
    fill(alarm, trouble && notice("warn", "Your save is not being kept", trouble, button("Store it…", storeNow)));
  }
  if (save) {
    // The player reports a daemon that does not answer.
    const timer = setInterval(() => check().catch(() => {}), CHECK_MILLISECONDS);
    game.signal.addEventListener("abort", () => clearInterval(timer));
  }

  const text = save
    ? `What the game saves is kept as “${save}”. A movie has to start without a save.`
    : "This console started without your stored save, and does not change it.";
  const actions = h(
    "div",
    "row",
    button("Export .sav", () => download(`${game.path}/battery`, `${save ?? "game"}.sav`), {icon: "download"}),
    save ? link("Play without it", `#/roms/${rom}/play?fresh=true`) : button("Store as a save…", storeNow),
  );
  return {alarm, element: panel("Save", null, h("p", "muted small", text), actions)};
}
