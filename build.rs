//! Lists the models, proofs and lessons that are built into the binary.

use std::io;
use std::path::Path;

const FOLDERS: [&str; 3] = ["models", "tactics", "repl-scripts"];

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    for folder in FOLDERS.into_iter().filter(|folder| Path::new(folder).is_dir()) {
        println!("cargo::rerun-if-changed={folder}");
        gather(folder, &mut files)?;
    }
    files.sort();
    let row = |file: &String| {
        format!("({file:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?}))),\n")
    };
    let out = std::env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    std::fs::write(Path::new(&out).join("bundle.rs"), format!("&[\n{}]", files.iter().map(row).collect::<String>()))
}

fn gather(folder: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let path = format!("{folder}/{name}");
        match name {
            _ if name.starts_with('.') || name.ends_with('~') => {}
            _ if Path::new(&path).is_dir() => gather(&path, files)?,
            _ => files.push(path),
        }
    }
    Ok(())
}
