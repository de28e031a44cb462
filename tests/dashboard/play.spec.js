/** Playing. */
import {Pace} from "../../server/dashboard/play/pace.js";
import {DEMO} from "./daemon.js";
import {button, downloaded, expect, test} from "./fixtures.js";
import {test as plain} from "@playwright/test";

test("keys, gamepads and the pad on the page reach the movie, which a snapshot rewinds", async ({page, daemon}) => {
  await page.addInitScript(() => (navigator.getGamepads = () => window.pads ?? []));
  await page.goto(`/#/roms/${await daemon.upload(DEMO)}/play`);
  await expect(page.locator("#frame")).toHaveText(/Frame \d\d/);
  await page.keyboard.press("p");
  await expect(page.locator("#rate")).toHaveText("Paused");
  const [{id, frame: start}] = await daemon.items("/v1/instances");
  let frame = start;
  async function advance(act = () => page.keyboard.press("n")) {
    await act();
    await expect(page.locator("#frame")).toContainText(`Frame ${++frame} `);
  }

  await page.keyboard.press("Enter");
  await advance();
  await expect(page.locator(".ram td.changed").first()).toBeVisible();
  await page.keyboard.press("s");
  await expect(page.locator(".snapshot")).toBeVisible();
  await page.keyboard.press("ArrowDown");
  await advance();
  await page.locator(".snapshot").click();
  await expect(page.locator("#frame")).toContainText(`Frame ${--frame} `);

  for (const key of ["ArrowRight", "x"]) await page.keyboard.down(key);
  await advance();
  await page.keyboard.up("x");
  await page.keyboard.down("ArrowLeft");
  await advance();
  for (const key of ["ArrowRight", "ArrowLeft"]) await page.keyboard.up(key);
  await page.locator(".pad .round").first().click();
  await advance();
  await page.evaluate(
    () => (window.pads = [null, {axes: [0, -1], buttons: [{pressed: true}]}, {axes: [-1, 0], buttons: []}]),
  );
  await advance();
  await page.evaluate(() => (window.pads = []));
  await advance(() => button(page, "Reset").click());

  const movie = await downloaded(page, "FCEUX .fm2");
  expect(`${movie.buffer}`.trim().split("\n").slice(-6)).toEqual([
    "|0|....T...|........||",
    "|0|R......A|........||",
    "|0|........|........||",
    "|0|......B.|........||",
    "|0|...U...A|.L......||",
    "|1|........|........||",
  ]);
  const form = new FormData();
  form.append("movie", new Blob([movie.buffer]), movie.name);
  const end = await daemon.post(`/v1/instances/${id}/step`, {frames: 0, include: ["ram_sha1"]});
  expect(await daemon.post("/v1/verifications?wait=30", form)).toMatchObject({frames: frame, ram_sha1: end.ram_sha1});
  await page.goto("about:blank");
  await expect.poll(() => daemon.items("/v1/instances"), "closing the page ends its instances").toEqual([]);
});

test("the game's sound is played, each piece after the one before", async ({page}) => {
  await page.addInitScript(() => {
    const {start} = AudioBufferSourceNode.prototype;
    window.pieces = [];
    AudioBufferSourceNode.prototype.start = function (when) {
      const loud = this.buffer.getChannelData(0).some((sample) => Math.abs(sample) > 0.02);
      window.pieces.push({when, end: when + this.buffer.duration, loud});
      start.call(this, when);
    };
  });
  await page.goto("/");
  await page.getByLabel("Play demo").click();
  await expect.poll(() => page.evaluate(() => window.pieces.filter(({loud}) => loud).length)).toBeGreaterThan(10);
  const pieces = await page.evaluate(() => window.pieces);
  const gaps = pieces.slice(1).map(({when}, i) => Math.round((when - pieces[i].end) * 48000) + 0);
  expect(Math.min(...gaps)).toBe(0);
});

plain("a console keeps its own speed on any screen and over a slow link", () => {
  for (const looks of [5, 30, 59.94, 60, 75, 144]) {
    const pace = new Pace();
    const steps = Array.from({length: Math.round(100 * looks)}, (_, i) => pace.take(((i + 1) * 1000) / looks, 60.0988));
    expect(Math.abs(steps.reduce((sum, frames) => sum + frames) - 6009.88)).toBeLessThan(1);
    if (looks === 60) expect(steps.filter((frames) => frames !== 1).length).toBeLessThanOrEqual(10);
  }
});
