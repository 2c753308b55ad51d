//! The region, the excluded areas and the direction of the scan on show, and the fields that hold them as numbers.

use bcf_scans::measure::{Area, Settings};
use bcf_scenario::number::{exact, rounded};
use bcf_scenario::units::{ANGLE, Units};
use bcf_scenario::{Result, refuse};
use bcf_worker::scan::About;
use web_sys::HtmlElement;

use super::fields::{drop_refused, length_text, read_length};
use super::list::Entry;
use crate::dom::{self, Node};
use crate::entries;

/// What a drag over the image does.
#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    Region,
    Exclude,
    Downhill,
}

impl Tool {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "region" => Some(Self::Region),
            "exclude" => Some(Self::Exclude),
            "downhill" => Some(Self::Downhill),
            _ => None,
        }
    }

    fn hint(self) -> &'static str {
        match self {
            Self::Region => "Drag a box on the image around the part to measure.",
            Self::Exclude => "Drag a box on the image around the part to leave out.",
            Self::Downhill => "Drag on the image across the steps, from high to low.",
        }
    }
}

#[derive(Clone, Copy)]
pub enum Mark {
    Region(Area),
    Exclude(Area),
    /// In degrees.
    Downhill(f64),
}

impl Mark {
    pub fn apply(self, entry: &mut Entry) {
        entry.choose(|choices| match self {
            Self::Region(area) => choices.inputs.settings.region = Some(area),
            Self::Exclude(area) => choices.inputs.settings.exclude.push(area),
            Self::Downhill(degrees) => choices.inputs.settings.downhill = Some(degrees.rem_euclid(360.0)),
        });
    }
}

/// The region, if there is one, and then the excluded areas: the order of their rows.
fn areas(settings: &Settings) -> Vec<Area> {
    settings.region.iter().chain(&settings.exclude).copied().collect()
}

fn row_of(source: &HtmlElement) -> Option<usize> {
    source.up("[data-index]")?.attribute("data-index").parse().ok()
}

/// Gives the scan a mark to start from, and moves the focus into its first field.
pub fn start_typing(tool: Tool, entry: &mut Entry) {
    let Some(About { width, height, .. }) = entry.record.about else { return };
    let centred = |share: f64| {
        let [x, y, width, height] =
            [0.5 * (1.0 - share) * width, 0.5 * (1.0 - share) * height, share * width, share * height]
                .map(|length| rounded(length, 3));
        Area { x, y, width, height }
    };
    let settings = &entry.wanted.settings;
    let found = entry.record.terraces().map_or(0.0, |terraces| terraces.downhill.round());
    let (mark, field) = match tool {
        Tool::Region => {
            (Mark::Region(settings.region.unwrap_or(centred(0.8))), "#scan-areas > :first-child input")
        }
        Tool::Exclude => (Mark::Exclude(centred(0.1)), "#scan-areas > :last-child input"),
        Tool::Downhill => (Mark::Downhill(settings.downhill.unwrap_or(found)), "#scan-downhill"),
    };
    drop_refused(&dom::id("scan-marks"));
    mark.apply(entry);
    render(None, entry);
    dom::root().find(field).focus().ok();
}

/// The area in a row of four fields. What reaches beyond the scan is not measured anyway, so only its corner has to lie inside.
fn read_area(row: &HtmlElement, about: &About) -> Result<Area> {
    let lengths: Vec<f64> =
        row.all("input").iter().map(|input| read_length(&input.entry())).collect::<Result<_>>()?;
    let [x, y, width, height] = lengths[..] else { refuse!("an area has four lengths") };
    if x >= about.width || y >= about.height {
        refuse!(
            "its top left corner must lie within the scan of {} × {}",
            length_text(about.width),
            length_text(about.height)
        );
    }
    if width == 0.0 || height == 0.0 {
        refuse!("its width and its height must be above 0");
    }
    Ok(Area { x, y, width, height })
}

/// The excluded area of a row, by its index. The region has none.
fn excluded_index(row: usize, settings: &Settings) -> Option<usize> {
    row.checked_sub(usize::from(settings.region.is_some()))
}

pub fn edit_area(source: &HtmlElement, entry: &mut Entry) {
    let (Some(index), Some(row), Some(about)) =
        (row_of(source), source.up("[data-index]"), &entry.record.about)
    else {
        return;
    };
    let area = read_area(&row, about);
    entries::judge(source, &dom::id("scan-marks-error"), &area);
    let Ok(area) = area else { return };
    entry.choose(|choices| {
        let settings = &mut choices.inputs.settings;
        match excluded_index(index, settings) {
            None => settings.region = Some(area),
            Some(index) if index < settings.exclude.len() => settings.exclude[index] = area,
            Some(_) => {}
        }
    });
}

pub fn edit_downhill(source: &HtmlElement, entry: &mut Entry) {
    let read = |text: &str| match Units::default().read(text, ANGLE)? {
        degrees if degrees.abs() <= 360.0 => Ok(degrees),
        _ => refuse!("the direction must be from −360° to 360°"),
    };
    let degrees: Result<f64> = read(&source.entry());
    entries::judge(source, &dom::id("scan-marks-error"), &degrees);
    if let Ok(degrees) = degrees {
        Mark::Downhill(degrees).apply(entry);
    }
}

/// Removes the area whose row holds `source`, or else the direction.
pub fn remove(source: &HtmlElement, entry: &mut Entry) {
    drop_refused(&dom::id("scan-marks"));
    entry.choose(|choices| {
        let settings = &mut choices.inputs.settings;
        match row_of(source).map(|row| excluded_index(row, settings)) {
            None => settings.downhill = None,
            Some(None) => settings.region = None,
            Some(Some(index)) if index < settings.exclude.len() => drop(settings.exclude.remove(index)),
            // The page is a frame behind.
            Some(Some(_)) => {}
        }
    });
}

pub fn render(tool: Option<Tool>, entry: &Entry) {
    let (settings, fields) = (&entry.wanted.settings, dom::id("scan-marks"));
    fields.flag("disabled", entry.file.is_none());
    for button in fields.all("[data-action=scan-tool]") {
        let is_chosen = Tool::named(&button.attribute("data-value")) == tool;
        button.set("aria-pressed", if is_chosen { "true" } else { "false" });
    }
    dom::id("scan-hint").text(tool.map_or("", Tool::hint));
    dom::id("scan-type").show(tool.is_some());
    dom::id("scan-image").flag("data-tool", tool.is_some());
    // A button that is disabled would lose the focus.
    dom::id("scan-undo").set("aria-disabled", if entry.can_undo() { "false" } else { "true" });

    let areas = areas(settings);
    let rows = dom::id("scan-areas").children_like(areas.len(), &|| dom::template("t-scan-area"));
    for (index, (row, area)) in rows.iter().zip(areas).enumerate() {
        let name = excluded_index(index, settings)
            .map_or("Region".into(), |index| format!("Excluded area {}", index + 1));
        row.set("data-index", &index.to_string());
        row.set("aria-label", &name);
        row.find("b").text(&name);
        row.find("button").set("aria-label", &format!("Remove: {name}"));
        for (input, length) in row.all("input").iter().zip([area.x, area.y, area.width, area.height]) {
            entries::offer(input, &length_text(length));
        }
    }
    dom::id("scan-direction").show(settings.downhill.is_some());
    entries::offer(
        &dom::id("scan-downhill"),
        &settings.downhill.map(|degrees| exact(rounded(degrees, 5))).unwrap_or_default(),
    );
}
