/** The tools for judges and authors. */
import {mkdirSync, writeFileSync} from "node:fs";
import {button, choose, downloaded, drop, expect, expectAccessible, file, test} from "./fixtures.js";

const pressed = (movie) => Buffer.from(`${movie}`.replace("|0|........|", "|0|.......A|"));

test("movies are inspected and compared, and a folder gets a summary", async ({page, daemon, refusals}, {
  outputDir,
}) => {
  const movie = await daemon.movie(90);
  await page.goto("/#/verifications");
  await choose(page, "Inspect or compare", file("<b>.fm2", movie));
  await expect(page.getByRole("heading", {name: "<b>.fm2"})).toBeVisible();
  await expect(page.getByText("00:01.50")).toBeVisible();
  await choose(page, "Inspect or compare", [file("a.fm2", movie), file("b.fm2", pressed(movie))]);
  await expect(page.getByLabel("The rows that differ")).toHaveText(/^1 +nothing → A$/);

  refusals.push(422);
  const folder = `${outputDir}/runs`;
  mkdirSync(folder);
  const files = {"a.fm2": movie, "b.fm2": pressed(movie), "c.fm2": "broken", "notes.txt": "hello"};
  for (const [name, content] of Object.entries(files)) writeFileSync(`${folder}/${name}`, content);
  await drop(page, [folder]);
  await expect(page.getByText(/^3 movies: .*2 played/)).toContainText("1 refused");
  await expectAccessible(page);
});

test("a run is converted, compared with a dump, traced and branched", async ({page, daemon}) => {
  const movie = await daemon.movie(90);
  await page.goto("/#/verifications");
  await choose(page, "Choose a movie", file("run.fm2", movie));
  await expect(page.locator(".verdict")).toBeVisible();
  const [{id}] = await daemon.items("/v1/verifications");

  expect((await downloaded(page, "Convert and download")).name).toBe("run.bk2");
  await expect(page.getByText("It ends the same")).toBeVisible();

  expect((await downloaded(page, "FCEUX script")).name).toBe("fceux.lua");
  const ram = await daemon.get(`/v1/verifications/${id}/memory/ram?frame=40`);
  ram[0x10] ^= 1;
  await choose(
    page,
    "Choose a RAM dump",
    file("dump.txt", Buffer.from(`famid-ram-dump 1\n40 000:${ram.toString("hex")}\n`)),
  );
  await expect(page.getByLabel("The addresses that differ")).toContainText("$0010");
  await button(page, "Show it").click();
  await expect(page.getByLabel("Frame", {exact: true})).toHaveValue("40");

  await button(page, "Trace this frame").click();
  await expect(page.getByLabel("The CPU's instructions")).toContainText("PPU:240,");
  await choose(page, "Choose another movie", file("b.fm2", pressed(movie)));
  await expect(page.getByLabel("The rows that differ")).toBeVisible();
  await expectAccessible(page);

  await button(page, "Play on from here").click();
  await button(page, "Pause (P)").click();
  await expect(page.locator("#rate")).toHaveText("Paused");
  await page.getByText("Run until").click();
  await button(page, "Add a condition").click();
  await page.getByLabel("Address", {exact: true}).fill("$8000");
  await page.locator(".condition").getByRole("combobox").last().selectOption("less-than");
  await page.locator(".condition").getByLabel("Value").fill("256");
  await button(page, "Run").click();
  await expect(page.getByText("Stopped after 1 frame")).toBeVisible();
  const [{frame}] = await daemon.items("/v1/instances");
  const branch = `${(await downloaded(page, "FCEUX .fm2")).buffer}`;
  expect([branch.match(/^\|/gm).length, frame > 40]).toEqual([frame, true]);
});
