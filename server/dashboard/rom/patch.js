/** Applying a patch to a stored ROM. The result is a new ROM, and the original stays. */
import {ApiError, get, upload, withQuery} from "../client/api.js";
import {askToStore} from "../play/saves.js";
import {reload} from "../router.js";
import {ask} from "../ui/dialog.js";
import {fill, h} from "../ui/dom.js";
import {dropTarget, fileButton} from "../ui/files.js";
import {coalesce} from "../ui/time.js";
import {toast, toastError} from "../ui/toast.js";
import {field, select} from "../ui/widgets.js";

const PATCH_NAME = /\.(ips|bps|ups)$/i;
const MATCHES_SHOWN = 50;

/** @param {string} name */
export const isPatchName = (name) => PATCH_NAME.test(name);

/** Opens the result. @param {string} id @param {File} file @param {Record<string, unknown>} [options] */
async function send(id, file, options = {}) {
  const form = new FormData();
  form.append("file", file);
  const {answer} = await upload(withQuery(`/v1/roms/${id}/patch`, options), form);
  location.hash = `#/roms/${answer.id}`;
  toast(`This is the patched copy. ${answer.patch.detail}`, {kind: "info"});
}

/** @param {string} id @param {File} file @param {ApiError} error */
function askToForce(id, file, error) {
  return ask({
    title: `${file.name} does not fit`,
    action: "Apply it anyway",
    content: h("p", "muted", error.message.replace(/ `ignore_checksum`.*/, "")),
    submit: () => send(id, file, {ignore_checksum: true}),
  });
}

/** The refusal lists the archive's patches in quotes. @param {string} id @param {File} file @param {ApiError} error */
function askWhich(id, file, error) {
  const entry = select([...error.message.matchAll(/"(.+?)"/g)].map(([, path]) => [path, path]));
  return ask({
    title: `${file.name} holds several patches`,
    action: "Apply it",
    content: field("Patch", entry),
    submit: () => send(id, file, {entry: entry.value}),
  });
}

/** @param {string} id @param {File} file */
export async function applyPatch(id, file) {
  try {
    await send(id, file);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (error.code === "patch_mismatch") askToForce(id, file, error);
    else if (error.code === "several_roms") askWhich(id, file, error);
    else throw error;
  }
}

/** For a patch that was dropped on no game. @param {File} file */
export function askForGame(file) {
  const search = h("input", {type: "search"});
  const game = select([], null, {required: true});
  const list = coalesce(async () => {
    const query = {q: search.value, sort: "name", limit: MATCHES_SHOWN};
    /** @type {RomList} */
    const {items} = await get(withQuery("/v1/roms", query)).catch((error) => {
      toastError(error);
      return {items: []};
    });
    fill(
      game,
      items.map(({id, name}) => h("option", {value: id}, name)),
    );
  });
  search.oninput = list;
  list();
  return ask({
    title: `A game for ${file.name}`,
    action: "Apply it",
    content: [field("Search", search), field("Game", game)],
    submit: () => applyPatch(game.value, file),
  });
}

/** A button, and the window as a place to drop a patch or a save. @param {Rom} rom @param {AbortSignal} signal */
export function patchControls(rom, signal) {
  /** @param {import("../ui/files.js").Picked[]} files */
  function take(files) {
    if (files.length !== 1) toast("Apply one patch at a time.", {kind: "bad"});
    else if (/\.(sav|srm)$/i.test(files[0].path)) askToStore(rom.id, files[0].file, reload);
    else applyPatch(rom.id, files[0].file).catch(toastError);
  }
  return [fileButton("Apply a patch", take, {icon: "plus"}), dropTarget("Drop a patch or a save", take, signal)];
}
