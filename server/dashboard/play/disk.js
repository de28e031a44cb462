/** The menu that turns a disk over, changes it or ejects it. */
import {h} from "../ui/dom.js";
import {select} from "../ui/widgets.js";

/** @param {DiskSide[]} sides @param {import("./player.js").Player} player @param {HTMLElement} stage */
export function diskMenu(sides, player, stage) {
  const choices = sides.map(({name}) => [name, `Disk ${name.slice(0, -1)}, side ${name.at(-1)}`]);
  const inDrive = () => player.game.instance.disk ?? "eject";
  const menu = select([...choices, ["eject", "Ejected"]], inDrive(), {title: "Changing sides takes two seconds"});
  // After a choice with the mouse, the arrow keys are the pad's again.
  let clicked = false;
  for (const type of ["pointerdown", "keydown"]) menu.addEventListener(type, () => (clicked = type === "pointerdown"));
  menu.onchange = () => {
    player.changeDisk(menu.value);
    if (clicked) stage.focus({preventScroll: true});
  };
  return {element: h("label", "row spread", "Disk drive", menu), update: () => (menu.value = inDrive())};
}
