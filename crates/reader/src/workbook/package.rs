//! The zip archive that holds the parts of a workbook.

use std::io::{Cursor, Read};

use bcf_scenario::{Error, Result, refuse};
use encoding_rs::{Encoding, WINDOWS_1252};
use zip::ZipArchive;

/// The most bytes that a workbook may unpack to.
pub(super) const MOST_UNPACKED: usize = 100_000_000;

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error(format!("this is not an xlsx or ods workbook that can be opened ({cause})"))
}

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The bytes that may still be read. Many sheets can name one part, so each reading counts.
    left: usize,
    /// The true size of each part.
    sizes: Vec<usize>,
}

fn too_large() -> Error {
    Error(format!(
        "this workbook unpacks to more than {} MB, which is the limit. Save the sheet by itself",
        MOST_UNPACKED / 1_000_000
    ))
}

impl<'a> Package<'a> {
    /// The sizes that an archive declares may be false, so its parts are unpacked and counted.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let (mut left, mut sizes) = (MOST_UNPACKED as u64, Vec::new());
        for index in 0..archive.len() {
            let mut part = archive.by_index(index).map_err(damaged)?.take(left + 1);
            let size = std::io::copy(&mut part, &mut std::io::sink()).map_err(damaged)?;
            left = left.checked_sub(size).ok_or_else(too_large)?;
            sizes.push(size as usize);
        }
        Ok(Self { archive, left: MOST_UNPACKED, sizes })
    }

    /// Some writers vary the case of a name, or use the backslash of Windows.
    fn find(&self, name: &str) -> Option<usize> {
        self.archive.index_for_name(name).or_else(|| {
            (0..self.archive.len()).find(|&index| {
                let own = self.archive.name_for_index(index).and_then(|own| own.ok());
                own.is_some_and(|own| own.replace('\\', "/").eq_ignore_ascii_case(name))
            })
        })
    }

    pub fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// The text of a part that the workbook cannot do without.
    pub fn required(&mut self, name: &str) -> Result<String> {
        let Some(index) = self.find(name) else {
            refuse!("{}", damaged(format!("it has no part {}", bcf_scenario::quoted(name))));
        };
        self.left = self.left.checked_sub(self.sizes[index]).ok_or_else(too_large)?;
        let mut bytes = vec![0; self.sizes[index]];
        self.archive.by_index(index).map_err(damaged)?.read_exact(&mut bytes).map_err(damaged)?;
        if let Some((encoding, _)) = Encoding::for_bom(&bytes) {
            return Ok(encoding.decode(&bytes).0.into_owned());
        }
        Ok(String::from_utf8(bytes)
            .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()))
    }

    /// The text of a part, which is empty if there is no such part.
    pub fn optional(&mut self, name: &str) -> Result<String> {
        if self.has(name) { self.required(name) } else { Ok(String::new()) }
    }
}
