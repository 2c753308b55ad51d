//! The parts of the page. Each is a [`View`](crate::view::View) that fills markup which index.html has, or which comes with its code.

mod embed;
mod explore;
mod fit;
mod form;
mod header;
mod kinks;
mod learn;
mod panel;
mod published;
mod sample;
mod scan;
mod scenarios;
mod share;
mod train;

pub use embed::Embed;
pub use explore::Explore;
pub use fit::Fit;
pub use form::Form;
pub use header::Header;
pub use kinks::Kinks;
pub use learn::Learn;
pub use panel::Panel;
pub use published::Published;
pub use sample::Sample;
pub use scan::Scan;
pub use scenarios::Scenarios;
pub use share::Share;
pub use train::Train;
