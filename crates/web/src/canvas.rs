//! Pictures on a canvas, and the measuring of their text.

use std::cell::RefCell;
use std::collections::BTreeMap;

use bcf_figures::picture::{FONT, Frame, Medium, Picture, Size, UNITS};
use bcf_figures::raster::{Bounds, Raster};
use bcf_figures::theme::Theme;
use js_sys::Array;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::{Clamped, JsCast, JsValue};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

use crate::dom;

fn context(canvas: &HtmlCanvasElement) -> Option<CanvasRenderingContext2d> {
    Some(canvas.get_context("2d").ok()??.unchecked_into())
}

/// The width of `text` at a font size of 1. Each character is measured once, as measuring is slow.
pub fn text_width(text: &str) -> f64 {
    thread_local! {
        static WIDTHS: RefCell<BTreeMap<char, f64>> = const { RefCell::new(BTreeMap::new()) };
        static RULER: Option<CanvasRenderingContext2d> = context(&dom::create("canvas").unchecked_into());
    }
    let measure = |c: char| {
        RULER.with(|ruler| {
            let ruler = ruler.as_ref()?;
            ruler.set_font(&format!("100px {FONT}"));
            Some(ruler.measure_text(&c.to_string()).ok()?.width() / 100.0)
        })
    };
    WIDTHS.with_borrow_mut(|widths| {
        text.chars().map(|c| *widths.entry(c).or_insert_with(|| measure(c).unwrap_or(0.6))).sum()
    })
}

/// Pixels are put on a canvas unscaled, so they pass through one of their own size.
fn draw_raster(
    target: &CanvasRenderingContext2d,
    raster: &Raster,
    [x, y, width, height]: Bounds,
) -> Option<()> {
    let source: HtmlCanvasElement = dom::create("canvas").unchecked_into();
    source.set_width(raster.width);
    source.set_height(raster.height);
    let pixels = ImageData::new_with_u8_clamped_array(Clamped(&raster.rgba), raster.width).ok()?;
    context(&source)?.put_image_data(&pixels, 0.0, 0.0).ok()?;
    target.draw_image_with_html_canvas_element_and_dw_and_dh(&source, x, y, width, height).ok()
}

/// Draws with `density` canvas pixels to a CSS pixel, and with a title and a caption unless those are empty.
pub fn paint(
    picture: &Picture,
    canvas: &HtmlCanvasElement,
    size: Size,
    density: f64,
    theme: &Theme,
    texts: [&str; 2],
    time: f64,
) -> Option<Frame> {
    let pixels = ((size.0 * density).round() as u32, (size.1 * density).round() as u32);
    let context = context(canvas)?;
    if (canvas.width(), canvas.height()) != pixels {
        canvas.set_width(pixels.0);
        canvas.set_height(pixels.1);
    }
    // Every time, since a context that was lost or reset has forgotten them.
    context.set_line_join("round");
    context.set_transform(density / UNITS, 0.0, 0.0, density / UNITS, 0.0, 0.0).ok()?;
    let target = context.clone();
    let draw_raster = move |raster: &Raster, bounds| _ = draw_raster(&target, raster, bounds);
    let set_dashes = move |pattern: &[f64]| {
        context.set_line_dash(&pattern.iter().copied().map(JsValue::from).collect::<Array>()).ok();
    };
    let medium = Medium {
        size,
        theme,
        texts,
        ruler: text_width,
        set_dashes: Some(&set_dashes),
        draw_raster: Some(&draw_raster),
    };
    picture.draw(&mut CanvasBackend::with_canvas_object(canvas.clone())?, medium, time)
}
