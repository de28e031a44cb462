/** An NSF's page. */
import {button, choose, downloaded, expect, expectAccessible, file, link, test} from "./fixtures.js";

/** Two tracks of one held note. */
function tune() {
  const header = Buffer.alloc(128);
  header.write("NESM\x1a\x01\x02\x01\x00\x80\x00\x80\x0d\x80", "latin1");
  header.write("A tune", 0x0e);
  header.write("<b>Someone</b>", 0x2e);
  header.writeUInt16LE(16639, 0x6e);
  return Buffer.concat([header, Buffer.from("a9bf8d0040a9648d02408d034060", "hex")]);
}

test("an NSF is described, and a track plays and is saved as WAV", async ({page, daemon}) => {
  await page.goto("/");
  await choose(page, "Add ROMs", [file("tune.nsf", tune())]);
  await link(page, "tune").click();
  await expect(page.getByText("<b>Someone</b>")).toBeVisible();
  await page.getByLabel("Seconds").fill("3");
  await button(page, "Play track 2").click();
  await expect.poll(() => page.locator("audio").evaluate((audio) => audio.currentTime)).toBeGreaterThan(0);
  expect(await page.locator("audio").evaluate((audio) => audio.duration)).toBe(3);

  const saved = await downloaded(page, "Save track 2 as WAV");
  const [rom] = await daemon.items("/v1/roms?format=nsf");
  expect(saved.name).toBe("tune 02.wav");
  expect(saved.buffer.equals(await daemon.get(`/v1/roms/${rom.id}/wav?track=2&seconds=3`))).toBe(true);
  await expectAccessible(page);
});
