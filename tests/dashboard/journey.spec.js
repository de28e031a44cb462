/** From a bad file to a verified run, through every page. */
import {DEMO, variant} from "./daemon.js";
import {
  button,
  choose,
  clipboard,
  downloaded,
  expect,
  expectAccessible,
  expectPicture,
  file,
  link,
  test,
} from "./fixtures.js";

const SETTINGS = {
  "without a token, light, on a desktop": {colorScheme: "light"},
  "with a token, dark, on a phone": {token: "s3cret", colorScheme: "dark", viewport: {width: 375, height: 740}},
};

for (const [name, settings] of Object.entries(SETTINGS)) {
  test.describe(name, () => {
    test.use(settings);

    test("a ROM is uploaded, repaired, played, snapshotted and verified", async ({page, daemon, token}) => {
      await page.goto("/");
      if (token) {
        await page.getByLabel("Token", {exact: true}).fill(token);
        await expectAccessible(page);
        await button(page, "Unlock").click();
      }
      await choose(page, "Add ROMs", file("Owl.nes", variant(1, {7: "DiskDude!"})));
      await expect(page.getByText("Finished. 1 added")).toBeVisible();
      await expect(page.locator(".roms img")).toHaveCount(2);
      await expectAccessible(page);

      await link(page, "Owl").click();
      await expect(page.getByRole("tab", {name: "dirty"})).toHaveCount(9);
      await expectAccessible(page);
      await button(page, "Repair the header").click();
      await expect(page.getByText("This is the repaired copy")).toBeVisible();
      await expect(page.getByRole("tab", {name: "Byte 7: $00"})).toBeVisible();
      expect(await downloaded(page, "Download: As it came")).toEqual(file("Owl.nes", variant(1)));

      await link(page, "Play").click();
      await expect(page.locator("#frame")).toHaveText(/Frame \d\d/);
      await button(page, "Pause (P)").click();
      await expect(page.locator("#rate")).toHaveText("Paused");
      const [{id, frame}] = await daemon.items("/v1/instances");
      const picture = await daemon.get(`/v1/instances/${id}/screenshot?format=rgb`);
      await expectPicture(page.locator("canvas"), picture);
      await button(page, "Take one").click();
      await expect(page.locator(".snapshot img")).toBeVisible();
      await button(page, "Next frame (N)").click();
      await expect(page.locator("#frame")).toContainText(`Frame ${frame + 1} `);
      await expectAccessible(page);
      const movie = await downloaded(page, "FCEUX .fm2");
      const end = await daemon.post(`/v1/instances/${id}/step`, {frames: 0, include: ["ram_sha1"]});
      await button(page, `Resume from Frame ${frame}`).click();
      await expect(page.locator("#frame")).toContainText(`Frame ${frame} `);

      await link(page, "Verifications").click();
      await expect.poll(() => daemon.items("/v1/instances"), "leaving ends the instance").toEqual([]);
      await page.getByText("Set a goal").click();
      await page.getByLabel("SHA-1 of the last RAM").fill(end.ram_sha1);
      await expectAccessible(page);
      await choose(page, "Choose a movie", movie);
      await expect(page.locator(".verdict strong")).toHaveText("Verified");
      await page.getByLabel("Frame", {exact: true}).fill(`${frame}`);
      await page.keyboard.press("Enter");
      await expectPicture(page.locator("canvas"), picture);
      await expectAccessible(page);

      await daemon.post("/v1/envs", {rom: await daemon.upload(DEMO), count: 2});
      await link(page, "Running now").click();
      await expect(link(page, "Console 1")).toBeVisible();
      await expectAccessible(page);

      await link(page, "API").click();
      await page.getByLabel("Search the routes").fill("post instances step");
      await page.getByText("/v1/instances/{id}/step").click();
      await expect(page.getByText("Held for all the frames.")).toBeVisible();
      await expectAccessible(page);
      await button(page, "Copy the command").click();
      await expect.poll(() => clipboard(page)).toContain(`${daemon.url}/v1/instances/ID/step -d '{`);
      expect((await clipboard(page)).includes("Bearer $FAMID_TOKEN")).toBe(Boolean(token));
    });
  });
}
