//! Finds the programs that the tests drive, wherever each system keeps them, or has them installed.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::{debian, shell};

pub struct Program {
    /// The variable that can give its path, and that hands it to the tests.
    pub setting: &'static str,
    title: &'static str,
    /// What it may be called on PATH.
    names: &'static [&'static str],
    /// Where it may be in a folder of applications, on macOS and Windows.
    places: &'static [&'static str],
    /// Debian's package, then Ubuntu's.
    packages: &'static [&'static str],
}

pub const CHROMIUM: Program = Program {
    setting: "CHROMIUM",
    title: "Chromium or Chrome",
    // Ubuntu's Chromium is a snap, which cannot see the temporary files of the tests.
    names: &["google-chrome", "chromium", "chromium-browser", "chrome"],
    places: &[
        "Google Chrome.app/Contents/MacOS/Google Chrome",
        "Chromium.app/Contents/MacOS/Chromium",
        "Google/Chrome/Application/chrome.exe",
    ],
    packages: &["chromium", "chromium-browser"],
};

/// Chromium without its windows and toolbars, in which a test costs under half as much.
const HEADLESS_SHELL: Program = Program {
    setting: CHROMIUM.setting,
    title: "Chromium's headless shell",
    names: &["chromium-headless-shell", "chrome-headless-shell"],
    places: &[],
    // Ubuntu has no such package.
    packages: &["chromium-headless-shell", "chromium-browser"],
};

/// The headless shell if it is there or no Chromium is, and else the whole browser.
pub fn lightest_chromium() -> Program {
    let is_to_be_installed =
        CHROMIUM.find().is_none() && debian::choose(HEADLESS_SHELL.packages) == HEADLESS_SHELL.names[0];
    if HEADLESS_SHELL.find().is_some() || is_to_be_installed { HEADLESS_SHELL } else { CHROMIUM }
}

pub const FIREFOX: Program = Program {
    setting: "FIREFOX",
    title: "Firefox",
    names: &["firefox-esr", "firefox"],
    places: &["Firefox.app/Contents/MacOS/firefox", "Mozilla Firefox/firefox.exe"],
    packages: &["firefox-esr", "firefox"],
};

pub const PANDOC: Program = Program {
    setting: "PANDOC",
    title: "pandoc",
    names: &["pandoc"],
    places: &["Pandoc/pandoc.exe"],
    packages: &["pandoc"],
};

impl Program {
    fn find(&self) -> Option<PathBuf> {
        let of_windows =
            ["ProgramFiles", "ProgramFiles(x86)", "LOCALAPPDATA"].into_iter().filter_map(env::var_os);
        let folders = of_windows.map(PathBuf::from).chain(["/Applications".into()]);
        let mut files = folders.flat_map(|folder| self.places.iter().map(move |place| folder.join(place)));
        let given = env::var_os(self.setting).map(PathBuf::from);
        given.or_else(|| shell::find(self.names)).or_else(|| files.find(|file| file.is_file()))
    }

    /// Its path, once it is installed.
    pub fn prepare(&self) -> Result<PathBuf> {
        let Self { setting, title, .. } = self;
        if self.find().is_none() {
            debian::install(title, debian::choose(self.packages)).with_context(|| {
                format!("The tests need {title}. If you have it, set {setting} to its path")
            })?;
        }
        self.find().with_context(|| format!("{title} was not found: set {setting} to its path"))
    }
}
