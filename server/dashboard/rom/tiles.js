/** A ROM's CHR tiles, a bank of 8 KiB at a time. */
import {getBlob} from "../client/api.js";
import {curlButton} from "../ui/copy.js";
import {h} from "../ui/dom.js";
import {coalesce} from "../ui/time.js";
import {panel, problemLine} from "../ui/widgets.js";

/** @param {Rom} rom @param {AbortSignal} signal */
export function tilesPanel(rom, signal) {
  if (!rom.tile_banks || !(rom.chr_rom || rom.supported)) {
    return panel("Tiles", null, h("p", "muted", "This file holds no graphics, and famid cannot run it to find some."));
  }
  const canvas = h("canvas", {
    class: "tiles",
    width: 256,
    height: 128,
    role: "img",
    "aria-label": "The bank's 512 tiles",
  });
  const problem = problemLine();
  const label = h("span", "muted small");
  const bank = h("input", {
    type: "range",
    class: "grow",
    min: 0,
    max: rom.tile_banks - 1,
    value: 0,
    "aria-label": "Bank",
  });
  const path = () => `/v1/roms/${rom.id}/tiles?bank=${bank.value}`;
  const draw = coalesce(async () => {
    label.textContent = `Bank ${bank.value} of 0–${rom.tile_banks - 1}`;
    try {
      canvas.getContext("2d")?.drawImage(await createImageBitmap(await getBlob(path(), signal)), 0, 0);
      problem.report(null);
    } catch (error) {
      problem.report(error);
    }
  });
  bank.oninput = draw;
  draw();
  return panel(
    "Tiles",
    curlButton("these tiles", () => [{path: path(), output: "tiles.png"}]),
    canvas,
    rom.tile_banks > 1 && h("div", "row", bank, label),
    !rom.chr_rom &&
      h("p", "muted small", "This game has CHR RAM. These are the tiles that it has loaded by its title screen."),
    problem.element,
  );
}
