// Starts the wasm, and does for it the few things that need JavaScript. It is a classic script, since a page
// opened from a file can load no module. crates/web/src/host.rs declares what the wasm calls.

globalThis.terraceHost = (() => {
  "use strict";

  const glue = /** @type {HTMLScriptElement} */ (document.getElementById("glue"));
  /** The folder of the code that is loaded later. */
  const CODE = glue.dataset.later ?? "";
  /** The page as Trunk builds it has its wasm in one piece, and no offline file beside it. A release has parts. */
  const IS_WHOLE = "whole" in glue.dataset;
  /** @typedef {{ module: WebAssembly.Module, glue: string, blob: string }} Program The glue's address, and a worker that holds it. */
  /** @type {Program} */
  let computeWorker;
  /** @type {WebAssembly.Exports} What the page's wasm shares with its parts. */
  let shared;
  /** @type {Map<string, Promise<unknown>>} What has been loaded, or is on its way. */
  const loads = new Map();
  /**
   * Workers come from the site's own file, as a strict Content Security Policy demands. The offline page and a
   * sandboxed frame cannot start one from there, and a new release takes the file away: then they come from blobs.
   */
  let workerFile = origin === "null" ? "" : /** @type {HTMLScriptElement} */ (document.getElementById("worker")).src;
  /** @type {WeakSet<Worker>} Those that could not start from that file. Their work is given to one from a blob. */
  const unstarted = new WeakSet();
  /** Milliseconds after which the reading of a file is given up. */
  const PATIENCE = 120_000;
  const NO_SIMD = "this browser cannot run the code for it, which needs WebAssembly SIMD. That came with Chrome 91, Firefox 89 and Safari 16.4";
  /** @type {Record<string, string[]>} The markup and the styles that come with each part. */
  const MARKUP = { fit: ["import.html", "published.html", "published.css"], more: ["train.html", "kinks.html", "learn.html"], scan: ["scan.html", "scan.css"] };
  /** The wasm that parts share, named after them. All share the first. */
  const SHARED = ["common", "fit-more", "fit-scan", "more-scan"];
  /** @type {((reason: string) => void) | undefined} Ends the measurement that is running. */
  let stopScan;
  /** @type {Record<string, string>} */
  const TYPES = { csv: "text/csv", json: "application/json", png: "image/png", svg: "image/svg+xml", tex: "application/x-tex", txt: "text/plain" };

  /** @type {(program: Program, file?: { bytes: Uint8Array, options: unknown }) => Worker} */
  function spawn({ module, glue, blob }, file) {
    const [worker, isFromFile] = [new Worker(workerFile || blob), workerFile !== ""];
    worker.postMessage({ module, file, glue: isFromFile && glue }, file ? [file.bytes.buffer] : []);
    worker.addEventListener("error", (event) => {
      // The page reports a worker's death itself, and is still sound.
      event.preventDefault();
      if (!isFromFile || (event.message && !event.message.includes("importScripts"))) return;
      workerFile = "";
      unstarted.add(worker);
    });
    return worker;
  }

  /** @param {string} text */
  function report(text) {
    const failure = /** @type {HTMLElement} */ (document.getElementById("failure"));
    if (!failure.hidden) return;
    document.documentElement.dataset.status = "failed";
    failure.hidden = false;
    failure.children[0].textContent = text;
    failure.children[1].addEventListener("click", () => location.reload());
  }

  /** @param {string} cause */
  function fail(cause) {
    report(`Terrace Lab has stopped (${cause}). Your settings and data are kept: reload to go on.`);
  }

  /** @param {string} address */
  async function get(address) {
    const response = await fetch(address);
    if (!response.ok) throw new Error(`${response.status} for ${address}`);
    return response;
  }

  /** @param {string} base64 */
  const decode = (base64) => Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));

  /**
   * A file that is loaded when it is first needed. The offline page has it inside.
   * @param {string} name
   * @param {string} [folder] That of the code is named after its contents, so a page never meets another release's.
   */
  async function later(name, folder = "") {
    const inside = document.getElementById(name)?.textContent;
    return inside ? decode(inside) : new Uint8Array(await (await get(folder + name)).arrayBuffer());
  }

  /**
   * Loads something once, or again if that failed.
   * @template T
   * @param {string} name
   * @param {() => Promise<T>} load
   */
  function once(name, load) {
    const loading = loads.get(name) ?? load();
    loads.set(name, loading);
    loading.catch(() => loads.delete(name));
    return /** @type {Promise<T>} */ (loading);
  }

  /** @type {(name: string) => Promise<Program>} The wasm of a kind of worker. */
  const program = (name) =>
    once(name, async () => {
      const [source, bytes] = await Promise.all([later(`${name}.js`, CODE), later(`${name}_bg.wasm`, CODE)]);
      const blob = URL.createObjectURL(new Blob([source, `\n(${terraceWorker})(self);`], { type: "text/javascript" }));
      return { module: await WebAssembly.compile(bytes), glue: `${CODE}${name}.js`, blob };
    });

  /** @type {(name: string) => Promise<unknown>} */
  const part = (name) => once(name, async () => WebAssembly.instantiate(await later(`${name}.wasm`, CODE), { __wasm_split: shared }));

  /** @type {(name: string) => Promise<void>} Adds an HTML or a CSS file of the site to the page. */
  const markup = (name) =>
    once(name, async () => {
      const text = new TextDecoder().decode(await later(name, CODE));
      // Learn has its section from the start, since the page shows it when the wasm fails.
      if (name.endsWith(".html")) return document.getElementById(name === "learn.html" ? "learn" : "main")?.insertAdjacentHTML("beforeend", text);
      // A strict Content Security Policy allows this, and no `<style>`.
      document.adoptedStyleSheets.push(await new CSSStyleSheet().replace(text));
    });

  /** @type {(what: string, error: Error) => string} */
  function notLoaded(what, error) {
    const advice = error.message.startsWith("404") ? "The site has been updated: reload, and your settings and data are kept" : "Check the connection, and try again";
    return `${what} could not be loaded (${error.message}). ${advice}`;
  }

  /** @type {(error: Error) => string} */
  const noWorker = (error) => (error instanceof WebAssembly.CompileError ? NO_SIMD : notLoaded("the code for it", error));

  /** @type {(blob: Blob) => Promise<Uint8Array | null>} */
  const bytesOf = (blob) => blob.arrayBuffer().then((buffer) => new Uint8Array(buffer), () => null);

  /**
   * Each file gets a worker of its own, so that its memory is given back and its failure harms no other.
   * @param {Program} reader
   * @param {Blob} file
   * @param {unknown} options
   * @param {Promise<string>} stopped Ends the work with this reason.
   * @param {string} advice What to do if the worker dies.
   * @returns {Promise<unknown>}
   */
  async function readAlone(reader, file, options, stopped, advice) {
    const bytes = await bytesOf(file);
    if (!bytes) return { Err: "the browser could not read the file" };
    const worker = spawn(reader, { bytes, options });
    return new Promise((resolve) => {
      stopped.then((reason) => resolve({ Err: reason }));
      worker.onmessage = (event) => resolve(event.data);
      worker.onerror = () => {
        worker.onerror = null;
        resolve(unstarted.has(worker) ? readAlone(reader, file, options, stopped, advice) : { Err: `the reader stopped. ${advice}` });
      };
    }).finally(() => worker.terminate());
  }

  async function start() {
    const { base64, wasm = "" } = glue.dataset;
    const module = await WebAssembly.compile(base64 ? decode(base64) : await (await get(wasm)).arrayBuffer());
    shared = await wasm_bindgen({ module_or_path: module });
    wasm_bindgen.start();
  }

  /** @param {unknown} error */
  function whyNotStarted(error) {
    if (typeof WebAssembly === "undefined") {
      return "WebAssembly is turned off in this browser, as Lockdown Mode, a strict security level or an administrator may do. Allow it for this site, and reload.";
    }
    try {
      new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0));
    } catch {
      return "WebAssembly is forbidden here by the site’s Content Security Policy. Its owner has to add 'wasm-unsafe-eval' to script-src.";
    }
    const advice = error instanceof WebAssembly.CompileError ? "The file is damaged, or the browser is too old." : "Check the connection and reload.";
    return `Terrace Lab could not load its WebAssembly (${error}). ${advice}`;
  }

  /** Learn is an article, which needs the wasm for its live figures alone. */
  function showText() {
    const keys = () => new URLSearchParams(location.hash.slice(1));
    if (keys().has("embed") && keys().get("view") !== "learn") return;
    Object.assign(document.documentElement.dataset, { view: "learn", still: "" });
    document.getElementById("learn")?.removeAttribute("hidden");
    const follow = () => scrollTo(0, document.getElementById(`learn-${keys().get("section")}`)?.offsetTop ?? 0);
    addEventListener("hashchange", follow);
    // If the text does not come either, the notice of the failure stands alone.
    markup("learn.html").then(follow, () => undefined);
  }

  /**
   * @param {string} name
   * @param {BlobPart[]} parts
   */
  function save(name, ...parts) {
    const blob = new Blob(parts, { type: TYPES[name.slice(name.lastIndexOf(".") + 1)] });
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  if (IS_WHOLE) document.getElementById("offline-file")?.remove();
  addEventListener("error", (event) => {
    if (event.error?.name === "RuntimeError") fail(event.message);
  });
  start().catch((error) => {
    report(whyNotStarted(error));
    showText();
  });

  return {
    fail,

    /** @type {(name: string, done: (cause?: string) => void) => void} */
    loadPart(name, done) {
      const wasm = IS_WHOLE ? [] : [name, ...SHARED.filter((users, index) => index === 0 || users.includes(name))];
      Promise.all([...wasm.map(part), ...MARKUP[name].map(markup)]).then(() => undefined, (error) => notLoaded("part of Terrace Lab", error)).then(done);
    },

    /** @type {(done: (cause?: string) => void) => void} */
    loadComputeWorker(done) {
      program("compute-worker").then((loaded) => void (computeWorker = loaded), noWorker).then(done);
    },

    spawn: () => spawn(computeWorker),

    /** @type {(worker: Worker) => boolean} */
    isUnstarted: (worker) => unstarted.has(worker),

    /** @type {(files: FileList, limit: number, done: (sorted: [unknown[], File[]]) => void) => Promise<void>} */
    async readFiles(files, limit, done) {
      const [read, scans] = [/** @type {unknown[]} */ ([]), /** @type {File[]} */ ([])];
      for (const file of [...files]) {
        if (wasm_bindgen.is_scan(file.name, (await bytesOf(file.slice(0, 4096))) ?? new Uint8Array())) scans.push(file);
        else read.push([file.name, file.size, file.size > limit ? null : await bytesOf(file)]);
      }
      done([read, scans]);
    },

    /** @type {(bytes: Uint8Array<ArrayBuffer>, options: unknown, done: (reply: unknown) => void) => void} */
    readTable(bytes, options, done) {
      const late = new Promise((resolve) => setTimeout(resolve, PATIENCE, `it took over ${PATIENCE / 1000} s to read`));
      program("reader-worker")
        .then((reader) => readAlone(reader, new Blob([bytes]), options, late, "If the file opens elsewhere, save it from there as CSV"))
        .catch((error) => ({ Err: notLoaded("the reader", error) }))
        .then(done);
    },

    /** @type {(file: File | undefined, task: unknown, done: (reply: unknown) => void) => void} */
    readScan(file, task, done) {
      const stopped = new Promise((resolve) => (stopScan = resolve));
      program("scan-worker")
        .then((reader) => readAlone(reader, file ?? new Blob(), task, stopped, "The scan may be too large for this browser"))
        .catch((error) => ({ Err: noWorker(error) }))
        .then(done);
    },

    stopScan: () => stopScan?.(""),

    /** @type {(name: string, done: (bytes?: Uint8Array) => void) => void} */
    load(name, done) {
      later(name).catch(() => undefined).then(done);
    },

    /** @type {(name: string, text: string) => void} */
    saveText(name, text) {
      // Without a byte-order mark, Excel garbles the Greek letters of a CSV file.
      const mark = name.endsWith(".csv") && /[^ -~\s]/.test(text) ? "\uFEFF" : "";
      save(name, mark, text);
    },

    saveBytes: save,

    /** @type {(canvas: HTMLCanvasElement, done: (png?: Uint8Array) => void) => void} */
    encodePng(canvas, done) {
      canvas.toBlob(async (blob) => done(blob ? new Uint8Array(await blob.arrayBuffer()) : undefined));
    },

    /** @type {(isOn: boolean, refused: () => void) => void} */
    fullScreen(isOn, refused) {
      (isOn ? document.documentElement.requestFullscreen() : document.exitFullscreen()).catch(refused);
    },

    /** @type {(field: HTMLTextAreaElement, status: HTMLElement) => Promise<void>} */
    async copy(field, status) {
      try {
        await navigator.clipboard.writeText(field.value);
        status.textContent = "Copied.";
      } catch {
        field.focus();
        field.select();
        status.textContent = "The text is selected: copy it with the keyboard or the menu.";
      }
    },
  };
})();
