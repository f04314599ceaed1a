//! Reads parsed TOML into a type.
//!
//! The `toml` crate compiles each type's reader four times, for dates and spans that no setting has,
//! which would add some 150 kB to the hook. For the same reason, what all types share is not inlined.

use std::fmt;

use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, IntoDeserializer, Unexpected, Visitor,
};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// A value that does not fit its type.
#[derive(Debug)]
pub struct Misfit {
    /// Where the value, or its key, starts in the text.
    pub offset: Option<usize>,
    /// What is wrong, in serde's words.
    pub message: String,
}

/// Parses and reads a text.
pub fn parse<T: de::DeserializeOwned>(text: &str) -> Result<T, Misfit> {
    read(DeTable::parse(text)?)
}

/// Reads a document that has been parsed.
pub fn read<T: de::DeserializeOwned>(root: Spanned<DeTable<'_>>) -> Result<T, Misfit> {
    let root = Spanned::new(root.span(), DeValue::Table(root.into_inner()));
    Deserialize::deserialize(Item::Value(&root))
}

#[derive(Clone, Copy)]
enum Item<'a> {
    Key(&'a str, usize),
    Value(&'a Spanned<DeValue<'a>>),
}

impl<'a> Item<'a> {
    fn as_str(self) -> Option<&'a str> {
        match self {
            Self::Key(key, _) => Some(key),
            Self::Value(value) => value.get_ref().as_str(),
        }
    }

    #[inline(never)]
    fn as_number(self) -> Option<i64> {
        let number = self.value()?.as_integer()?;
        i64::from_str_radix(number.as_str(), number.radix()).ok()
    }

    fn read<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Misfit> {
        seed.deserialize(self).map_err(|misfit| self.locate(misfit))
    }

    /// The innermost item that fails gives the place.
    #[inline(never)]
    fn locate(self, misfit: Misfit) -> Misfit {
        let own = match self {
            Self::Key(_, offset) => offset,
            Self::Value(value) => value.span().start,
        };
        Misfit { offset: misfit.offset.or(Some(own)), ..misfit }
    }

    #[cold]
    fn unexpected(self, expected: &dyn de::Expected) -> Misfit {
        let found = match self {
            Self::Key(key, _) => Unexpected::Str(key),
            Self::Value(value) => match value.get_ref() {
                DeValue::String(text) => Unexpected::Str(text),
                DeValue::Integer(_) => self
                    .as_number()
                    .map_or(Unexpected::Other("a very large number"), Unexpected::Signed),
                DeValue::Float(_) => Unexpected::Other("a number with a fraction"),
                DeValue::Boolean(value) => Unexpected::Bool(*value),
                DeValue::Datetime(_) => Unexpected::Other("a date"),
                DeValue::Array(_) => Unexpected::Seq,
                DeValue::Table(_) => Unexpected::Map,
            },
        };
        de::Error::invalid_type(found, expected)
    }

    fn value(self) -> Option<&'a DeValue<'a>> {
        match self {
            Self::Key(..) => None,
            Self::Value(value) => Some(value.get_ref()),
        }
    }
}

impl<'de> Deserializer<'de> for Item<'_> {
    type Error = Misfit;

    /// Reads a text, a whole number or a boolean.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match (self.as_str(), self.as_number(), self.value().and_then(DeValue::as_bool)) {
            (Some(text), ..) => visitor.visit_str(text),
            (_, Some(number), _) => visitor.visit_i64(number),
            (.., Some(value)) => visitor.visit_bool(value),
            _ => Err(self.unexpected(&visitor)),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match self.value().and_then(DeValue::as_array) {
            Some(items) => visitor.visit_seq(Items::of_array(items)),
            None => Err(self.unexpected(&visitor)),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match self.value().and_then(DeValue::as_table) {
            Some(table) => visitor.visit_map(Items::of_table(table)),
            None => Err(self.unexpected(&visitor)),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        self.deserialize_map(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        visitor.visit_some(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        match self.as_str() {
            Some(text) => visitor.visit_enum(text.into_deserializer()),
            None => Err(self.unexpected(&visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct tuple tuple_struct identifier
    }
}

/// The items of an array, or the keys and the values of a table in turns.
struct Items<'a>(std::vec::IntoIter<Item<'a>>);

impl<'a> Items<'a> {
    #[inline(never)]
    fn of_array(values: &'a [Spanned<DeValue<'a>>]) -> Self {
        Self(Vec::from_iter(values.iter().map(Item::Value)).into_iter())
    }

    #[inline(never)]
    fn value(&mut self) -> Result<Item<'a>, Misfit> {
        self.0.next().ok_or_else(|| de::Error::custom("a key has no value"))
    }

    #[inline(never)]
    fn of_table(table: &'a DeTable<'a>) -> Self {
        let mut items = Vec::new();
        for (key, value) in table {
            items.extend([Item::Key(key.get_ref(), key.span().start), Item::Value(value)]);
        }
        Self(items.into_iter())
    }
}

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Misfit;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Misfit> {
        self.0.next().map(|item| item.read(seed)).transpose()
    }
}

impl<'de> de::MapAccess<'de> for Items<'_> {
    type Error = Misfit;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Misfit> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Misfit> {
        self.value()?.read(seed)
    }
}

impl From<toml::de::Error> for Misfit {
    fn from(error: toml::de::Error) -> Self {
        Self { offset: error.span().map(|span| span.start), message: error.message().to_owned() }
    }
}

impl de::Error for Misfit {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self { offset: None, message: message.to_string() }
    }
}

impl fmt::Display for Misfit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Misfit {}
