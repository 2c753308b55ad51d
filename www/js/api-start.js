// The end of dist/api/bcf.js. The build puts it after wasm-bindgen's glue, so that the API stays one file.

/* global wasm, __wbg_init */

/** Each function of the API calls this first. */
// eslint-disable-next-line no-unused-vars
function started() {
  if (wasm === undefined) throw new Error("Terrace Lab is not loaded yet: import init from it, and `await init()` before any other call");
}

/**
 * Node's `fetch` cannot read files. The name of its module is kept from bundlers, which would look for it.
 * @param {URL} address
 * @returns {Promise<Uint8Array>}
 */
async function readLocal(address) {
  const name = ["node", "fs/promises"].join(":");
  return (await import(/* @vite-ignore */ /* webpackIgnore: true */ name)).readFile(address);
}

/** @param {{ module_or_path?: unknown }} [options] */
function load(options) {
  const isBare = options === undefined || (Object.getPrototypeOf(options) === Object.prototype && options.module_or_path === undefined);
  // A CommonJS bundle has no `import.meta.url`, and needs none if it is given the wasm.
  if (!isBare || wasm !== undefined) return __wbg_init(options);
  const address = new URL("bcf_bg.wasm", import.meta.url);
  return __wbg_init(address.protocol === "file:" && "process" in globalThis ? { module_or_path: readLocal(address) } : options);
}

/** @param {{ module_or_path?: unknown }} [options] */
async function init(options) {
  try {
    return await load(options);
  } catch (cause) {
    // A module whose one function type has a SIMD vector.
    const hasSimd = WebAssembly.validate(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123));
    throw hasSimd ? cause : new Error("Terrace Lab needs WebAssembly SIMD, which came with Chrome 91, Firefox 89, Safari 16.4 and Node 16.4", { cause });
  }
}

export { init as default };
