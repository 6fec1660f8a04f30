//! One line of a serial log to its values, each with the label before it and the unit after it.

use std::ops::Range;

use super::heading::Heading;
use super::number::is_lost;
use super::stamp::Stamp;

/// What ends a field. Blanks may do so too, but they also stand inside labels.
const SEPARATORS: [char; 6] = [',', ';', '\t', '|', '{', '}'];
/// What stands between a label and its value.
const SIGNS: [char; 2] = [':', '='];
/// A line with more values than this is not one that a board prints for people to read.
const MOST_FIELDS: usize = 64;
/// The label of the time stamp in Teleplot's `>label:time:value`.
const TELEPLOT_TIME: &str = "time (ms)";

/// A number or a clock time, as in `Pressure: 120.5 mmHg`. Its label and its unit may be empty.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Field<'a> {
    pub label: &'a str,
    pub value: &'a str,
    pub unit: &'a str,
}

/// The fields of a line; none if it has no values, or runs them together as `120/80` does.
pub fn fields(text: &str, decimal_commas: bool) -> Vec<Field<'_>> {
    if let Some(fields) = teleplot(text) {
        return fields;
    }
    let mut fields: Vec<Field> = Vec::new();
    let mut end = 0;
    loop {
        let value = next_value(text, end, decimal_commas);
        let mut between = &text[end..value.as_ref().map_or(text.len(), |value| value.start)];
        if let Some(before) = fields.last_mut() {
            let parts = |c: char| c.is_alphabetic() || c == ' ' || SEPARATORS.contains(&c);
            if value.is_some() && !between.contains(parts) {
                return Vec::new();
            }
            (before.unit, between) = unit_and_rest(between);
        }
        let Some(value) = value else { return fields };
        if fields.len() == MOST_FIELDS {
            return Vec::new();
        }
        end = value.end;
        fields.push(Field {
            label: label(between),
            value: &text[value],
            unit: "",
        });
    }
}

/// Teleplot's `>label:value§unit|flags`, with an optional time stamp before the value.
fn teleplot(text: &str) -> Option<Vec<Field<'_>>> {
    let (label, rest) = text.trim().strip_prefix('>')?.split_once(':')?;
    let (rest, flags) = rest.split_once('|').unwrap_or((rest, ""));
    let (rest, unit) = rest.split_once('§').unwrap_or((rest, ""));
    let (time, value) = rest.split_once(':').unwrap_or(("", rest));
    // With the flag `xy`, the first number is no time.
    if flags.contains("xy") || time.is_empty() && unit.is_empty() {
        return None;
    }
    let field = |label, value, unit| Field { label, value, unit };
    let time = (!time.is_empty()).then(|| field(TELEPLOT_TIME, time, ""));
    Some(Vec::from_iter(
        time.into_iter().chain([field(label, value, unit)]),
    ))
}

/// Where the first value at or after `from` is. The digits of a name such as `CH1` are none.
fn next_value(text: &str, from: usize, decimal_commas: bool) -> Option<Range<usize>> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    text[from..].char_indices().find_map(|(at, first)| {
        let (before, rest) = text.split_at(from + at);
        if before.ends_with(is_in_word) {
            return None;
        }
        let length = if first.is_alphabetic() {
            let word = rest.split(|c| !is_in_word(c)).next()?;
            is_lost(word).then_some(word.len())?
        } else {
            let length = number_length(rest, decimal_commas)?;
            // The 1 of "Sensor 1: 120".
            let numbers_a_label = length == 1
                && (before.strip_suffix(' ')).is_some_and(|word| word.ends_with(is_in_word))
                && rest[1..].trim_start().starts_with(SIGNS);
            (!numbers_a_label).then(|| stamp_length(rest).unwrap_or(length))?
        };
        Some(before.len()..before.len() + length)
    })
}

/// The length of the number that the text starts with.
pub fn number_length(text: &str, decimal_commas: bool) -> Option<usize> {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut rest = text.strip_prefix(['-', '+', '\u{2212}']).unwrap_or(text);
    rest = rest.strip_prefix('.').unwrap_or(rest);
    rest.starts_with(is_digit).then_some(())?;
    loop {
        rest = rest.trim_start_matches(is_digit);
        let exponent = rest.strip_prefix(['e', 'E']);
        let more = (exponent.map(|rest| rest.strip_prefix(['-', '+']).unwrap_or(rest)))
            .or_else(|| rest.strip_prefix('.'))
            .or_else(|| rest.strip_prefix(',').filter(|_| decimal_commas));
        match more {
            Some(more) if more.starts_with(is_digit) => rest = more,
            _ => return Some(text.len() - rest.len()),
        }
    }
}

/// The length of the clock time that the text starts with, which may have a date before it.
fn stamp_length(text: &str) -> Option<usize> {
    let ends = |c: char| !c.is_ascii_digit() && !":.-+/TZ".contains(c);
    let word_end = |from: usize| text[from..].find(ends).map_or(text.len(), |at| from + at);
    let first = word_end(0);
    let second = text[first..].starts_with(' ').then(|| word_end(first + 1));
    let mut lengths = [first].into_iter().chain(second);
    lengths.find(|&length| Stamp::parse(&text[..length]).is_some())
}

/// Splits what follows a value into its unit and the rest. After a blank only a known unit counts,
/// since another word may start the next label.
fn unit_and_rest(text: &str) -> (&str, &str) {
    let own = text.split(SEPARATORS).next().unwrap_or("");
    let blanks = own.match_indices(' ').map(|(at, _)| at);
    let ends = blanks.chain([own.len()]);
    let mut ends = ends.filter(|&end| own[..end].ends_with(|c| c != ' '));
    let (one_word, two_words) = (ends.next(), ends.next());
    let is_label = |end: usize| {
        own[..end].contains(SIGNS) || text[end..].trim_start_matches(' ').starts_with(SIGNS)
    };
    let is_unit = |end: usize| {
        own[..end].ends_with(|c: char| c.is_alphanumeric() || ")]\".".contains(c))
            && Heading::new(&own[..end]).is_unit()
    };
    let is_attached = |end: &usize| own[..*end].starts_with(char::is_alphabetic);
    let known = [two_words, one_word].into_iter().flatten();
    let known = known.filter(|&end| !is_label(end) && is_unit(end));
    let attached = one_word.filter(|end| is_attached(end) && !is_label(*end));
    let (unit, rest) = text.split_at(known.chain(attached).next().unwrap_or(0));
    (unit.trim_matches(|c: char| !c.is_alphanumeric()), rest)
}

/// The label at the end of the text before a value.
fn label(text: &str) -> &str {
    let is_padding = |c: char| c == ' ' || c == '"' || SEPARATORS.contains(&c);
    let text = (text.trim_end_matches(is_padding).strip_suffix(SIGNS)).unwrap_or(text);
    let mut label = text.rsplit(SEPARATORS).next().unwrap_or("").trim();
    // What goes before it, such as "Inflating...", "state:idle" or "[INFO]", is no part of it.
    label = label
        .trim_end_matches('.')
        .rsplit("..")
        .next()
        .unwrap_or(label);
    if let Some((_, rest)) = label.rsplit_once(SIGNS) {
        label = rest.trim().split_once(' ').map_or(rest, |(_, rest)| rest);
    }
    if let Some((_, rest)) = label.strip_prefix('[').and_then(|tag| tag.split_once(']')) {
        label = rest;
    }
    label
        .trim_start_matches(|c: char| !c.is_alphanumeric())
        .trim_end_matches(|c: char| !c.is_alphanumeric() && c != ')' && c != ']')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_and_units_go_with_their_values() {
        for (line, expected) in [
            ("t:25,p:-1.5e-1", "t/25/ p/-1.5e-1/"),
            ("CH1 = 3 V Cuff P = 12 mm Hg", "CH1/3/V Cuff P/12/mm Hg"),
            ("25ms\t12.5mmHg", "/25/ms /12.5/mmHg"),
            ("state:idle P (kPa):\tnan", "P (kPa)/nan/"),
            ("a:1 s:2 ms = 3", "a/1/ s/2/ ms/3/"),
            ("[INFO] Sensor 1: 12", "Sensor 1/12/"),
            ("[12:00:01.5] p=3", "/12:00:01.5/ p/3/"),
            (r#"{"t": 1, "p": 2}"#, "t/1/ p/2/"),
            (">p:25:1.5§kPa|g", "time (ms)/25/ p/1.5/kPa"),
            ("Result: 120/80", ""),
        ] {
            let found = fields(line, false).into_iter();
            let found = found.map(|field| [field.label, field.value, field.unit].join("/"));
            assert_eq!(Vec::from_iter(found).join(" "), expected, "{line}");
        }
    }
}
