/** The instructions that the CPU ran, with its registers before each. */
import {hex, number} from "../ui/format.js";
import {listing} from "./listing.js";

/** @param {{instructions: Instruction[], instructions_truncated: boolean}} trace */
export function traceView({instructions, instructions_truncated: truncated}) {
  const lines = instructions.map(({pc, text, a, x, y, p, s, scanline, dot}) => {
    const registers = Object.entries({A: a, X: x, Y: y, P: p, SP: s}).map(
      ([name, value]) => `${name}:${hex(value, 2)}`,
    );
    return `${hex(pc, 4)}  ${text.padEnd(12)} ${registers.join(" ")}  PPU:${scanline},${dot}`;
  });
  if (truncated) lines.push(`These are the first ${number(lines.length)} instructions of the frame.`);
  return listing("The CPU's instructions", lines.length ? lines : ["No instruction has run."]);
}
