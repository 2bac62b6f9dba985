//! Proofs, as whole processes.
//!
//! `cargo bench --bench proofs -- [case-studies] [scale] [corpus] [research] [functions] [certificates] [earlier]
//! [loops] [sketches] [--timeout=SECONDS]`
//!
//! Outside data is read from `../shared` or `$BRIDLE_SHARED`, and `$Z3` names the peer's executable.

mod case_studies;
mod certificates;
mod corpus;
mod earlier;
mod files;
#[path = "../arithmetic/process.rs"]
mod process;
mod research;
mod scale;
mod sketches;

use std::path::{Path, PathBuf};

use process::Measurement;

fn row(name: &str, measurement: &Measurement) {
    println!("{name:<52} {:>9.1} ms {:>5.0} MB", measurement.seconds * 1e3, measurement.megabytes);
}

fn main() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    std::env::set_current_dir(project).expect("the project is there");
    let shared = std::env::var_os("BRIDLE_SHARED").map_or_else(|| project.join("../shared"), PathBuf::from);
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let wanted = |part: &str| {
        arguments.iter().any(|given| given == part) || arguments.iter().all(|given| given.starts_with('-'))
    };
    if wanted("case-studies") {
        case_studies::run(&shared);
    }
    if wanted("earlier") {
        earlier::run(&shared);
    }
    if wanted("scale") {
        scale::run();
    }
    if wanted("sketches") {
        sketches::run(&shared.join("corpus/sketches"));
    }
    let timeout = arguments.iter().find_map(|given| given.strip_prefix("--timeout=")).unwrap_or("60");
    if wanted("corpus") {
        corpus::run(&shared.join("corpus"), timeout);
    }
    if wanted("functions") {
        files::functions(&shared.join("corpus"), timeout);
    }
    if wanted("loops") {
        files::loops(&shared, timeout);
    }
    if wanted("certificates") {
        certificates::run(&shared.join("corpus"), timeout);
    }
    if wanted("research") {
        research::run(&shared.join("corpus/research"), timeout);
    }
}
