/**
 * A grid that has elements only for the rows in and near the window, with padding for the rest, so that its cost does
 * not grow with the collection. The style sheet decides the columns and the rows' height; all rows are equally high.
 */
import {arrange, h} from "../ui/dom.js";
import {coalesce} from "../ui/time.js";

const SPARE_ROWS = 2;

/** @param {(game: GameSummary) => HTMLElement} card @param {(error: unknown) => void} report @param {AbortSignal} signal */
export function virtualGrid(card, report, signal) {
  const element = h("ul", {class: "roms", "aria-label": "Games"});
  /** @type {import("./shelf.js").Shelf | undefined} */
  let shelf;
  /** @type {Map<string, HTMLElement>} By what the card shows, or by the place of one that is not here yet. */
  let cells = new Map();
  let [first, end, columns] = [0, 0, 1];

  /** @param {GameSummary[]} items @param {number} total */
  function render(items, total) {
    const before = cells;
    cells = new Map();
    for (let index = first; index < end; index++) {
      const game = items[index];
      const key = game ? [game.id, game.name, game.file_count, game.favourite].join() : `${index}`;
      const cell =
        before.get(key) ?? h("li", {}, game ? card(game) : h("div", "card", h("div", "screen"), h("div", "card-text")));
      cell.ariaPosInSet = `${index + 1}`;
      cell.ariaSetSize = `${total}`;
      cells.set(key, cell);
    }
    arrange(element, [...cells.values()]);
  }

  function layOut() {
    if (!shelf) return;
    const {items, total} = shelf;
    if (!element.firstElementChild) {
      [first, end] = [0, Math.min(total, 1)];
      render(items, total);
    }
    const style = getComputedStyle(element);
    const pitch = (element.firstElementChild?.getBoundingClientRect().height || 1) + parseFloat(style.rowGap);
    columns = style.gridTemplateColumns.split(" ").length;
    const rows = Math.ceil(total / columns);
    const shown = Math.ceil(innerHeight / pitch) + 1 + 2 * SPARE_ROWS;
    const passed = Math.floor(-element.getBoundingClientRect().top / pitch) - SPARE_ROWS;
    const top = Math.max(0, Math.min(passed, rows - shown));
    const bottom = Math.min(rows, top + shown);
    [first, end] = [top * columns, Math.min(total, bottom * columns)];
    render(items, total);
    element.style.padding = `${top * pitch}px 0 ${(rows - bottom) * pitch}px`;
    if (items.length < Math.min(total, end + shown * columns)) fetchMore();
  }

  const fetchMore = coalesce(async () => {
    const had = shelf?.items.length;
    await shelf?.reach(2 * end - first).catch(report);
    if (!signal.aborted && shelf?.items.length !== had) layOut();
  });

  element.onkeydown = (event) => {
    const move = {ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns}[event.key];
    if (!move || event.altKey) return;
    const shown = [...cells.values()];
    const target = shown[shown.findIndex((cell) => cell.contains(document.activeElement)) + move];
    if (!target) return;
    event.preventDefault();
    target.querySelector("a")?.focus({preventScroll: true});
    target.scrollIntoView({block: "nearest"});
    layOut();
  };
  for (const type of ["scroll", "resize"]) addEventListener(type, layOut, {signal, passive: true});

  return {
    element,
    /** @param {import("./shelf.js").Shelf} next @param {string} view "list", or empty for tiles. */
    show(next, view) {
      shelf = next;
      element.dataset.view = view;
      layOut();
    },
  };
}
