//! The name of a git object.

use std::borrow::Borrow;
use std::ffi::OsStr;
use std::fmt;
use std::ops::Deref;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::bytes::{byte_table, length_of_run};
use crate::{Error, text};

/// The full id of a commit, tree or blob, as git prints it: 40 or 64 lower-case hex digits.
///
/// Git can never take one for an option, a ref or a range. Clones share their digits.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(Arc<str>);

impl ObjectId {
    /// The id that `digits` spell, if they spell a full one.
    pub fn from_hex(digits: impl AsRef<[u8]>) -> Option<Self> {
        static IS_DIGIT: [bool; 256] =
            byte_table!(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'));
        let digits = digits.as_ref();
        if !matches!(digits.len(), 40 | 64) || length_of_run(digits, &IS_DIGIT) < digits.len() {
            return None;
        }
        Some(Self(str::from_utf8(digits).ok()?.into()))
    }

    /// The id that a SHA-1 or SHA-256 hash stands for.
    pub fn from_bytes(hash: &[u8]) -> Option<Self> {
        Self::from_hex(const_hex::encode(hash))
    }

    /// All the digits.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The first digits, for people.
    pub fn short(&self) -> &str {
        text::short_hash(&self.0)
    }

    /// Whether it is all zeros, which git writes for "no object".
    pub fn is_null(&self) -> bool {
        self.0.bytes().all(|digit| digit == b'0')
    }
}

/// The [null](ObjectId::is_null) id.
impl Default for ObjectId {
    fn default() -> Self {
        Self("0000000000000000000000000000000000000000".into())
    }
}

impl FromStr for ObjectId {
    type Err = Error;

    fn from_str(digits: &str) -> Result<Self, Error> {
        Self::from_hex(digits).ok_or_else(|| {
            Error::failed(format!("'{}' is not an object id", text::shorten(digits, 80)))
        })
    }
}

impl Deref for ObjectId {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for ObjectId {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl AsRef<str> for ObjectId {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl AsRef<[u8]> for ObjectId {
    fn as_ref(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

impl AsRef<OsStr> for ObjectId {
    fn as_ref(&self) -> &OsStr {
        OsStr::new(self.as_str())
    }
}

impl From<&Self> for ObjectId {
    fn from(id: &Self) -> Self {
        id.clone()
    }
}

impl From<ObjectId> for String {
    fn from(id: ObjectId) -> Self {
        id.as_str().to_owned()
    }
}

impl PartialEq<str> for ObjectId {
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for ObjectId {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl PartialEq<String> for ObjectId {
    fn eq(&self, other: &String) -> bool {
        self.as_str() == other
    }
}

impl fmt::Display for ObjectId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Debug for ObjectId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for ObjectId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for ObjectId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::ObjectId;

    #[test]
    fn only_a_full_id_is_one() {
        for digits in ["a1".repeat(20), "f0".repeat(32)] {
            assert_eq!(ObjectId::from_hex(&digits).unwrap(), digits);
        }
        let option = format!("--{}", "a".repeat(38));
        for text in ["", "HEAD", "3f2a1b9c0d", &"a".repeat(41), &"g".repeat(40), &option] {
            assert_eq!(ObjectId::from_hex(text), None, "{text}");
        }
    }

    #[test]
    fn it_is_a_plain_string_in_json() {
        let json = format!("\"{}\"", "a1".repeat(20));
        let id: ObjectId = serde_json::from_str(&json).unwrap();
        assert_eq!(serde_json::to_string(&id).unwrap(), json);
        assert!(serde_json::from_str::<ObjectId>("\"main\"").is_err());
    }
}
