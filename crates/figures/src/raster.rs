//! An image of pixels within a drawing. Neither plotters backend can draw one in wasm.

use base64::prelude::{BASE64_STANDARD, Engine};

/// Opaque pixels, row by row from the top.
#[derive(Clone, Debug, PartialEq)]
pub struct Raster {
    /// The number of pixels in a row.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
    /// Red, green, blue and 255 for each pixel, as a canvas takes them.
    pub rgba: Vec<u8>,
}

/// The left side, the top side, the width and the height of a rectangle.
pub type Bounds = [f64; 4];

impl Raster {
    /// Asks `colour` for the pixel in each column and row.
    pub(crate) fn new(width: u32, height: u32, colour: impl Fn(u32, u32) -> [u8; 3]) -> Self {
        let mut rgba = Vec::with_capacity(4 * (width * height) as usize);
        for row in 0..height {
            for column in 0..width {
                let [red, green, blue] = colour(column, row);
                rgba.extend_from_slice(&[red, green, blue, u8::MAX]);
            }
        }
        Self { width, height, rgba }
    }

    fn png(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width, self.height);
        encoder.set_color(png::ColorType::Rgba);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.rgba)?;
        writer.finish()?;
        Ok(file)
    }

    /// An SVG element that holds it as a PNG. Older editors read only the `xlink` form of its address.
    pub(crate) fn svg_element(&self, [x, y, width, height]: Bounds) -> String {
        // The encoder refuses only an image without pixels, of which there is nothing to show.
        let Ok(png) = self.png() else { return String::new() };
        format!(
            "<image x=\"{x:.0}\" y=\"{y:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" preserveAspectRatio=\"none\" \
             xmlns:xlink=\"http://www.w3.org/1999/xlink\" xlink:href=\"data:image/png;base64,{}\"/>\n",
            BASE64_STANDARD.encode(png)
        )
    }
}
