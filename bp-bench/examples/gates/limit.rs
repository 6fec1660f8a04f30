//! A row of a table of limits, and the check of figures against such a table.

/// Something measured, with a name such as `neonate, cuff: systolic held`.
pub struct Figure {
    pub name: String,
    /// `None` when the run did not give it, which no limit admits.
    pub value: Option<f64>,
}

/// The range that a figure must lie in, both ends included.
#[derive(Clone, Copy)]
pub struct Limit {
    /// A figure's whole name, or the part after its colon to cover every figure that has that part.
    pub what: &'static str,
    pub lowest: f64,
    pub highest: f64,
    /// Why the figure is held to this range instead of the usual one.
    pub reason: Option<&'static str>,
}

pub const fn limit(what: &'static str, lowest: f64, highest: f64) -> Limit {
    Limit {
        what,
        lowest,
        highest,
        reason: None,
    }
}

pub const fn known_miss(
    what: &'static str,
    lowest: f64,
    highest: f64,
    reason: &'static str,
) -> Limit {
    Limit {
        what,
        lowest,
        highest,
        reason: Some(reason),
    }
}

impl Limit {
    pub fn covers(&self, figure: &Figure) -> bool {
        figure.name == self.what || figure.name.ends_with(&format!(": {}", self.what))
    }

    pub fn admits(&self, value: f64) -> bool {
        (self.lowest..=self.highest).contains(&value)
    }
}

/// Says what is wrong, a line each. A figure is held to the last row that covers it, and every row
/// must cover a figure.
pub fn check(limits: &[Limit], figures: &[Figure]) -> Vec<String> {
    let mut failures = Vec::new();
    for limit in limits {
        if !figures.iter().any(|figure| limit.covers(figure)) {
            failures.push(format!("{} is missing", limit.what));
        }
    }
    for figure @ Figure { name, value } in figures {
        let Some(limit) = limits.iter().rfind(|limit| limit.covers(figure)) else {
            continue;
        };
        match *value {
            Some(value) if limit.admits(value) => {}
            Some(value) => failures.push(format!(
                "{name} is {value}, outside {} to {}{}",
                limit.lowest,
                limit.highest,
                limit
                    .reason
                    .map_or(String::new(), |why| format!(" (a known miss: {why})"))
            )),
            None => failures.push(format!("{name} is missing")),
        }
    }
    failures
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIMITS: &[Limit] = &[
        limit("held", 90.0, 98.0),
        known_miss("neonate: held", 90.0, 99.0, "wide intervals"),
    ];

    fn failures(figures: &[(&str, Option<f64>)]) -> Vec<String> {
        let figures = figures.iter().map(|&(name, value)| Figure {
            name: name.into(),
            value,
        });
        check(LIMITS, &figures.collect::<Vec<_>>())
    }

    #[test]
    fn a_known_miss_has_its_own_range_and_the_others_keep_theirs() {
        let both =
            |value| failures(&[("child: held", Some(value)), ("neonate: held", Some(value))]);
        assert!(both(90.0).is_empty());
        assert!(both(98.0).is_empty());
        assert_eq!(both(99.0), ["child: held is 99, outside 90 to 98"]);
        for outside in [89.9, 99.1, f64::NAN] {
            assert_eq!(both(outside).len(), 2);
        }
    }

    #[test]
    fn a_missing_figure_fails() {
        let missing = ["neonate: held is missing"];
        assert_eq!(failures(&[("neonate: held", None)]), missing);
        assert_eq!(failures(&[("child: held", Some(95.0))]), missing);
    }
}
