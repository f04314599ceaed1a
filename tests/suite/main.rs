//! End-to-end tests, through real `git`. One binary, so that everything is linked once.

#![allow(clippy::unwrap_used)]

pub mod support;

#[cfg(unix)]
mod action;
mod evidence;
mod git;
#[cfg(unix)]
mod install;
mod scan;
mod watermark;
