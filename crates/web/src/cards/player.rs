//! Play, pause and the time scrubber of a film.

use bcf_figures::picture::{Clock, Now};
use web_sys::HtmlElement;

use crate::dom::{self, Node};

/// The positions of the scrubber.
const NOTCHES: f64 = 500.0;
/// The share of its length for which the film rests at its end.
const REST: f64 = 0.06;

pub struct Player {
    button: HtmlElement,
    scrubber: HtmlElement,
    clock: HtmlElement,
    /// From 0 to 1 through the experiment, and a little beyond while it rests.
    progress: f64,
    is_playing: bool,
    last_frame: Option<f64>,
}

impl Player {
    pub fn new(root: HtmlElement) -> Self {
        let (button, scrubber, clock) = (root.find("button"), root.find("input"), root.find(".clock"));
        scrubber.set("max", &NOTCHES.to_string());
        Self {
            button,
            scrubber,
            clock,
            progress: 0.0,
            is_playing: !dom::media("(prefers-reduced-motion: reduce)"),
            last_frame: None,
        }
    }

    fn share(&self, film: Clock) -> f64 {
        self.progress.min(film.ready)
    }

    pub fn time(&self, film: Clock) -> f64 {
        self.share(film) * film.duration
    }

    /// Moves on to the frame at `clock` milliseconds. Returns whether it wants another.
    pub fn advance(&mut self, film: Clock, clock: Option<f64>, is_on_screen: bool) -> bool {
        let moves = self.is_playing && is_on_screen;
        if !moves {
            self.last_frame = None;
        } else if let Some(clock) = clock {
            let seconds =
                self.last_frame.replace(clock).map_or(0.0, |last| (clock - last).clamp(0.0, 100.0) / 1000.0);
            let next = self.progress + seconds / film.length;
            // A film that is still being computed is waited for, so a new one plays from its start.
            self.progress = if film.is_final { next % (film.ready + REST) } else { next.min(film.ready) };
        }
        moves
    }

    pub fn render(&self, film: Clock, Now { text, .. }: &Now) {
        self.button.text(if self.is_playing { "Pause" } else { "Play" });
        self.scrubber.set_entry(&(self.share(film) * NOTCHES).round().to_string());
        // A screen reader would read out every frame.
        if !self.is_playing {
            self.scrubber.set("aria-valuetext", text);
        }
        self.clock.text(text);
    }

    pub fn toggle(&mut self) {
        self.is_playing = !self.is_playing;
    }

    pub fn pause(&mut self) {
        self.is_playing = false;
    }

    pub fn seek(&mut self, progress: f64) {
        (self.progress, self.is_playing) = (progress.clamp(0.0, 1.0), false);
    }

    pub fn follow_scrubber(&mut self) {
        self.seek(self.scrubber.entry().parse::<f64>().unwrap_or(0.0) / NOTCHES);
    }
}
