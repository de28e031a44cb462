/** The instructions that the CPU ran, with its registers before each. */
import {hex} from "../ui/format.js";
import {listing} from "./listing.js";

/** @param {Instruction[]} instructions */
export function traceView(instructions) {
  const lines = instructions.map(({pc, text, a, x, y, p, s, scanline, dot}) => {
    const registers = Object.entries({A: a, X: x, Y: y, P: p, SP: s}).map(
      ([name, value]) => `${name}:${hex(value, 2)}`,
    );
    return `${hex(pc, 4)}  ${text.padEnd(12)} ${registers.join(" ")}  PPU:${scanline},${dot}`;
  });
  return listing("The CPU's instructions", lines.length ? lines : ["No instruction has run."]);
}
