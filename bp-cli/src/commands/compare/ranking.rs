//! Comparisons as tables.

use bp_bench::cohort::{Gap, Intervals, WRONG_MMHG};
use bp_bench::{Agreement, Comparison, Standing};

use super::Ranking;
use super::lineup::Lineup;
use crate::output::agreement::{self, cost_legend, mean_and_sd};
use crate::output::report::Table;
use crate::output::{self, Align, figure, percent};

const TITLES: [&str; 10] = [
    "",
    "estimator",
    "cost",
    "systolic",
    "diastolic",
    "refused",
    "acceptable",
    "wrong",
    "BHS",
    "ISO",
];

const TIE_LEGEND: &str =
    "=: a tie; these subjects cannot tell it from the estimator ranked above it";
const GAPS: &str = "Extra cost on the same subjects in mmHg, with its 95% confidence interval";
const GAP_TITLES: [&str; 5] = ["estimator", "over the one above", "", "over the best", ""];

/// One cohort: the estimators, best first.
pub fn of_one(Ranking { comparison, lineup }: &Ranking) -> String {
    let (title, rows, legend) = ranking(comparison, lineup);
    let aligned = |title| match title {
        "estimator" => (title, Align::Left),
        _ => (title, Align::Right),
    };
    let mut blocks = vec![
        format!("{title}\n"),
        output::table("  ", TITLES.map(aligned), rows),
        output::paragraphs("  ", &legend),
    ];
    if let Some(rows) = gaps(comparison) {
        let table = output::table("  ", GAP_TITLES.map(aligned), rows);
        blocks.push(format!("{GAPS}\n{table}"));
    }
    format!("{}\n{}\n", blocks.join("\n"), comparison.notice)
}

/// The same for a report.
pub fn tables(comparison: &Comparison, lineup: &Lineup) -> impl Iterator<Item = Table> {
    let (title, rows, legend) = ranking(comparison, lineup);
    let gaps = gaps(comparison).map(|rows| Table::new(GAPS, GAP_TITLES, rows));
    std::iter::once(Table::new(&title, TITLES, rows).with_legend(legend)).chain(gaps)
}

/// A row for each estimator but the best; `None` when that is the only one.
fn gaps(comparison: &Comparison) -> Option<Vec<[String; 5]>> {
    let row = |one: &Standing| {
        let (above, best) = (one.against_above.as_ref()?, one.against_best.as_ref()?);
        let size = |gap: &Gap| agreement::difference(&gap.difference);
        let tie = |gap: &Gap| if gap.difference.tie { "tie" } else { "" }.to_owned();
        Some([
            one.estimator.clone(),
            size(above),
            tie(above),
            size(best),
            tie(best),
        ])
    };
    let rows: Vec<_> = comparison.estimators.iter().filter_map(row).collect();
    (!rows.is_empty()).then_some(rows)
}

/// The title, the rows and the legend.
fn ranking(comparison: &Comparison, lineup: &Lineup) -> (String, Vec<[String; 10]>, Vec<String>) {
    let ranked = comparison.estimators.iter().map(|one| {
        row(
            one.place(),
            &one.estimator,
            &one.agreement,
            [acceptable(one), wrong(one)],
        )
    });
    let bound = comparison.oracle.iter().map(|oracle| {
        row(
            String::new(),
            &format!("({})", oracle.name),
            &oracle.agreement,
            ["-"; 2].map(str::to_owned),
        )
    });

    let mut legend = vec![
        "systolic, diastolic: the mean and SD of reading - truth in mmHg, questionable readings included".to_owned(),
        cost_legend(),
        TIE_LEGEND.to_owned(),
        format!("wrong: called acceptable, yet over {WRONG_MMHG} mmHg off; shares are of all subjects"),
        "BHS: the two grades; ISO: 81060-2 criteria 1 and 2 for both; `few` is too small a study".to_owned(),
    ];
    legend.extend(comparison.estimators.iter().filter_map(|one| {
        let bands = one.intervals?;
        Some(format!(
            "{}: its band, {:.0}/{:.0} mmHg wide, held the true systolic in {} of readings, \
             diastolic in {} and both in {}",
            one.estimator,
            bands.systolic_width,
            bands.diastolic_width,
            percent(bands.systolic_held, bands.n),
            percent(bands.diastolic_held, bands.n),
            percent(bands.both_held, bands.n)
        ))
    }));
    legend.extend(
        comparison
            .oracle
            .iter()
            .map(|oracle| format!("{}: {}", oracle.name, oracle.label)),
    );
    legend.extend(lineup.notes());
    let title = format!(
        "Scenario {}: {}",
        comparison.scenario,
        conditions(comparison)
    );
    (title, ranked.chain(bound).collect(), legend)
}

fn row(
    rank: String,
    name: &str,
    agreement: &Agreement,
    [acceptable, wrong]: [String; 2],
) -> [String; 10] {
    let Agreement {
        systolic,
        diastolic,
        protocols,
        ..
    } = agreement;
    let grades = systolic
        .bhs
        .zip(diastolic.bhs)
        .filter(|_| protocols.bhs.applies());
    let criteria = [systolic, diastolic].map(|errors| [errors.criterion_1, errors.criterion_2]);
    let iso = match criteria {
        _ if !protocols.iso_81060_2.applies() => "few",
        [[Some(true), Some(true)], [Some(true), Some(true)]] => "met",
        _ => "not met",
    };
    [
        rank,
        name.to_owned(),
        figure(Some(agreement.score.cost)),
        mean_and_sd(systolic),
        mean_and_sd(diastolic),
        refused(agreement),
        acceptable,
        wrong,
        grades.map_or("few".to_owned(), |(one, other)| format!("{one}/{other}")),
        iso.to_owned(),
    ]
}

/// Several cohorts: a table for each figure, with scenarios down and estimators across.
pub fn by_scenario(rankings: &[Ranking]) -> String {
    let comparisons: Vec<_> = rankings.iter().map(|one| &one.comparison).collect();
    let entries = rankings
        .iter()
        .take(1)
        .flat_map(|first| &first.lineup.entries);
    let estimators: Vec<_> = entries.map(|one| one.name.as_str()).collect();
    let table = |title: &str, cell: fn(&Standing) -> String| {
        let columns = estimators.iter().map(|&name| (name, Align::Right));
        let rows = comparisons.iter().map(|comparison| {
            let cells = estimators
                .iter()
                .map(|one| comparison.standing(one).map_or_else(String::new, cell));
            std::iter::once(comparison.scenario.to_owned())
                .chain(cells)
                .collect::<Vec<_>>()
        });
        let columns = std::iter::once(("scenario", Align::Left)).chain(columns);
        format!("{title}\n{}\n", output::table("  ", columns, rows))
    };
    let mut blocks: Vec<_> = comparisons
        .iter()
        .take(1)
        .map(|first| format!("Each scenario: {}\n\n", conditions(first)))
        .collect();
    blocks.extend([
        table(&format!("Rank by cost ({TIE_LEGEND})"), Standing::place),
        table(
            "RMS error of both pressures in mmHg, questionable readings included",
            |one| figure(one.agreement.rms),
        ),
        table("Subjects refused", |one| refused(&one.agreement)),
        table("Subjects called acceptable", acceptable),
        table(
            &format!("Subjects called acceptable, yet over {WRONG_MMHG} mmHg off"),
            wrong,
        ),
    ]);
    if comparisons
        .iter()
        .flat_map(|one| &one.estimators)
        .any(|one| one.intervals.is_some())
    {
        blocks.extend([
            table("Readings whose band held the true systolic", |one| {
                coverage(one, |bands| bands.systolic_held)
            }),
            table("Readings whose band held the true diastolic", |one| {
                coverage(one, |bands| bands.diastolic_held)
            }),
            table("Readings whose band held both true pressures", |one| {
                coverage(one, |bands| bands.both_held)
            }),
        ]);
    }
    // Scenarios that were ranked with the same fits share their notes.
    let mut notes: Vec<_> = rankings.iter().map(|one| one.lineup.notes()).collect();
    notes.dedup();
    notes.retain(|notes| !notes.is_empty());
    blocks.extend(
        notes
            .iter()
            .map(|notes| output::paragraphs("  ", notes) + "\n"),
    );
    format!("{}{}\n", blocks.concat(), bp_bench::SIMULATED_NOTICE)
}

fn conditions(of: &Comparison) -> String {
    agreement::conditions(of.subjects, of.seed, of.law, of.microphone)
        + &agreement::replayed(of.waveforms)
}

fn refused(agreement: &Agreement) -> String {
    percent(agreement.score.refused, agreement.score.attempts)
}

fn acceptable(standing: &Standing) -> String {
    percent(standing.acceptable, standing.agreement.score.attempts)
}

fn wrong(standing: &Standing) -> String {
    percent(
        standing.acceptable_but_wrong,
        standing.agreement.score.attempts,
    )
}

/// Empty without bands, so that a table leaves out the estimators that give none.
fn coverage(standing: &Standing, held: fn(Intervals) -> u64) -> String {
    standing
        .intervals
        .map_or_else(String::new, |bands| percent(held(bands), bands.n))
}
