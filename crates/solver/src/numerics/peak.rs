//! The top of a smooth hill, by successive parabolas with golden sections as a safeguard.

/// A position and the height there.
pub type Sample = (f64, f64);

/// From three samples by rising position, of which the middle one is the highest. The position is found to
/// about 1e-4 of itself, and so the height to 1e-8.
#[inline]
pub fn climb(height: impl Fn(f64) -> f64, [mut low, mut best, mut high]: [Sample; 3]) -> Sample {
    // The parabola goes through the three highest samples, which need not be the ends of the bracket.
    let (mut second, mut third) = if low.1 > high.1 { (low, high) } else { (high, low) };
    for round in 0..60 {
        let (near, far) = (second.0 - best.0, third.0 - best.0);
        let (slope, other) = ((second.1 - best.1) * far, (third.1 - best.1) * near);
        let step = 0.5 * (slope * far - other * near) / (slope - other);
        let least = 1e-4 * best.0;
        if high.0 - low.0 < 3.0 * least {
            break;
        }
        let roomier = if high.0 - best.0 > best.0 - low.0 { high.0 } else { low.0 };
        let is_usable = low.0 < best.0 + step && best.0 + step < high.0 && round % 8 != 7;
        let x = match is_usable {
            true if step.abs() >= least => best.0 + step,
            true => best.0 + libm::copysign(least, roomier - best.0),
            false => best.0 + 0.382 * (roomier - best.0),
        };
        let mut sample = (x, height(x));
        if sample.1 > best.1 {
            core::mem::swap(&mut sample, &mut best);
        }
        if sample.0 < best.0 {
            low = sample
        } else {
            high = sample
        }
        if sample.1 >= second.1 {
            (second, third) = (sample, second);
        } else if sample.1 >= third.1 {
            third = sample;
        }
    }
    best
}
