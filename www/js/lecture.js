// The script of the sample lecture: it talks to an embedded figure, and fills a table through the API.

import init, * as bcf from "./api/bcf.js";

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const frame = /** @type {HTMLIFrameElement} */ (element("figure"));

addEventListener("message", (event) => {
  if (event.source !== frame.contentWindow || event.data.type !== "terrace-lab:state") return;
  frame.height = event.data.height;
  element("result").textContent = `${Math.round(100 * event.data.results.f)} %`;
});
frame.contentWindow?.postMessage({ type: "terrace-lab:get" }, "*");

for (const button of document.querySelectorAll("button")) {
  const message = { type: "terrace-lab:set", values: { G: Number(button.value) } };
  button.addEventListener("click", () => frame.contentWindow?.postMessage(message, "*"));
}

await init();
const table = /** @type {HTMLTableSectionElement} */ (element("widths"));
for (const nanometres of [20, 40, 80, 160]) {
  const scenario = { preset: "SM1", w: nanometres * 1e-9, G: 0.005 };
  const [steady] = bcf.steadyStates(scenario);
  const row = table.insertRow();
  row.insertCell().textContent = String(nanometres);
  row.insertCell().textContent = steady.f.toFixed(3);
  row.insertCell().append(Object.assign(document.createElement("a"), { href: `./${bcf.toLink(scenario)}`, textContent: `Open ${nanometres} nm` }));
}
