//! Formats that are recognised only so that the refusal can name them.

use super::bytes;
use super::error::{EXPORT, Error};

/// The first bytes of other instruments' files, and the name of each format with its article.
const INSTRUMENTS: &[(&[u8], &str)] = &[
    (b"\x01\xB0\x93\xFF", "an NT-MDT"),
    (b"[DataSet]", "a Nanosurf"),
    (b"fileType      ", "an Agilent or Keysight MI"),
    (b"ONTMATRX", "an Omicron MATRIX"),
    (b"FLAT0100", "an Omicron flat"),
    (b"STiMage", "an RHK"),
    (b"[Parameter]", "a Createc"),
    (b"[Paramet32]", "a Createc"),
    (b"[Paramco32]", "a Createc"),
    (b"Shimadzu SPM", "a Shimadzu"),
    (b"SPIZ000", "a Seiko or Hitachi"),
    (b"NPXZ000", "a Seiko or Hitachi"),
    (b"WIT_PR", "a WITec"),
    (b"fileformat = bcr", "an Image Metrology BCR"),
    (b"f\0i\0l\0e\0f\0o\0r\0m\0a\0t\0 \0=\0 \0b\0", "an Image Metrology BCR"),
    (b"\x88\x1B\x03", "a Zygo MetroPro"),
    (b"Zygo ", "a Zygo"),
    (b"VK3_", "a Keyence"),
    (b"VK4_", "a Keyence"),
    (b"VK6", "a Keyence"),
    (b"VK7", "a Keyence"),
    (b"DIGITAL SURF", "a Digital Surf (Mountains)"),
    (b"DSCOMPRESSED", "a Digital Surf (Mountains)"),
    (b"AliconaImaging", "an Alicona"),
    (b"VCA DATA", "a Dektak OPDx"),
    (b"FRTM_GLIDERV", "an FRT MicroProf"),
    (b"Wyko ASCII", "a Wyko"),
    (b"\x01\0Directory", "a Wyko"),
    (b"aISO-", "an ISO 25178-71 surface data"),
    (b"bISO-", "an ISO 25178-71 surface data"),
    (b"aBCR-", "an ISO 25178-71 surface data"),
    (b"bBCR-", "an ISO 25178-71 surface data"),
    (b"\x89HDF\r\n\x1A\n", "an HDF5 (such as Asylum ARIS, Nanosurf NHF or Zygo DATX)"),
    (b"CDF\x01", "a NetCDF (such as GXSM)"),
    (b"CDF\x02", "a NetCDF (such as GXSM)"),
    (b"GWYO", "a Gwyddion 1"),
    (b"GWYQ", "a Gwyddion 3"),
    (b"Gwyddion XYZ Field", "a Gwyddion XYZ field"),
    (b"MATLAB 5.0", "a MATLAB"),
    (b"\x93NUMPY", "a NumPy"),
];

/// Text that stands near the start of a file, but not first.
const MARKS: &[(&[u8], &str)] = &[
    (b"SxM Image file", "a WSxM"),
    (b"Parameter file for SPM data", "an Omicron SCALA"),
    (b"S\0T\0i\0M\0a\0g\0e\0", "an RHK"),
    (b"?*File list", "a Nanoscope text"),
];

const PICTURES: &[(&[u8], &str)] = &[
    (b"\x89PNG", "PNG"),
    (b"\xFF\xD8\xFF", "JPEG"),
    (b"GIF8", "GIF"),
    (b"II+\0", "TIFF"),
    (b"MM\0+", "TIFF"),
];

/// The refusal of a file whose format is known and not read.
pub(super) fn recognise(file: &[u8]) -> Option<Error> {
    let head = bytes::head(file, 128);
    let has = |mark: &[u8]| bytes::find(head, mark).is_some();
    if let Some((_, name)) = INSTRUMENTS.iter().find(|(start, _)| head.starts_with(start)) {
        return Some(instrument(name));
    }
    if let Some((_, name)) = MARKS.iter().find(|(mark, _)| has(mark)) {
        return Some(instrument(name));
    }
    if let Some((_, name)) = PICTURES.iter().find(|(start, _)| head.starts_with(start)) {
        return Some(picture(name));
    }
    match head {
        [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..] => Some(picture("BMP")),
        [b'R', b'I', b'F', b'F', ..] if has(b"WEBP") => Some(picture("WebP")),
        [b'%', b'P', b'D', b'F', ..] => Some(picture("PDF")),
        [b'P', b'K', 3, 4, ..] => Some(archive(file)),
        [0x1F, 0x8B, ..] => Some(Error::new(format!(
            "This file is compressed with gzip. Unpack it first, unless it is an instrument's own file. {EXPORT}"
        ))),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Some(Error::new(format!(
            "This is an Office document or a Mountains study, and not a scan that can be read. {IF_SCAN}"
        ))),
        _ if is_sensofar(head) => Some(instrument("a Sensofar PLu")),
        _ if has(b"\\*File list") => Some(Error::new(format!(
            "This is a text export from NanoScope Analysis, which cannot be read. Use the instrument's own file. {IF_SCAN}"
        ))),
        _ => None,
    }
}

const IF_SCAN: &str =
    "Any scan that Gwyddion opens can be exported from it as a Gwyddion Simple Field (.gsf).";

/// `name` has its article, as in "a JPK".
pub(super) fn instrument(name: &str) -> Error {
    Error::new(format!("This is {name} file, which cannot be read here. {EXPORT}"))
}

pub(super) fn picture(format: &str) -> Error {
    Error::new(format!(
        "This is a {format} picture, with no heights that can be read here. Use the instrument's own file. {IF_SCAN}"
    ))
}

/// A zip file ends with the names of its members.
fn archive(file: &[u8]) -> Error {
    let has = |name: &[u8]| bytes::find(&file[file.len().saturating_sub(1 << 16)..], name).is_some();
    if has(b"xl/workbook") || has(b"META-INF/manifest.xml") {
        Error::new(format!(
            "This is a workbook, and not a scan. Rows of data belong in the Fit view. {IF_SCAN}"
        ))
    } else if has(b"header.properties") {
        instrument("a JPK")
    } else if has(b"LAYER_0.raw") {
        instrument("a Sensofar PLUx")
    } else if has(b"main.xml") {
        instrument("an X3P")
    } else {
        Error::new(format!(
            "This is a zip archive. Unpack it first, unless it is an instrument's own file. {EXPORT}"
        ))
    }
}

/// The file starts with a date such as "Mon Jan 04 10:27:26 2021" in a field of 128 bytes.
fn is_sensofar(head: &[u8]) -> bool {
    let date = bytes::before_zero(head).trim_ascii_end();
    date.len() == 24 && head.len() == 128 && [date[3], date[7], date[13], date[16]] == *b"  ::"
}
