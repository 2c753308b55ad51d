/** Terrace Lab: Burton-Cabrera-Frank theory for alternating steps. Units are SI; G is in monolayers per second. */

export type ModelName = "exact" | "simplified" | "diffusion" | "attachment" | "mixed";

/** A number, or text that spells one, such as "inf". JSON has no other way to write infinity. */
export type Numeric = number | string;

/** The 15 parameters of the theory. */
export type PhysicalKey =
  | "w" | "rho0" | "rho_eq" | "D" | "tau" | "F" | "ell" | "f0" | "M0"
  | "kA_plus" | "kA_minus" | "kA_zero" | "kB_plus" | "kB_minus" | "kB_zero";

/** What a fit can vary. Each model has some of these. */
export type FitKey =
  | "D_over_kA_plus" | "D_over_kA_minus" | "D_over_kA_zero"
  | "D_over_kB_plus" | "D_over_kB_minus" | "D_over_kB_zero"
  | "D_rho_ell3" | "D_rho_M0" | "f0"
  | "R0" | "D_W0" | "D_W1"
  | "K_W0" | "K_W1" | "K_rho_ell3" | "K_rho_M0";

/** Other numeric keys of a link. G replaces F. */
export type SettingKey =
  | "G" | "G_from" | "f_start" | "G_min" | "G_max" | "c" | "T" | "miscut" | "E_bind" | "E_diff"
  | "D_L" | "kL_plus" | "kL_minus" | "d" | "rho_Leq" | "k_plus" | "k_minus" | "v_step" | "a" | "phi"
  | "steps" | "ripple" | "ripple_seed" | "duration" | "starts" | "seed" | "w_next" | "calm_for" | "w_data"
  | "w_error" | "G_error" | "capillary" | "capillary_B";

/** The page's own keys, written as in a link. */
export type PageKey =
  | "v" | "view" | "embed" | "theme" | "entry" | "versus" | "master" | "fit_model" | "form" | "scale_errors"
  | "intervals" | "valid_only" | "show" | "controls" | "recipe" | "overlay" | "bounds" | "prior" | "data"
  | "G_unit" | "together" | "axes" | "print" | "text" | "section" | "earlier" | "fitted"
  | "differ" | "activated" | "terms" | "pooled";

/** A preset, and the keys that override it. */
export type Scenario = {
  preset?: string;
  model?: ModelName;
  /**
   * 1 to 6 step types going downhill, each "κ₊:κ₋:κ₀:offset:ℓ", joined by commas; `w` is then their width together.
   * Only `stepVelocities`, `ripples` and `evolveTrain` use it. Default: the steps A and B.
   */
  unit?: string;
} & {
  [key in PhysicalKey | FitKey | SettingKey]?: Numeric;
} & { [key in PageKey]?: string | number | boolean };

/** A scenario with every parameter spelled out. It has F or G, not both. */
export type FullScenario = Scenario & { preset: string; model: ModelName; F?: number; G?: number } & {
  [key in Exclude<PhysicalKey, "F">]: number;
};

interface Row {
  sigma: number;
  w?: number;
  /** It stays in the table, and every calculation ignores it. */
  leftOut?: boolean;
  /** Rows with the same label share one true width. Without a label, rows with the same `w` and `sigma_w` do. */
  wafer?: string;
  /** The error of w. The true width is then fitted. Default: the scenario's `w_error` times w. 0 means exact. */
  sigma_w?: number;
  /** The error of `G`, or of `G_to`. The true rate is then fitted, once for each wafer and G. */
  sigma_G?: number;
  /** A label. It changes a fit only through `differ`. */
  condition?: string;
  /** In K. It changes a fit only through `activated`, or through `differ` if no labels tell the rows apart. */
  T?: number;
}
interface Fraction {
  f: number;
  /** Whether `f` holds max(f, 1 − f), because α was not told from β. */
  wider?: boolean;
}
interface Change {
  G_from: number;
  G_to: number;
  /** The error of `G_from`. Where `G_to` is 0, a lone `sigma_G` stands for it. */
  sigma_G_from?: number;
  /** The condition before the change, if it was another. */
  condition_from?: string;
}
export interface SteadyRow extends Row, Fraction {
  G: number;
  /** Seconds at G, starting from equilibrium. Without it the row is a steady state. */
  grown?: number;
  /** Seconds at G = 0 after the growth. */
  anneal?: number;
}
export interface TimeRow extends Row, Change { level: number; t: number }
export interface TraceRow extends Row, Change, Fraction { t: number }
/** `G` holds from `t` until the next row. A row without `f` only changes G, and is no point of a comparison. */
export interface LogRow extends Partial<Row>, Partial<Fraction> { t: number; G: number }

export type Table = {
  name?: string;
  notes?: string[];
  /** Its rates came from thicknesses, its widths from miscuts, or its growth times from thicknesses, with this c. */
  converted?: { columns: "G" | "w" | "Gw" | "t" | "wt" | "Gt" | "Gwt"; c: number };
  /** The columns of its file that are not used. */
  ignored?: { heading: string; varies: boolean }[];
} & (
  | { kind: "steady"; rows: SteadyRow[] }
  | { kind: "times"; rows: TimeRow[] }
  | { kind: "traces"; rows: TraceRow[] }
  | { kind: "log"; rows: LogRow[] }
);

export interface Comparison {
  /** Where widths or rates have errors, it is the least over their true values, and includes their penalties. */
  chi2: number;
  /** `predicted` is for those true values, and `asStated` then for the stated ones. */
  points: { measured: number; sigma: number; predicted: number; residual: number; asStated?: number }[];
}

/** What can differ by condition or follow an Arrhenius law. `D_rho` scales `D_rho_ell3` and `D_rho_M0` together. */
export type VariedKey = FitKey | "D_rho";

/** The value under a condition after the first, which for `D_rho` is a factor, or an activation energy in eV. */
export type TermKey = `${VariedKey}[${string}]` | `E(${VariedKey})`;

export type ByParameter<T> = { [key in FitKey]?: T };
/** The same, with the terms of a fit that has `differ` or `activated`. */
export type ByVariable<T> = ByParameter<T> & { [key in TermKey]?: T };

export interface FitOptions {
  /** Default: the scenario's, but "simplified" in place of "exact". */
  model?: ModelName;
  /** 1: M₀ = 0. 2: f⁰ = ½. 3 (default): both free. */
  form?: 1 | 2 | 3;
  /** Default: the ten GaN measurements. */
  data?: Table[] | Table;
  /** The number of local searches. Default: 100. */
  starts?: number;
  /** Default: 1. */
  seed?: number;
  /** False skips the profile limits. */
  intervals?: boolean;
  /** Scales errors by √(reduced χ²). Default: false. */
  scaleErrors?: boolean;
  /** Admits only parameters at which the model's own assumptions hold. Default: false. */
  validOnly?: boolean;
  /**
   * Admits only parameters at which no ripple grows by e within so many seconds, at any growth rate and width in the
   * data. Default: 0, which admits any. The diffusion and attachment limits refuse it.
   */
  calmFor?: Numeric;
  /** Fixes or bounds parameters, in place of what the form says. `{}` frees one. */
  parameters?: ByParameter<{ fixed: Numeric } | { min?: Numeric; max?: Numeric }>;
  /** What has a value of its own under each `condition` of the rows. */
  differ?: VariedKey[];
  /** What is proportional to exp(−E/kT), with the `T` of the rows. */
  activated?: VariedKey[];
  /** Gives w and ρ₀, `w_error` and `G_error`, T, and for the exact model and the validity checks D, ρeq and τ. */
  scenario?: Scenario;
  /** Makes the scenario's own parameters the first start. Default: whether a scenario is given. */
  fromScenario?: boolean;
  /** Rows to predict with a standard error, for a confidence band. Their measured values play no part. */
  predict?: Table[] | Table;
}

/** One end of an interval. */
export interface End {
  value: number;
  /**
   * "data": χ² rises. "user": a bound in `parameters`, on this one or on one that has to move with it. "constraint":
   * `validOnly`, `calmFor` or the theory's own range. "cap": nothing; the profile is followed no further.
   */
  by: "data" | "user" | "constraint" | "cap";
}

export interface Estimate {
  value: number;
  /** Null if the parameter is fixed, on a bound, at a limit or degenerate. */
  stderr: number | null;
  /** Whether the profile interval is over 1.5 times wider or narrower than ± `stderr` on a side. */
  stderrContradicted: boolean;
  /** The Δχ² = 1 profile limits; null where the interval runs to its own bound or to the program's cap. */
  lower: number | null;
  upper: number | null;
  /** The lower and the upper end of the interval, whatever sets them. Null if there is no profile. */
  ends: [End, End] | null;
  fixed: boolean;
  degenerate: boolean;
  correlation: ByVariable<number>;
  /** Pairs of value and Δχ². */
  profile: [number, number][];
}

/** Whether the pairs stay alike, at the worst of the data's conditions. */
export interface Bunching {
  verdict: "holds" | "marginal" | "fails" | "undetermined";
  /** Seconds in which the fastest ripple grows by e; null if none grows, or if it is undetermined. */
  time: number | null;
  /** Seconds for which the condition is taken to be held. `held / time` is the ratio of the check `pairs`. */
  held: number;
  G: number;
  w: number;
  /** Why it is undetermined. */
  reason: string | null;
}

export interface Minimum {
  chi2: number;
  parameters: ByVariable<number>;
  /** Lengths that ran to 0 or to infinity, each with the value past which χ² is level. */
  below: ByVariable<number>;
  above: ByVariable<number>;
  /** It has `pairs` unless `bunching` is undetermined. */
  checks: Record<string, { ratio: number; verdict: "holds" | "marginal" | "fails"; claim: string }>;
  bunching: Bunching;
  /** Whether it meets `validOnly` and `calmFor`, and if not, why. */
  admitted: boolean;
  reason: string | null;
  /** Why its search stopped, if it did not converge. For the best minimum, `warnings` says so too. */
  unconverged?: "out-of-iterations" | "jacobian-not-finite" | "outside-constraints" | "other";
}

/** What a result rests on. The assumed values matter to the exact model, the validity checks, ℓ and M₀. */
export interface Premises {
  held: { w: number; rho0: number };
  assumed: { D: number; rho_eq: number; tau: Numeric };
}

/** A statement about a step whose opposite is excluded at 95 %, even if the σ are understated. */
export interface Finding {
  step: "A" | "B";
  /** In that order: κ₋ > κ₊; κ₊ > κ₋; κ₀ is above both; κ₀ is below both. */
  is: "easier-from-above" | "easier-from-below" | "transparent" | "opaque";
}

/** Whether the data need a parameter to depend on the condition or the temperature. */
export interface Difference {
  key: VariedKey;
  on: "condition" | "temperature";
  /** Whether the fit has that dependence. If not, the fit pools rows that differ, and it was only tried. */
  fitted: boolean;
  chi2Without: number;
  chi2With: number;
  /** The number of parameters that it adds. */
  added: number;
  /** The larger of those of a χ² test and an F test. Null without degrees of freedom. */
  pValue: number | null;
  /** Whether that is below 0.05. */
  needed: boolean;
}

/** The best value of a width, a rate or the factor on all rates, with its distance in σ from the stated one. */
export interface Adjustment {
  quantity: "w" | "G" | "calibration";
  wafer: string | null;
  stated: number;
  fitted: number;
  pull: number;
}

export interface FitResult extends Premises {
  version: string;
  model: ModelName;
  chi2: number;
  /** χ² of the same surface in the exact model. Null for the diffusion and attachment limits. */
  exactChi2: number | null;
  points: number;
  free: number;
  /** How many combinations of the free parameters the data fix. */
  rank: number;
  dof: number;
  reducedChi2: number | null;
  pValue: number | null;
  aic: number;
  bic: number;
  errorScale: number;
  /** The rows that are left out, in words, if there are any. */
  leftOut?: string[];
  warnings: string[];
  /** Only the exact and simplified models can have any. */
  findings: Finding[];
  /** The rise of χ² that excludes the opposite of a finding. Null without degrees of freedom, when nothing is found. */
  findingThreshold: number | null;
  /** Under the first condition in the data, and at the scenario's T. */
  parameters: ByParameter<Estimate>;
  /** With `differ`: by label, what differs. `D_rho` is the factor over the first condition, and comes with the two values that it scales. */
  conditions?: Record<string, { [key in VariedKey]?: Estimate }>;
  /** With `activated`, in eV. */
  energies?: { [key in VariedKey]?: Estimate };
  differences?: Difference[];
  adjustments?: Adjustment[];
  /** True if no row tells α from β. `warnings` then says what A and B stand for. */
  swappable?: boolean;
  /**
   * If the fit is poor because traces start before the surface had settled: χ² with the traces joined end to end, or a rate
   * with two values of f at which traces from it start, or both.
   */
  unsettled?: { joinedChi2: number | null; starts: [number, number, number] | null };
  /** The columns of the files that are not used, in words. */
  ignored?: string[];
  combinations: { weights: ByVariable<number>; sigma: number | null }[];
  /** The distinct minima that are admitted, best first, and then any closer ones that are not. */
  minima: Minimum[];
  /** One for each row of `predict`. */
  predictions: { predicted: number; stderr: number }[];
  /** The best fit, ready for the other functions. */
  scenario: Scenario;
  /** Options that repeat this fit exactly. */
  request: FitOptions;
}

/** In `parameters`, `min` and `max` are the ends of the prior. One that is left out is chosen from the data's scales. */
export interface PosteriorOptions extends FitOptions {
  /** A fixed number of independent runs, 2 at least. Default: 8, and more until they agree, up to 32. */
  runs?: number;
  /** For a poor fit: multiplies every σ by one unknown factor, from 1 to 100. Default: false. */
  freeScale?: boolean;
}

/** The 50, 15.87 and 84.13 % quantiles. */
export interface Quantiles {
  median: number;
  lower: number;
  upper: number;
}

export interface Marginal extends Quantiles {
  /** The largest sampling error of the three, as a share of the interval's width. */
  error: number;
  /** False if the posterior is just the prior. */
  measured: boolean;
  /** Whether it reaches the lower and the upper end of its prior. */
  open: [boolean, boolean];
  /** Null for a derived number. */
  prior: { min: number; max: number; log: boolean } | null;
}

export interface Posterior extends Premises {
  version: string;
  model: ModelName;
  /** ln of the prior mean of exp(−χ²/2), counting 0 for what is not admitted. */
  logEvidence: number;
  /** From the scatter of the runs. */
  logEvidenceError: number;
  effectiveSamples: number;
  runs: number;
  converged: boolean;
  freeScale: boolean;
  warnings: string[];
  /** The free parameters. */
  parameters: ByVariable<Marginal>;
  /** ℓ, Θ of each step, f*, G* and t*, as far as the model fixes them. */
  derived: { [key in "ell" | "Theta_A" | "Theta_B" | "f_star" | "G_star" | "t_star"]?: Marginal };
  /** The share of the samples that lead downhill to each minimum, with its error; the largest first. */
  modes: { share: number; error: number; chi2: number; parameters: ByVariable<number> }[];
  /** Measurements with their predictions and what they would teach; the most informative first. */
  next: (({ G: number } | { G_from: number; G_to: number; level: number }) & Quantiles & { w: number; bits: number })[];
  /** One for each row of `predict`. */
  predictions: Quantiles[];
  /** Up to 4,000 sets of the free parameters, of equal weight. */
  samples: ByVariable<number>[];
  /** Options that repeat it exactly. */
  request: PosteriorOptions;
}

/** df/dt in 1/s, G in ML/s and the step velocities in m/s, for 0 < f < 1. */
export function rates(scenario: Scenario, f: number): { dfdt: number; G: number; vA: number; vB: number };

/** Every steady state, by rising f. `stable` is for pairs that stay alike; `ripples` says whether they do. */
export function steadyStates(scenario: Scenario): { f: number; stable: boolean }[];

/** f at each time, in seconds and in any order, under the scenario's constant growth condition. */
export function trajectory(scenario: Scenario, fStart: number, times: readonly number[] | Float64Array): number[];

/** The velocity in m/s of the step below each terrace of a ring. `widths` holds up to 2,000 terraces, in whole units. */
export function stepVelocities(scenario: Scenario, widths: readonly number[] | Float64Array): number[];

/** A ripple that goes as exp(iqm + (growth + i frequency) t), where m counts units downhill. */
export interface Mode {
  /** The phase from one unit to the next: above 0, and at most π. */
  q: number;
  /** In 1/s. Where it is positive the steps bunch. */
  growth: number;
  /** In rad/s. Where it is positive the ripple passes uphill through the steps. */
  frequency: number;
}

/**
 * Small ripples on the steady unit that is reached from equilibrium: its widths, the leading mode at each `q`
 * (default: 32 up to π), and the fastest of all, whose growth is not positive for a stable train.
 */
export function ripples(
  scenario: Scenario,
  q?: readonly number[] | Float64Array,
): { widths: number[]; modes: Mode[]; fastest: Mode };

/** A wave that goes as exp(ikx + iqm + (growth + i frequency) t), where x runs along the steps and m counts units downhill. */
export interface Wave {
  /** In 1/m. The wavelength along the steps is 2π/k. */
  k: number;
  /** The phase from one unit to the next, from 0 to π. */
  q: number;
  /** In 1/s. Where it is positive the wave grows. */
  growth: number;
  /** In rad/s, with the sign that `ripples` gives it. At q = 0 and π it has both signs, and the positive one is given. */
  frequency: number;
}

/**
 * Small waves along the steps of the steady unit, with the scenario's `capillary` as Γ: the leading wave at each `k` (default: 33
 * wavelengths from a tenth of w to 1000 w) for the phase `q` (default: 0), and the fastest over k > 0 at that phase.
 * The steps stay straight and evenly spaced if neither `fastestOfAnyPhase` nor the fastest of `ripples` has a positive growth.
 */
export function meanders(
  scenario: Scenario,
  k?: readonly number[] | Float64Array,
  q?: number,
): { widths: number[]; modes: Wave[]; fastest: Wave; fastestOfAnyPhase: Wave };

/**
 * The widths of a ring at each time, in seconds and in any order. It follows the scenario's `recipe`, whose last rate
 * then holds, or else its constant growth condition. It throws, with the time, if a terrace closes.
 */
export function evolveTrain(
  scenario: Scenario,
  widths: readonly number[] | Float64Array,
  times: readonly number[] | Float64Array,
): number[][];

export interface ReadOptions {
  /** Its c converts miscuts and thicknesses. Default: GaN's. */
  scenario?: Scenario;
  /** The name of a sheet, or its number from 1. Default: the first that holds a table. */
  sheet?: string | number;
  /**
   * A heading for each column in place of the file's, such as "G (µm/h)", "T (°C)" or "miscut err"; null for one that is not
   * used. Several columns may be "condition", and their cells are then joined.
   */
  columns?: (string | null)[];
  /** Lines to ignore, such as [5, "20-40"]. */
  skip?: Numeric | Numeric[];
  /** Which comes first in a date such as 03/04/2025. It is needed only if no date shows it and the times depend on it. */
  dateOrder?: "day-first" | "month-first";
  /** What a heading such as "Terrace width" means: w, or half of it. Default: what the miscut or the two widths show, else "pair". */
  terraceWidth?: "pair" | "single";
  /** What a time beside G and f is: the clock of a log, each film's growth time, or neither. Default: what the rows show. */
  timeColumn?: "log" | "grown" | "unused";
  /** For rows that have none, such as 0.01 or "10%". */
  sigma?: Numeric;
  /** The time of the switch, such as 120 or "23:41:05": one for all traces, or one for each. */
  t0?: Numeric | Numeric[];
  /** The rest stand in for a column that the file lacks. As text, each may have a unit. */
  G?: Numeric;
  G_from?: Numeric;
  G_to?: Numeric;
  level?: Numeric;
  w?: Numeric;
  miscut?: Numeric;
}

/** Reads text, xlsx or ods as people save it. */
export function readTable(bytesOrText: string | Uint8Array | ArrayBuffer, options?: ReadOptions): Table & { notes: string[] };

/** t₈₀, t₅₀ and t₂₀ of the traces in a data set. `notes` says why any has none, and it throws if none has. */
export function extractTimes(data: Table[] | Table): Table & { kind: "times"; notes: string[] };

/** χ² and the prediction for each row, in row order. */
export function compare(scenario: Scenario, data?: Table[] | Table): Comparison;

/** A seeded multi-start fit. It runs on the calling thread. */
export function fit(options?: FitOptions): FitResult;

/** A seeded sampling of the posterior. It runs on the calling thread, for several seconds. */
export function posterior(options?: PosteriorOptions): Posterior;

/** A steady state or a characteristic time, what two rivals predict for it, and how many σ apart that is. */
export type Separation = ({ G: number } | { G_from: number; G_to: number; level: number }) & {
  w: number;
  predicted: [number, number];
  sigmas: number;
};

/** The most telling steady state and time at the scenario's `w` and `w_next`, from `G_min` to `G_max`; best first. */
export function nextMeasurement(scenario: Scenario, rival: Scenario): Separation[];

/** Heights on a grid. Lengths are in metres. */
export interface HeightMap {
  nx: number;
  ny: number;
  width: number;
  height: number;
  /** Unlevelled, row by row with row 0 on top. NaN where nothing was measured. */
  z: ArrayLike<number>;
}

export interface Scan extends HeightMap {
  z: Float64Array;
  format: string;
  channel: string;
  /** The channels that hold a length. */
  channels: string[];
  notes: string[];
}

export interface ScanOptions {
  /** A name from `channels`, or a place in that list. Default: the first height channel. */
  channel?: string | number;
  /** In metres. A bare matrix needs it. */
  width?: number;
  /** In metres. Default: square pixels. */
  height?: number;
  /** The unit of the stored heights, such as "nm", for a file that states none. */
  unit?: string;
}

/** Reads Nanoscope, ibw, Park TIFF, sxm, gwy, gsf, a text matrix or XYZ text. */
export function readScan(bytesOrText: string | Uint8Array | ArrayBuffer, options?: ScanOptions): Scan;

/** A rectangle in metres from the top left corner of a scan, with y pointing down. */
export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface TerraceOptions {
  /** Default: the whole scan. */
  region?: Area;
  exclude?: Area[];
  /** Roughly where downhill is, in degrees. Default: found from the scan. */
  downhill?: number;
  /** The relative error of the scanner's lateral calibration, which is added to that of w. Default: 0.02. */
  calibration?: number;
  /** Its c gives the miscut and the expected step height, c/2. Default: GaN's. */
  scenario?: Scenario;
}

/** `sigma` is half the width of the 68 % interval. */
export interface Measured {
  value: number;
  sigma: number;
}

export interface Terraces {
  /** The width of two neighbouring terraces, whether or not they alternate. */
  w: Measured;
  /** The share of w that the wider set takes, from 0.5 to 1. The two sets are the odd and the even terraces. */
  wider: Measured;
  /** In degrees, from w and c. */
  miscut: Measured;
  stepHeight: Measured;
  /** Whether `pValue` is below 0.0027. */
  alternates: boolean;
  /** The probability that terraces which do not alternate would give two sets as different as these. */
  pValue: number;
  /** In degrees, anticlockwise from +x with y up. */
  downhill: number;
  /** The mean width of each measured terrace, going downhill. */
  widths: number[];
  /** For each of `widths`, whether it is in the wider set. */
  inWiderSet: boolean[];
  warnings: string[];
}

/** Measures the staircase in a scan. It throws, naming the cause, if there is none that it can measure. */
export function measureTerraces(scan: HeightMap, options?: TerraceOptions): Terraces;

/** The fragment of a link to the page, with its "#". */
export function toLink(scenario: Scenario): string;

/** The scenario in a fragment or a whole address. */
export function fromLink(fragment: string): FullScenario;

/** Loads the wasm, from beside this module unless it is given. Await it before any other call. */
export default function init(options?: {
  module_or_path: string | ArrayBufferView | ArrayBuffer | object;
}): Promise<unknown>;
