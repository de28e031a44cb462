/** Snapshots as thumbnails. */
import {get, remove} from "../client/api.js";
import {picture} from "../client/pictures.js";
import {curlButton} from "../ui/copy.js";
import {askToDelete} from "../ui/dialog.js";
import {h} from "../ui/dom.js";
import {date, number} from "../ui/format.js";
import {button, panel} from "../ui/widgets.js";

/** A ROM's snapshots, newest first. @param {string} rom @param {AbortSignal} signal @returns {Promise<Snapshot[]>} */
export const snapshotsOf = async (rom, signal) =>
  (await get(`/v1/snapshots?rom=${rom}&limit=10000`, signal)).items.toReversed();

/** @param {Snapshot} snapshot @param {(snapshot: Snapshot) => unknown} resume @param {() => unknown} [deleted] */
export function snapshotCard(snapshot, resume, deleted) {
  const path = `/v1/snapshots/${snapshot.id}`;
  const name = snapshot.name ?? `Frame ${number(snapshot.frame)}`;
  const open = button("", () => resume(snapshot));
  open.className = "snapshot";
  open.ariaLabel = open.title = `Resume from ${name}`;
  open.append(picture(`${path}/screenshot`), h("span", "clip", name), h("span", "clip muted", date(snapshot.created)));
  const discard = () =>
    askToDelete("Delete this snapshot?", name, async () => {
      await remove(path);
      element.remove();
      deleted?.();
    });
  const element = h("li", {}, open, button(`Delete the snapshot ${name}`, discard, {icon: "trash", bare: true}));
  return element;
}

/** @param {Snapshot[]} stored @param {import("./game.js").Game} game @param {(snapshot: Snapshot) => unknown} resume */
export function snapshotsPanel(stored, game, resume) {
  const cards = stored.map((snapshot) => snapshotCard(snapshot, resume));
  const list = h("ul", "snapshots", cards);
  const take = button("Take one", async () => list.prepend(snapshotCard(await game.snapshot(), resume)), {
    icon: "camera",
    kind: "small",
  });
  take.title = "Take a snapshot (S)";
  const none = h(
    "p",
    "muted small no-snapshots",
    "A snapshot keeps this moment on the server, to come back to at any time.",
  );
  const calls = () => [{method: "POST", path: `${game.path}/snapshots`}];
  return {element: panel("Snapshots", [curlButton("take a snapshot", calls), take], list, none), take};
}
