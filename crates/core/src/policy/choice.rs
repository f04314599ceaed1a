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
                let word = String::deserialize(input)?;
                match word.trim().to_ascii_lowercase().as_str() {
                    $first_word => Ok(Self::$first),
                    $($word => Ok(Self::$variant),)*
                    _ => Err(serde::de::Error::unknown_variant(&word, &[$first_word, $($word),*])),
                }
            }
        }
    };
}

choice! {
    /// What the project thinks of AI work.
    Stance {
        /// AI work carries a trailer.
        Disclose = "disclose",
        /// AI is allowed, and commits carry no AI marks.
        Unmarked = "unmarked",
        /// AI work is refused.
        Forbid = "forbid",
    }
}

choice! {
    /// An AI as `Co-authored-by`.
    CoAuthor {
        /// Accepted, and not written.
        Allow = "allow",
        /// Turned into the attribution trailer.
        Forbid = "forbid",
        /// Required on all AI work.
        Always = "always",
        /// Written where the AI wrote more than half of the added lines.
        Majority = "majority",
    }
}

choice! {
    /// Vendors' footers, tool trailers and session links.
    VendorMarks {
        /// They stay.
        Keep = "keep",
        /// The hook removes them.
        Remove = "remove",
    }
}

choice! {
    /// How much review AI work needs.
    Require {
        /// `Ai-Reviewed` is true or false.
        Declared = "declared",
        /// Nothing.
        Off = "off",
        /// True, with a reviewer, by the time of a range check.
        Approved = "approved",
    }
}

choice! {
    /// Which commits the `[message]` rules hold.
    AppliesTo {
        /// Those with a sign of AI.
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
        /// Nothing.
        Allow = "allow",
        /// The command is denied.
        Deny = "deny",
    }
}

choice! {
    /// Whether an agent may push.
    Push {
        /// It may.
        Allow = "allow",
        /// The command is denied.
        Deny = "deny",
    }
}

choice! {
    /// An AI as a commit's author or committer.
    AiAuthor {
        /// Accepted.
        Allow = "allow",
        /// Refused.
        Forbid = "forbid",
    }
}

choice! {
    /// How much a broken rule weighs.
    Severity {
        /// The commit is refused.
        Error = "error",
        /// It is said, and the commit passes.
        Warn = "warn",
        /// The rule is not applied.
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
