/** The API reference. */
import {execSync} from "node:child_process";
import {expect, test} from "./fixtures.js";

test("every route of the document opens with a command, and the first example runs", async ({page, daemon}, info) => {
  const {paths} = await daemon.get("/v1/openapi.json");
  const routes = Object.values(paths)
    .flatMap(Object.keys)
    .filter((key) => key !== "parameters");
  await page.goto("/#/api/stepInstance");
  await expect(page.getByText("Held for all the frames.")).toBeInViewport();
  await expect(page.locator(".route[open]")).toContainText("The token is missing or wrong.");
  await expect(page.locator(".route[open]").getByText("detail", {exact: true})).toHaveCount(0);
  await page.locator(".route").evaluateAll((all) => all.forEach((route) => (route.open = true)));
  await expect(page.locator(".route pre")).toHaveCount(routes.length);
  expect(await page.locator("main").textContent()).not.toMatch(/undefined|\[object/);

  execSync(await page.locator("pre").first().textContent(), {
    cwd: info.outputDir,
    env: {PATH: process.env.PATH},
    stdio: "pipe",
  });
  expect(await daemon.items("/v1/instances")).toMatchObject([{frame: 300}]);
});
