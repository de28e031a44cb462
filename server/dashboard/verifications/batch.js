/** The progress and the summary of several movies that were given together. */
import {get} from "../client/api.js";
import {h, setText} from "../ui/dom.js";
import {count} from "../ui/format.js";
import {isPending, stateOf} from "./verdict.js";

/** Follows one batch. @param {number} total @param {AbortSignal} signal */
export function batchView(total, signal) {
  const [bar, words] = [h("progress", {"aria-label": "Movies done", max: total, value: 0}), h("p", {role: "status"})];
  /** @type {Map<string, number>} */
  const ends = new Map();
  let done = 0;

  /** @param {string} end */
  function add(end) {
    ends.set(end, (ends.get(end) ?? 0) + 1);
    bar.value = ++done;
    bar.hidden = done === total;
    const lead = done === total ? count(total, "movie") : `${done} of ${count(total, "movie")}`;
    setText(words, `${lead}: ${[...ends].map(([name, amount]) => `${amount} ${name}`).join(", ")}.`);
  }

  /** @type {Promise<unknown>} They are waited for one at a time, since a browser has few connections. */
  let turn = Promise.resolve();
  return {
    element: h("div", "stack", bar, words),
    refused: () => add("refused"),
    /** @param {VerificationSummary} run */
    follow(run) {
      const wait = async () => {
        while (isPending(run)) run = await get(`/v1/verifications/${run.id}?wait=5`, signal);
        add(stateOf(run).text.toLowerCase());
      };
      turn = turn.then(wait).catch(() => signal.aborted || add("lost"));
    },
  };
}
