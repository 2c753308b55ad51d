//! What the lines above a table say about the scan.

use super::fields::number;
use crate::read::image::Size;
use crate::read::limits::Grid;
use crate::read::units::{Unit, metres};

/// A number whose unit may stand on another line.
#[derive(Clone, Copy)]
struct Length {
    value: f64,
    unit: Option<f64>,
}

/// What a header says about one axis.
#[derive(Clone, Copy, Default)]
pub(super) struct Axis {
    pub pixels: Option<u64>,
    /// The unit of its coordinates in metres.
    pub unit: Option<f64>,
    side: Option<Length>,
    pitch: Option<Length>,
}

impl Axis {
    fn is_unknown(&self) -> bool {
        self.side.or(self.pitch).is_none() && self.unit.is_none()
    }

    /// The length of the axis in metres, if it has `pixels` pixels.
    fn side(&self, pixels: usize) -> Option<f64> {
        let in_metres = |length: Option<Length>| Some(length?.value * length?.unit.or(self.unit)?);
        in_metres(self.side).or(in_metres(self.pitch).map(|pitch| pitch * pixels as f64))
    }
}

#[derive(Default)]
pub(super) struct Header {
    pub channel: Option<String>,
    pub x: Axis,
    pub y: Axis,
    pub unit: Unit,
    /// A unit that is not said to be that of any one axis.
    pub common_unit: Option<f64>,
    /// Whether the lines were told apart by their order, since their keys are not known.
    is_translated: bool,
    /// The metres for which a value of 1 stands, if the header has that in place of a unit.
    factor_to_metres: Option<f64>,
    /// Whether the values are to be multiplied by a factor, whose meaning differs between programs.
    is_scaled: bool,
    /// Whether one number gave the size of both sides.
    has_one_size: bool,
}

/// A line such as `Scan size (µm): 5 x 5`.
struct Entry {
    /// In lower case, and with only its letters and digits.
    key: String,
    /// The unit in the key's brackets.
    unit: Option<f64>,
    value: String,
}

impl Header {
    pub fn parse(lines: &[String]) -> Self {
        let entries: Vec<Entry> = lines.iter().filter_map(|line| Entry::parse(line)).collect();
        let mut header = Self::default();
        for entry in &entries {
            header.take(entry);
        }
        if header.x.is_unknown() && header.y.is_unknown() && header.common_unit.is_none() {
            header.take_translated(lines);
        }
        // In SPIP's format, x-length and y-length are in nanometres by definition.
        let has = |key: &str| entries.iter().any(|entry| entry.key == key);
        if has("fileformat") && has("xpixels") && has("xlength") {
            header.x.unit.get_or_insert(1e-9);
            header.y.unit.get_or_insert(1e-9);
        }
        if let Some(factor) = header.factor_to_metres.filter(|_| header.unit == Unit::Unstated) {
            header.unit = if factor.is_normal() { Unit::Length(factor) } else { Unit::Unstated };
        }
        // Plain text often has A for Å, which only the user can tell from the ampere.
        if header.unit == Unit::Other("A".into()) {
            header.unit = Unit::Unstated;
        }
        let is_applied = entries.iter().any(|entry| entry.key == "datascaleneeded" && entry.value == "no");
        if header.is_scaled && !is_applied {
            header.unit = Unit::Unstated;
            header.common_unit = None;
        }
        header
    }

    /// The size of a scan of `grid` pixels, if the header has both sides with their units.
    pub fn size(&self, grid: Grid) -> Option<Size> {
        // One number can be the side of a square frame or the longer side of square pixels. The two agree only on a square grid.
        if self.has_one_size && grid.nx != grid.ny {
            return None;
        }
        let side = |axis: Axis, pixels| Axis { unit: axis.unit.or(self.common_unit), ..axis }.side(pixels);
        Some(Size { width: side(self.x, grid.nx)?, height: side(self.y, grid.ny)? })
    }

    pub fn has_sides(&self) -> bool {
        self.x.side.is_some() && self.y.side.is_some()
    }

    /// What the user should know about how the header was understood.
    pub fn notes(&self) -> Vec<String> {
        let note = "The header's keys are not in English, so its lines are taken in the order in which Gwyddion writes them.";
        if self.is_translated { vec![note.into()] } else { Vec::new() }
    }

    fn take(&mut self, entry: &Entry) {
        let lengths = entry.lengths();
        let first = lengths.first().copied();
        let count = |length: &Length| {
            (length.unit.is_none() && length.value.fract() == 0.0).then_some(length.value as u64)
        };
        match entry.key.as_str() {
            "channel" | "channelname" | "title" => self.channel = Some(entry.value.clone()),
            "valueunits" | "valueunit" | "zunit" | "zunits" | "unitz" | "unitsz" | "heightunit"
            | "heightunits" | "dataunit" | "dataunits" | "unitdata" => self.unit = Unit::parse(&entry.value),
            "unit" | "units" => self.common_unit = metres(&entry.value),
            "lateralunit" | "lateralunits" | "xyunit" | "xyunits" => {
                self.x.unit = metres(&entry.value);
                self.y.unit = self.x.unit;
            }
            // WSxM states the range of the heights, in their unit.
            "zamplitude" => {
                self.unit = Unit::parse(entry.value.trim_start_matches(|c: char| !c.is_alphabetic()))
            }
            "bit2nm" => self.factor_to_metres = first.map(|factor| factor.value * 1e-9),
            "heightconversionfactor" => {
                self.factor_to_metres = first.and_then(|factor| Some(factor.value * factor.unit?))
            }
            "scaledata" | "zscale" | "scalez" | "zfactor" | "mult" | "datagain" => {
                // With a unit, this is only the range of a colour scale.
                self.is_scaled |= first.is_some_and(|factor| factor.value != 1.0 && factor.unit.is_none());
            }
            "datasize" | "pixels" | "resolution" | "size" | "imagesize"
                if lengths.len() == 2 && lengths.iter().all(|length| count(length).is_some()) =>
            {
                // "Size: 5 x 5" may be either pixels or a length without its unit.
                if entry.key != "size" && entry.key != "imagesize" {
                    (self.x.pixels, self.y.pixels) = (count(&lengths[0]), count(&lengths[1]));
                }
            }
            "scansize" | "surfacesize" | "scanrange" | "scanarea" | "size" | "imagesize" | "fieldofview" => {
                (self.x.side, self.y.side) = (first, lengths.last().copied());
                self.has_one_size = lengths.len() == 1;
            }
            "pixelsize" | "pixelspacing" | "pixelpitch" => {
                (self.x.pitch, self.y.pitch) = (first, lengths.last().copied())
            }
            key => {
                let Some((is_x, property)) = axis_key(key) else { return };
                let axis = if is_x { &mut self.x } else { &mut self.y };
                match property {
                    "unit" | "units" => axis.unit = metres(&entry.value),
                    "pixels" | "res" | "points" | "n" => axis.pixels = first.as_ref().and_then(count),
                    "real" | "length" | "size" | "range" | "amplitude" | "scansize" | "scanrange"
                        if lengths.len() == 1 =>
                    {
                        axis.side = first;
                    }
                    "step" | "d" | "pixelsize" | "spacing" => axis.pitch = first,
                    _ => {}
                }
            }
        }
    }

    /// Gwyddion translates the keys of its header, but not their order: the channel, width, height and unit of the values.
    /// An XYZ export has the channel, the lateral unit and the unit of the values.
    fn take_translated(&mut self, lines: &[String]) {
        let comments = lines.iter().filter(|line| line.trim_start_matches('"').starts_with('#'));
        let entries: Vec<Entry> = comments.filter_map(|line| Entry::parse(line)).collect();
        let side = |entry: &Entry| match entry.lengths()[..] {
            [length] if length.unit.is_some() => Some(length),
            _ => None,
        };
        let is_unit = |entry: &Entry| entry.value.chars().count() <= 4 && entry.lengths().is_empty();
        let (channel, unit) = match &entries[..] {
            [channel, width, height, unit] if side(width).and(side(height)).is_some() && is_unit(unit) => {
                (self.x.side, self.y.side) = (side(width), side(height));
                (channel, unit)
            }
            [channel, lateral, unit] if metres(&lateral.value).is_some() && is_unit(unit) => {
                (self.x.unit, self.y.unit) = (metres(&lateral.value), metres(&lateral.value));
                (channel, unit)
            }
            _ => return,
        };
        self.channel = Some(channel.value.clone());
        self.unit = Unit::parse(&unit.value);
        self.is_translated = true;
    }
}

/// Whether a key is about x or y, and which property of that axis it names.
fn axis_key(key: &str) -> Option<(bool, &str)> {
    match key {
        "width" | "scanwidth" | "imagewidth" | "fastscansize" => Some((true, "size")),
        "height" | "scanheight" | "imageheight" | "slowscansize" => Some((false, "size")),
        "columns" | "cols" | "numberofcolumns" | "scanpoints" => Some((true, "pixels")),
        "rows" | "numberofrows" | "scanlines" => Some((false, "pixels")),
        // NT-MDT's name for the distance between pixels.
        "scalex" | "scaley" => Some((key == "scalex", "step")),
        _ => {
            let without = |axis: char| key.strip_prefix(axis).or(key.strip_suffix(axis));
            without('x').map(|property| (true, property)).or(without('y').map(|property| (false, property)))
        }
    }
}

impl Entry {
    fn parse(line: &str) -> Option<Self> {
        let line = line.replace('"', "");
        let line = line.trim_start_matches(['#', '%', '/', ';', '!', ' ', '\t']);
        let (key, value) = line.split_once([':', '=', '：']).or(line.split_once(['\t', ';', ',']))?;
        let (key, unit) = match key.split_once(['(', '[']) {
            Some((key, unit)) => (key, metres(unit.trim_start_matches("->"))),
            None => (key, None),
        };
        Some(Self {
            key: key.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect(),
            unit,
            value: value.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';').into(),
        })
    }

    /// The one or two numbers of a value such as "5 µm", "5 x 2,5 um" or "5um × 5um". None if it holds anything else.
    fn lengths(&self) -> Vec<Length> {
        let mut lengths: Vec<Length> = Vec::new();
        let value = self.value.replace("pixels", "").replace("px", "").replace(", ", " ");
        for word in
            value.split(|c: char| c.is_whitespace() || "xX×*;".contains(c)).filter(|word| !word.is_empty())
        {
            let end = word.rfind(|c: char| c.is_ascii_digit()).map_or(0, |last| last + 1);
            let (digits, unit) = word.split_at(end);
            if !digits.is_empty() {
                let Some(value) = number(digits.as_bytes()) else { return Vec::new() };
                lengths.push(Length { value, unit: None });
            }
            let unit = unit.trim_start_matches([',', '.']);
            if !unit.is_empty() {
                let Some(unit) = metres(unit) else { return Vec::new() };
                for length in &mut lengths {
                    length.unit.get_or_insert(unit);
                }
            }
            if lengths.len() > 2 {
                return Vec::new();
            }
        }
        for length in &mut lengths {
            length.unit = length.unit.or(self.unit);
        }
        lengths
    }
}
