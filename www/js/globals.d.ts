/** What wasm-bindgen's glue defines for the page. */
declare const wasm_bindgen: ((options: { module_or_path: WebAssembly.Module }) => Promise<unknown>) & {
  initSync(options: { module: WebAssembly.Module }): unknown;
  /** In the reader's worker alone. */
  sheets(bytes: Uint8Array, options: unknown): unknown;
  start(): void;
  work(message: unknown, post: (part: unknown) => void): unknown;
};

/** What host.js defines for the wasm. */
declare var terraceHost: object;
