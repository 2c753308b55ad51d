//! Play, pause and the time scrubber of a film.

use bcf_figures::picture::{Clock, Now};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::playhead::{self, Then};

/// The positions of the scrubber.
const NOTCHES: f64 = 500.0;
/// The share of its length for which a film that loops rests at its end.
const REST: f64 = 0.06;

pub struct Player {
    root: HtmlElement,
    button: HtmlElement,
    scrubber: HtmlElement,
    clock: HtmlElement,
    /// From 0 to 1 through the play, and a little beyond while it rests.
    pub progress: f64,
    is_playing: bool,
    /// Whether it stands at its end, and will go on if there is more.
    is_waiting: bool,
    last_frame: Option<f64>,
}

impl Player {
    pub fn new(root: HtmlElement) -> Self {
        let (button, scrubber, clock) = (root.find("button"), root.find("input"), root.find(".clock"));
        scrubber.set("max", &NOTCHES.to_string());
        let mut player = Self {
            root,
            button,
            scrubber,
            clock,
            progress: 0.0,
            is_playing: false,
            is_waiting: false,
            last_frame: None,
        };
        player.rewind(Then::AsWanted);
        player
    }

    pub fn share(&self, film: Clock) -> f64 {
        self.progress.min(film.ready)
    }

    /// Moves on to the frame at `clock` milliseconds. Returns whether it wants another.
    pub fn advance(&mut self, film: Clock, clock: Option<f64>, is_on_screen: bool) -> bool {
        self.is_waiting = !film.loops && self.progress >= film.ready;
        let moves = self.is_playing && is_on_screen && !self.is_waiting;
        if !moves {
            self.last_frame = None;
        } else if let Some(clock) = clock {
            let seconds =
                self.last_frame.replace(clock).map_or(0.0, |last| (clock - last).clamp(0.0, 100.0) / 1000.0);
            let next = self.progress + seconds / film.length;
            // A film that is still being computed is waited for, so a new one plays from its start.
            self.progress =
                if film.is_final && film.loops { next % (film.ready + REST) } else { next.min(film.ready) };
        }
        moves
    }

    pub fn render(&self, film: Clock, now: &Now) {
        let is_moving = self.is_playing && !self.is_waiting;
        self.button.text(if is_moving { "Pause" } else { "Play" });
        self.scrubber.set_entry(&(self.share(film) * NOTCHES).round().to_string());
        // A screen reader would read out every frame.
        if !is_moving {
            self.scrubber.set("aria-valuetext", &now.text);
        }
        self.clock.text(&now.text);
        playhead::write(&self.root, now.pose.map_or(0.0, |pose| pose.time));
    }

    pub fn toggle(&mut self) {
        if self.is_waiting { self.rewind(Then::Play) } else { self.is_playing = !self.is_playing }
    }

    pub fn pause(&mut self) {
        self.is_playing = false;
    }

    pub fn rewind(&mut self, then: Then) {
        self.progress = 0.0;
        playhead::write(&self.root, 0.0);
        self.is_playing = match then {
            Then::Play => true,
            Then::Wait => false,
            Then::AsWanted => !dom::media("(prefers-reduced-motion: reduce)"),
        };
    }

    pub fn seek(&mut self, progress: f64) {
        (self.progress, self.is_playing) = (progress.clamp(0.0, 1.0), false);
    }

    pub fn follow_scrubber(&mut self) {
        self.seek(self.scrubber.entry().parse::<f64>().unwrap_or(0.0) / NOTCHES);
    }
}
