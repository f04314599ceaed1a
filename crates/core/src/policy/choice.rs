//! Keys whose value is one of a few words.

/// Declares an enum of words that is read in any letter case. The first word is the default.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident {
        $(#[$first_doc:meta])* $first:ident = $first_word:literal,
        $($(#[$variant_doc:meta])* $variant:ident = $word:literal,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        pub enum $name {
            $(#[$first_doc])* #[default] #[serde(rename = $first_word)] $first,
            $($(#[$variant_doc])* #[serde(rename = $word)] $variant,)*
        }

        impl $name {
            /// The word as a policy spells it.
            pub fn as_str(self) -> &'static str {
                match self {
                    Self::$first => $first_word,
                    $(Self::$variant => $word,)*
                }
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                let index = read_word(input, &[$first_word, $($word),*])?;
                Ok([Self::$first, $(Self::$variant),*][index])
            }
        }
    };
}

/// Reads one of `words`, and gives its index.
#[inline(never)]
fn read_word<'de, D: serde::Deserializer<'de>>(
    input: D,
    words: &'static [&str],
) -> Result<usize, D::Error> {
    let word: String = serde::Deserialize::deserialize(input)?;
    let index = words.iter().position(|known| known.eq_ignore_ascii_case(word.trim()));
    index.ok_or_else(|| serde::de::Error::unknown_variant(&word, words))
}

choice! {
    /// Whether the project allows AI work, and whether commits must disclose it.
    Stance {
        /// AI is allowed, and each AI commit needs an attribution trailer.
        Disclose = "disclose",
        /// AI is allowed, and commits must have no AI marks.
        Unmarked = "unmarked",
        /// AI commits are refused.
        Forbid = "forbid",
    }
}

choice! {
    /// Whether a `Co-authored-by` trailer may name an AI.
    CoAuthor {
        /// An AI co-author is accepted, but the hook does not add one.
        Allow = "allow",
        /// The hook replaces an AI co-author with the attribution trailer.
        Forbid = "forbid",
        /// Every AI commit needs an AI co-author.
        Always = "always",
        /// The hook adds an AI co-author if the AI wrote more than half of the added lines.
        Majority = "majority",
    }
}

choice! {
    /// What happens to the footers, trailers and session links that AI tools add.
    VendorMarks {
        /// They are kept.
        Keep = "keep",
        /// The hook removes them.
        Remove = "remove",
    }
}

choice! {
    /// The review that AI commits need.
    Require {
        /// `Ai-Reviewed` must be present, as true or false.
        Declared = "declared",
        /// No review is required.
        Off = "off",
        /// When `aihook check` checks a range, `Ai-Reviewed` must be true and a reviewer must be
        /// named.
        Approved = "approved",
    }
}

choice! {
    /// Which commits the `[message]` rules apply to.
    AppliesTo {
        /// Only AI commits.
        Ai = "ai",
        /// Every commit.
        All = "all",
    }
}

choice! {
    /// What happens before an agent rebases, resets or force-pushes.
    History {
        /// A snapshot is taken.
        Snapshot = "snapshot",
        /// The command runs without a snapshot.
        Allow = "allow",
        /// The command is denied.
        Deny = "deny",
    }
}

choice! {
    /// Whether an agent may push.
    Push {
        /// The agent may push.
        Allow = "allow",
        /// The command is denied.
        Deny = "deny",
    }
}

choice! {
    /// Whether an AI may be a commit's author or committer.
    AiAuthor {
        /// An AI author or committer is accepted.
        Allow = "allow",
        /// An AI author or committer is refused.
        Forbid = "forbid",
    }
}

choice! {
    /// What happens when a rule is broken.
    Severity {
        /// The commit is refused.
        Error = "error",
        /// A warning is shown, and the commit is accepted.
        Warn = "warn",
        /// The rule is not checked.
        Off = "off",
    }
}

impl Stance {
    /// Orders stances: forbid > disclose > unmarked.
    pub fn strictness(self) -> u8 {
        match self {
            Self::Unmarked => 0,
            Self::Disclose => 1,
            Self::Forbid => 2,
        }
    }
}

impl Require {
    /// Orders requirements: approved > declared > off.
    pub fn strictness(self) -> u8 {
        match self {
            Self::Off => 0,
            Self::Declared => 1,
            Self::Approved => 2,
        }
    }
}

choice! {
    /// Whether the description of a pull request must say if AI was used.
    DisclosurePolicy {
        /// The description is not checked.
        Off = "off",
        /// It says whether AI was used, and does not deny what the commits show.
        Required = "required",
    }
}
