//! What `bridle verify` says of one certificate, as text and as JSON.

use std::path::Path;

use serde_json::{Value, json};

use crate::certificate::Fault;

/// What is said of a certificate that is not rejected.
pub struct Accepted {
    pub theorem: String,
    pub constants: Vec<String>,
    /// Those of the implicit functions in the theorem.
    pub definitions: Vec<String>,
    /// The leaves without evidence, each with its line.
    pub unchecked: Vec<(usize, String)>,
    /// Those of the model whose problem it proves.
    pub entries: Vec<String>,
}

pub fn status(outcome: &Result<Accepted, Fault>) -> &'static str {
    match outcome {
        Ok(accepted) if accepted.unchecked.is_empty() => "verified",
        Ok(_) => "partial",
        Err(_) => "rejected",
    }
}

pub fn as_text(file: &Path, outcome: &Result<Accepted, Fault>) -> String {
    let details: Vec<String> = match outcome {
        Ok(Accepted { theorem, constants, definitions, unchecked, entries }) => {
            let claim = if unchecked.is_empty() { "theorem" } else { "claim" };
            let constants = (!constants.is_empty()).then(|| format!("constants: {}", constants.join(", ")));
            let entries = entries.iter().map(|name| format!("this is the problem of \"{name}\""));
            let leaves = unchecked.iter().map(|(line, leaf)| format!("line {line} has no evidence for: {leaf}"));
            [format!("{claim}: {theorem}")]
                .into_iter()
                .chain(constants)
                .chain(definitions.iter().map(|it| format!("where: {it}")))
                .chain(entries)
                .chain(leaves)
                .collect()
        }
        Err(Fault { line: Some(line), reason }) => vec![format!("line {line}: {reason}")],
        Err(Fault { line: None, reason }) => vec![reason.clone()],
    };
    // Names in a certificate are anybody's text, which must not steer the terminal.
    let indented = |line: &String| format!("  {}\n", line.replace(char::is_control, "\u{FFFD}"));
    format!("{:<9} {}\n{}", status(outcome), file.display(), details.iter().map(indented).collect::<String>())
}

pub fn as_json(file: &Path, outcome: &Result<Accepted, Fault>) -> Value {
    let mut object = json!({ "file": file.display().to_string(), "status": status(outcome) });
    match outcome {
        Ok(Accepted { theorem, constants, definitions, unchecked, entries }) => {
            (object["theorem"], object["constants"]) = (json!(theorem), json!(constants));
            object["unchecked"] = unchecked.iter().map(|(line, leaf)| json!({ "line": line, "leaf": leaf })).collect();
            (object["definitions"], object["entries"]) = (json!(definitions), json!(entries));
        }
        Err(Fault { line, reason }) => {
            object["error"] = json!(reason);
            line.iter().for_each(|line| object["line"] = json!(line));
        }
    }
    object
}
