import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", "no-eval": "error" } },
  { files: ["www/**"], languageOptions: { globals: { ...globals.browser, wasm_bindgen: "readonly" } } },
  { files: ["www/js/host.js"], languageOptions: { globals: { terraceWorker: "readonly" } } },
  // Tests pass functions to the browser, so they use the globals of both.
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { ignores: ["**/*.ts"] },
];
