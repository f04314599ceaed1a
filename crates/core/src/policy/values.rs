//! The policy's string types. They are validated as they are parsed, so that an error has a line
//! number.
//!
//! Patterns are compiled on first use: most commits never need them.

use std::sync::{Arc, OnceLock};

use bstr::ByteSlice;
use serde::{Deserialize, Serialize};

use super::matcher::Matcher;
use crate::text;

#[inline(never)]
pub(super) fn require_one_line(text: &str) -> Result<(), String> {
    if text.trim().is_empty() || text.contains(text::is_disruptive) {
        return Err(format!("{text:?} must be one line of text, and not empty"));
    }
    Ok(())
}

/// Declares a string type that `$check` must accept. `$compiled` is a cache for its methods.
macro_rules! checked {
    ($(#[$doc:meta])* $name:ident, $check:expr $(, $compiled:ty)?) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Deserialize, Serialize)]
        #[serde(try_from = "String", into = "String")]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(inline))]
        pub struct $name {
            text: String,
            $(compiled: OnceLock<Option<$compiled>>,)?
        }

        impl $name {
            /// The text as the policy has it.
            pub fn as_str(&self) -> &str {
                &self.text
            }

            pub(super) fn trusted(text: &str) -> Self {
                Self { text: text.to_owned(), $(compiled: OnceLock::<Option<$compiled>>::new(),)? }
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.text == other.text
            }
        }

        impl Eq for $name {}

        impl TryFrom<String> for $name {
            type Error = String;

            fn try_from(text: String) -> Result<Self, String> {
                $crate::policy::values::require_one_line(&text)?;
                let check: fn(&str) -> Result<(), String> = $check;
                check(&text).map(|()| Self::trusted(&text))
            }
        }

        impl From<$name> for String {
            fn from(value: $name) -> Self {
                value.text
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&self.text)
            }
        }
    };
}

pub(super) use checked;

fn require(ok: bool, text: &str, what: &str) -> Result<(), String> {
    if ok { Ok(()) } else { Err(format!("{text:?} is not {what}")) }
}

fn is_word(text: &str, extra: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || extra.contains(c))
}

checked! {
    /// One line of text.
    OneLine, |_| Ok(())
}

checked! {
    /// A trailer's key.
    TrailerKey, |text| require(is_word(text, "-"), text, "a valid trailer key: use letters, digits and `-`")
}

checked! {
    /// The part of an address after the `@`.
    Domain, |text| require(is_word(text, "-."), text, "a domain, such as \"agents.example.org\"")
}

checked! {
    /// A revision.
    Revision, |text| require(!text.starts_with(['-', '^']) && !text.contains(".."), text, "a single revision, such as a tag or a commit id")
}

checked! {
    /// A case-insensitive pattern, in which `*` matches any text and `?` any one character.
    ///
    /// Brackets are literal, as in `dependabot[bot]`.
    Wildcard, |_| Ok(())
}

checked! {
    /// A glob for paths from the repository's root. `*` matches within one directory, and `**`
    /// across directories.
    PathGlob, |text| path_glob(text).map(drop), Arc<Matcher>
}

checked! {
    /// A regular expression.
    Pattern, check_pattern, Arc<Matcher>
}

fn check_pattern(text: &str) -> Result<(), String> {
    if let Err(error) = regex_syntax::parse(text) {
        let error = error.to_string();
        let cause = error.rsplit("error: ").next().unwrap_or_default();
        return Err(format!("{text:?} is not a valid regular expression: {cause}"));
    }
    // Compiling takes milliseconds, and only a count in the hundreds makes a short pattern too large.
    let counts = text.split('{').skip(1).filter_map(|rest| rest.split_once('}'));
    let counts = counts.filter_map(|(count, _)| {
        count.rsplit(',').find_map(|part| part.trim().parse::<usize>().ok())
    });
    let copies = counts.fold(1_usize, |all, count| all.saturating_mul(count.max(1)));
    let may_be_large = copies >= 100 || text.len() > 200;
    require(!may_be_large || Matcher::for_regex(text).is_some(), text, "small enough to compile")
}

impl Wildcard {
    /// Whether the whole of `name` matches.
    pub fn matches(&self, name: &str) -> bool {
        let (pattern, name) = (self.text.to_lowercase(), name.to_lowercase());
        let (mut pattern, mut name, mut retry) = (pattern.chars(), name.chars(), None);
        loop {
            let before = name.clone();
            match (pattern.next(), name.next()) {
                (Some('*'), _) => (name, retry) = (before.clone(), Some((pattern.clone(), before))),
                (wanted, None) => return wanted.is_none(),
                (Some(wanted), Some(found)) if wanted == '?' || wanted == found => {}
                // The last `*` takes one more character.
                _ => {
                    let Some((after_star, from)) = &mut retry else { return false };
                    from.next();
                    (pattern, name) = (after_star.clone(), from.clone());
                }
            }
        }
    }
}

/// As in `.gitignore`, a glob without a `/` matches at any depth, and a directory matches its
/// files.
fn path_glob(text: &str) -> Result<[globset::Glob; 2], String> {
    if text.split('/').any(|part| part == "..") {
        return Err(format!("{text:?} points outside the repository"));
    }
    let whole = text.trim_end_matches('/');
    let depth = if whole.contains('/') || whole.starts_with("**") { "" } else { "**/" };
    let glob = format!("{depth}{}", whole.trim_start_matches("./").trim_start_matches('/'));
    let build = |glob: &str| {
        let built =
            globset::GlobBuilder::new(glob).literal_separator(true).backslash_escape(true).build();
        built.map_err(|error| format!("{text:?} is not a valid glob: {}", error.kind()))
    };
    let directory = !glob.rsplit('/').next().is_some_and(|name| name.contains('*'));
    Ok([build(&glob)?, build(&if directory { format!("{glob}/**") } else { glob })?])
}

impl PathGlob {
    /// Whether the path matches.
    pub fn matches(&self, path: &[u8]) -> bool {
        let compile = || Matcher::for_globs(&path_glob(&self.text).ok()?).map(Arc::new);
        let Some(matcher) = self.compiled.get_or_init(compile) else { return false };
        if cfg!(windows) {
            matcher.is_match(&path.replace(b"\\", b"/"))
        } else {
            matcher.is_match(path)
        }
    }
}

impl Pattern {
    /// The compiled expression; none if it is too large to compile.
    fn matcher(&self) -> Option<&Matcher> {
        self.compiled.get_or_init(|| Matcher::for_regex(&self.text).map(Arc::new)).as_deref()
    }

    /// Whether the expression is found in `text`.
    pub fn is_match(&self, text: &str) -> bool {
        self.matcher().is_some_and(|matcher| matcher.is_match(text.as_bytes()))
    }

    /// The first group of each match in `text`, or the whole match where there is no such group.
    pub fn extract<'a>(&self, text: &'a str) -> Vec<&'a str> {
        self.matcher().map(|matcher| matcher.extract(text)).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_take_brackets_literally() {
        let fits = |pattern, name| Wildcard::trusted(pattern).matches(name);
        assert!(fits("dependabot[bot] <*>", "Dependabot[bot] <1+d@example.org>"));
        assert!(fits("release/*", "release/1/2") && fits("a*b?", "aXbYbZ"));
        assert!(!fits("*[bot]*", "Bob Otto") && !fits("main", "maintenance"));
        assert!(fits("**", "") && fits("*a?*", "bbaÉ") && fits("*ab", "aab") && !fits("a*?", "a"));
    }

    #[test]
    fn path_globs_follow_gitignore() {
        let fits = |glob, path: &str| PathGlob::trusted(glob).matches(path.as_bytes());
        assert!(fits("*.rs", "src/a.rs") && fits("文档/**", "文档/café.txt"));
        assert!(fits("crypto/", "crypto/a/b.c") && fits("/crypto", "crypto/a.c"));
        assert!(!fits("src/*.rs", "src/a/b.rs") && !fits("src/*", "src/a/b.rs"));
        assert!(!fits("crypto/**", "cryptography/a.c"));
    }
}
