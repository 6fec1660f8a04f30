// The data that the Rust code embeds in a page.

type Series = { name?: string; style: string; points: number[][] };
/** Systolic, diastolic and mean pressure in whole mmHg, or null for a refusal. */
type Pressures = number[] | null;

/** The steps of the systolic and the diastolic slider, and the pair at which they start. */
type Axes = { axes: string[][]; set: string[] };

type Cycle = {
  start: number;
  pulse: number | null;
  summary: string;
  /** The times of the first and the last value of the two signals. */
  span: number[];
  /** Differences, in hundredths of a mmHg. */
  cuff: number[];
  oscillation: number[];
  /** Time, pressure, height and kind. */
  beats: [number, number, number, string][];
  envelope: number[][];
  /** Empty if no polynomial fits. */
  polynomial: number[][];
  reference: { name: string; mmhg: number[] } | null;
  sound: number[][];
  /** A judgement is the verdict and its reasons. */
  results: { name: string; mmhg: Pressures; judgement: string[]; band: string | null; difference: string | null }[];
  ratios: Axes & { cells: [Pressures, number][]; judgements: string[][] };
};

type Group = {
  scenario: string;
  estimator: string;
  counts: string;
  statistics: string[][];
  protocols: string[];
  points: number[][][];
  /** For systolic, and for diastolic if the study has it. */
  limits: (number[] | null)[];
};

/** A cell is a group that holds the positions of its points and its protocols in the lists beside it. */
type StudyRatios = Axes & {
  cells: (Pick<Group, "counts" | "statistics" | "limits"> & { points: number[][]; protocols: number })[];
  points: number[][];
  protocols: string[][];
};

type Data = { plots: Omit<Chart, "width" | "height">[]; cycles: Cycle[]; groups: Group[]; ratios: StudyRatios | null };

type Chart = {
  title: string;
  xLabel: string;
  series: Series[];
  width: number;
  height: number;
  /** The range of x, if not that of the points. */
  x?: number[];
  /** Shows 1/`by` of the range of y: its bottom if `at` is 0, and its top if `at` is 1. */
  magnify?: { by: number; at: number };
  /** Labelled lines across the plot, at an x or a y. One with a style has its label on the other side. */
  rules?: { x?: number; y?: number; label: string; style?: string }[];
  /** Names for y = 0, 1, 2 and so on. */
  rows?: string[];
  /** Takes the x under the pointer as it moves, or as it clicks. */
  onPoint?: (x: number) => void;
  onPick?: (x: number) => void;
};
