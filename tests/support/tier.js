// Which tier of the tests is running. `cargo xtask test --full` adds the long ones.

export const IS_FULL = process.env.TIER === "full";

/** The options of a test that only the full tier runs. */
export const LONG = { skip: !IS_FULL && "a long test: cargo xtask test --full" };
