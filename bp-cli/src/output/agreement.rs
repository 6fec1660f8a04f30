//! `bp-bench`'s agreement statistics as text.

use bp_bench::statistics::{Difference, Errors, Protocol, Protocols, Size, SystolicAgreement};
use bp_bench::{Agreement, RatioTable};

use super::number::{figure, hundredths, or_dash, percent, signed, tenths};
use super::table::{Align, table};

/// What is shown of a study, whether it has both pressures or systolic alone.
#[derive(Debug, Clone, Copy)]
pub struct Figures<'a> {
    pub subjects: u64,
    pub attempts: u64,
    pub refused: u64,
    pub cost: f64,
    /// Of all the errors that there are.
    pub rms: Option<f64>,
    both_within: Option<[u64; 3]>,
    pub systolic: &'a Errors,
    diastolic: Option<&'a Errors>,
    pub protocols: &'a Protocols,
}

impl<'a> From<&'a Agreement> for Figures<'a> {
    fn from(of: &'a Agreement) -> Self {
        Self {
            subjects: of.subjects,
            attempts: of.score.attempts,
            refused: of.score.refused,
            cost: of.score.cost,
            rms: of.rms,
            both_within: Some(of.score.both_within),
            systolic: &of.systolic,
            diastolic: Some(&of.diastolic),
            protocols: &of.protocols,
        }
    }
}

impl<'a> From<&'a SystolicAgreement> for Figures<'a> {
    fn from(of: &'a SystolicAgreement) -> Self {
        Self {
            subjects: of.subjects,
            attempts: of.attempts,
            refused: of.refused,
            cost: of.cost,
            rms: of.systolic.rms,
            both_within: None,
            systolic: &of.systolic,
            diastolic: None,
            protocols: &of.protocols,
        }
    }
}

impl<'a> Figures<'a> {
    /// The systolic errors, and the diastolic ones if there are any.
    pub fn pressures(self) -> impl Iterator<Item = &'a Errors> {
        [self.systolic].into_iter().chain(self.diastolic)
    }
}

/// The counts, every statistic of each pressure, and whether the study suits each protocol.
pub fn text(figures: Figures<'_>) -> String {
    let pressures = ["systolic", "diastolic"]
        .into_iter()
        .zip(figures.pressures());
    let columns = [("device - reference, mmHg", Align::Left)].into_iter();
    let columns = columns.chain(pressures.map(|(name, _)| (name, Align::Right)));
    format!(
        "  {}\n\n{}\n{}",
        counts(figures).join("\n  "),
        table("  ", columns, statistics(figures)),
        figures.protocols.all().map(design).collect::<String>(),
    )
}

/// How many were read, and how many of those were close.
pub fn counts(figures: Figures<'_>) -> [String; 2] {
    let Figures {
        attempts, refused, ..
    } = figures;
    let (which, [within_5, within_10, within_15]) = match figures.both_within {
        Some(both) => ("both pressures", both),
        None => ("systolic", figures.systolic.within),
    };
    [
        format!(
            "{attempts} attempts: {} readings from {} subjects, {refused} refused ({})",
            attempts - refused,
            figures.subjects,
            percent(refused, attempts),
        ),
        format!("{which} within 5, 10 and 15 mmHg: {within_5}, {within_10} and {within_15}"),
    ]
}

/// Each statistic's name, and its value for each pressure.
pub fn statistics(figures: Figures<'_>) -> Vec<Vec<String>> {
    let protocols = figures.protocols;
    let row = |name: &str, cell: &dyn Fn(&Errors) -> String| {
        let cells = figures.pressures().map(cell);
        [name.to_owned()].into_iter().chain(cells).collect()
    };
    let met = |met: bool| if met { "met" } else { "not met" };
    let grade = |grade| format!("grade {grade}");
    let (iso, bhs) = (&protocols.iso_81060_2, &protocols.bhs);
    vec![
        row("mean", &|errors| signed(errors.mean)),
        row("SD", &|errors| figure(errors.sd)),
        row("SD of the subjects' means", &|errors| {
            figure(errors.subject_sd)
        }),
        row("RMS", &|errors| figure(errors.rms)),
        row("mean absolute", &|errors| figure(errors.mean_absolute)),
        row("within 5, 10, 15", &|errors| {
            errors
                .within
                .map(|count| percent(count, errors.n))
                .join(" ")
        }),
        row("Bland-Altman 95% limits", &|errors| {
            or_dash(errors.bland_altman, |limits| {
                format!("{:+} to {:+}", tenths(limits.lower), tenths(limits.upper))
            })
        }),
        row("prediction accuracy, %", &|errors| {
            figure(errors.prediction_accuracy)
        }),
        row("ISO 81060-2 criterion 1", &|errors| {
            verdict(iso, errors.criterion_1.map(met))
        }),
        row("ISO 81060-2 criterion 2", &|errors| {
            verdict(iso, errors.criterion_2.map(met))
        }),
        row(bhs.name, &|errors| match errors.bhs {
            Some(letter) if !bhs.applies() => format!("({letter}) too small"),
            letter => verdict(bhs, letter.map(grade)),
        }),
        row(protocols.esh_ip.name, &|errors| {
            verdict(&protocols.esh_ip, errors.esh_ip.map(|esh| met(esh.passed)))
        }),
        row(protocols.ieee_1708.name, &|errors| {
            verdict(&protocols.ieee_1708, errors.ieee_1708.map(grade))
        }),
    ]
}

/// A verdict, or why the study gets none.
fn verdict(protocol: &Protocol, verdict: Option<impl Into<String>>) -> String {
    match protocol.size {
        Size::Enough => or_dash(verdict, Into::into),
        Size::TooSmall => "too small".to_owned(),
        _ => "other design".to_owned(),
    }
}

/// A protocol's statement, a clause to a line.
fn design(protocol: &Protocol) -> String {
    format!("  {}\n", protocol.to_string().replace("; ", "\n    "))
}

/// The cost of each pair of ratios, and the best pair's errors.
pub fn ratios_text(grid: &RatioTable) -> String {
    let Some(best) = grid.best else {
        return "No pair of ratios gave a reading.\n".to_owned();
    };
    let ratio = |ratio: &f32| format!("{ratio:.2}");
    let titles: Vec<_> = grid
        .diastolic_ratios
        .iter()
        .map(|one| ratio(one) + " ")
        .collect();
    let columns = std::iter::once("sys \\ dia").chain(titles.iter().map(String::as_str));
    let rows = grid.cells.chunks(titles.len()).map(|cells| {
        let costs = cells.iter().map(|cell| {
            format!(
                "{}{}",
                tenths(cell.score.cost),
                if *cell == best { '*' } else { ' ' }
            )
        });
        std::iter::once(ratio(&cells[0].systolic_ratio))
            .chain(costs)
            .collect::<Vec<_>>()
    });
    format!(
        "The cost of fixed-ratio at each pair of ratios\n{}\n  {}\n  \
         * systolic-ratio={} diastolic-ratio={}: systolic {} (SD {}), diastolic {} (SD {}), {} refused\n  \
         The best pair is fitted to this set, so expect larger errors on any other.\n",
        table("  ", columns.map(|title| (title, Align::Right)), rows),
        cost_legend(),
        ratio(&best.systolic_ratio),
        ratio(&best.diastolic_ratio),
        signed(best.systolic.mean),
        figure(best.systolic.sd),
        signed(best.diastolic.mean),
        figure(best.diastolic.sd),
        best.score.refused,
    )
}

/// What the figure to rank by means.
pub fn cost_legend() -> String {
    cost_legend_of("larger")
}

/// The same, saying which error counts.
pub fn cost_legend_of(which: &str) -> String {
    let cap = bp_bench::statistics::REFUSAL_COST_MMHG;
    format!("cost: the mean of the {which} error in mmHg, capped at {cap}; a refusal costs {cap}")
}

/// A cell such as `+1.2 ±  4.5`.
pub fn mean_and_sd(errors: &Errors) -> String {
    or_dash(errors.mean, |_| {
        format!("{} ± {:>4}", signed(errors.mean), figure(errors.sd))
    })
}

/// A difference in cost and its confidence interval, such as `+0.40 (-0.12 to +0.92)`.
pub fn difference(difference: &Difference) -> String {
    let interval = difference.interval.map(|ends| ends.map(hundredths));
    let interval = interval.map_or(String::new(), |[low, high]| {
        format!(" ({low:+} to {high:+})")
    });
    format!("{:+}{interval}", hundredths(difference.mean))
}

/// What follows [`conditions`] if the subjects replayed recorded waveforms.
pub fn replayed(waveforms: u64) -> String {
    match waveforms {
        0 => String::new(),
        1 => ", replaying 1 waveform".to_owned(),
        _ => format!(", replaying {waveforms} waveforms"),
    }
}

/// How a cohort was simulated.
pub fn conditions(subjects: u64, seed: u64, law: Option<&str>, microphone: bool) -> String {
    let law = law.map_or("a mix of artery laws".to_owned(), |law| {
        format!("the {law} law")
    });
    let sensors = if microphone {
        "cuff and microphone"
    } else {
        "cuff only"
    };
    format!("{subjects} simulated subjects, seed {seed}, {law}, {sensors}")
}
