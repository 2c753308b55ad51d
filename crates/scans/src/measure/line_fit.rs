//! Fits a straight line to the difference between two scan lines, ignoring the steps and particles that lie between them.

use super::statistics::{LineFit, median, robust_deviation};

/// The differences are averaged over this many pixels, so that a step stands out of their noise.
const RUN: usize = 4;

#[derive(Clone, Copy)]
pub struct Line {
    offset: f32,
    tilt: f32,
    /// The robust standard deviation of the differences about the line.
    pub scatter: f32,
}

impl Line {
    pub fn at(self, x: f32) -> f32 {
        self.offset + self.tilt * x
    }
}

/// The differences between two lines, averaged in runs.
pub struct Differences {
    positions: Vec<f32>,
    values: Vec<f32>,
    /// A tilt that is fitted to a short stretch would be far off at the other end of the line.
    can_tilt: bool,
}

impl Differences {
    /// `None` if too few pixels have a value.
    pub fn new(pixels: &[f32]) -> Option<Self> {
        let (mut positions, mut values) = (Vec::new(), Vec::new());
        for (index, run) in pixels.chunks_exact(RUN).enumerate() {
            let mean = run.iter().sum::<f32>() / RUN as f32;
            if !mean.is_nan() {
                positions.push((index * RUN) as f32 + (RUN - 1) as f32 / 2.0);
                values.push(mean);
            }
        }
        let can_tilt = positions.last()? - positions[0] > pixels.len() as f32 / 3.0;
        (values.len() >= 3).then_some(Self { positions, values, can_tilt })
    }

    /// The line through most of the values.
    pub fn through_most(&self) -> Line {
        let Self { positions, values, .. } = self;
        let half = values.len() / 2;
        let slope = |index: usize| {
            (values[index + half] - values[index]) / (positions[index + half] - positions[index])
        };
        let tilt = if self.can_tilt { median(&mut (0..half).map(slope).collect::<Vec<_>>()) } else { 0.0 };
        let offset = median(&mut self.residuals(Line { offset: 0.0, tilt, scatter: 0.0 }));
        self.refined(Line { offset, tilt, scatter: 0.0 }, |scatter| [4.0 * scatter; 2])
    }

    /// The line along the lower edge of the values if `sign` is 1, and along the upper edge if it is −1.
    ///
    /// A step that runs nearly along the scan lines can take up most of the difference between two. But all steps go the same
    /// way, so the terrace is the edge of the values on the other side.
    pub fn along_the_edge(&self, sign: f32) -> Line {
        let jumps: Vec<f32> = self.values.windows(2).map(|two| two[1] - two[0]).collect();
        let noise = (robust_deviation(&jumps, 0.0) / 2f32.sqrt()).max(1e-4);
        // The line is tried through the medians of every two of some dozen stretches.
        let length = self.values.len().div_ceil(14).max(3);
        let middle = |stretch: &[f32]| median(&mut stretch.to_vec());
        let anchors: Vec<(f32, f32)> =
            self.positions.chunks(length).map(middle).zip(self.values.chunks(length).map(middle)).collect();
        let mut best = (f32::INFINITY, self.through_most());
        for (index, &(x, value)) in anchors.iter().enumerate() {
            let others = if self.can_tilt { &anchors[index + 1..] } else { &[] };
            let tilts = others.iter().map(|(other_x, other)| (other - value) / (other_x - x));
            for tilt in tilts.chain([0.0]) {
                let line = Line { offset: value - tilt * x, tilt, scatter: 0.0 };
                let mut cost = 0.0;
                for (&x, value) in self.positions.iter().zip(&self.values) {
                    // A value on the side of the steps is expected. One on the other side needs a particle or a scar.
                    let residual = sign * (value - line.at(x)) / noise;
                    cost += (residual * residual).min(if residual > 0.0 { 2.5 } else { 12.0 });
                }
                if cost < best.0 {
                    best = (cost, line);
                }
            }
        }
        let (short, long) = (2.5 * noise, 5.0 * noise);
        self.refined(best.1, |_| if sign > 0.0 { [long, short] } else { [short, long] })
    }

    fn residuals(&self, line: Line) -> Vec<f32> {
        self.positions.iter().zip(&self.values).map(|(&x, value)| value - line.at(x)).collect()
    }

    /// Improves a line by Tukey's biweight. `limits` gives, for the present scatter, how far below and above the line a value
    /// may lie before it is ignored.
    fn refined(&self, mut line: Line, limits: impl Fn(f32) -> [f32; 2]) -> Line {
        for _ in 0..5 {
            let residuals = self.residuals(line);
            line.scatter = robust_deviation(&residuals, 0.0);
            let limits = limits(line.scatter);
            let mut fit = LineFit::default();
            for ((&x, &value), residual) in self.positions.iter().zip(&self.values).zip(residuals) {
                let weight =
                    (1.0 - (residual / limits[usize::from(residual > 0.0)]).powi(2)).max(0.0).powi(2);
                fit.add(if self.can_tilt { x.into() } else { 0.0 }, value.into(), weight.into());
            }
            if fit.intercept().is_nan() {
                break;
            }
            line = Line { offset: fit.intercept() as f32, tilt: fit.slope() as f32, ..line };
        }
        line
    }
}
