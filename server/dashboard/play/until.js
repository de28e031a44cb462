/** Running the game until conditions on its memory hold, and looking at what the CPU did last. */
import {fill, h} from "../ui/dom.js";
import {count} from "../ui/format.js";
import {button} from "../ui/widgets.js";
import {traceView} from "../verifications/cpu.js";
import {goalEditor} from "../verifications/options.js";

/** @param {import("./player.js").Player} player */
export function untilPanel(player) {
  const [goal, result] = [goalEditor(), h("div", {class: "stack", "aria-live": "polite"})];

  /** @param {object} step */
  async function run(step) {
    player.setPaused(true);
    const answer = await player.game.run(step);
    await player.advance(0);
    return answer;
  }

  async function runUntil() {
    const until = goal.read();
    if (!until) throw new Error("Add a condition first.");
    const {until_met: met, frames_run: frames} = await run({until});
    fill(
      result,
      h("p", {}, `${met ? "Stopped after" : "The conditions did not hold within"} ${count(frames, "frame")}.`),
    );
  }

  const trace = async () => fill(result, traceView(await run({instructions: {}})));
  const actions = h(
    "div",
    "row",
    button("Run", runUntil, {kind: "small"}),
    button("Trace a frame", trace, {kind: "small"}),
  );
  const content = h("div", "stack", goal.element, actions, result);
  return h("section", "panel", h("details", {}, h("summary", {}, "Run until a condition, or trace"), content));
}
