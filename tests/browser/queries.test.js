// The questions that the preview of a grower's sheet asks.

import assert from "node:assert/strict";
import test from "node:test";
import { button, give, hashMatches, previewed, useSite } from "../support/site.js";

const site = useSite();
const SHEET = `Sample,T,V/III,Terrace width (nm),G,f,f err,Notes
a_{1},1000,500,30,0.001,0.6,0.02,good
b,1000,900,20,0.003,0.7,0.02,rough
`;

test("a sheet is not taken before its questions are answered, and each answer reaches the data", async (t) => {
  const page = await site.open(t, "#v=1&view=fit&differ=D_rho&pooled=1");
  await give(page, ["sheet.csv", SHEET]);
  await previewed(page);
  const questions = await page.locator(".query legend").allTextContents();
  assert.deepEqual(questions.map((text) => text.match(/“(.*?)”/)[1]), ["T", "V/III", "Terrace width (nm)"]);

  const answer = async (label) => {
    await page.getByRole("radio", { name: label }).check();
    await previewed(page);
  };
  await answer("°C");
  await answer("No, ignore it");
  await button(page, "Replace the data").click();
  await page.locator(".query[data-open] .error").waitFor();
  assert.doesNotMatch(page.url(), /data=/);

  await answer("One terrace, on average");
  await answer("Yes, they are conditions");
  const firstRow = await page.locator(".understood tbody tr").first().locator("td").allTextContents();
  assert.deepEqual(firstRow, ["0.001", "0.6", "0.02", "60", "a_{1}", "500", "1000"]);

  // The menus start from the answers, and offer only the errors of what the table has.
  await page.getByText("Set the columns and units by hand").click();
  const notes = page.getByLabel("Meaning of Notes");
  const offered = await notes.locator("option:not([hidden])").allTextContents();
  assert.ok(offered.includes("Error of G") && !offered.includes("Error of the ratio"), String(offered));
  await notes.selectOption("condition");
  await previewed(page);

  await button(page, "Replace the data").click();
  await hashMatches(page, /data=/);
  assert.match(page.url(), /:4e-8!wafer\.b!condition\.900[^!]+rough!T\.1273\.15/);
  assert.match(page.url(), /[#&]T=1273\.15/);
  assert.doesNotMatch(page.url(), /differ=|pooled=/);
});
