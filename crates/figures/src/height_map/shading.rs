//! The colours of the pixels of a height map. They are the same in the light and the dark theme.

use bcf_scans::measure::Pixel;
use colorous::VIRIDIS;

use super::{HeightMap, Set};
use crate::figure::Ink;
use crate::raster::Raster;
use crate::theme::LIGHT;

type Colour = [u8; 3];

/// The longer side of the raster, in pixels. A small scan is enlarged to it, so that the hatching stays fine.
const SIDE: f64 = 1024.0;
/// The distance between two lines of the hatching, and the width of one, in pixels of the raster.
const HATCHING: [f64; 2] = [13.0, 2.6];
/// The side of a square of the chequers that mark masked pixels.
const CHEQUER: u32 = 4;
const WHITE: Colour = [255, 255, 255];
const GREY: Colour = [128, 128, 128];
const MASK: [Colour; 2] = [[255, 40, 90], [40, 0, 20]];

/// The colour at this share of the scale.
fn of_height(share: f64) -> Colour {
    VIRIDIS.eval_continuous(share).into_array()
}

/// The colour scale in 256 levels, from the lowest height to the greatest.
pub fn palette() -> Vec<Colour> {
    (0..=255).map(|level| of_height(f64::from(level) / 255.0)).collect()
}

fn mix(under: Colour, over: Colour, opacity: f64) -> Colour {
    [0, 1, 2].map(|channel| {
        (f64::from(under[channel]) * (1.0 - opacity) + f64::from(over[channel]) * opacity) as u8
    })
}

/// The grey that is about as light as a colour.
fn grey([red, green, blue]: Colour) -> Colour {
    [(0.3 * f64::from(red) + 0.59 * f64::from(green) + 0.11 * f64::from(blue)) as u8; 3]
}

/// How the overlay changes the colour of a pixel.
struct Overlay {
    /// The colours of the wider and the narrower set, once they are known as α and β.
    tints: Option<[Colour; 2]>,
    /// The unit vector along the steps. The hatching crosses them.
    along_steps: (f64, f64),
    /// Whether any terrace was measured. If none was, the unused pixels keep their colours.
    has_terraces: bool,
}

impl Overlay {
    fn new(map: &HeightMap) -> Self {
        let [alpha, beta] =
            [Ink::Alpha, Ink::Beta].map(|ink| LIGHT.colour(ink, 1.0)).map(|rgb| [rgb.0, rgb.1, rgb.2]);
        Self {
            tints: map.alpha.map(|set| if set == Set::Wider { [alpha, beta] } else { [beta, alpha] }),
            along_steps: map.downhill.unwrap_or(45.0).to_radians().sin_cos(),
            has_terraces: map.scan.pixels.contains(&Pixel::Wider),
        }
    }

    /// `set` is 0 for the wider set and 1 for the narrower.
    fn tinted(&self, colour: Colour, set: usize) -> Colour {
        self.tints.map_or(colour, |tints| mix(grey(colour), tints[set], 0.6))
    }

    fn shade(&self, colour: Colour, pixel: Pixel, column: u32, row: u32) -> Colour {
        match pixel {
            Pixel::Unused if self.has_terraces => mix(grey(colour), GREY, 0.35),
            Pixel::Unused => colour,
            Pixel::Masked => MASK[((column / CHEQUER + row / CHEQUER) % 2) as usize],
            Pixel::Narrower => self.tinted(colour, 1),
            Pixel::Wider => {
                let [period, width] = HATCHING;
                let along =
                    (f64::from(column) * self.along_steps.0 + f64::from(row) * self.along_steps.1) / period;
                let distance = (along - along.round()).abs() * period;
                mix(self.tinted(colour, 0), WHITE, 0.75 * (0.5 * width + 0.5 - distance).clamp(0.0, 1.0))
            }
        }
    }
}

/// The whole scan, in its true proportions. A pixel without a height is grey.
pub fn image(map: &HeightMap) -> Raster {
    let (scan, overlay) = (&map.scan, map.has_overlay.then(|| Overlay::new(map)));
    let [width, height] = [scan.width, scan.height]
        .map(|side| ((SIDE * side / scan.width.max(scan.height)).round() as u32).max(1));
    let scale = palette();
    let [low, high] = scan.range;
    Raster::new(width, height, |column, row| {
        let index =
            row as usize * scan.ny / height as usize * scan.nx + column as usize * scan.nx / width as usize;
        let Some(&level) = scan.heights.get(index).filter(|level| level.is_finite()) else { return GREY };
        let colour = scale[usize::from((255.0 * (f64::from(level) - low) / (high - low) + 0.5) as u8)];
        match (&overlay, scan.pixels.get(index)) {
            (Some(overlay), Some(&pixel)) => overlay.shade(colour, pixel, column, row),
            _ => colour,
        }
    })
}

/// The colour scale, with the greatest height on top. If the overlay tints the two sets, it has a half for each.
pub fn colour_bar(map: &HeightMap) -> Raster {
    const WIDTH: u32 = 20;
    let overlay = map.has_overlay.then(|| Overlay::new(map));
    Raster::new(WIDTH, 256, |column, row| {
        let (colour, set) = (of_height(1.0 - f64::from(row) / 255.0), usize::from(2 * column >= WIDTH));
        overlay.as_ref().map_or(colour, |overlay| overlay.tinted(colour, set))
    })
}

/// How the overlay shows one kind of pixel, for the legend.
pub fn sample(map: &HeightMap, pixel: Pixel) -> Raster {
    let overlay = Overlay::new(map);
    Raster::new(36, 24, |column, row| overlay.shade(of_height(0.5), pixel, column, row))
}
