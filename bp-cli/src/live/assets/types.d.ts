// What the server sends.

type Part<T> = { items: T[]; next: number };

type News = {
  now: {
    source: string;
    is_monitor: boolean;
    is_port: boolean;
    phase: string | null;
    alarm: string | null;
    problem: string | null;
  };
  take: {
    number: number;
    running: boolean;
    source: string;
    audio_hz: number;
    beats: number[][];
    envelope: number[][];
    results: { headline: string; verdict: string | null; detail: string }[];
    notes: string[];
    truth: string | null;
    gradable: boolean;
  };
  /** Null without a recent sample. */
  mmhg: number | null;
  /** Whether this page started the take. */
  is_mine: boolean;
  has_recording: boolean;
  /** Seconds, cuff pressure and oscillation. */
  points: Part<number[]>;
  /** Seconds, and amplitude in percent. */
  volumes: Part<number[]>;
  audio: Part<number>;
};

type Mark = { trainee: number; machine: number | null; difference: number | null; grade: string | null };

type Entry = {
  id: number;
  time: string;
  trainee: string;
  subject: string | null;
  systolic: Mark;
  diastolic: Mark;
  deflation: { grade: string; lowest: number; highest: number; mean: number } | null;
};

type Attempts = { entries: Entry[]; trainees: string[]; plots: Omit<Chart, "width" | "height">[]; file: string };
