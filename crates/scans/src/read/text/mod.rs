//! Scans as text: a matrix of heights, or a row of x, y and z for each pixel.

mod blocks;
mod columns;
mod decode;
mod fields;
mod header;
mod lattice;
mod matrix;
mod xyz;

use self::blocks::Block;
use self::header::Header;
use super::Options;
use super::channels::{self, Channel};
use super::error::{EXPORT, Error, Result};
use super::image::Image;
use super::units::Unit;

pub(super) fn read(file: &[u8], options: &Options) -> Result<Image> {
    let Some(text) = decode::narrow(file) else {
        return Err(Error::new(format!(
            "The format of this file is not known. The formats that can be read are Nanoscope, Asylum ibw, Park TIFF, \
             Nanonis sxm, gwy, gsf and text. It may be another instrument's scan. {EXPORT}"
        )));
    };
    let blocks = blocks::split(decode::unpadded(&text))?;
    let headers: Vec<Header> = blocks.iter().map(|block| Header::parse(&block.header)).collect();
    let Some(first) = blocks.first() else {
        return Err(not_a_scan(&format!(
            "It has neither a matrix of heights nor columns of x, y and z. It may be another instrument's format. {EXPORT}"
        )));
    };
    // Only a new channel may interrupt the numbers. Anything else would silently halve the scan.
    if let Some((block, _)) = blocks.iter().zip(&headers).skip(1).find(|(_, header)| header.channel.is_none())
    {
        return Err(not_a_scan(&format!(
            "Its numbers are interrupted by text above line {}.",
            block.first.number
        )));
    }

    let heads = columns::heads(first);
    let is_table = heads.as_ref().is_some_and(|heads| !is_numbering(heads));
    // Three short columns with a size are a very small matrix, unless they lie on a grid.
    let may_be_matrix = !is_table && first.rows < 8;
    if let Some(layout) = xyz::Layout::of(first, heads).filter(|_| blocks.len() == 1) {
        match xyz::read(first, &headers[0], &layout, options) {
            Err(_) if may_be_matrix => {}
            result => return result,
        }
    } else if is_table && !headers[0].has_sides() {
        return Err(not_a_scan(
            "It is a table with named columns, and these are not x, y and z. Rows of data belong in the Fit view.",
        ));
    }
    read_matrix(&blocks, &headers, options)
}

fn read_matrix(blocks: &[Block], headers: &[Header], options: &Options) -> Result<Image> {
    let mut list = Vec::new();
    for header in headers {
        let unit = match (&header.unit, header.common_unit) {
            (Unit::Unstated, Some(unit)) => Unit::Length(unit),
            (unit, _) => unit.clone(),
        };
        list.push(Channel { name: header.channel.clone().unwrap_or("Height".into()), unit });
    }
    let channel = channels::choose(&list, options.channel.as_ref())?;
    matrix::read(&blocks[channel.index], &headers[channel.index], channel, options)
}

/// Whether the heads only number the columns, as R's "V1", "V2" and so on do.
fn is_numbering(heads: &[columns::Column]) -> bool {
    let stem = |head: &columns::Column| head.name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    heads.len() >= 8 && heads[1..].iter().all(|head| stem(head) == stem(&heads[1]))
}

/// `reason` is one or more whole sentences.
fn not_a_scan(reason: &str) -> Error {
    Error::new(format!("This text is not a scan that can be read. {reason}"))
}
