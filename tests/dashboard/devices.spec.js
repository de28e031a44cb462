/** Playing with a Zapper, a paddle and a Power Pad. */
import {variant} from "./daemon.js";
import {downloaded, expect, test} from "./fixtures.js";

/** Pauses the game. Returns a function that runs one frame. */
async function pause(page) {
  await expect(page.locator("#frame")).toHaveText(/Frame \d\d/);
  await page.locator(".stage").focus();
  await page.keyboard.press("p");
  await expect(page.locator("#rate")).toHaveText("Paused");
  return async () => {
    const before = await page.locator("#frame").textContent();
    await page.keyboard.press("n");
    await expect(page.locator("#frame")).not.toHaveText(before);
  };
}

async function pixel(page, x, y) {
  const box = await page.locator(".stage .screen").boundingBox();
  return [box.x + ((x + 0.5) * box.width) / 256, box.y + ((y + 0.5) * box.height) / 240];
}

const lastRows = async (page, count) =>
  `${(await downloaded(page, "FCEUX .fm2")).buffer}`.trim().split("\n").slice(-count);

test("a game whose header names the Zapper gets one, and the mouse aims it", async ({page, daemon}) => {
  await page.goto(`/#/roms/${await daemon.upload(variant(1, {7: [8], 15: [8]}))}/play`);
  await expect(page.getByLabel("Controllers")).toHaveValue("zapper");
  const advance = await pause(page);
  await page.mouse.move(...(await pixel(page, 40, 200)));
  await advance();
  await page.mouse.click(...(await pixel(page, 255, 9)));
  await advance();
  await page.mouse.click(...(await pixel(page, 100, 100)), {button: "right"});
  await advance();
  expect(await lastRows(page, 3)).toEqual([
    "|0|........|040 200 0 0 0||",
    "|0|........|255 009 1 1 0||",
    "|0|........|000 000 2 1 0||",
  ]);
});

test("the menu plugs in a paddle or a Power Pad, which the mouse and the keys work", async ({page, daemon}) => {
  await page.goto(`/#/roms/${await daemon.upload(variant(2))}/play`);
  async function sent(advance) {
    const request = page.waitForRequest((call) => call.url().endsWith("/step") && call.postDataJSON().inputs.length);
    await advance();
    return (await request).postDataJSON().inputs;
  }
  await page.getByLabel("Controllers").selectOption("paddle");
  await expect(page.getByText("to turn the paddle")).toBeVisible();
  let advance = await pause(page);
  await page.mouse.click(...(await pixel(page, 64, 100)));
  expect(await sent(advance)).toEqual([{buttons: 0, paddle: {position: 0x54 + 40, button: true}}]);

  await page.getByLabel("Controllers").selectOption("power_pad");
  await expect(page.locator(".mat")).toBeVisible();
  advance = await pause(page);
  await page.locator(".mat .round").nth(11).click();
  for (const key of ["3", "v"]) await page.keyboard.press(key);
  expect(await sent(advance)).toEqual([{buttons: 0, power_pad: [3, 12], microphone: true}]);
});
