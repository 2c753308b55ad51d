// Terrace Lab as other projects get it, with the examples of docs/api.md.

import assert from "node:assert/strict";
import { execFileSync, execSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as vite from "vite";
import { launch } from "../support/site.js";
import { LONG } from "../support/tier.js";

const root = fileURLToPath(new URL("../../", import.meta.url));
const manual = readFileSync(join(root, "docs/api.md"), "utf8");
const examples = (language, text = manual) => [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map((match) => match[1]);
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });

/** On Windows npm is a batch file, which only a shell can start. */
const npm = (cwd, ...args) => execSync(["npm", ...args.map((arg) => `"${arg}"`)].join(" "), { cwd, encoding: "utf8", stdio: "pipe" });

function scratch(t) {
  const folder = mkdtempSync(join(tmpdir(), "terrace-lab-"));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Each line of an example that prints is followed by what it prints, after an arrow. */
function assertPrints(output, source) {
  const expected = [...source.matchAll(/\/\/ → (.*)/g)].map((match) => match[1]);
  assert.ok(expected.length > 0);
  assert.deepEqual(output.trim().split("\n"), expected);
}

/** A project that has the package, installed as the manual says. */
function project(t) {
  const folder = scratch(t);
  const tarball = npm(folder, "pack", "--silent", join(root, "dist/api")).trim();
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  npm(folder, "install", "--offline", "--no-audit", "--no-fund", `./${tarball}`);
  assert.ok(manual.includes(`npm install ./${tarball}`));
  return folder;
}

/** A git repository of the working tree, so that uncommitted changes are tested too. */
function snapshot(t) {
  const repository = scratch(t);
  const parts = ["Cargo.toml", "Cargo.lock", ".cargo", ".gitignore", "package.json", "README.md", "crates", "www", "tests/fuzz", "tests/no-std"];
  for (const path of parts) cpSync(join(root, path), join(repository, path), { recursive: true });
  run(repository, "git", "init", "--quiet");
  run(repository, "git", "add", ".");
  run(repository, "git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false", "commit", "--quiet", "-m", "Snapshot");
  return pathToFileURL(repository);
}

/** Checks that a project has the package as the build wrote it, and that the example of its README runs there. */
function assertInstalled(folder) {
  assert.deepEqual(readdirSync(join(folder, "node_modules/terrace-lab")).sort(), ["README.md", "bcf.d.ts", "bcf.js", "bcf_bg.wasm", "package.json"]);
  const [source] = examples("js", readFileSync(join(root, "dist/api/README.md"), "utf8"));
  writeFileSync(join(folder, "readme.js"), source);
  assertPrints(run(folder, "node", "readme.js"), source);
}

test("the tarball has a README whose example runs", (t) => assertInstalled(project(t)));

test("the repository packs into the working package, as npm has it do after a clone", (t) => {
  const folder = scratch(t);
  t.after(() => ["bcf.js", "bcf.d.ts", "bcf_bg.wasm"].forEach((name) => rmSync(join(root, name), { force: true })));
  const tarball = npm(folder, "pack", "--silent", root).trim();
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  npm(folder, "install", "--offline", "--no-audit", "--no-fund", `./${tarball}`);
  assertInstalled(folder);
});

test("npm installs the package from a git URL", LONG, (t) => {
  const folder = scratch(t);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  npm(folder, "install", "--no-audit", "--no-fund", `git+${snapshot(t)}`);
  assertInstalled(folder);
});

test("the npm package installs elsewhere, type-checks and runs the examples", (t) => {
  const folder = project(t);
  const source = examples("js").join("\n");
  writeFileSync(join(folder, "example.js"), source);
  assertPrints(run(folder, "node", "example.js"), source);

  const types = readFileSync(join(folder, "node_modules/terrace-lab/bcf.d.ts"), "utf8");
  assert.doesNotMatch(types.replace(/\/\*.*?\*\//gs, ""), /\bany\b/);
  const misuse = '// @ts-expect-error\nbcf.rates({ kappa: 1 }, 0.5);\n// @ts-expect-error\nbcf.fit({ model: "best" });';
  const typed = `import * as bcf from "terrace-lab";\n${examples("js").slice(1).join("\n")}\n${misuse}`;
  writeFileSync(join(folder, "typed.ts"), typed);
  run(folder, "node", join(root, "tests/node_modules/typescript/bin/tsc"), "--strict", "--noEmit", "--module", "nodenext", "typed.ts");
});

test("a call before init says what to do, and init takes nothing, bytes or a second call", (t) => {
  const folder = project(t);
  const early = `for (const name of Object.keys(bcf).filter((name) => !/^(default|initSync)$/.test(name))) assert.throws(bcf[name], { name: "Error", message: /await init\\(\\)/ });`;
  for (const argument of ["", "{}", '{ module_or_path: fs.readFileSync("node_modules/terrace-lab/bcf_bg.wasm") }']) {
    const imports = 'import assert from "node:assert"; import fs from "node:fs"; import init, * as bcf from "terrace-lab";';
    writeFileSync(join(folder, "start.js"), `${imports}\n${early}\nawait init(${argument});\nawait init();\nconsole.log(bcf.toLink({ G: 1 }));`);
    assert.equal(run(folder, "node", "start.js"), "#v=1&G=1\n");
  }
});

test("given its bytes, the package needs no address of its own, which a CommonJS bundle lacks", async () => {
  const source = readFileSync(join(root, "dist/api/bcf.js"), "utf8").replaceAll("import.meta.url", "undefined");
  const bundled = await import(`data:text/javascript;base64,${Buffer.from(source).toString("base64")}`);
  await bundled.default({ module_or_path: readFileSync(join(root, "dist/api/bcf_bg.wasm")) });
  assert.equal(bundled.toLink({ G: 1 }), "#v=1&G=1");
});

test("the package runs under Vite's dev server and in its build", async (t) => {
  const folder = project(t);
  writeFileSync(join(folder, "index.html"), '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.js"></script>');
  writeFileSync(join(folder, "main.js"), `${examples("js")[0]}\ndocument.title = bcf.steadyStates({})[0].f.toFixed(4);`);
  const [browser, warnings] = [await launch(), []];
  t.after(() => browser.close());
  const customLogger = { ...vite.createLogger("silent"), warn: (text) => warnings.push(text), warnOnce: (text) => warnings.push(text) };
  const local = { host: "127.0.0.1", port: 0 };
  const options = { root: folder, configFile: false, logLevel: "silent", customLogger, server: local, preview: local };
  await vite.build(options);
  for (const start of [async () => (await vite.createServer(options)).listen(), () => vite.preview(options)]) {
    const [server, page] = [await start(), await browser.newPage()];
    try {
      await page.goto(server.resolvedUrls.local[0]);
      await page.waitForFunction(() => document.title === "0.8402");
    } finally {
      await page.close();
      await server.close();
    }
  }
  assert.deepEqual(warnings, []);
});

test("a new crate depends on the solver by a git URL", (t) => {
  const user = scratch(t);
  mkdirSync(join(user, "src"), { recursive: true });
  const manifest = `[package]\nname = "user"\nedition = "2024"\n\n[dependencies]\nbcf-solver = { git = "${snapshot(t)}" }\n`;
  writeFileSync(join(user, "Cargo.toml"), manifest);
  const [source] = examples("rust");
  writeFileSync(join(user, "src/main.rs"), source);
  // The example samples a posterior, so a little optimisation saves more time than it costs.
  const settings = ["debug=false", "debug-assertions=false", "incremental=false", "package.bcf-solver.opt-level=1", "package.libm.opt-level=1"];
  assertPrints(run(user, "cargo", "run", "--quiet", ...settings.map((setting) => `--config=profile.dev.${setting}`)), source);
});
