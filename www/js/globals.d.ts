/** What wasm-bindgen's glue defines for the page. */
declare const wasm_bindgen: ((options: { module_or_path: WebAssembly.Module }) => Promise<WebAssembly.Exports>) & {
  initSync(options: { module: WebAssembly.Module }): unknown;
  is_scan(name: string, start: Uint8Array): boolean;
  /** In the workers for tables and for scans alone. */
  read_file(bytes: Uint8Array, options: unknown): unknown;
  start(): void;
  /** In the compute workers alone. */
  work(message: unknown, post: (part: unknown) => void): unknown;
};

/** What host.js defines for the wasm. */
declare var terraceHost: object;

/** What storage.js defines for it. */
declare var terraceStorage: object;

/** What worker.js uses of its global object. */
interface WorkerScope {
  onmessage: (event: MessageEvent) => void;
  postMessage(reply: unknown): void;
  importScripts(address: string): void;
}

/** What wasm-bindgen's glue defines for api-start.js. */
declare const wasm: object | undefined;
declare function __wbg_init(options?: object): Promise<unknown>;
