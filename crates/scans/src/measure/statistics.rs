//! Robust summaries of a list of numbers.

/// The value below which `share` of the values lie, or NaN if there are none. It reorders them.
pub fn quantile(values: &mut [f32], share: f64) -> f32 {
    if values.is_empty() {
        return f32::NAN;
    }
    let index = ((values.len() - 1) as f64 * share).round() as usize;
    *values.select_nth_unstable_by(index, f32::total_cmp).1
}

/// The middle value. It reorders the values.
pub fn median(values: &mut [f32]) -> f32 {
    quantile(values, 0.5)
}

/// The standard deviation that normally distributed values would have, judged by their median distance from `centre`.
pub fn robust_deviation(values: &[f32], centre: f32) -> f32 {
    let mut distances: Vec<f32> = values.iter().map(|value| (value - centre).abs()).collect();
    1.4826 * median(&mut distances)
}

/// A running weighted mean.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mean {
    sum: f64,
    pub weight: f64,
}

impl Mean {
    pub fn add(&mut self, value: f64) {
        self.add_weighted(value, 1.0);
    }

    pub fn add_weighted(&mut self, value: f64, weight: f64) {
        self.sum += weight * value;
        self.weight += weight;
    }

    /// NaN if nothing was added.
    pub fn value(&self) -> f64 {
        self.sum / self.weight
    }
}

/// A running weighted least-squares fit of a straight line.
#[derive(Clone, Copy, Debug, Default)]
pub struct LineFit {
    weight: f64,
    x: f64,
    y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl LineFit {
    pub fn add(&mut self, x: f64, y: f64, weight: f64) {
        self.weight += weight;
        self.x += weight * x;
        self.y += weight * y;
        self.xx += weight * x * x;
        self.xy += weight * x * y;
        self.yy += weight * y * y;
    }

    /// 0 if all points have the same x.
    pub fn slope(&self) -> f64 {
        let spread = self.weight * self.xx - self.x * self.x;
        if spread > 1e-9 * self.weight * self.xx {
            (self.weight * self.xy - self.x * self.y) / spread
        } else {
            0.0
        }
    }

    pub fn intercept(&self) -> f64 {
        (self.y - self.slope() * self.x) / self.weight
    }

    /// The root mean square distance of the points from the line.
    pub fn scatter(&self) -> f64 {
        ((self.yy - self.intercept() * self.y - self.slope() * self.xy) / self.weight).max(0.0).sqrt()
    }
}
