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
        drop_unwind_tables(Path::new(&var("OUT_DIR")));
        fold_identical_code(&var("RUSTC"), Path::new(&var("OUT_DIR")));
    }
    // With the unwinder linked in, there is one shared library less to load.
    let found = Command::new("cc").arg("-print-file-name=libgcc_eh.a").output();
    let archive = found.map(|found| String::from_utf8_lossy(&found.stdout).trim().to_owned());
    if let Some(archive) = archive.ok().filter(|archive| Path::new(archive).is_file()) {
        ["-Wl,--whole-archive", &archive, "-Wl,--no-whole-archive"].into_iter().for_each(link);
    }
}

/// A release build aborts on a panic, so nothing reads these tables, which are a tenth of the file.
fn drop_unwind_tables(out_dir: &Path) {
    let script = out_dir.join("no-unwind-tables.ld");
    let rule =
        "SECTIONS { /DISCARD/ : { *(.eh_frame) *(.gcc_except_table*) } } INSERT AFTER .text;";
    if std::fs::write(&script, rule).is_ok() {
        link("-Wl,--no-eh-frame-hdr");
        link(&format!("-T{}", script.display()));
        // `runtime.rs` then has its own `_Unwind_Backtrace`, which comes before the unwinder's.
        println!("cargo::rustc-cfg=trimmed_runtime");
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
