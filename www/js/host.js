// Starts the wasm, and does for it the few things that need JavaScript. It is a classic script, since a page
// opened from a file can load no module. crates/web/src/host.rs declares what the wasm calls.

globalThis.terraceHost = (() => {
  "use strict";

  const glue = /** @type {HTMLScriptElement} */ (document.getElementById("glue"));
  /** Of the data sets that this page has stored, so many stay, for Back to find. */
  const KEPT = 8;
  /**
   * Their names, oldest first. A page drops no others, since another may have them open.
   * @type {string[]}
   */
  let drafts = [];
  /**
   * The names that are in a shared link or a kept fit.
   * @type {Set<string>}
   */
  const pinned = new Set();
  /** @type {WebAssembly.Module} */
  let module;
  /** @type {string} */
  let workerAddress;

  /**
   * The whole of a worker, after the glue. Its first message is the compiled wasm.
   * @param {{ onmessage: (event: MessageEvent) => void, postMessage: (reply: unknown) => void }} scope
   */
  function serve(scope) {
    scope.onmessage = (first) => {
      wasm_bindgen.initSync({ module: first.data });
      // Each message back says whether it is the last of its task.
      scope.onmessage = (event) => scope.postMessage([wasm_bindgen.work(event.data, (part) => scope.postMessage([part, false])), true]);
    };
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

  async function start() {
    const { base64, wasm = "" } = glue.dataset;
    const [bytes, source] = base64
      ? [Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)), glue.text]
      : await Promise.all([get(wasm).then((file) => file.arrayBuffer()), get(glue.src).then((file) => file.text())]);
    module = await WebAssembly.compile(bytes);
    // Workers are made from the page's own code, so a cache cannot pair a new page with an old worker.
    workerAddress = URL.createObjectURL(new Blob([`${source}\n(${serve})(self);`], { type: "text/javascript" }));
    await wasm_bindgen({ module_or_path: module });
    wasm_bindgen.start();
  }

  /**
   * Runs one transaction on the stored data sets or on the kept fits. Each has a database of its own, so that
   * an older copy of the page can still open the first. It rejects where a frame may not use storage.
   * @template T
   * @param {"terrace-lab" | "terrace-lab-fits"} database
   * @param {IDBTransactionMode} mode
   * @param {(sets: IDBObjectStore) => IDBRequest<T>} work
   * @returns {Promise<T>}
   */
  function transact(database, mode, work) {
    return new Promise((resolve, reject) => {
      const opening = indexedDB.open(database, 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore("data").createIndex("time", "time");
      opening.onerror = reject;
      opening.onsuccess = () => {
        const transaction = opening.result.transaction("data", mode);
        const request = work(transaction.objectStore("data"));
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = reject;
        opening.result.close();
      };
    });
  }

  /**
   * Reads a stored data set. If another page stored it, it is marked, so that that page will not drop it.
   * @param {IDBObjectStore} sets
   * @param {string} key
   * @returns {IDBRequest<{ text: string, isShared?: boolean } | undefined>}
   */
  function claim(sets, key) {
    const request = sets.get(key);
    request.addEventListener("success", () => {
      const found = request.result;
      if (found && !found.isShared && !drafts.includes(key)) sets.put({ ...found, isShared: true }, key);
    });
    return request;
  }

  /**
   * @param {string} name
   * @param {Blob} blob
   */
  function save(name, blob) {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  addEventListener("error", (event) => {
    if (event.error instanceof WebAssembly.RuntimeError) fail(event.message);
  });
  start().catch((error) => report(`Terrace Lab could not load its WebAssembly (${error}). Check the connection and reload.`));

  return {
    fail,

    spawn() {
      const worker = new Worker(workerAddress);
      worker.postMessage(module);
      // The page reports a worker's death itself, and is still sound.
      worker.addEventListener("error", (event) => event.preventDefault());
      return worker;
    },

    /** @type {(key: string, text: string, done: (worked: boolean) => void) => void} */
    store(key, text, done) {
      transact("terrace-lab", "readwrite", (sets) => {
        const request = claim(sets, key);
        request.onsuccess = () => {
          if (request.result && !drafts.includes(key)) return;
          if (!request.result) sets.put({ text, time: Date.now() }, key);
          drafts = [...drafts.filter((draft) => draft !== key), key];
          for (const old of drafts.splice(0, drafts.length - KEPT)) {
            const found = sets.get(old);
            found.onsuccess = () => found.result?.isShared || pinned.has(old) || sets.delete(old);
          }
        };
        return request;
      }).then(() => true, () => false).then(done);
    },

    /** @type {(key: string) => void} */
    pin(key) {
      pinned.add(key);
    },

    /** @type {(key: string, done: (text?: string) => void) => void} */
    recall(key, done) {
      transact("terrace-lab", "readwrite", (sets) => claim(sets, key)).then((found) => found?.text, () => undefined).then(done);
    },

    /** @type {(key: string, report: object | undefined, done: (worked: boolean) => void) => void} */
    storeFit(key, report, done) {
      /** @type {(fits: IDBObjectStore) => IDBRequest} */
      const write = (fits) => (report ? fits.put({ key, report }, key) : fits.delete(key));
      transact("terrace-lab-fits", "readwrite", write).then(() => true, () => false).then(done);
    },

    /** @type {(key: string) => void} */
    dropFit(key) {
      transact("terrace-lab-fits", "readwrite", (fits) => {
        const request = fits.get(key);
        request.onsuccess = () => request.result?.report.name || request.result?.report.posterior || fits.delete(key);
        return request;
      }).catch(() => {});
    },

    /** @type {(done: (fits: { key: string, report: object }[]) => void) => void} */
    recallFits(done) {
      transact("terrace-lab-fits", "readonly", (fits) => fits.getAll()).catch(() => []).then(done);
    },

    /** @type {(files: FileList, limit: number, done: (read: [string, number, Uint8Array | null][]) => void) => void} */
    readFiles(files, limit, done) {
      /** @type {(file: File) => Promise<[string, number, Uint8Array | null]>} */
      const read = async (file) => {
        const buffer = file.size > limit ? null : await file.arrayBuffer().catch(() => null);
        return [file.name, file.size, buffer && new Uint8Array(buffer)];
      };
      Promise.all([...files].map(read)).then(done);
    },

    /** @type {(name: string, text: string) => void} */
    saveText(name, text) {
      // Without a byte-order mark, Excel garbles the Greek letters of a CSV file.
      const mark = name.endsWith(".csv") && /[^ -~\s]/.test(text) ? "\uFEFF" : "";
      save(name, new Blob([mark, text]));
    },

    /** @type {(name: string, canvas: HTMLCanvasElement) => void} */
    saveCanvas(name, canvas) {
      canvas.toBlob((blob) => blob && save(name, blob));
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
