//! Synthetic scans whose truth is known: the page's example, and the material of the tests and the benchmark.

use std::f64::consts::TAU;

use rand_distr::{Distribution, StandardNormal, StandardUniform};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use crate::Scan;

/// The example that the page offers: w = 120 nm and a wider share of 0.70.
pub fn example() -> Scan {
    Staircase { seed: 4, nx: 384, ny: 384, ..Staircase::default() }.scan()
}

/// A staircase and the faults of the instrument that scans it. Lengths are in metres.
#[derive(Clone, Debug)]
pub struct Staircase {
    /// The same seed gives the same scan.
    pub seed: u64,
    /// The number of pixels in a row.
    pub nx: usize,
    /// The number of rows.
    pub ny: usize,
    /// The scan's width.
    pub width: f64,
    /// The scan's height.
    pub height: f64,
    /// The mean width of two neighbouring terraces.
    pub w: f64,
    /// The mean share of `w` that every other terrace takes.
    pub wider: f64,
    /// In degrees anticlockwise from +x, with y up.
    pub downhill: f64,
    /// The height of one step.
    pub step_height: f64,
    /// The relative standard deviation of each terrace's width.
    pub disorder: f64,
    /// The amplitude of a meander that all steps share, as a share of `w`.
    pub meander: f64,
    /// The root mean square of each step's own roughness, as a share of `w`.
    pub roughness: f64,
    /// The standard deviation of the tip's blur.
    pub blur: f64,
    /// The standard deviation of each pixel's noise.
    pub noise: f64,
    /// The standard deviation of each line's offset.
    pub line_offsets: f64,
    /// The depth of the scanner's bow.
    pub bow: f64,
    /// The number of particles. Every fourth is a pit.
    pub particles: usize,
    /// The number of scars.
    pub scars: usize,
    /// Whether a straight line is subtracted from each row, as many instruments do before they save.
    pub flattened: bool,
}

impl Default for Staircase {
    fn default() -> Self {
        Self {
            seed: 1,
            nx: 256,
            ny: 256,
            width: 1e-6,
            height: 1e-6,
            w: 120e-9,
            wider: 0.7,
            downhill: 30.0,
            step_height: 2.6e-10,
            disorder: 0.08,
            meander: 0.12,
            roughness: 0.012,
            blur: 3e-9,
            noise: 4e-11,
            line_offsets: 1e-10,
            bow: 4e-10,
            particles: 4,
            scars: 2,
            flattened: true,
        }
    }
}

struct Random(Xoshiro256PlusPlus);

impl Random {
    fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        let share: f64 = StandardUniform.sample(&mut self.0);
        low + share * (high - low)
    }
}

/// A sinusoidal displacement of a step.
struct Wave {
    amplitude: f64,
    length: f64,
    phase: f64,
}

impl Wave {
    fn at(&self, along: f64) -> f64 {
        self.amplitude * libm::sin(TAU * along / self.length + self.phase)
    }
}

impl Staircase {
    /// The scan of the staircase.
    pub fn scan(&self) -> Scan {
        let mut random = Random::new(self.seed);
        let reach = libm::hypot(self.width, self.height) / 2.0 + 2.0 * self.w;
        let mut positions = vec![-reach - random.between(0.0, self.w)];
        while positions[positions.len() - 1] < reach {
            let share = if positions.len() % 2 == 0 { self.wider } else { 1.0 - self.wider };
            let width = self.w * share * (1.0 + self.disorder * random.normal()).max(0.05);
            positions.push(positions[positions.len() - 1] + width);
        }
        self.scan_of_steps(&positions)
    }

    /// The scan of steps at these mean positions, which rise going downhill and are measured from the middle of the scan.
    pub fn scan_of_steps(&self, positions: &[f64]) -> Scan {
        let mut random = Random::new(self.seed ^ 0x5eed);
        let half_diagonal = libm::hypot(self.width, self.height) / 2.0;
        let meander = Wave {
            amplitude: self.meander * self.w,
            length: self.w * random.between(3.0, 6.0),
            phase: random.between(0.0, TAU),
        };
        // Each edge is tabulated along the steps, at about the spacing of the pixels.
        let samples = 2 * self.nx.max(self.ny);
        let spacing = 2.0 * half_diagonal / samples as f64;
        let mut edges: Vec<Vec<f64>> = Vec::with_capacity(positions.len());
        for position in positions {
            let roughness: [Wave; 4] = std::array::from_fn(|_| Wave {
                amplitude: self.roughness * self.w / 2f64.sqrt(),
                length: self.w * random.between(0.4, 2.5),
                phase: random.between(0.0, TAU),
            });
            let at =
                |along: f64| meander.at(along) + roughness.iter().map(|wave| wave.at(along)).sum::<f64>();
            let above = |sample: usize| edges.last().map_or(f64::NEG_INFINITY, |edge| edge[sample]);
            // Steps cannot cross.
            let edge =
                (0..=samples).map(|sample| (position + at(sample as f64 * spacing)).max(above(sample)));
            edges.push(edge.collect());
        }
        let (sin, cos) = libm::sincos(self.downhill.to_radians());
        self.scan_of_surface(|x, y| {
            let (down, along) = (x * cos + y * sin, x * sin - y * cos);
            let sample = ((along + half_diagonal) / spacing).round() as usize;
            let first = edges.partition_point(|edge| edge[sample] < down - 5.0 * self.blur);
            let mut steps = first as f64;
            for edge in edges[first..].iter().take_while(|edge| edge[sample] < down + 5.0 * self.blur) {
                steps += 0.5 * libm::erfc((edge[sample] - down) / (self.blur * 2f64.sqrt()));
            }
            -self.step_height * steps
        })
    }

    /// The scan of any surface, with this instrument's faults but for its blur. `surface` takes x and y from the middle of the
    /// scan, with y up.
    pub fn scan_of_surface(&self, surface: impl Fn(f64, f64) -> f64) -> Scan {
        let mut random = Random::new(self.seed ^ 0xfa17);
        let (nx, ny) = (self.nx, self.ny);
        let mut z = Vec::with_capacity(nx * ny);
        for row in 0..ny {
            let (y, offset) = (0.5 - (row as f64 + 0.5) / ny as f64, self.line_offsets * random.normal());
            for column in 0..nx {
                let x = (column as f64 + 0.5) / nx as f64 - 0.5;
                let faults = offset + 4.0 * self.bow * (x * x + y * y) + self.noise * random.normal();
                z.push(surface(x * self.width, y * self.height) + faults);
            }
        }
        let mut scan = Scan { nx, ny, width: self.width, height: self.height, z };
        for particle in 0..self.particles {
            add_particle(&mut scan, if particle % 4 == 3 { -1.0 } else { 1.0 }, &mut random);
        }
        for _ in 0..self.scars {
            let start =
                random.between(0.0, ny as f64) as usize * nx + random.between(0.0, 0.6 * nx as f64) as usize;
            let (length, jump) = (random.between(0.1, 0.4) * nx as f64, random.between(3e-10, 1e-9));
            scan.z[start..start + length as usize].iter_mut().for_each(|z| *z += jump);
        }
        if self.flattened {
            scan.z.chunks_mut(nx).for_each(flatten);
        }
        scan
    }
}

/// A Gaussian bump 1 to 4 nm high, or a pit if `sign` is −1.
fn add_particle(scan: &mut Scan, sign: f64, random: &mut Random) {
    let (centre_x, centre_y) = (random.between(0.0, scan.width), random.between(0.0, scan.height));
    let (radius, height) = (scan.width * random.between(0.006, 0.014), sign * random.between(1e-9, 4e-9));
    for (row, heights) in scan.z.chunks_mut(scan.nx).enumerate() {
        let y = (scan.height * row as f64 / scan.ny as f64 - centre_y) / radius;
        if y.abs() < 5.0 {
            for (column, z) in heights.iter_mut().enumerate() {
                let x = (scan.width * column as f64 / scan.nx as f64 - centre_x) / radius;
                *z += height * libm::exp(-0.5 * (x * x + y * y));
            }
        }
    }
}

/// Subtracts the least-squares line.
fn flatten(row: &mut [f64]) {
    let count = row.len() as f64;
    let centred = |column: usize| column as f64 - (count - 1.0) / 2.0;
    let mean = row.iter().sum::<f64>() / count;
    let moment: f64 = row.iter().enumerate().map(|(column, z)| centred(column) * z).sum();
    let slope = moment / (count * (count * count - 1.0) / 12.0);
    for (column, z) in row.iter_mut().enumerate() {
        *z -= mean + slope * centred(column);
    }
}
