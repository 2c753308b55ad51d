//! Gwyddion's own format: a container in which channel N has the keys `/N/data`, `/N/data/title` and perhaps `/N/mask`.

mod objects;

use std::collections::BTreeMap;

use self::objects::{Object, Value};
use super::Options;
use super::bytes::{self, Binary, Sample};
use super::channels::{self, Channel};
use super::error::{Error, Result};
use super::image::{Image, Size};
use super::limits::{Grid, MOST_CHANNELS};
use super::units::Unit;

pub(super) const MAGIC: &[u8] = b"GWYP";

/// What the container holds under one number.
#[derive(Default)]
struct Entry<'a> {
    data: Option<Object<'a>>,
    mask: Option<Object<'a>>,
    title: &'a [u8],
}

/// A `GwyDataField`, whose values have the top row first.
#[derive(Default)]
struct Field<'a> {
    nx: u64,
    ny: u64,
    width: f64,
    height: f64,
    lateral_unit: Unit,
    unit: Unit,
    values: &'a [u8],
}

pub(super) fn read(file: &[u8], options: &Options) -> Result<Image> {
    let mut list = Vec::new();
    let mut fields = Vec::new();
    for entry in entries(Object::parse(&file[MAGIC.len()..])?)?.into_values() {
        let Some(data) = entry.data else { continue };
        let field = Field::parse(data)?;
        // A Fourier transform has values in metres too, but its axes are not lengths.
        let is_map = !matches!(field.lateral_unit, Unit::Other(_));
        let unit = if is_map { field.unit.clone() } else { Unit::Other(String::new()) };
        list.push(Channel { name: bytes::text(bytes::head(entry.title, 400)), unit });
        fields.push((field, entry.mask));
    }
    let channel = channels::choose(&list, options.channel.as_ref())?;
    let (field, mask) = &fields[channel.index];
    let grid = Grid::new(field.nx, field.ny)?;
    if field.values.len() != 8 * grid.pixels() {
        return Err(Error::damaged("the number of its heights is not that of its pixels"));
    }
    let mut values = Binary::little_endian(field.values).samples(0, grid.pixels(), Sample::F64)?;
    let mut notes = Vec::new();
    if let Some(mask) =
        mask.map(Field::parse).transpose()?.filter(|mask| mask.values.len() == field.values.len())
    {
        let is_masked: Vec<bool> =
            mask.values.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes) > 0.0).collect();
        notes.extend(apply_mask(&is_masked, &mut values, grid));
    }
    let size = match field.lateral_unit {
        Unit::Length(unit) => Some(Size { width: field.width * unit, height: field.height * unit }),
        _ => None,
    };
    Ok(Image { format: "Gwyddion native file", channel, grid, size, values, notes })
}

/// The channels by their numbers, which need not start at 0 or be in order.
fn entries(container: Object<'_>) -> Result<BTreeMap<u32, Entry<'_>>> {
    let mut entries: BTreeMap<u32, Entry> = BTreeMap::new();
    container.for_each(|key, value| {
        let parts = std::str::from_utf8(key).ok().and_then(|key| key.strip_prefix('/')?.split_once('/'));
        let Some((Ok(number), rest)) = parts.map(|(number, rest)| (number.parse(), rest)) else { return };
        if entries.len() > MOST_CHANNELS {
            return;
        }
        match (rest, value) {
            ("data", Value::Object(field)) if field.kind == b"GwyDataField" => {
                entries.entry(number).or_default().data = Some(field);
            }
            ("mask", Value::Object(mask)) => entries.entry(number).or_default().mask = Some(mask),
            ("data/title", Value::Text(title)) => entries.entry(number).or_default().title = title,
            _ => {}
        }
    })?;
    if entries.len() > MOST_CHANNELS {
        return Err(channels::too_many());
    }
    Ok(entries)
}

impl<'a> Field<'a> {
    fn parse(object: Object<'a>) -> Result<Self> {
        let mut field = Self::default();
        object.for_each(|name, value| match (name, value) {
            (b"xres", Value::Number(count)) => field.nx = count as u64,
            (b"yres", Value::Number(count)) => field.ny = count as u64,
            (b"xreal", Value::Number(side)) => field.width = side,
            (b"yreal", Value::Number(side)) => field.height = side,
            (b"si_unit_xy", Value::Object(object)) => field.lateral_unit = unit(object),
            (b"si_unit_z", Value::Object(object)) => field.unit = unit(object),
            (b"data", Value::Doubles(values)) => field.values = values,
            _ => {}
        })?;
        Ok(field)
    }
}

fn unit(object: Object) -> Unit {
    let mut unit = Unit::Unstated;
    let parsed = object.for_each(|name, value| {
        if let (b"unitstr", Value::Text(text)) = (name, value) {
            unit = Unit::parse(&bytes::text(bytes::head(text, 100)));
        }
    });
    parsed.map_or(Unit::Unstated, |()| unit)
}

/// When Gwyddion imports a scan that stopped early, it invents heights for the rest and masks them. Such a mask covers whole
/// rows at the top or the bottom and part of one more, and those pixels become NaN. Any other mask may mark anything, such as
/// grains or one terrace, so it is left aside with a note.
fn apply_mask(is_masked: &[bool], values: &mut [f64], grid: Grid) -> Option<String> {
    let rows: Vec<usize> =
        is_masked.chunks(grid.nx).map(|row| row.iter().filter(|&&is| is).count()).collect();
    let touched = rows.iter().filter(|&&count| count > 0).count();
    let from_top = rows.iter().take_while(|&&count| count == grid.nx).count();
    let from_bottom = rows.iter().rev().take_while(|&&count| count == grid.nx).count();
    let whole = from_top.max(from_bottom);
    if touched == 0 {
        return None;
    }
    if whole == 0 || touched > whole + 1 || touched + 2 > grid.ny {
        return Some("The channel has a mask in Gwyddion, which is not applied.".into());
    }
    for (value, &is_masked) in values.iter_mut().zip(is_masked) {
        if is_masked {
            *value = f64::NAN;
        }
    }
    None
}
