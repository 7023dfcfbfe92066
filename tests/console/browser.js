// A real Chromium on the console of a real server.
const fs = require("node:fs");
const path = require("node:path");
const { chromium } = require("playwright-core");
const { parseFql, printResult, wireJson } = require("../../dist/udf/v4/text");
const { parseJson } = require("../../dist/values/json");
const { ROOT_SECRET, startTestServer } = require("../support/server");

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const TIMEOUT_MS = 20_000;

const executablePath = (process.env.PATH ?? "")
  .split(path.delimiter)
  .flatMap((folder) => NAMES.map((name) => path.join(folder, name)))
  .find((file) => fs.existsSync(file));

function launch() {
  if (!executablePath) throw new Error(`CI needs a browser: none of ${NAMES.join(", ")} is on PATH.`);
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** `faults` collects what must never happen on any page. */
async function openConsole(browser, server) {
  const context = await browser.newContext({
    viewport: { width: 1100, height: 640 },
    timezoneId: "UTC",
    locale: "en-GB",
  });
  context.setDefaultTimeout(TIMEOUT_MS);
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(`Page error: ${error.stack}`));
  page.on(
    "request",
    (request) => request.url().startsWith(`${server.url}/`) || faults.push(`Request for ${request.url()}`),
  );
  page.on("dialog", (dialog) => {
    if (dialog.type() !== "beforeunload") faults.push(`Script ran: ${dialog.message()}`);
    return dialog.accept();
  });
  await context.exposeFunction("reportViolation", (what) => faults.push(`Policy violation: ${what}`));
  await context.addInitScript(() =>
    addEventListener("securitypolicyviolation", (event) =>
      window.reportViolation(`${event.violatedDirective} ${event.blockedURI}`),
    ),
  );
  await context.addInitScript((secret) => {
    if (location.search === "?signed-in") sessionStorage.setItem("rewild:secret", secret);
  }, ROOT_SECRET);
  return { page, faults, ...gestures(page, server) };
}

function gestures(page, server) {
  const button = (name, within = page) => within.getByRole("button", { name, exact: true });
  const link = (name, within = page) => within.getByRole("link", { name, exact: true });
  const dialog = () => page.getByRole("dialog").last();
  const see = (text) => page.getByText(text).first().waitFor();
  const editor = (label) => page.getByRole("textbox", { name: label, exact: true });

  /** Replaces the text of an editor, as pasting does. */
  async function paste(textbox, text) {
    await textbox.focus();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(text);
  }

  /** The text of GraphiQL's result, once there is one. */
  async function result() {
    const read = () => document.querySelector(".result-window .CodeMirror").CodeMirror.getValue();
    return (await page.waitForFunction(read)).jsonValue();
  }

  const go = (name) => link(name, page.getByRole("navigation", { name: "Pages" })).click();
  return {
    button,
    link,
    dialog,
    see,
    go,
    result,
    field: (label) => page.getByLabel(label, { exact: true }),
    write: (label, text) => paste(editor(label), text),
    read: (label) => editor(label).evaluate((input) => input.closest(".CodeMirror").CodeMirror.getValue()),
    /** Presses a button, and waits for the word that it worked. */
    async press(name, announcement, within) {
      await button(name, within).click();
      await page.getByRole("status").getByText(announcement).waitFor();
    },
    /** Follows an address, as a bookmark does. */
    visit: (route) => page.evaluate((hash) => (location.hash = hash), `#/${route}`),

    /** Starts as a tab that is signed in already, which saves loading the console twice. */
    async open(route) {
      await page.goto(`${server.url}/console?signed-in#/${route}`);
      await page.locator(".page h1").waitFor();
    },

    async signIn(secret) {
      await page.goto(server.url);
      await page.getByLabel("Secret").fill(secret);
      await page.keyboard.press("Enter");
      await page.locator(".page h1").waitFor();
    },

    /** Resolves to the text of the output. */
    async shell(text) {
      await editor("Query").waitFor({ state: "attached" });
      const entry = page.locator(".entry").nth(await page.locator(".entry").count());
      await paste(editor("Query"), text);
      await page.keyboard.press("Control+Enter");
      await entry.locator(".output").first().waitFor();
      return (await entry.locator(".output > div").allTextContents()).join("\n");
    },

    /** Resolves to the text of the result, or of its start for a subscription. */
    async graphql(query) {
      await paste(page.locator(".graphiql-query-editor textarea"), query);
      // GraphiQL reads the operation's name a moment after a change.
      await page.waitForFunction((text) => {
        const { documentAST } = document.querySelector(".graphiql-query-editor .CodeMirror").CodeMirror;
        return documentAST?.loc.source.body === text;
      }, query);
      await page.getByRole("button", { name: /^Execute query/ }).click();
      return result();
    },
  };
}

/** FQL as text, beside the console. `v4` resolves to the last result as the shell prints it, which loses nothing. */
function scripts(server) {
  async function succeed(path, body, headers) {
    const { status, text } = await server.post(path, body, headers);
    if (status >= 300) throw new Error(text);
    return text;
  }
  return {
    async v4(text) {
      let answer;
      for (const { expression } of parseFql(text))
        answer = await succeed("/", wireJson(expression), { "x-faunadb-api-version": "4" });
      return printResult(parseJson(answer).get("resource"));
    },
    v10: async (query) => JSON.parse(await succeed("/query/1", JSON.stringify({ query }))).data,
  };
}

/** Like `describe`, with a fresh server, and so a fresh origin, for each test. Without a browser it is skipped, except in CI. */
function describeInBrowser(name, define) {
  if (!executablePath && !process.env.CI) {
    process.stderr.write(`Skipped "${name}" in the console: no Chromium or Chrome is on PATH.\n`);
    describe.skip(name, () => define({}, {}));
    return;
  }
  describe(name, () => {
    const [ui, server] = [{}, {}];
    let browser;
    beforeAll(async () => {
      browser = await launch();
      Object.assign(ui, await openConsole(browser, server));
    });
    afterAll(() => browser?.close());
    beforeEach(async () => {
      Object.assign(server, await startTestServer({ data: ":memory:" }), scripts(server));
    });
    afterEach(async () => {
      await ui.page.unrouteAll();
      await ui.page.goto("about:blank");
      await server.close();
      expect(ui.faults.splice(0)).toEqual([]);
    });
    define(ui, server);
  });
}

module.exports = { describeInBrowser };
