// Serves dist/ from a subfolder on this machine, and opens it in Chromium.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { after, before } from "node:test";
import { chromium } from "playwright-core";

export const DIST = new URL("../../dist/", import.meta.url);
const TYPES = { ".html": "text/html; charset=utf-8", ".css": "text/css", ".js": "text/javascript", ".wasm": "application/wasm" };
const FOLDER = "/some/folder/";

/** `pages` maps other paths to HTML, for pages that host a frame. `headers` go with every reply. */
export async function serve(pages = {}, headers = {}) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const name = pathname.startsWith(FOLDER) && (pathname.slice(FOLDER.length) || "index.html");
    const body = pages[pathname] ?? (name && (await readFile(new URL(name, DIST)).catch(() => null)));
    response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(name || "") || ".html"] ?? "text/plain", "Access-Control-Allow-Origin": "*", ...headers });
    response.end(body || "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  const close = () => server.close().closeAllConnections();
  // The second name makes a host page another origin than the site.
  return { url: `http://127.0.0.1:${port}${FOLDER}`, otherOrigin: `http://localhost:${port}`, pages, close };
}

export function launch(...flags) {
  const args = [...flags, "--disable-background-networking", "--disable-component-update", "--enable-precise-memory-info"];
  assert.ok(process.env.CHROMIUM, "set CHROMIUM to the path of the browser, or run cargo xtask test");
  return chromium.launch({ executablePath: process.env.CHROMIUM, args });
}

export const ready = (page) => page.waitForSelector("html[data-status=ready]", { state: "attached" });

/** Waits until the page has drawn what it was just told, and has the code for that. */
export const settle = (page) =>
  page.evaluate(async () => {
    for (let calm = 0; calm < 2; calm = document.documentElement.matches("[data-status=loading], [data-drawing]") ? 0 : calm + 1) await new Promise(requestAnimationFrame);
  });

/** A server and a browser for one test file. A page that throws, or asks for anything outside the site, fails its test. */
export function useSite(headers) {
  const site = {};
  // Chromium emulates a GPU that is not there, which is slower than drawing without one.
  before(async () => Object.assign(site, await serve({}, headers), { browser: await launch("--disable-gpu") }));
  after(async () => {
    await site.browser.close();
    site.close();
  });
  site.blank = async (t, options = {}) => {
    const context = await site.browser.newContext({ viewport: { width: 1366, height: 768 }, reducedMotion: "reduce", ...options });
    context.setDefaultTimeout(Number(process.env.PATIENCE ?? 60_000));
    const page = await context.newPage();
    page.faults = [];
    page.on("pageerror", (error) => page.faults.push(error.message));
    page.on("request", (request) => {
      const isOwn = [site.url, site.otherOrigin, "blob:", "data:", "file:"].some((start) => request.url().startsWith(start));
      if (!isOwn) page.faults.push(`requested ${request.url()}`);
    });
    t.after(async () => {
      await context.close();
      assert.deepEqual(page.faults, []);
    });
    return page;
  };
  site.open = async (t, fragment = "", options = {}) => {
    const page = await site.blank(t, options);
    await page.goto(site.url + fragment);
    await ready(page);
    await settle(page);
    return page;
  };
  /** The same for Explore, with the whole form unfolded. */
  site.openForm = async (...args) => {
    const page = await site.open(...args);
    await page.locator("#all-inputs").evaluate((fold) => (fold.open = true));
    return page;
  };
  /** Opens a page of another origin with this body. */
  site.host = async (t, body, options) => {
    const page = await site.blank(t, options);
    site.pages["/host"] = `<!doctype html><html lang="en"><title>Host</title><link rel="icon" href="data:,">${body}`;
    await page.goto(`${site.otherOrigin}/host`);
    return page;
  };
  return site;
}

/** The frame of a figure in a host page, once it is ready. */
export async function figure(page, index = 0) {
  const found = await (await page.locator("iframe").nth(index).elementHandle()).contentFrame();
  await ready(found);
  return found;
}

export const canvas = (page, plot) => page.locator(`[data-plot="${plot}"] canvas:visible`).first();
export const picture = (page, plot) => canvas(page, plot).evaluate((element) => element.toDataURL());
export const description = (page, plot) => canvas(page, plot).getAttribute("aria-label");
export const field = (page, name) => page.locator(`[name="${name}"]`);
export const slider = (page, name) => page.locator(`.field[data-key="${name}"] .slider:visible`).first();
export const button = (page, name) => page.getByRole("button", { name, exact: true }).first();
export const hashMatches = (page, pattern) => page.waitForFunction((source) => new RegExp(source).test(location.hash), pattern.source);

export async function enter(page, input, text) {
  const element = typeof input === "string" ? field(page, input) : input;
  await element.fill(text);
  await element.press("Enter");
  await settle(page);
}

export async function fit(page, name = "Fit") {
  await button(page, name).click();
  await page.waitForSelector("#fit:not([data-running])");
  await settle(page);
}

export async function unfold(page, summary) {
  await page.locator("summary", { hasText: summary }).first().click();
  await settle(page);
}

/** The name and the bytes of the file that a click saves. */
export async function download(page, target) {
  const [saved] = await Promise.all([page.waitForEvent("download"), target.click()]);
  return { name: saved.suggestedFilename(), path: await saved.path(), bytes: await readFile(await saved.path()) };
}

/** Opens the export dialog of the first card in or at `selector`, saves it in a format, and closes the dialog. */
export async function exported(page, selector, format) {
  await page.locator(selector).getByRole("button", { name: "Export" }).first().click();
  const file = await download(page, button(page, `Save ${format}`));
  await page.keyboard.press("Escape");
  return file;
}

/** Gives the page files, each a path or `[name, contents]`. */
export async function give(page, ...files) {
  const payload = (file) => (Array.isArray(file) ? { name: file[0], mimeType: "", buffer: Buffer.from(file[1]) } : file);
  await page.setInputFiles("#data input[type=file]", files.map(payload));
}

/** Waits until the reader has answered. */
export async function previewed(page) {
  await settle(page);
  await page.waitForSelector("#imports[aria-busy=false]");
}

/** The names of the visible plots that have a picture to show and show one colour. */
export const blankPlots = (page) =>
  page.evaluate(() => {
    const canvases = [...document.querySelectorAll(".card:not([data-empty]) canvas")].filter((element) => element.clientWidth > 0);
    const isBlank = (element) => {
      const small = new OffscreenCanvas(48, 24).getContext("2d");
      small.imageSmoothingQuality = "high";
      small.drawImage(element, 0, 0, 48, 24);
      return new Set(new Uint32Array(small.getImageData(0, 0, 48, 24).data.buffer)).size < 4;
    };
    return canvases.filter(isBlank).map((element) => element.closest(".card").dataset.plot);
  });
