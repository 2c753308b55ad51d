//! The header of a Nanoscope file: sections that start with `\*Name`, and lines of `\Key: value`.

use std::collections::BTreeMap;

use crate::read::bytes;
use crate::read::error::{Error, Result};
use crate::read::limits::LONGEST_HEADER;
use crate::read::units;

/// Keys with their values. Versions differ in their capitals, so the keys are kept in lower case.
#[derive(Default)]
pub(super) struct Section(BTreeMap<String, String>);

pub(super) struct Header {
    /// Everything outside the images' sections: the version, the scanner's sensitivities and the settings of the scan.
    pub settings: Section,
    pub images: Vec<Section>,
}

impl Header {
    pub fn parse(file: &[u8]) -> Result<Self> {
        let head = bytes::head(file, LONGEST_HEADER);
        // The oldest versions have no line for the end, and only the 0x1A that follows it in the others.
        let end = bytes::find(head, b"\\*File list end").or(head.iter().position(|&byte| byte == 0x1A));
        let text = bytes::text(&head[..end.ok_or_else(|| Error::truncated("its header"))?]);
        let mut header = Self { settings: Section::default(), images: Vec::new() };
        let mut name = String::new();
        for line in text.lines().filter_map(|line| line.strip_prefix('\\')) {
            if let Some(title) = line.strip_prefix('*') {
                name = title.trim().to_lowercase();
                if is_image(&name) {
                    header.images.push(Section::default());
                }
            } else if let Some((key, value)) = line.split_once(": ") {
                let key = key.to_lowercase();
                let value = value.trim().to_owned();
                match header.images.last_mut() {
                    Some(image) if is_image(&name) => _ = image.0.insert(key, value),
                    // Other lists, such as that of fast scans, repeat some of the scan list's keys with their own values.
                    _ if name == "ciao scan list" && !key.starts_with('@') => {
                        _ = header.settings.0.insert(key, value)
                    }
                    _ => _ = header.settings.0.entry(key).or_insert(value),
                }
            }
        }
        Ok(header)
    }
}

fn is_image(section: &str) -> bool {
    section.ends_with("image list") && !section.contains("force")
}

impl Section {
    pub fn text(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    /// The value of a key such as `@2:Z scale`, whose digit is that of a group of parameters.
    pub fn parameter(&self, name: &str) -> Option<Parameter<'_>> {
        (1..=4).rev().find_map(|group| self.text(&format!("@{group}:{name}"))).map(Parameter::parse)
    }

    /// The whole number with which a value starts.
    pub fn count(&self, key: &str) -> Option<u64> {
        self.text(key)?.split_whitespace().next()?.parse().ok()
    }

    pub fn required_count(&self, key: &str) -> Result<u64> {
        self.count(key)
            .ok_or_else(|| Error::damaged(&format!("the header of one of its images has no “{key}”")))
    }

    /// The two sides in metres of a value such as `10 2.5 ~m`. With one number, both are that.
    pub fn sides(&self, key: &str) -> Option<[f64; 2]> {
        let words: Vec<&str> = self.text(key)?.split_whitespace().take(4).collect();
        let (&[x, y, unit] | &[x @ y, unit]) = &words[..] else { return None };
        let unit = units::metres(unit)?;
        Some([x.parse::<f64>().ok()? * unit, y.parse::<f64>().ok()? * unit])
    }

    /// The width over the height, from a value such as `4:1` or `4`.
    pub fn aspect_ratio(&self) -> Option<f64> {
        let text = self.text("aspect ratio")?;
        let (fast, slow) = text.split_once(':').unwrap_or((text, "1"));
        let ratio = fast.trim().parse::<f64>().ok()? / slow.trim().parse::<f64>().ok()?;
        (ratio > 0.0 && ratio.is_finite()).then_some(ratio)
    }
}

/// A value such as `V [Sens. Zscan] (0.0067 V/LSB) 2.4 V` or `S [ZSensor] "Height Sensor"`.
pub(super) struct Parameter<'a> {
    /// What stands in the square brackets: the name of a sensitivity, or of a choice.
    pub reference: &'a str,
    /// What follows the brackets.
    pub value: &'a str,
}

impl<'a> Parameter<'a> {
    pub fn parse(text: &'a str) -> Self {
        let mut rest = text.trim_start_matches(['V', 'S', 'C']).trim_start();
        let mut reference = "";
        if let Some(parts) = rest.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            (reference, rest) = parts;
        }
        rest = rest.trim_start();
        if rest.starts_with('(') {
            rest = rest.split_once("LSB)").or(rest.split_once(')')).map_or("", |(_, rest)| rest);
        }
        Self { reference, value: rest.trim() }
    }

    /// The number and the unit of the value.
    pub fn quantity(&self) -> Option<(f64, &'a str)> {
        let mut words = self.value.split_whitespace();
        Some((words.next()?.parse().ok()?, words.next().unwrap_or_default()))
    }
}
