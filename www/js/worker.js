// The whole of a worker, besides wasm-bindgen's glue. The page loads this file too, for its address and its text.

/**
 * The first message has the compiled wasm, and the address of the glue unless that is loaded. With a file to
 * read, the worker reads that and is done. Otherwise each later message is a task.
 * @param {WorkerScope} scope
 */
function terraceWorker(scope) {
  scope.onmessage = ({ data: { glue, module, file } }) => {
    if (glue) scope.importScripts(glue);
    wasm_bindgen.initSync({ module });
    if (file) return scope.postMessage(wasm_bindgen.read_file(file.bytes, file.options));
    // Each message back says whether it is the last of its task.
    scope.onmessage = (event) => scope.postMessage([wasm_bindgen.work(event.data, (part) => scope.postMessage([part, false])), true]);
  };
}

if ("importScripts" in globalThis) terraceWorker(/** @type {WorkerScope} */ (/** @type {unknown} */ (globalThis)));
