/** An environment's figures, and tiles for some of its consoles. */
import {get, remove} from "../client/api.js";
import {askToDelete} from "../ui/dialog.js";
import {arrange, h} from "../ui/dom.js";
import {compact, count, date, number} from "../ui/format.js";
import {drawing} from "../ui/icons.js";
import {button, figures} from "../ui/widgets.js";
import {Tile} from "./wall.js";

const TREND_POINTS = 120;

/** @param {Environment} env */
export function describe(env) {
  const seen = `${env.observation.kind} ${env.shape.slice(1).join("×")}`;
  return [count(env.count, "console"), `${count(env.frame_skip, "frame")} a step`, seen, env.id].join(" · ");
}

/** Its label, its owner and when it was last used. @param {Terms} thing */
export const whose = ({label, owner, last_used: used}) =>
  [label, owner && `by ${owner}`, `used ${date(used)}`].filter(Boolean).join(" · ");

/** @param {string} path @param {string} what @param {() => unknown} deleted */
export function endButton(path, what, deleted) {
  const submit = () => remove(path).then(deleted);
  const text = "A program that is using it will get an error.";
  return button(`Delete ${what}`, () => askToDelete(`Delete ${what}?`, text, submit), {icon: "trash", bare: true});
}

/** The figures, with a line of the mean return for as long as the page has been open. */
export function environmentFigures() {
  const row = figures("Frames a second", "Steps", "Episodes", "Mean return");
  const trend = drawing("", `0 -2 ${TREND_POINTS} 34`, "trend");
  row.element.lastElementChild?.lastElementChild?.after(h("dd", "trend-box", trend));
  /** @type {number[]} */
  let returns = [];
  return {
    element: row.element,
    /** @param {Environment} env */
    update(env) {
      row.set(compact(env.frames_per_second), compact(env.steps), compact(env.episodes), number(env.mean_return));
      if (env.mean_return === null || env.mean_return === returns.at(-1)) return;
      returns = [...returns.slice(1 - TREND_POINTS), env.mean_return];
      const [low, high] = [Math.min(...returns), Math.max(...returns)];
      const points = returns.map(
        (value, i) => `${(i * TREND_POINTS) / (returns.length - 1)} ${(30 * (high - value)) / (high - low)}`,
      );
      if (high > low) trend.firstElementChild?.setAttribute("d", `M${points.join("L")}`);
    },
  };
}

/** @param {string} id @param {number} first @param {number} limit @param {import("./wall.js").Wall} wall @param {AbortSignal} signal */
export function consoleTiles(id, first, limit, wall, signal) {
  const element = h("ul", "wall");
  /** @type {Tile[]} */
  const tiles = [];
  /** @type {EnvironmentConsole[]} */
  let items = [];
  let seen = -1;
  return {
    element,
    /** One that stands still, or is out of sight, is left alone. @param {Environment} env */
    async update(env) {
      if (env.frames !== seen && (!tiles.length || tiles.some((tile) => tile.visible))) {
        ({items} = await get(`/v1/envs/${id}/consoles?cursor=${first}&limit=${limit}`, signal));
        seen = env.frames;
      }
      items.forEach(({index, steps, reward, return: total, last_episode: last}, i) => {
        const href = limit > 1 ? `#/running/${id}?console=${index}` : undefined;
        tiles[i] ??= wall.add(new Tile(`/v1/envs/${id}/screenshot?index=${index}`, `Console ${index}`, href));
        const before = last ? `last ${number(last.return)}` : "first episode";
        tiles[i].update(
          env.frames,
          `Return ${number(total)} · ${before}`,
          `Step ${number(steps)} · reward ${number(reward)}`,
        );
      });
      arrange(
        element,
        tiles.map((tile) => tile.element),
      );
      return items;
    },
  };
}
