import {defineConfig} from "@playwright/test";

export default defineConfig({
  outputDir: "../../build/playwright",
  reporter: process.env.PLAYWRIGHT_JUNIT_OUTPUT_FILE ? [["dot"], ["junit"]] : "list",
  fullyParallel: true,
  workers: 2,
  timeout: 180_000,
  expect: {timeout: 30_000},
  use: {
    launchOptions: {executablePath: process.env.FAMID_CHROMIUM ?? "/usr/bin/chromium"},
    permissions: ["clipboard-read", "clipboard-write"],
    viewport: {width: 1280, height: 800},
    actionTimeout: 30_000,
  },
});
