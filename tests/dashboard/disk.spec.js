/** Disk games. */
import {DISK, FDS_BIOS} from "./daemon.js";
import {expect, expectAccessible, link, test} from "./fixtures.js";

test.use({fdsBios: FDS_BIOS});

test("a disk's page lists its files, and the player's menu changes sides", async ({page, daemon}) => {
  await page.goto(`/#/roms/${await daemon.upload(DISK, "game.fds")}`);
  await expect(page.getByText("1986-02-21")).toBeVisible();
  await expect(page.getByRole("listitem").filter({hasText: "SECRET"})).toContainText("hidden");
  await expectAccessible(page);

  await link(page, "Play").click();
  const menu = page.getByLabel("Disk drive");
  const inDrive = async () => (await daemon.items("/v1/instances"))[0].disk;
  await menu.selectOption("Disk 1, side B");
  await expect.poll(inDrive).toBe("1B");
  await page.locator(".stage").press("s");
  await expect(page.locator(".snapshot")).toBeVisible();
  await menu.selectOption("Ejected");
  await expect.poll(inDrive).toBe(null);
  await page.locator(".snapshot").click();
  await expect(menu).toHaveValue("1B");
});
