//! The one plot layer. It clips, chooses ticks and sets subscripts, which plotters does not do well.

mod axes;
mod bars;
pub mod captions;
pub mod chart;
pub mod corner;
pub mod frame;
mod geometry;
pub mod height_map;
mod legend;
mod marks;
pub mod pen;
mod reading;
mod scale;
pub mod staircase;
pub mod top_view;
pub mod train;
