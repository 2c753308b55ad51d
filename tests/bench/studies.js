// How the cost of a study's search grows with its wafers.

import { measure, ratio, row, time } from "./timing.js";

/** `kernels.study_steps` runs so many local searches, and returns their number of steps. */
export function measureStudies(kernels) {
  const [few, many] = [15, 150].map((wafers) => measure((repeats) => kernels.study_steps(wafers, repeats), 20, 5));
  const [small, large] = [few, many].map(({ seconds, value }) => (20 * seconds) / value);
  row("One step of the search, with errors in w and G: 15 and 150 wafers", `${time(small)}, ${time(large)} (${ratio(large, small)})`);
}
