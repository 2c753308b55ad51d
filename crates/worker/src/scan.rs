//! The reading and measuring of one scan.

use bcf_scans::measure::{self, Edge, Picture, Pixel, Point, Refusal, Settings, Terraces};
use bcf_scans::{read, synthetic};
use js_sys::{Float32Array, Float64Array, Uint8Array};
use serde::{Deserialize, Serialize};
use serde_wasm_bindgen::preserve;

/// The id of the synthetic example, which has no file.
pub const EXAMPLE: &str = "example";

/// What comes with the bytes of a file.
#[derive(Serialize, Deserialize)]
pub struct Task {
    pub is_example: bool,
    pub options: read::Options,
    pub settings: Settings,
    /// The ids of files that have options and settings of their own. Such a file is only recognised.
    pub known: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Reply {
    /// Names the contents of the file.
    pub id: String,
    pub finding: Finding,
}

#[derive(Serialize, Deserialize)]
pub enum Finding {
    Known,
    Unread(read::Error),
    Read(Box<Measured>),
}

#[derive(Serialize, Deserialize)]
pub struct Measured {
    pub about: About,
    pub terraces: Result<Terraces, Refusal>,
    pub picture: Option<PackedPicture>,
}

/// What a file says of its scan. Project files hold it, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct About {
    pub format: String,
    pub channel: String,
    pub channels: Vec<String>,
    pub notes: Vec<String>,
    pub nx: usize,
    pub ny: usize,
    /// In metres, as is the height.
    pub width: f64,
    pub height: f64,
}

/// A [`Picture`] whose long lists are typed arrays.
#[derive(Serialize, Deserialize)]
pub struct PackedPicture {
    nx: usize,
    ny: usize,
    width: f64,
    height: f64,
    range: [f64; 2],
    #[serde(with = "preserve")]
    heights: Float32Array,
    #[serde(with = "preserve")]
    pixels: Uint8Array,
    /// The x and y of each point of each edge in turn.
    #[serde(with = "preserve")]
    coordinates: Float64Array,
    /// The number of points in each edge.
    edge_lengths: Vec<usize>,
}

impl PackedPicture {
    fn new(Picture { nx, ny, width, height, heights, range, pixels, edges }: Picture) -> Self {
        let pixels: Vec<u8> = pixels.into_iter().map(|pixel| pixel as u8).collect();
        let points = edges.iter().flat_map(|edge| &edge.points);
        let coordinates: Vec<f64> = points.flat_map(|point| [point.x, point.y]).collect();
        Self {
            nx,
            ny,
            width,
            height,
            range,
            heights: heights.as_slice().into(),
            pixels: pixels.as_slice().into(),
            coordinates: coordinates.as_slice().into(),
            edge_lengths: edges.iter().map(|edge| edge.points.len()).collect(),
        }
    }

    pub fn unpack(self) -> Picture {
        let Self { nx, ny, width, height, range, heights, pixels, coordinates, edge_lengths } = self;
        let pixel = |code: u8| {
            let kinds = [Pixel::Wider, Pixel::Narrower, Pixel::Masked];
            kinds.into_iter().find(|&kind| kind as u8 == code).unwrap_or(Pixel::Unused)
        };
        let coordinates = coordinates.to_vec();
        let mut points = coordinates.chunks_exact(2).map(|pair| Point { x: pair[0], y: pair[1] });
        let edges =
            edge_lengths.into_iter().map(|length| Edge { points: points.by_ref().take(length).collect() });
        let pixels = pixels.to_vec().into_iter().map(pixel).collect();
        Picture { nx, ny, width, height, range, heights: heights.to_vec(), pixels, edges: edges.collect() }
    }
}

/// The 64-bit FNV-1a hash. Project files hold it, and the standard library's hasher may change between releases.
fn fingerprint(bytes: &[u8]) -> String {
    let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, mix))
}

fn example() -> read::Opened {
    let channel = String::from("Height");
    read::Opened {
        scan: synthetic::example(),
        format: "Synthetic".into(),
        channels: vec![channel.clone()],
        channel,
        notes: Vec::new(),
    }
}

/// It takes the bytes, so that their memory is free for the measurement.
pub fn answer(bytes: Vec<u8>, task: &Task) -> Reply {
    let id = if task.is_example { EXAMPLE.into() } else { fingerprint(&bytes) };
    if task.known.contains(&id) {
        return Reply { id, finding: Finding::Known };
    }
    let opened = if task.is_example { Ok(example()) } else { read::read(&bytes, &task.options) };
    drop(bytes);
    let read::Opened { scan, format, channel, channels, notes } = match opened {
        Ok(opened) => opened,
        Err(error) => return Reply { id, finding: Finding::Unread(error) },
    };
    let measure::Measurement { picture, terraces } = measure::measure(&scan, &task.settings);
    let about = About {
        format,
        channel,
        channels,
        notes,
        nx: scan.nx,
        ny: scan.ny,
        width: scan.width,
        height: scan.height,
    };
    let measured = Measured { about, terraces, picture: picture.map(PackedPicture::new) };
    Reply { id, finding: Finding::Read(Box::new(measured)) }
}
