//! Reads history after the fact: what is AI-attributed, and how much.

#![warn(missing_docs)]

pub mod scan;
