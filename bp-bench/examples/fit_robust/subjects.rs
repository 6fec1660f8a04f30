//! The simulated subjects that the model is fitted to and judged on.

use bp_bench::calibration::Kept;
use bp_bench::cohort::CohortError;
use bp_bench::statistics::Pressures;
use bp_bench::{Cohort, Contender};
use bp_core::estimators::FixedRatio;
use bp_core::estimators::robust::{Model, Terms};
use bp_core::{Limits, MmHg, assess};
use bp_sim::{ArteryLaw, Scenario};

use crate::Result;

/// The first of the seeds, one for each group. `.ci/accuracy` judges on 7001, which none of them is.
const FIRST_SEED: u64 = 100;
pub const FAMILY_SUBJECTS: u64 = 500;
const OTHER_SUBJECTS: u64 = 100;
/// The families besides the general cohort under each artery law.
const FAMILIES: [Scenario; 3] = [
    Scenario::TextbookArteries,
    Scenario::BenchTester,
    Scenario::VariedPulses,
];

pub struct Subject {
    pub truth: Pressures,
    pub limits: Limits,
    /// With the sounds.
    pub sweep: Kept,
    /// What the envelope shows, unless the sweep is refused whatever the model.
    pub terms: Option<[Terms; 2]>,
    /// Diastolic at Geddes's ratio of 0.80.
    pub published_diastolic: Option<f32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The general cohort under one artery law.
    Law,
    /// Other arteries or pulses.
    Family,
    /// The general cohort's arteries, stiffened.
    Stiff,
    /// Another scenario, such as movement or a newborn. These are never left out.
    Other,
}

impl Kind {
    /// How much a subject counts in a fit. The four laws and the other scenarios share the general
    /// cohort's arms and pulses, which must not outweigh the other families by their number.
    pub const fn importance(self) -> f32 {
        match self {
            Self::Family => 1.0,
            Self::Law => 0.25,
            Self::Stiff | Self::Other => 0.125,
        }
    }
}

pub struct Group {
    pub name: String,
    pub kind: Kind,
    pub subjects: Vec<Subject>,
}

impl Group {
    pub fn of(name: &str, kind: Kind, cohort: Cohort<'_>, limits: Limits) -> Result<Self> {
        let (mut subjects, fixed_ratio) = (Vec::new(), FixedRatio::DEFAULT);
        let published = [Contender::new("published", &fixed_ratio)];
        cohort
            .with_microphone(true)
            .compare_each(&published, |mut outcome| {
                let sweep = outcome.measurement.sweep();
                let readable = assess(&Model::default(), &sweep, &limits).is_ok();
                subjects.push(Subject {
                    truth: outcome.truth,
                    limits,
                    terms: Model::envelope_terms(&sweep).ok().filter(|_| readable),
                    sweep: Kept::new(&sweep),
                    published_diastolic: outcome.results[0].ok().map(|one| one.diastolic.0),
                });
                Ok::<_, CohortError>(())
            })?;
        Ok(Self {
            name: name.to_owned(),
            kind,
            subjects,
        })
    }
}

/// Every family, and then every other scenario.
pub fn simulate() -> Result<Vec<Group>> {
    let taken = [
        Scenario::General,
        Scenario::StiffArteries,
        Scenario::Diverse,
    ];
    // `robust` is fitted to sweeps, so held pressures are one more test of it.
    let others = Scenario::ALL.iter().filter(|&&one| one != Scenario::Held);
    let others = others.filter(|one| !FAMILIES.contains(one) && !taken.contains(one));
    let mut groups = simulate_families()?;
    for (seed, &scenario) in (FIRST_SEED + groups.len() as u64..).zip(others) {
        let cohort = Cohort::new(scenario, seed, OTHER_SUBJECTS)?;
        let limits = scenario.age_group().limits();
        groups.push(Group::of(scenario.name(), Kind::Other, cohort, limits)?);
    }
    Ok(groups)
}

pub fn simulate_families() -> Result<Vec<Group>> {
    let laws = ArteryLaw::ALL.iter();
    let laws = laws.map(|&law| (law.name(), Kind::Law, Scenario::General, Some(law)));
    let families = FAMILIES.map(|one| (one.name(), Kind::Family, one, None));
    let stiff = Scenario::StiffArteries;
    let families = families
        .into_iter()
        .chain([(stiff.name(), Kind::Stiff, stiff, None)]);
    let group = |(seed, (name, kind, scenario, law)): (_, (_, _, _, Option<_>))| {
        let cohort = Cohort::new(scenario, seed, FAMILY_SUBJECTS)?.with_law(law);
        Group::of(name, kind, cohort, Limits::ADULT)
    };
    let groups = (FIRST_SEED..).zip(laws.chain(families)).map(group);
    groups
        .chain([varied_pulses_in_textbook_arteries()])
        .collect()
}

/// The hardest family: the pulse pressure is anything from 12 to 110 mmHg, and says nothing of the artery.
fn varied_pulses_in_textbook_arteries() -> Result<Group> {
    const SEED: u64 = FIRST_SEED - 1;
    /// One subject in this many has half the pulse pressure, as in shock.
    const NARROW_EVERY: u64 = 5;
    let cohort = Cohort::new(Scenario::TextbookArteries, SEED, FAMILY_SUBJECTS)?;
    let cohort = cohort.adjusted(|index, case| {
        case.subject = Scenario::VariedPulses.case(SEED, index).subject;
        if index.is_multiple_of(NARROW_EVERY) {
            case.subject.systolic.0 = case.subject.systolic.0.midpoint(case.subject.diastolic.0);
        }
        case.set_largest_pulse(MmHg(3.0));
    });
    Group::of("varied-in-textbook", Kind::Family, cohort, Limits::ADULT)
}
