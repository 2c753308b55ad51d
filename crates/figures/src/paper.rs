//! A picture as a file for a paper: its true size, and the link that remakes it.

use bcf_scenario::looks::Print;
use bcf_scenario::{Result, refuse};

use crate::draw::pen::LABEL;
use crate::picture::{Picture, Ruler, Size};

const INCH: f64 = 25.4;
const PNG: &[u8] = b"\x89PNG\r\n\x1a\n";
/// What stands before the link, in an SVG and in a PNG.
const MARKS: [&str; 2] = ["<dc:source>", "tEXtSource\0"];

/// The sizes of one picture on paper.
#[derive(Clone, Debug)]
pub struct Paper {
    /// Its width and its height in mm, and the size of its axis titles in pt.
    pub sizes: [f64; 3],
    /// Its title and its caption.
    pub texts: [String; 2],
}

impl Paper {
    /// The resolution of a PNG, in dots to an inch.
    pub const DPI: f64 = 600.0;

    /// What `print` leaves open suits a journal: a chart or an image of heights fills one column, and any other picture two.
    pub fn new(id: &str, picture: &Picture, print: &Print) -> Self {
        let (own, [width, height, font]) = (picture.print_size(), print.sizes);
        let (width, font) = (
            width.unwrap_or(
                if matches!(picture, Picture::Chart(_) | Picture::Image(_) | Picture::Waves(_)) {
                    85.0
                } else {
                    175.0
                },
            ),
            font.unwrap_or(8.0),
        );
        let texts = if print.plot == id { print.texts.clone() } else { Default::default() };
        // A line of text holds about two letters for each of its heights.
        let lines: f64 = texts
            .iter()
            .map(|text| (text.chars().count() as f64 * 0.5 * font / 72.0 * INCH / width).ceil())
            .sum();
        let shape = if matches!(picture, Picture::Chart(_)) { 0.75 } else { own.1 / own.0 };
        Self {
            sizes: [
                width,
                height.unwrap_or((width * shape + lines * 1.5 * font / 72.0 * INCH).round()),
                font,
            ],
            texts,
        }
    }

    /// The CSS pixels of the drawing in a mm.
    fn scale(&self) -> f64 {
        LABEL / (self.sizes[2] / 72.0 * INCH)
    }

    /// The size to draw at, in CSS pixels. Refused if the labels would leave no room for the plot.
    pub fn size(&self) -> Result<Size> {
        let size = (self.sizes[0] * self.scale(), self.sizes[1] * self.scale());
        if size.0 < 160.0 || size.1 < 90.0 {
            refuse!(
                "text of {} pt leaves no room in {} × {} mm: make the figure larger or the text smaller",
                self.sizes[2],
                self.sizes[0],
                self.sizes[1]
            );
        }
        Ok(size)
    }

    /// The pixels of a PNG to a CSS pixel.
    pub fn density(&self) -> f64 {
        Self::DPI / INCH / self.scale()
    }

    /// The title and the caption, for drawing.
    pub fn texts(&self) -> [&str; 2] {
        [&self.texts[0], &self.texts[1]]
    }

    /// With its size in mm, and `link` as its source.
    pub fn svg(&self, picture: &Picture, ruler: Ruler, time: f64, link: &str) -> Result<String> {
        let size = self.size()?;
        let svg = picture.svg(size, self.texts(), ruler, time);
        let svg = svg.replacen(
            &format!("width=\"{}\" height=\"{}\"", size.0, size.1),
            &format!("width=\"{}mm\" height=\"{}mm\"", self.sizes[0], self.sizes[1]),
            1,
        );
        let link = link.replace('&', "&amp;").replace('<', "%3C").replace('>', "%3E");
        Ok(svg.replacen(
            '>',
            &format!(
                ">\n<metadata xmlns:dc=\"http://purl.org/dc/elements/1.1/\">{}{link}</dc:source></metadata>",
                MARKS[0]
            ),
            1,
        ))
    }
}

/// The browser's PNG with its resolution, and with `link` as its source. Two chunks go in after the header; an
/// encoder would have to compress the whole image again to add them.
pub fn annotate_png(png: &[u8], link: &str) -> Vec<u8> {
    /// The signature, and the chunk that has to come first.
    const HEADER: usize = 33;
    let per_metre = ((Paper::DPI / INCH * 1000.0).round() as u32).to_be_bytes();
    let (head, rest) = png.split_at(HEADER.min(png.len()));
    let mut file = head.to_vec();
    for chunk in [
        [b"pHYs", &per_metre[..], &per_metre, &[1]].concat(),
        [MARKS[1].as_bytes(), link.as_bytes()].concat(),
    ] {
        file.extend(
            [&(chunk.len() as u32 - 4).to_be_bytes()[..], &chunk, &crc32fast::hash(&chunk).to_be_bytes()]
                .concat(),
        );
    }
    [&file, rest].concat()
}

/// Whether a file starts as a PNG or an SVG does.
pub fn is_figure(start: &[u8]) -> bool {
    start.starts_with(PNG)
        || start.starts_with(b"<svg")
        || start.starts_with(b"<?xml") && start.windows(4).any(|window| window == b"<svg")
}

/// The link in a figure that was saved here.
pub fn link_in(file: &[u8]) -> Option<String> {
    let mark = MARKS[usize::from(file.starts_with(PNG))].as_bytes();
    let at = file.windows(mark.len()).position(|window| window == mark)?;
    let link = match file.starts_with(PNG) {
        true => file.get(
            at + mark.len()..(at + 4).checked_add(u32::from_be_bytes(*file[..at].last_chunk()?) as usize)?,
        )?,
        false => file[at + mark.len()..].split(|&byte| byte == b'<').next()?,
    };
    Some(String::from_utf8_lossy(link).replace("&amp;", "&")).filter(|link| link.contains("#v="))
}
