//! The latest items of a signal, for a page that asks for what it has not yet seen.

use std::collections::VecDeque;

use serde::Serialize;

#[derive(Debug)]
pub struct Feed<T> {
    items: VecDeque<T>,
    most: usize,
    /// How many there have ever been.
    count: usize,
}

/// Some items, and the position to ask from next time.
#[derive(Debug, Serialize)]
pub struct Part<T> {
    items: Vec<T>,
    next: usize,
}

impl<T: Copy> Feed<T> {
    /// It keeps the `most` latest.
    pub fn new(most: usize) -> Self {
        Self {
            items: VecDeque::new(),
            most,
            count: 0,
        }
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            if self.items.len() == self.most {
                self.items.pop_front();
            }
            self.items.push_back(item);
            self.count += 1;
        }
    }

    /// The kept items from this position on.
    pub fn from(&self, position: usize) -> Part<T> {
        let seen = self
            .items
            .len()
            .saturating_sub(self.count.saturating_sub(position));
        Part {
            items: self.items.range(seen..).copied().collect(),
            next: self.count,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reader_gets_what_is_new_and_still_kept() {
        let mut feed = Feed::new(3);
        feed.extend(0..5);
        let parts = [0, 3, 5, 9].map(|position| feed.from(position).items);
        assert_eq!(parts, [vec![2, 3, 4], vec![3, 4], vec![], vec![]]);
        assert_eq!(feed.from(0).next, 5);
    }
}
