//! Presets, links, units and trains. The tests share one binary, since each binary has to be linked.

mod cells;
mod conditions;
mod gan;
mod published;
mod refits;
mod stability;
mod studies;
mod tails;
mod trains;
mod units;
