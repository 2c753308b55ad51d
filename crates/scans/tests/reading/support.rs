//! The synthetic surface that the tests' files hold, and checks on what is read.

use bcf_scans::Scan;
use bcf_scans::read::{ChannelChoice, Opened, Options, read};

pub const NX: usize = 12;
pub const NY: usize = 9;

/// Whole numbers without any symmetry, so that a flip or a transposition shows. The top row is first.
pub fn counts() -> Vec<f64> {
    (0..NX * NY).map(|pixel| ((pixel * pixel * 7 + pixel * 13) % 211) as f64 - 90.0).collect()
}

pub fn bottom_first(values: &[f64]) -> Vec<f64> {
    values.chunks(NX).rev().flatten().copied().collect()
}

/// The synthetic surface in nanometres on 3 × 2 µm, whose pixels are not square.
pub fn surface() -> Scan {
    Scan { nx: NX, ny: NY, width: 3e-6, height: 2e-6, z: counts().iter().map(|count| count * 1e-9).collect() }
}

/// Rows `start..end` of the surface.
pub fn rows_of_surface(start: usize, end: usize) -> Scan {
    let whole = surface();
    let height = whole.height * (end - start) as f64 / NY as f64;
    Scan { ny: end - start, height, z: whole.z[start * NX..end * NX].to_vec(), ..whole }
}

#[track_caller]
pub fn open(file: impl AsRef<[u8]>) -> Opened {
    open_with(file, &Options::default())
}

#[track_caller]
pub fn open_with(file: impl AsRef<[u8]>, options: &Options) -> Opened {
    read(file.as_ref(), options).unwrap()
}

pub fn channel(name: &str) -> Options {
    Options { channel: Some(ChannelChoice::Name(name.into())), ..Options::default() }
}

/// The options that give the size and the unit of [`surface`].
pub fn size_and_unit() -> Options {
    Options { channel: None, width: Some(3e-6), height: Some(2e-6), unit: Some("nm".into()) }
}

#[track_caller]
pub fn assert_refused(file: impl AsRef<[u8]>, words: &str) {
    assert_refused_with(file, &Options::default(), words);
}

#[track_caller]
pub fn assert_refused_with(file: impl AsRef<[u8]>, options: &Options, words: &str) {
    let error = read(file.as_ref(), options).unwrap_err();
    assert!(error.message.contains(words), "“{words}” is not in: {error}");
    assert_eq!(error.needs, None);
}

/// Asserts that the file is refused for want of its size, of its unit, or of both.
#[track_caller]
pub fn assert_needs(file: impl AsRef<[u8]>, size: bool, unit: bool) {
    let error = read(file.as_ref(), &Options::default()).unwrap_err();
    assert_eq!(error.needs, Some(bcf_scans::read::Needs { nx: NX, ny: NY, size, unit }), "{error}");
}

/// Equal to the precision of a 32-bit float.
#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    let is_close = (found - expected).abs() <= 1e-6 * expected.abs() + 1e-18;
    assert!(is_close || (found.is_nan() && expected.is_nan()), "{found:e} is not {expected:e}");
}

#[track_caller]
pub fn assert_same(found: &Scan, expected: &Scan) {
    assert_eq!((found.nx, found.ny, found.z.len()), (expected.nx, expected.ny, expected.z.len()));
    assert_close(found.width, expected.width);
    assert_close(found.height, expected.height);
    for (&found, &expected) in found.z.iter().zip(&expected.z) {
        assert_close(found, expected);
    }
}

#[track_caller]
pub fn assert_surface(file: impl AsRef<[u8]>) {
    assert_same(&open(file).scan, &surface());
}

/// The file with the first `old` replaced.
#[track_caller]
pub fn replaced(file: &[u8], old: &str, new: &str) -> Vec<u8> {
    let start = file.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
    [&file[..start], new.as_bytes(), &file[start + old.len()..]].concat()
}

pub fn put(file: &mut [u8], start: usize, bytes: &[u8]) {
    file[start..start + bytes.len()].copy_from_slice(bytes);
}

/// Asserts that the file is refused at every shorter length, and as truncated once its `signature` bytes are there.
#[track_caller]
pub fn assert_every_truncation_is_refused(file: &[u8], signature: usize) {
    for length in 0..file.len() {
        let error = read(&file[..length], &Options::default()).unwrap_err();
        assert!(length < signature || error.message.contains("truncated"), "at {length} bytes: {error}");
    }
}

/// Overwrites each place of the file with extreme values. Whatever is still read must be a consistent scan.
pub fn assert_survives_corruption(file: &[u8]) {
    for start in 0..file.len() {
        for bytes in [&[0_u8] as &[u8], &[0xFF; 4], &[0xFF, 0xFF, 0xFF, 0x7F], b"9999", b"\n"] {
            let mut file = file.to_vec();
            let length = bytes.len().min(file.len() - start);
            put(&mut file, start, &bytes[..length]);
            match read(&file, &Options::default()) {
                Ok(Opened { scan, .. }) => {
                    assert_eq!(scan.z.len(), scan.nx * scan.ny);
                    assert!(scan.width > 0.0 && scan.height > 0.0 && !scan.z.iter().any(|z| z.is_infinite()));
                }
                Err(error) => assert!(error.message.ends_with('.'), "{error}"),
            }
        }
    }
}
