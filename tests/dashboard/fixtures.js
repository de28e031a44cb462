/** Each test has a daemon of its own, and fails on any error in the browser's console and any request to elsewhere. */
import AxeBuilder from "@axe-core/playwright";
import {test as base, expect} from "@playwright/test";
import {mkdirSync, readFileSync, writeFileSync} from "node:fs";
import {Daemon} from "./daemon.js";

export {expect};

export const test = base.extend({
  token: ["", {option: true}],

  fdsBios: ["", {option: true}],

  /** The text of a header database. */
  romdb: ["", {option: true}],

  daemon: async ({token, fdsBios, romdb}, use, {outputDir}) => {
    mkdirSync(outputDir, {recursive: true});
    writeFileSync(`${outputDir}/token`, token);
    writeFileSync(`${outputDir}/romdb.xml`, romdb);
    const flags = [
      ...(romdb ? ["--romdb", `${outputDir}/romdb.xml`] : []),
      ...(token ? ["--token-file", `${outputDir}/token`] : []),
      ...(fdsBios ? ["--fds-bios", fdsBios] : []),
    ];
    const daemon = await Daemon.start(flags, token);
    await use(daemon);
    await daemon.stop();
  },

  baseURL: ({daemon}, use) => use(daemon.url),

  /** The browser logs every refused request as an error. A test that provokes some adds their statuses here. */
  refusals: [
    async ({page, daemon}, use) => {
      const [refusals, errors] = [[], []];
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      page.on("pageerror", (error) => errors.push(error.stack));
      page.on("request", (request) => request.url().includes(daemon.url) || errors.push(request.url()));
      await use(refusals);
      const provoked = (text) => text.startsWith("Failed to load") && refusals.some((status) => text.includes(status));
      expect(errors.filter((text) => !provoked(text))).toEqual([]);
    },
    {auto: true},
  ],
});

export const button = (scope, name) => scope.getByRole("button", {name, exact: true});
export const link = (scope, name) => scope.getByRole("link", {name, exact: true});
export const file = (name, buffer) => ({name, buffer, mimeType: "application/octet-stream"});
export const clipboard = (page) => page.evaluate(() => navigator.clipboard.readText());

export async function choose(page, name, files) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, name).click()]);
  await chooser.setFiles(files);
}

export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return file(download.suggestedFilename(), readFileSync(await download.path()));
}

/** Drags files or folders of the disk onto the page, as from a file manager. */
export async function drop(page, files, place = {x: 300, y: 300}) {
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", {type, ...place, data: {items: [], files, dragOperationsMask: 1}});
  }
}

/** What a canvas shows, as the API's `format=rgb` gives it, in base64. */
export const pixels = (canvas) =>
  canvas.evaluate((element) => {
    const {data} = element.getContext("2d").getImageData(0, 0, 256, 240);
    return btoa(Array.from(data, (value, i) => (i % 4 === 3 ? "" : String.fromCharCode(value))).join(""));
  });

export async function expectPicture(canvas, rgb) {
  await expect
    .poll(async () => (await pixels(canvas)) === rgb.toString("base64"), "the canvas shows that frame")
    .toBe(true);
}

/** No serious finding of axe-core, and nothing wider than the window. */
export async function expectAccessible(page) {
  const {violations} = await new AxeBuilder({page})
    .setLegacyMode()
    .options({resultTypes: ["violations"]})
    .analyze();
  const serious = violations.filter(({impact}) => impact === "serious" || impact === "critical");
  expect(serious.flatMap(({id, nodes}) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`))).toEqual(
    [],
  );
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
    page.viewportSize().width,
  );
}
