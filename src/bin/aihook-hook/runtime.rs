//! Answers two questions that Rust's runtime puts to the system, so that the compiler can leave out
//! all that depends on them. Both only add detail to the report of a crash.
//!
//! `build.rs` switches this on, for a release build against glibc.

// SAFETY: Each function has the signature of the C function that it stands in for, touches no
// memory, and returns a value that the C function can return too.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_ulong, c_void};

/// Ends every backtrace before its first frame. Without unwind tables there is no frame to find, and
/// the reader of debug information would be 180 kB of the file.
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Backtrace(
    _visit: extern "C" fn(*mut c_void, *mut c_void) -> c_int,
    _state: *mut c_void,
) -> c_int {
    const END_OF_STACK: c_int = 5;
    END_OF_STACK
}

/// Does not tell where a stack ends, which glibc would read from `/proc` at every start. An overflow
/// still hits the guard page and ends the program, only without a message that names it.
#[unsafe(no_mangle)]
extern "C" fn pthread_getattr_np(_thread: c_ulong, _attributes: *mut c_void) -> c_int {
    const ENOMEM: c_int = 12;
    ENOMEM
}
