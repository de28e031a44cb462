/** Waiting and repeating. */

/** @param {number} milliseconds */
export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * Runs `task` after every pause until the signal aborts or what it asks about is gone. A hidden tab skips it.
 * @param {AbortSignal} signal @param {() => number} pause In milliseconds.
 * @param {() => Promise<unknown>} task @param {(error: Error | null) => void} [report] Told how each run ended.
 */
export async function repeat(signal, pause, task, report) {
  for (;;) {
    await sleep(pause());
    if (signal.aborted) return;
    if (document.hidden) continue;
    const error = await task().then(
      () => null,
      (cause) => cause,
    );
    if (!signal.aborted) report?.(error);
    if (error?.status === 404) return;
  }
}

/**
 * Wraps a task so that one runs at a time. Calls made meanwhile come to one more run.
 * @param {() => Promise<unknown>} task
 */
export function coalesce(task) {
  let running = false;
  let again = false;
  return async () => {
    again = true;
    if (running) return;
    running = true;
    try {
      while (again) {
        again = false;
        await task();
      }
    } finally {
      running = false;
    }
  };
}
