//! Enums that files and flags spell as one word.

use crate::{Error, Result};

/// An enum whose values have a fixed spelling.
pub trait Keyword: Copy + 'static {
    /// Every value, the default first.
    const ALL: &'static [Self];

    /// The spelling in files and flags.
    fn word(self) -> &'static str;

    /// Reads a spelling, in any letter case.
    fn from_word(text: &str) -> Result<Self> {
        let text = text.trim();
        let found = Self::ALL
            .iter()
            .find(|value| value.word().eq_ignore_ascii_case(text));
        found.copied().ok_or_else(|| {
            Error::new(format!("`{text}` is not a known value"))
                .suggesting(text, Self::ALL.iter().map(|value| value.word()))
        })
    }
}

/// Declares a [`Keyword`] enum. Its first variant is the default.
#[doc(hidden)]
#[macro_export]
macro_rules! keywords {
    ($(#[$meta:meta])* $vis:vis enum $name:ident {
        $(#[$first_meta:meta])* $first:ident = $first_word:literal,
        $($(#[$variant_meta:meta])* $variant:ident = $word:literal,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis enum $name {
            $(#[$first_meta])* #[default] $first,
            $($(#[$variant_meta])* $variant,)*
        }

        impl $crate::Keyword for $name {
            const ALL: &'static [Self] = &[Self::$first, $(Self::$variant),*];

            fn word(self) -> &'static str {
                match self { Self::$first => $first_word, $(Self::$variant => $word,)* }
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad($crate::Keyword::word(*self))
            }
        }
    };
}
