/** Running now, and verifications under way. */
import {readFileSync, writeFileSync} from "node:fs";
import {DEMO, ROOT, variant} from "./daemon.js";
import {button, choose, drop, expect, expectPicture, file, link, test} from "./fixtures.js";

test("the wall shows consoles as they run, and changes no result", async ({page, daemon, refusals}) => {
  refusals.push(404); // A picture may be on its way as the environment is deleted.
  await page.goto("/#/running");
  await expect(page.getByText("Nothing is running")).toBeVisible();
  await page.getByLabel("Refresh").selectOption("smooth");
  const rom = await daemon.upload(DEMO);
  const [data, scenario] = ["data", "scenario"].map((name) =>
    JSON.parse(readFileSync(`${ROOT}/examples/demo/${name}.json`)),
  );
  const settings = {
    rom,
    count: 8,
    frame_skip: 4,
    sticky: 0.25,
    noop_max: 30,
    observation: {kind: "ram"},
    data,
    scenario,
  };
  const create = async () => `/v1/envs/${(await daemon.post("/v1/envs", settings)).id}`;
  const step = (env, i) => daemon.post(`${env}/step`, {actions: Array(8).fill(i % 16 < 8 ? 16 : 32)});

  const watched = await create();
  await link(page, "Console 3").click();
  await expect(page.getByRole("heading", {name: "Console 3"})).toBeVisible();
  let pictures = 0;
  page.on("response", (response) => (pictures += response.url().includes("/screenshot")));
  const results = [];
  while (pictures < 4 || results.length < 60) results.push(await step(watched, results.length));
  await expectPicture(page.locator("canvas"), await daemon.get(`${watched}/screenshot?index=3&format=rgb`));
  const third = (await daemon.items(`${watched}/consoles`))[3];
  await expect(page.getByText(`Return ${third.return} ·`)).toBeVisible();

  await button(page, "Delete this environment").click();
  await button(page.getByRole("dialog"), "Delete").click();
  const instance = `/v1/instances/${(await daemon.post("/v1/instances", {rom})).id}`;
  await daemon.post(`${instance}/step`, {frames: 200});
  await expect(page.getByText("Frame 200")).toBeVisible();
  await expectPicture(page.locator("canvas"), await daemon.get(`${instance}/screenshot?format=rgb`));
  await page.goto("about:blank");

  const unwatched = await create();
  for (const [i, result] of results.entries()) expect(await step(unwatched, i)).toEqual(result);
});

test("a dropped movie is judged against a goal, and its link leads to a frame", async ({
  page,
  daemon,
  refusals,
}, info) => {
  refusals.push(422);
  const movie = `${await daemon.movie(300)}`;
  await daemon.upload(variant(1), "Other.nes");
  writeFileSync(
    info.outputPath("run.fm2"),
    movie.replace(/romChecksum .*/, "romChecksum 0x00112233445566778899aabbccddeeff"),
  );
  await page.goto("/#/verifications");
  await page.getByText("Set a goal").click();
  await button(page, "Add a condition").click();
  await page.getByLabel("Address").fill("$14");
  await page.getByLabel("Value").fill("1");
  await drop(page, [info.outputPath("run.fm2")]);
  await expect(page.getByText("No stored ROM has the movie's")).toBeVisible();
  await page.getByLabel("Find a ROM").fill("other");
  await expect(page.getByRole("combobox", {name: "ROM"})).toHaveValue(await daemon.upload(variant(1), "Other.nes"));
  await button(page, "Try again").click();

  // The goal is reached, but a run on another ROM than the movie's must not look accepted.
  await expect(page.locator(".verdict strong")).toHaveText("Wrong ROM");
  const [run] = await daemon.items("/v1/verifications");
  expect(run).toMatchObject({verdict: "verified", rom_matches: false});
  await expect(page.getByLabel("Frame", {exact: true})).toHaveValue(`${run.goal_frame}`);
  await page.getByLabel("Position").fill("250");
  await expect(page).toHaveURL(`/#/verifications/${run.id}?frame=250`);
  await page.reload();
  await expectPicture(
    page.locator("canvas"),
    await daemon.get(`/v1/verifications/${run.id}/screenshot?frame=250&format=rgb`),
  );
  await button(page, "Play the movie").click();
  await expect(page.getByLabel("Frame", {exact: true})).toHaveValue("300");
});

test("a long verification shows its progress and can be cancelled", async ({page, daemon}) => {
  await page.goto("/#/verifications");
  await page.getByText("Set a goal").click();
  await page.getByLabel("Frames after its end").fill("1000000");
  await choose(page, "Choose a movie", file("long.fm2", await daemon.movie(10)));
  await expect(page.getByText(/\d+% of 1,000,010 frames/)).toBeVisible();
  await Promise.all([page.waitForRequest(/\/cancel$/), button(page, "Cancel").click()]);
  await expect(page.locator(".verdict strong")).toHaveText("Cancelled");
});

test("labels show as text, and what others add appears without a reload", async ({page, daemon}) => {
  await page.goto("/");
  await expect(page.getByRole("heading", {name: "Library"})).toBeVisible();
  const before = (await daemon.items("/v1/roms")).length;
  const rom = await daemon.upload(variant(7));
  await expect(page.getByRole("status").filter({hasText: `${before + 1} ROM`})).toBeVisible();
  await daemon.post("/v1/envs", {rom, label: "<b>ppo</b>"});
  await daemon.post("/v1/instances", {rom, label: "by hand"});
  await page.goto("/#/running");
  await expect(page.getByText("<b>ppo</b> · used")).toBeVisible();
  await expect(page.getByText("by hand · used")).toBeVisible();
});

test("with nothing running, the page waits for an event and does not poll", async ({page, daemon}) => {
  await page.goto("/#/running");
  await page.getByLabel("Refresh").selectOption("smooth");
  let lists = 0;
  page.on("request", (request) => (lists += request.url().includes("/v1/envs")));
  await page.waitForTimeout(3500);
  expect(lists).toBeLessThan(2); // The stream's first event asks for one.
  const {id} = await daemon.post("/v1/instances", {rom: await daemon.upload(DEMO)});
  await expect(page.getByText("Frame 0")).toBeVisible();
  await daemon.post(`/v1/instances/${id}/step`, {frames: 20});
  await expect(page.getByText("Frame 20")).toBeVisible();
});
