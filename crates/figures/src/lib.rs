//! What each plot shows, and its drawing on any plotters backend. Nothing here touches a page.
//!
//! A [`scene::Scene`] holds what the plots of one state share. The functions of [`plots`] turn it into
//! [`picture::Picture`]s, which are plain data, and a picture draws itself.
//!
//! This crate is internal to Terrace Lab.

pub mod adatoms;
mod axis;
pub mod corner;
mod draw;
pub mod figure;
pub mod film;
pub mod forecast;
pub mod height_map;
mod instabilities;
pub mod markup;
pub mod paper;
mod pattern;
pub mod picture;
pub mod plots;
pub mod raster;
mod regions;
pub mod scene;
pub mod theme;
mod top_view;
pub mod train_film;
