import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

let browser: unknown;

/** `mishaps` gathers script errors, breaches of the content security policy, dialogs and requests to elsewhere. */
export async function open(url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  onTestFinished(() => page.close());
  const mishaps = [];
  page.on("pageerror", (error) => mishaps.push(error.message));
  page.on("dialog", (dialog) => mishaps.push(dialog.message()) && dialog.dismiss());
  page.on("console", (line) => line.text().startsWith("Failed to load resource") || mishaps.push(line.text()));
  page.on("request", (request) => request.url().includes(new URL(url).host) || mishaps.push(request.url()));
  await page.goto(url);
  const shows = async (part, ...texts) => {
    const region = part === "main" ? page.locator("main") : page.getByRole("region", { name: part, exact: true });
    for (const text of texts) await expect.poll(() => region.innerText(), { message: part }).toMatch(text);
  };
  const visit = async (view) => {
    await page.getByRole("navigation").getByRole("link", { name: view }).click();
    await page.getByRole("heading", { level: 1, name: view }).waitFor();
  };
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const cells = (place) => page.locator(`main tbody td:nth-child(${place})`).allInnerTexts();
  return { page, mishaps, shows, visit, press, cells };
}

/** Starts Chromium for the tests of a suite. */
export function withBrowser() {
  beforeAll(async () => {
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  });
  afterAll(() => browser.close());
}
