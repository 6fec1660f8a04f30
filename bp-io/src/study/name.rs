//! What the words of a column's name say: which quantity it holds, and whose it is.

use std::sync::LazyLock;

use super::vocabulary::{ALONE, SPELLINGS, Word};
use crate::words::folded;

/// A longer cell is a remark and no name, in bytes.
const LONGEST_NAME: usize = 100;

type Spelled = (Word, String);

static VOCABULARY: LazyLock<Vec<(Word, &str)>> = LazyLock::new(|| {
    let each = |&(word, all): &(Word, &'static str)| all.split(' ').map(move |one| (word, one));
    let mut words: Vec<_> = SPELLINGS.iter().flat_map(each).collect();
    words.sort_by_key(|(_, spelling)| std::cmp::Reverse(spelling.len()));
    words
});

/// Whose pressure a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Reference,
    Device,
}

/// A column's name. Letter case, accents, punctuation and the order of the words make no difference.
#[derive(Debug)]
pub struct Name {
    /// As it was written.
    pub text: String,
    words: Vec<Spelled>,
}

impl Name {
    pub fn new(text: &str) -> Self {
        let words = if text.len() > LONGEST_NAME {
            vec![(Word::Unknown, String::new())]
        } else {
            let all_known =
                |text: &str| -> Option<Vec<_>> { parts(text).iter().map(|it| known(it)).collect() };
            // Without its punctuation, which reads "S.B.P." and "non-invasive".
            let whole = || all_known(&folded(text).replace(|c: char| !c.is_alphanumeric(), ""));
            let apart = |part: String| known(&part).unwrap_or_else(|| vec![(Word::Unknown, part)]);
            all_known(text)
                .or_else(whole)
                .unwrap_or_else(|| parts(text).into_iter().map(apart).collect())
                .concat()
        };
        let text = text.to_owned();
        Self { text, words }
    }

    pub fn has(&self, word: Word) -> bool {
        self.kinds().any(|own| own == word)
    }

    pub fn has_any(&self, words: &[Word]) -> bool {
        self.kinds().any(|own| words.contains(&own))
    }

    /// Whether it has these words and no others, but for the unit.
    pub fn is_just(&self, words: &[Word]) -> bool {
        let own = self.kinds().filter(|&own| own != Word::MmHg);
        own.count() == words.len() && words.iter().all(|&word| self.has(word))
    }

    /// Whether it is "Device SBP" for `Systolic`, and not "SBP/DBP" or "SBP error".
    pub fn gives(&self, quantity: Word) -> bool {
        self.has(quantity) && !self.names_both() && !self.has(Word::Other)
    }

    pub fn gives_one_pressure(&self) -> bool {
        self.gives(Word::Systolic) || self.gives(Word::Diastolic)
    }

    /// "Manual BP" or "SBP/DBP", whose cells should be such as 120/80.
    pub fn gives_both_pressures(&self) -> bool {
        let is_general = self.has(Word::Pressure) && !self.names_a_pressure();
        (self.names_both() || is_general) && !self.has_any(&[Word::Other, Word::Unknown])
    }

    pub fn names_a_pressure(&self) -> bool {
        self.has_any(&[Word::Systolic, Word::Diastolic])
    }

    fn names_both(&self) -> bool {
        self.has(Word::Systolic) && self.has(Word::Diastolic)
    }

    /// `None` if no word says, or the words disagree. A "reference device" is the reference.
    pub fn role(&self) -> Option<Role> {
        let first = |words: &[Word]| self.kinds().position(|own| words.contains(&own));
        let reference = first(&[Word::Reference, Word::Observer, Word::Method]);
        match (reference, first(&[Word::Device]), self.has(Word::Tested)) {
            (None, None, false) => None,
            (None, ..) => Some(Role::Device),
            (Some(_), None, false) => Some(Role::Reference),
            (Some(at), Some(device), false) if device == at + 1 && !self.has(Word::Observer) => {
                Some(Role::Reference)
            }
            _ => None,
        }
    }

    /// Whether it is such as "Systolic BP" or "sys2": all of it is known, and none says whose it is.
    pub fn is_neutral(&self) -> bool {
        self.kinds().all(|word| {
            use Word::{Diastolic, Filler, MmHg, Number, Pressure, Systolic};
            matches!(
                word,
                Systolic | Diastolic | Pressure | MmHg | Filler | Number(_)
            )
        })
    }

    /// Its numbers, as the 2 of "Observer 2" or "Observer B".
    pub fn numbers(&self) -> Vec<u32> {
        let number = |word| match word {
            Word::Number(number) => Some(number),
            _ => None,
        };
        self.kinds().filter_map(number).collect()
    }

    /// Whether it is the same name as `systolic`, but for saying diastolic.
    pub fn is_diastolic_of(&self, systolic: &Self) -> bool {
        self.gives(Word::Diastolic)
            && systolic.gives(Word::Systolic)
            && self
                .words_but(Word::Diastolic)
                .eq(systolic.words_but(Word::Systolic))
    }

    /// "ID", "Patient", "Subject no." or "Name".
    pub fn is_subject(&self) -> bool {
        let says = [Word::Subject, Word::Person, Word::Id, Word::Name];
        self.is_made_of(&says, &[Word::Serial, Word::Filler])
    }

    /// "file", "Recording" or "Data file name".
    pub fn is_file(&self) -> bool {
        self.is_made_of(&[Word::File, Word::Recording], &[Word::Name, Word::Filler])
    }

    /// Whether it has one of `needed`, and no word but those and the `allowed`.
    fn is_made_of(&self, needed: &[Word], allowed: &[Word]) -> bool {
        let fits = |word| needed.contains(&word) || allowed.contains(&word);
        self.has_any(needed) && self.kinds().all(fits)
    }

    fn kinds(&self) -> impl Iterator<Item = Word> {
        self.words.iter().map(|word| word.0)
    }

    fn words_but(&self, left_out: Word) -> impl Iterator<Item = &Spelled> {
        self.words.iter().filter(move |word| word.0 != left_out)
    }
}

/// Cuts at punctuation, between letters and digits, and before a capital that follows a small letter.
fn parts(text: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for next in text.chars() {
        let starts_a_word = before.is_lowercase() && next.is_uppercase();
        if starts_a_word || before.is_ascii_digit() != next.is_ascii_digit() {
            spaced.push(' ');
        }
        spaced.push(next);
        before = next;
    }
    let spaced = folded(&spaced);
    let parts = spaced.split(|c: char| !c.is_alphanumeric());
    let parts = parts.filter(|part| !part.is_empty());
    parts.map(str::to_owned).collect()
}

/// The words of a part, if all of it is known.
fn known(part: &str) -> Option<Vec<Spelled>> {
    let is_alone = |(_, all): &&(Word, &str)| all.split(' ').any(|one| one == part);
    let alone = ALONE.iter().find(is_alone).map(|found| found.0);
    match part.parse().ok().map(Word::Number).or(alone) {
        Some(word) => Some(vec![(word, part.to_owned())]),
        None => run_together(part),
    }
}

/// Reads "refsys" as "ref" and "sys". Where several words fit, the longest is tried first.
fn run_together(letters: &str) -> Option<Vec<Spelled>> {
    // The words of each ending, from the shortest ending up, so that none is searched twice.
    let mut firsts = vec![None; letters.len()];
    for (start, _) in letters.char_indices().rev() {
        firsts[start] = VOCABULARY.iter().find(|(_, spelling)| {
            let end = start + spelling.len();
            letters[start..].starts_with(spelling) && firsts.get(end).is_none_or(Option::is_some)
        });
    }
    let (mut words, mut start) = (Vec::new(), 0);
    while let Some(first) = firsts.get(start) {
        let &(word, spelling) = (*first)?;
        words.push((word, spelling.to_owned()));
        start += spelling.len();
    }
    Some(words)
}
