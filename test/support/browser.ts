/**
 * A bundler and real Chromium, where they are installed. Without them the tests that need them are skipped, with the
 * reason, unless DTRAP_REQUIRE_TOOLS is set. A test file that imports this module gets a fresh build first.
 */
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { afterAll, onTestFinished } from "vitest";
import { ROOT, testUnless } from "./built.js";

const TOOLS = join(ROOT, "test/browser");
const require = createRequire(join(TOOLS, "package.json"));
const CHROMIUM = [
  process.env.CHROMIUM,
  ...(process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name))),
].find((path) => path && existsSync(path));
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

const lacksTools = existsSync(join(TOOLS, "node_modules/playwright-core"))
  ? undefined
  : "run `npm ci --prefix test/browser`";
const lacksBrowser = lacksTools ?? (CHROMIUM ? undefined : "install Chromium, or set CHROMIUM to its path");

export const bundlerTest = testUnless(lacksTools);
export const browserTest = testUnless(lacksBrowser);

/** Bundles a module that imports "dtrap", with no shim or plug-in. Gives the code and the files that it came from. */
export async function bundle(contents) {
  const { outputFiles, metafile } = await require("esbuild").build({
    stdin: { contents, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    minify: true,
    platform: "browser",
    write: false,
    metafile: true,
  });
  const { inputs } = Object.values(metafile.outputs)[0];
  return { code: outputFiles[0].text, files: Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0) };
}

/** Serves `files`, by path, on the loopback interface until the test ends. Gives the origin. */
export async function serve(files, headers = {}) {
  const server = createServer(({ url }, response) => {
    const type = url.endsWith(".js") ? "text/javascript" : "text/html";
    response
      .writeHead(url in files ? 200 : 204, { "content-type": `${type}; charset=utf-8`, ...headers })
      .end(files[url]);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

let browser;
afterAll(async () => (await browser)?.close());

/**
 * Opens a Playwright page until the test ends. `errors` collects console errors and uncaught exceptions, and
 * `requests` every address that the page asks for, other than its own and those of data that it holds.
 */
export async function openPage(url, contextOptions = {}) {
  browser ??= require("playwright-core").chromium.launch({ executablePath: CHROMIUM, args: QUIET });
  const context = await (await browser).newContext(contextOptions);
  onTestFinished(() => context.close());
  const errors = [];
  const requests = [];
  context.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  context.on("weberror", (error) => errors.push(String(error.error())));
  context.on(
    "request",
    (request) =>
      /^(blob|data):/.test(request.url()) || request.url() === new URL(url).href || requests.push(request.url()),
  );
  const page = await context.newPage();
  await page.goto(url);
  return { page, errors, requests };
}
