/** A verification's state in words. */

/** @type {Record<string, {text: string, tone: string}>} */
const STATES = {
  queued: {text: "Queued", tone: ""},
  running: {text: "Running", tone: "info"},
  verified: {text: "Verified", tone: "good"},
  failed: {text: "Failed", tone: "bad"},
  played: {text: "Played", tone: "info"},
  error: {text: "Error", tone: "bad"},
  cancelled: {text: "Cancelled", tone: ""},
};

const WRONG_ROM = {text: "Wrong ROM", tone: "warn"};

/** A run on another ROM than the movie's never looks accepted. @param {VerificationSummary} run */
export const stateOf = (run) =>
  run.rom_matches === false && run.verdict && run.verdict !== "failed" ? WRONG_ROM : STATES[run.verdict ?? run.status];

/** @param {VerificationSummary} run */
export const isPending = (run) => run.status === "queued" || run.status === "running";

/** @param {VerificationSummary} run */
export const titleOf = (run) => run.movie.name ?? `${run.movie.format} movie ${run.id}`;
