//! All the doubts about one reading.

use core::fmt;

use crate::reason::Reason;

/// A set of [`Reason`]s. It serializes as a list of them.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Reasons(u32);

const _: () = assert!(Reason::ALL.len() <= u32::BITS as usize);

impl Reasons {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// This set with `reason` in it.
    #[must_use]
    pub const fn with(self, reason: Reason) -> Self {
        Self(self.0 | 1 << reason as u32)
    }

    /// This set, with `reason` added when `condition` holds.
    #[must_use]
    pub const fn with_if(self, condition: bool, reason: Reason) -> Self {
        if condition { self.with(reason) } else { self }
    }

    /// This set with `reason` taken out.
    #[must_use]
    pub(crate) const fn without(self, reason: Reason) -> Self {
        Self(self.0 & !(1 << reason as u32))
    }

    /// The reasons of both sets.
    #[must_use]
    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether `reason` is in the set.
    pub const fn contains(self, reason: Reason) -> bool {
        self.0 & 1 << reason as u32 != 0
    }

    /// Whether there is no reason.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Bit `n` stands for `Reason::ALL[n]`.
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// The reasons in the order of [`Reason::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Reason> {
        Reason::ALL
            .iter()
            .copied()
            .filter(move |&reason| self.contains(reason))
    }
}

impl fmt::Debug for Reasons {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

impl From<Reason> for Reasons {
    fn from(reason: Reason) -> Self {
        Self::NONE.with(reason)
    }
}

impl FromIterator<Reason> for Reasons {
    fn from_iter<I: IntoIterator<Item = Reason>>(reasons: I) -> Self {
        reasons.into_iter().fold(Self::NONE, Self::with)
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Reasons {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{{");
        for (index, reason) in self.iter().enumerate() {
            if index > 0 {
                defmt::write!(f, ", ");
            }
            defmt::write!(f, "{}", reason);
        }
        defmt::write!(f, "}}");
    }
}

#[cfg(feature = "serde")]
mod as_list {
    use serde::de::{Deserialize, Deserializer, SeqAccess, Visitor};
    use serde::ser::{Serialize, SerializeSeq, Serializer};

    use super::{Reasons, fmt};

    impl Serialize for Reasons {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            // Binary formats need the length first.
            let mut list = serializer.serialize_seq(Some(self.0.count_ones() as usize))?;
            self.iter()
                .try_for_each(|reason| list.serialize_element(&reason))?;
            list.end()
        }
    }

    impl<'de> Deserialize<'de> for Reasons {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_seq(List)
        }
    }

    struct List;

    impl<'de> Visitor<'de> for List {
        type Value = Reasons;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a list of reasons")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Reasons, A::Error> {
            core::iter::from_fn(|| list.next_element().transpose()).collect()
        }
    }
}
