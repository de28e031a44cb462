/** Taking files from the user: dropped on the window, or chosen. */
import {h} from "./dom.js";
import {icon} from "./icons.js";
import {toastError} from "./toast.js";
import {button} from "./widgets.js";

/** @typedef {{file: File, path: string}} Picked The path has a slash if the file came in a folder. */

/** @param {FileSystemEntry} entry @returns {Promise<Picked[]>} */
async function walk(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) =>
      /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject),
    );
    return [{file, path: entry.fullPath.slice(1)}];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {Picked[][]} */
  const found = [];
  // A reader gives a folder in batches, and then an empty one.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return found.flat();
    found.push(...(await Promise.all(batch.map(walk))));
  }
}

/** @param {DataTransferItem} item */
function unpack(item) {
  const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
  return entry?.isDirectory ? walk(entry) : file ? [{file, path: file.name}] : [];
}

/**
 * Makes the whole window take drops. Returns the veil that shows during a drag.
 * @param {string} text @param {(files: Picked[]) => unknown} take @param {AbortSignal} signal
 */
export function dropTarget(text, take, signal) {
  const veil = h("div", {class: "drop-veil", hidden: true}, icon("upload"), text);
  addEventListener("dragenter", (event) => (veil.hidden = !event.dataTransfer?.types.includes("Files")), {signal});
  veil.ondragleave = () => (veil.hidden = true);
  const drop = async (/** @type {DragEvent} */ event) => {
    veil.hidden = true;
    const files = (await Promise.all([...(event.dataTransfer?.items ?? [])].map(unpack))).flat();
    if (files.length) take(files);
  };
  addEventListener("drop", (event) => drop(event).catch(toastError), {signal});
  return veil;
}

/** @param {string} label @param {(files: Picked[]) => unknown} take @param {import("./widgets.js").Look & {folder?: boolean}} look */
export function fileButton(label, take, look) {
  const input = h("input", {type: "file", multiple: true, webkitdirectory: look.folder, hidden: true});
  input.onchange = () => {
    take([...(input.files ?? [])].map((file) => ({file, path: file.webkitRelativePath || file.name})));
    input.value = "";
  };
  return [button(label, () => input.click(), look), input];
}
