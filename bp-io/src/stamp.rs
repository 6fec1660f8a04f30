//! Clock times and dates to seconds, and clocks that wrap to ones that run on.

use chrono::NaiveDate;

const DAY_S: f64 = 86_400.0;
const HOUR_S: f64 = 3600.0;
/// A counter has wrapped, and not restarted, if it lands within this many of its own steps.
const WRAP_STEPS: f64 = 4.0;

/// A time that is written with colons.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stamp {
    pub seconds: f64,
    /// After how many seconds this way of writing starts again.
    pub period_s: Option<f64>,
}

impl Stamp {
    /// A time that is a plain number. Its "seconds" are in the unit of its column.
    pub fn number(seconds: f64) -> Self {
        Self {
            seconds,
            period_s: None,
        }
    }

    /// Reads `[date ]h:mm:ss[.f][ AM|PM|zone]`, or `mm:ss[.f]` as spreadsheets show it.
    ///
    /// A date that does not start with its year may have day and month either way round. It is
    /// left out, and the time wraps at midnight like any clock's.
    pub fn parse(cell: &str) -> Option<Self> {
        let colon = cell.find(':')?;
        let (date, time) = match cell[..colon].rsplit_once(['T', ' ']) {
            Some((date, _)) => (
                Some(date.trim_end_matches([' ', ','])),
                &cell[date.len() + 1..],
            ),
            None => (None, cell),
        };
        let end = time.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
        let (time, suffix) = time.split_at(end.unwrap_or(time.len()));
        let (rest, second) = time.rsplit_once(':')?;
        let second = second
            .replace(',', ".")
            .parse::<f64>()
            .ok()
            .filter(|s| *s < 61.0)?;
        let (hour, minute) = match rest.split_once(':') {
            Some((hour, minute)) => (Some(whole(hour)?), whole(minute).filter(|m| *m < 60)?),
            None => (None, whole(rest)?),
        };
        let seconds = minute as f64 * 60.0 + second;
        let Some(hour) = hour else {
            let period_s = Some(HOUR_S);
            return (date.is_none() && suffix.is_empty()).then_some(Self { seconds, period_s });
        };
        let minutes = match suffix.trim().to_ascii_uppercase().as_str() {
            "" | "Z" | "UTC" => hour * 60,
            "AM" => hour % 12 * 60,
            "PM" => (hour % 12 + 12) * 60,
            zone => hour * 60 - zone_minutes(zone)?,
        };
        let days = match date {
            Some(_) if hour > 24 => return None,
            Some(date) => {
                let parts: Vec<_> = date
                    .split(['-', '/', '.'])
                    .map(whole)
                    .collect::<Option<_>>()?;
                let [year, month, day] = parts.try_into().ok()?;
                if year > 999 {
                    Some(days_since_1970(year, month, day)?)
                } else {
                    None
                }
            }
            None => None,
        };
        Some(Self {
            seconds: (days.unwrap_or(0) * 1440 + minutes) as f64 * 60.0 + seconds,
            period_s: days.is_none().then_some(DAY_S),
        })
    }
}

fn whole(digits: &str) -> Option<i64> {
    digits.parse::<u16>().ok().map(i64::from)
}

/// `+01:00`, `-0500` or `+02`.
fn zone_minutes(zone: &str) -> Option<i64> {
    let digits = zone.strip_prefix(['+', '-'])?.replace(':', "");
    let minutes = match (digits.len(), whole(&digits)?) {
        (2, hours) => hours * 60,
        (4, both) => both / 100 * 60 + both % 100,
        _ => return None,
    };
    Some(if zone.starts_with('-') {
        -minutes
    } else {
        minutes
    })
}

fn days_since_1970(year: i64, month: i64, day: i64) -> Option<i64> {
    let date = NaiveDate::from_ymd_opt(year as i32, month as u32, day as u32)?;
    Some(date.to_epoch_days().into())
}

/// Adds a period each time that a clock or a counter starts again.
#[derive(Debug, Default)]
pub struct Unwrapper {
    latest: Option<f64>,
    /// The latest step forwards.
    step: f64,
    carried: f64,
    /// The line and the period of the first wrap.
    pub first_wrap: Option<(u64, f64)>,
}

impl Unwrapper {
    /// Without a `period`, only a counter that ends at a power of two or ten is unwrapped. Any
    /// other step backwards is left in, to be refused.
    pub fn unwrap(&mut self, value: f64, period: Option<f64>, line: u64) -> f64 {
        let fall = self.latest.replace(value).unwrap_or(value) - value;
        if fall < 0.0 {
            self.step = -fall;
        } else if fall > 0.0 {
            let usual = (8..=32).map(|bits| 2f64.powi(bits));
            let mut usual = usual.chain((3..=9).map(|digits| 10f64.powi(digits)));
            let fits = |period: &f64| {
                let step = period - fall;
                value.fract() == 0.0 && step > 0.0 && step <= (WRAP_STEPS * self.step).min(fall)
            };
            let period = match period {
                Some(period) => (fall > period / 2.0).then_some(period),
                None => usual
                    .clone()
                    .find(|period| period - fall == self.step)
                    .filter(fits)
                    .or_else(|| usual.find(fits)),
            };
            if let Some(period) = period {
                self.carried += period;
                self.first_wrap.get_or_insert((line, period));
            }
        }
        value + self.carried
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stamps_have_their_known_values() {
        for (cell, seconds) in [
            ("2001-09-09T01:46:40Z", 1e9),
            ("2001-09-09 03:46:40,5+02:00", 1e9 + 0.5),
            ("2024-02-29T00:00:00", 1_709_164_800.0),
            ("01/02/2024 12:00:01 AM", 1.0),
            ("1:00:00 pm", 46_800.0),
            ("01:02.5", 62.5),
        ] {
            assert_eq!(Stamp::parse(cell).unwrap().seconds, seconds, "{cell}");
        }
        for cell in ["Run 1: 2", "12:61:00", "12:00:00 noon", "p:1", ":"] {
            assert_eq!(Stamp::parse(cell), None, "{cell}");
        }
        for cell in [
            "2024-13-01T09:00:00",
            "2023-02-29 09:00:00",
            "2024-01-01T25:00:00",
        ] {
            assert_eq!(Stamp::parse(cell), None, "{cell}");
        }
    }
}
