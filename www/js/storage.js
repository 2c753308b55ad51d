// Keeps large tables, saved fits and the results of scans in the browser, and keeps the open tabs in step. crates/web/src/storage.rs declares
// what the wasm calls.

globalThis.terraceStorage = (() => {
  "use strict";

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

  /**
   * @typedef {{ name?: string, posterior?: { automatic?: boolean }, [field: string]: unknown }} Report
   * @typedef {{ key: string, report: Report }} StoredFit
   * @typedef {"new" | "name" | "intervals" | "posterior"} Part What a tab has changed of a fit.
   * @typedef {{ key: string, change: Part | "removed" | "dropped" }} News
   */

  /** @type {Record<Part, string[]>} The fields of a report that each change writes. */
  const FIELDS = {
    new: [],
    name: ["name"],
    intervals: ["parameters", "conditions", "energies", "differences", "findings", "findingThreshold", "warnings"],
    posterior: ["posterior", "outcome"],
  };

  /** @type {BroadcastChannel | undefined} Open once the fits have been read. */
  let channel;
  /** @type {News[]} What other tabs have done, and the wasm has not yet asked for. */
  const unread = [];
  /** @type {(() => void) | undefined} */
  let onNews;
  let hasAsked = false;
  /** @type {Promise<Map<string, unknown>> | undefined} This tab's results of scans, which a project gets even without storage. */
  let scans;

  /**
   * Runs one transaction on the stored data sets, the kept fits or the results of scans. Each has a database of its own, so that
   * an older copy of the page can still open the first. It rejects where a frame may not use storage.
   * @template T
   * @param {"terrace-lab" | "terrace-lab-fits" | "terrace-lab-scans"} database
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
   * Marks the page with whether the browser may clear its storage by itself, which the styles then say.
   * @param {"persist" | "persisted"} question The first asks the browser not to, and the second only finds out.
   */
  function notePersistence(question) {
    const answer = navigator.storage?.[question]?.() ?? Promise.resolve(false);
    answer.catch(() => false).then((isKept) => (document.documentElement.dataset.storage = isKept ? "persistent" : "evictable"));
  }

  /** Work has been saved. The first time, the browser is asked to keep it for good. */
  function saved() {
    if (!hasAsked) {
      // Firefox asks the user, who may never answer.
      document.documentElement.dataset.storage ??= "evictable";
      notePersistence("persist");
    }
    hasAsked = true;
    return true;
  }

  /** @param {Report | undefined} report */
  const hasOwnPosterior = (report) => Boolean(report?.posterior && !report.posterior.automatic);

  /**
   * The report to store: what is there, with one part of this tab's. Nothing, if the change is not worth keeping.
   * @param {Report | undefined} stored
   * @param {Report} own
   * @param {Part} part
   */
  function merged(stored, own, part) {
    const isAutomatic = part === "intervals" || (part === "posterior" && !hasOwnPosterior(own));
    // Another tab has removed the fit. What the user has done brings it back, and what ran by itself does not.
    if (!stored) return isAutomatic ? undefined : own;
    if (part === "posterior" && isAutomatic && hasOwnPosterior(stored)) return undefined;
    const report = { ...stored };
    for (const field of FIELDS[part]) {
      if (field in own) report[field] = own[field];
      else delete report[field];
    }
    return report;
  }

  /**
   * Reads one fit and changes it within one transaction, so that no other tab comes between. Then it tells the others.
   * @param {News} news
   * @param {(fits: IDBObjectStore, stored: Report | undefined) => IDBRequest | undefined} change Gives its request, if it makes one.
   */
  async function update(news, change) {
    let hasChanged = false;
    await transact("terrace-lab-fits", "readwrite", (fits) => {
      const request = fits.get(news.key);
      request.onsuccess = () => (hasChanged = Boolean(change(fits, request.result?.report)));
      return request;
    });
    if (hasChanged) channel?.postMessage(news);
  }

  function ownScans() {
    const read = () => transact("terrace-lab-scans", "readonly", (stored) => stored.getAll()).catch(() => []);
    return (scans ??= read().then((all) => new Map(all.map((scan) => [scan.id, scan]))));
  }

  function listen() {
    if (channel || typeof BroadcastChannel === "undefined") return;
    channel = new BroadcastChannel("terrace-lab-fits");
    channel.onmessage = (event) => {
      unread.push(event.data);
      onNews?.();
    };
  }

  return {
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
      }).then(saved, () => false).then(done);
    },

    /** @type {(key: string) => void} */
    pin(key) {
      pinned.add(key);
    },

    /** @type {(key: string, mayWrite: boolean, done: (text?: string) => void) => void} */
    recall(key, mayWrite, done) {
      if (mayWrite && !hasAsked) notePersistence("persisted");
      transact("terrace-lab", "readwrite", (sets) => (mayWrite ? claim(sets, key) : sets.get(key))).then((found) => found?.text, () => undefined).then(done);
    },

    /** @type {(key: string, report: Report, part: Part, done: (worked: boolean) => void) => void} */
    storeFit(key, own, part, done) {
      listen();
      update({ key, change: part }, (fits, stored) => {
        const report = merged(stored, own, part);
        return report && fits.put({ key, report }, key);
      }).then(saved, () => false).then(done);
    },

    /** @type {(key: string) => void} */
    removeFit(key) {
      update({ key, change: "removed" }, (fits) => fits.delete(key)).catch(() => {});
    },

    /** @type {(key: string) => void} */
    dropFit(key) {
      update({ key, change: "dropped" }, (fits, stored) => (stored?.name || hasOwnPosterior(stored) ? undefined : fits.delete(key))).catch(() => {});
    },

    /** @type {(done: (fits: StoredFit[]) => void) => void} */
    recallFits(done) {
      listen();
      if (!hasAsked) notePersistence("persisted");
      transact("terrace-lab-fits", "readonly", (fits) => fits.getAll()).catch(() => []).then(done);
    },

    /** @type {(id: string, scan: unknown, done: (worked: boolean) => void) => void} */
    storeScan(id, scan, done) {
      ownScans().then((own) => {
        if (scan) own.set(id, scan);
        else own.delete(id);
        return transact("terrace-lab-scans", "readwrite", (stored) => /** @type {IDBRequest} */ (scan ? stored.put(scan, id) : stored.delete(id)));
      }).then(saved, () => false).then(done);
    },

    /** @type {(done: (scans: unknown[]) => void) => void} */
    recallScans(done) {
      ownScans().then((own) => done([...own.values()]));
    },

    /** @type {(done: (news: News & Partial<StoredFit>) => void) => void} */
    nextNews(done) {
      onNews = async () => {
        const news = unread.shift();
        if (!news) return;
        onNews = undefined;
        const stored = await transact("terrace-lab-fits", "readonly", (fits) => fits.get(news.key)).catch(() => undefined);
        done({ ...news, report: stored?.report });
      };
      onNews();
    },
  };
})();
