/** One environment: a wall of its consoles a page at a time, or one console close up with its variables. */
import {get} from "../client/api.js";
import {romNames} from "../client/roms.js";
import {curlButton} from "../ui/copy.js";
import {fill, h, setText} from "../ui/dom.js";
import {number} from "../ui/format.js";
import {repeat} from "../ui/time.js";
import {backLink, facts, heading, link, panel, problemLine} from "../ui/widgets.js";
import {consoleTiles, describe, endButton, environmentFigures, whose} from "./consoles.js";
import {budgetMenu, figuresPause, Wall} from "./wall.js";

const PAGE = 24;

/** @param {import("../router.js").Visit} visit */
export async function environmentPage({id, query, signal, show}) {
  const [path, here] = [`/v1/envs/${id}`, `#/running/${id}`];
  /** @type {Environment} */
  const env = await get(path, signal);
  const name = await romNames(signal)(env.rom);
  const single = query.has("console");
  const [key, limit] = single ? ["console", 1] : ["from", PAGE];
  const first = Math.min(Math.max(parseInt(query.get(key) ?? "") || 0, 0), env.count - 1);
  const last = Math.min(first + limit, env.count) - 1;
  const [numbers, problem, variables] = [environmentFigures(), problemLine(), h("div", {})];
  const terms = h("p", "muted small terms");
  const consoles = consoleTiles(id, first, limit, new Wall(signal), signal);

  /** @param {Environment} now */
  async function update(now) {
    numbers.update(now);
    setText(terms, whose(now));
    const [one] = await consoles.update(now);
    if (!single) return;
    const rows = [...Object.entries({Frame: one.frame, Episodes: one.episodes}), ...Object.entries(one.info)];
    fill(variables, facts(rows.map(([label, value]) => [label, number(value)])));
  }

  const turns = [
    first > 0 &&
      link("Previous", `${here}?${key}=${Math.max(first - limit, 0)}`, {icon: "back", bare: true, kind: "outlined"}),
    last + 1 < env.count && link("Next", `${here}?${key}=${last + 1}`, {icon: "forward", bare: true, kind: "outlined"}),
  ];
  const calls = () => [
    {path},
    {path: `${path}/consoles`},
    {path: `${path}/screenshot?index=${first}`, output: "frame.png"},
  ];
  const title = single ? `Console ${number(first)}` : `Consoles ${number(first)} to ${number(last)}`;
  show(
    `${name}, running`,
    single
      ? backLink("All its consoles", `${here}?from=${first - (first % PAGE)}`)
      : backLink("Running now", "#/running"),
    heading(
      h("a", {href: `#/roms/${env.rom}`}, name),
      describe(env),
      curlButton("this environment", calls),
      budgetMenu(),
      endButton(path, "this environment", () => location.replace("#/running")),
    ),
    problem.element,
    h("div", "panel", terms, numbers.element),
    panel(title, turns, h("div", single ? "columns close-up" : "", consoles.element, variables)),
  );
  await update(env);
  repeat(signal, figuresPause, async () => update(await get(path, signal)), problem.report);
}
