//! The 7-point Gauss rule and its 15-point Kronrod extension, with the nodes of QUADPACK's QK15.

/// In mirrored pairs, which fill SIMD lanes; the centre is there twice. The Gauss nodes come first.
const NODES: [f64; 16] = {
    let [a, b, c] = [0.949_107_912_342_758_5, 0.741_531_185_599_394_5, 0.405_845_151_377_397_2];
    let [d, e, f, g] =
        [0.991_455_371_120_812_6, 0.864_864_423_359_769_1, 0.586_087_235_467_691_1, 0.207_784_955_007_898_47];
    [0.0, 0.0, a, -a, b, -b, c, -c, d, -d, e, -e, f, -f, g, -g]
};

const KRONROD: [f64; 8] = {
    let [a, b, c] = [0.063_092_092_629_978_56, 0.140_653_259_715_525_92, 0.190_350_578_064_785_42];
    let [d, e, f, g] = [
        0.022_935_322_010_529_224,
        0.104_790_010_322_250_19,
        0.169_004_726_639_267_9,
        0.204_432_940_075_298_89,
    ];
    [0.5 * 0.209_482_141_084_727_82, a, b, c, d, e, f, g]
};

const GAUSS: [f64; 4] = {
    let [a, b, c] = [0.129_484_966_168_869_7, 0.279_705_391_489_276_64, 0.381_830_050_505_118_9];
    [0.5 * 0.417_959_183_673_469_4, a, b, c]
};

/// One application of the pair of rules.
pub struct Panel {
    /// The function's value there.
    pub middle: f64,
    /// By the Kronrod rule.
    pub integral: f64,
    /// The error of the Gauss rule. Relative to the integral, the Kronrod error is about its 1.7th power.
    pub error: f64,
}

impl Panel {
    #[inline(always)]
    pub fn new(function: impl Fn(f64) -> f64, from: f64, to: f64) -> Self {
        let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
        let mut values = NODES;
        for value in &mut values {
            *value = function(middle + half * *value);
        }
        let sum = |weights: &[f64]| {
            let pairs = weights.iter().zip(values.as_chunks::<2>().0);
            let sums = pairs
                .fold([0.0; 2], |sums, (weight, pair)| [0, 1].map(|side| sums[side] + weight * pair[side]));
            half * (sums[0] + sums[1])
        };
        let integral = sum(&KRONROD);
        Self { middle: values[0], integral, error: (integral - sum(&GAUSS)).abs() }
    }
}

/// The position and weight of each Gauss node.
pub fn gauss_nodes(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
    (1..8).map(move |node| {
        (middle + half * NODES[node], half * GAUSS[node / 2] * if node == 1 { 2.0 } else { 1.0 })
    })
}
