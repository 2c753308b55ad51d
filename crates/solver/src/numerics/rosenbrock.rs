//! The coefficients of RODAS, an L-stable Rosenbrock method of order 4 (Hairer and Wanner, Solving Ordinary
//! Differential Equations II, Section VI.4). With J the Jacobian and h the step, stage i solves
//!
//! (1/(γh) − J) kᵢ = f(t + TIMESᵢ h, y + Σ AHEADᵢⱼ kⱼ) + Σ COUPLINGᵢⱼ kⱼ/h + DRIFTᵢ h ∂f/∂t.
//!
//! The result is the argument of the last stage plus its k, and that k is the estimate of the error.

pub const STAGES: usize = 6;
pub const GAMMA: f64 = 0.25;
pub const TIMES: [f64; STAGES] = [0.0, 0.386, 0.21, 0.63, 1.0, 1.0];
pub const DRIFT: [f64; STAGES] = [0.25, -0.1043, 0.1035, -0.0362, 0.0, 0.0];

const LAST: [f64; 4] = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];

pub const AHEAD: [&[f64]; STAGES] = [
    &[],
    &[1.544],
    &[0.9466785280815826, 0.2557011698983284],
    &[3.314825187068521, 2.896124015972201, 0.9986419139977817],
    &LAST,
    &[LAST[0], LAST[1], LAST[2], LAST[3], 1.0],
];

pub const COUPLING: [&[f64]; STAGES] = [
    &[],
    &[-5.6688],
    &[-2.430093356833875, -0.2063599157091915],
    &[-0.1073529058151375, -9.594562251023355, -20.47028614809616],
    &[7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
    &[8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
];
