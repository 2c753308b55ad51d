//! The colours. α, β, A and B are from the colour-blind-safe palette of Okabe and Ito.

use plotters::style::RGBColor;

use crate::figure::Ink;

/// A colour for each [`Ink`].
#[derive(Debug, PartialEq)]
pub struct Theme {
    /// In the order of [`Ink`].
    inks: [u32; 9],
    rivals: [u32; 5],
    alarm: u32,
    kinds: [u32; 6],
}

/// For a light page, for print and for exports.
pub const LIGHT: Theme = Theme {
    inks: [0x1c2128, 0x5d6672, 0xe6e8ec, 0xffffff, 0x4636b8, 0x2f8fd0, 0xe69f00, 0x00805e, 0xb5508c],
    rivals: [0xc64a00, 0x007c8a, 0x7a6a00, 0xa3123f, 0x4d5561],
    alarm: 0xd55e00,
    kinds: [0x0072b2, 0xc78500, 0x00805e, 0xb5508c, 0x4636b8, 0x7a6a5a],
};

/// For a dark page.
pub const DARK: Theme = Theme {
    inks: [0xe8eaee, 0xa2aab6, 0x2e343d, 0x1a1e24, 0xab9fff, 0x56b4e9, 0xe69f00, 0x2fc79b, 0xe493c2],
    rivals: [0xff8a4d, 0x45d0dd, 0xd9c84a, 0xff7d9f, 0xc3cad4],
    alarm: 0xf0803c,
    kinds: [0x56b4e9, 0xe69f00, 0x2fc79b, 0xe493c2, 0xab9fff, 0xc9b8a6],
};

impl Theme {
    fn code(&self, ink: Ink) -> u32 {
        self.inks[match ink {
            Ink::Text => 0,
            Ink::Muted => 1,
            Ink::Grid => 2,
            Ink::Paper => 3,
            Ink::Main => 4,
            Ink::Alpha => 5,
            Ink::Beta => 6,
            Ink::StepA => 7,
            Ink::StepB => 8,
            Ink::Alarm => return self.alarm,
            Ink::Kind(index) => return self.kinds[index % self.kinds.len()],
            Ink::Rival(index) => return self.rivals[index % self.rivals.len()],
        }]
    }

    /// `ink` mixed with the paper: all ink at a `strength` of 1.
    pub fn colour(&self, ink: Ink, strength: f64) -> RGBColor {
        let [ink, paper] = [ink, Ink::Paper].map(|ink| self.code(ink).to_be_bytes().map(f64::from));
        let mix =
            |channel: usize| (paper[channel] + strength * (ink[channel] - paper[channel])).round() as u8;
        RGBColor(mix(1), mix(2), mix(3))
    }

    /// The CSS custom properties that the style sheet shares with the plots.
    pub fn properties(&self) -> [(&'static str, String); 4] {
        [("--alpha", Ink::Alpha), ("--beta", Ink::Beta), ("--step-a", Ink::StepA), ("--step-b", Ink::StepB)]
            .map(|(name, ink)| (name, format!("#{:06x}", self.code(ink))))
    }
}
