//! The image of a scan and the charts of its terraces. Their input is made here, so that no picture depends on the measuring.

use std::rc::Rc;

use bcf_figures::height_map::{HeightMap, Set};
use bcf_figures::picture::{Image, Picture, Placement, Plot};
use bcf_figures::plots::terraces::{self, Subject};
use bcf_scans::measure::{self, Area, Edge, Estimate, Pixel, Point, ProfilePoint, TerraceWidth, Terraces};

use crate::support::{assert_pictures, assert_snapshot, ruler, without_pixels};

const PIXEL: f64 = 1e-8;

/// Four pairs of upright terraces, 7 and 3 pixels wide, with one masked pixel and one that has no height.
fn map(alpha: Option<Set>) -> HeightMap {
    let (nx, ny) = (40, 20);
    let mut heights: Vec<f32> =
        (0..nx * ny).map(|index| [0, 1, 2, 3, 4, 5, 6, 2, 3, 4][index % 10] as f32 * 5e-11).collect();
    let mut pixels: Vec<Pixel> =
        (0..nx * ny).map(|index| if index % 10 < 7 { Pixel::Wider } else { Pixel::Narrower }).collect();
    (heights[1], pixels[1], pixels[5 * nx + 12]) = (f32::NAN, Pixel::Unused, Pixel::Masked);
    let edge = |column: i32| Edge {
        points: [0.0, 20.0].map(|row| Point { x: f64::from(column) * PIXEL, y: row * PIXEL }).into(),
    };
    let edges = [7, 10, 17, 20, 27, 30, 37].map(edge).into();
    let scan =
        measure::Picture { nx, ny, width: 4e-7, height: 2e-7, heights, range: [0.0, 3e-10], pixels, edges };
    HeightMap {
        scan: Rc::new(scan),
        has_overlay: true,
        downhill: Some(0.0),
        alpha,
        region: Some(Area { x: 2e-8, y: 2e-8, width: 1.0, height: 1.6e-7 }),
        exclude: vec![Area { x: 2e-7, y: 1e-7, width: 5e-8, height: 5e-8 }],
        is_synthetic: true,
        summary: "The terraces alternate.".into(),
    }
}

fn terraces() -> Terraces {
    let estimate = |value| Estimate { value, sigma: 0.02 * value };
    let width = |nm: f64| TerraceWidth { width: nm * 1e-9, length: 2e-7, in_wider_set: nm > 50.0 };
    let point = |(nm, steps): (f64, f64)| ProfilePoint { distance: nm * 1e-9, height: steps * 2.6e-10 };
    let corners = [
        (-15.0, 1.0),
        (-2.0, 1.0),
        (2.0, 0.0),
        (68.0, 0.0),
        (72.0, -1.0),
        (98.0, -1.0),
        (102.0, -2.0),
        (115.0, -2.0),
    ];
    Terraces {
        w: estimate(1e-7),
        w_scatter: 1e-9,
        wider: estimate(0.7),

        step_height: estimate(2.6e-10),
        alternates: true,
        p_value: 1e-4,
        downhill: 0.0,
        pairs: 4,
        widths: [71.0, 29.0, 66.0, 32.0, 72.0, 28.0, 71.0, 31.0].map(width).into(),
        profile: corners.map(point).into(),
        warnings: Vec::new(),
    }
}

#[test]
fn the_charts_of_a_scan() {
    let terraces = terraces();
    for (case, alpha) in [("scan", None), ("scan-named", Some(Set::Narrower))] {
        let subject = Subject { terraces: &terraces, alpha, is_synthetic: alpha.is_none() };
        let charts = [("profile", terraces::profile(subject)), ("widths", terraces::histogram(subject))];
        assert_pictures(case, charts.map(|(id, figure)| Plot::chart(id, "", Ok(figure))).into());
    }
}

#[test]
fn the_image_of_a_scan() {
    let picture = Picture::Image(Image::new(Rc::new(map(Some(Set::Wider)))));
    let svg = picture.svg(picture.print_size(), ["", ""], ruler, 0.0);
    assert_snapshot("scan-image.svg", without_pixels(&svg));
    assert_eq!(
        svg.matches("data:image/png;base64,iVBORw0KGgo").count(),
        6,
        "the scan, the colour bar and four samples"
    );

    let csv = picture.csv();
    assert!(csv.starts_with("synthetic levelled height (m)") && csv.lines().count() == 21);
    assert!(csv.lines().nth(1).unwrap().starts_with("5e-9,0.000e0,,1.000e-10,"));
}

#[test]
fn a_pixel_and_its_place_in_the_scan_correspond_and_the_border_holds_a_drag() {
    let placement = Placement::new(&map(None), (480.0, 400.0), ruler);
    assert_eq!(placement.size.0, 2.0 * placement.size.1);
    let back = placement.place(placement.pixel(Point { x: 1e-7, y: 5e-8 }));
    assert!((back.x - 1e-7).hypot(back.y - 5e-8) < 1e-20);
    let beyond = placement.place((1e4, -1e4));
    assert!((beyond.x - 4e-7).hypot(beyond.y) < 1e-20);
}
