//! Links `aihook-hook` for a quick start, as loading it is most of what a person's commit costs.

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(trimmed_runtime)");
    let var = |name: &str| env::var(name).unwrap_or_default();
    let native_glibc = var("TARGET").ends_with("-linux-gnu") && var("TARGET") == var("HOST");
    // Whoever passes flags of their own, as distributions and sanitizers do, has chosen how to link.
    if !native_glibc
        || !var("CARGO_ENCODED_RUSTFLAGS").is_empty()
        || !var("RUSTC_LINKER").is_empty()
    {
        return;
    }
    // A fixed address spares the loader some 10,000 relocations, most of them in Unicode tables.
    // The program has no unsafe block of its own, and libraries, heap and stack stay randomised.
    link("-no-pie");
    if var("PROFILE") == "release" {
        trim_runtime(Path::new(&var("OUT_DIR")));
        fold_identical_code(&var("RUSTC"), Path::new(&var("OUT_DIR")));
    }
    // With the unwinder linked in, there is one shared library less to load.
    let found = Command::new("cc").arg("-print-file-name=libgcc_eh.a").output();
    let archive = found.map(|found| String::from_utf8_lossy(&found.stdout).trim().to_owned());
    if let Some(archive) = archive.ok().filter(|archive| Path::new(archive).is_file()) {
        ["-Wl,--whole-archive", &archive, "-Wl,--no-whole-archive"].into_iter().for_each(link);
    }
}

/// Leaves out what only serves the report of a crash: the unwind tables, which are a tenth of the
/// file and which nothing reads as a release build aborts on a panic, and what `runtime.rs` spares.
fn trim_runtime(out_dir: &Path) {
    // The second line keeps the functions of `runtime.rs` from the libraries that are loaded.
    const SCRIPT: &str = "\
        SECTIONS { /DISCARD/ : { *(.eh_frame) *(.gcc_except_table*) } } INSERT AFTER .text;
        VERSION { { local: _Unwind_Backtrace; pthread_getattr_np; }; }";
    let script = out_dir.join("trimmed-runtime.ld");
    if std::fs::write(&script, SCRIPT).is_ok() {
        println!("cargo::rustc-cfg=trimmed_runtime");
        link("-Wl,--no-eh-frame-hdr");
        link(&format!("-T{}", script.display()));
        // The `_Unwind_Backtrace` of `runtime.rs` comes before the unwinder's.
        link("-Wl,--allow-multiple-definition");
    }
}

/// Generic code often compiles to the same bytes for several types. GNU ld cannot keep just one copy.
fn fold_identical_code(rustc: &str, out_dir: &Path) {
    const FOLD: &str = "-Wl,--icf=all";
    let trial = out_dir.join("trial.rs");
    let linked = std::fs::write(&trial, "fn main() {}").and_then(|()| {
        let mut rustc = Command::new(rustc);
        rustc.arg(&trial).arg(format!("-Clink-arg={FOLD}")).arg("--out-dir").arg(out_dir).output()
    });
    if linked.is_ok_and(|linked| linked.status.success()) {
        link(FOLD);
    }
}

fn link(argument: &str) {
    println!("cargo::rustc-link-arg-bin=aihook-hook={argument}");
}
