//! `bridle export`. A check that needs chromium, pdflatex or dot is skipped where that is not installed.

use std::path::Path;
use std::process::{Command, Output};

use tempfile::TempDir;

use crate::common::{PROJECT, bridle, bridle_in, entry, folder};
use crate::read;

/// Markup of each format, in every place where a user can put text.
const MARKUP: &str = r"</title></pre><img id=injected> &amp; \undefined{ $ % # _ ^ ~ é α 列車";

fn unfinished() -> TempDir {
    let model = entry(MARKUP, "x_1<1 & α>0 -> <{y:=*; {y'=y^2^x_1}}*>x_1<2 & [{α:=1;}^@]\\forall z z^2>=0");
    let script =
        format!("model \"m.kyx\"\n/* {MARKUP} */ implyR(1); andR(1); <(label(\"{MARKUP} \\\" \"); todo, auto)");
    folder(&[("m.kyx", model.as_bytes()), ("s.tac", script.as_bytes())])
}

fn tool(folder: impl AsRef<Path>, program: &str, arguments: &[&str]) -> Option<Output> {
    let output = Command::new(program).current_dir(folder).args(arguments).output().ok()?;
    assert!(
        output.status.success(),
        "{}{}",
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    );
    Some(output)
}

#[test]
fn the_page_is_self_contained_and_the_graph_has_the_cases() {
    let page = bridle(&["export", "tactics/safety.tac"]);
    assert!(page.status == 0 && page.out.contains("Proved: ") && !page.out.contains("open goal"));
    assert!(["src=", "href=", "url(", "@import"].iter().all(|link| !page.out.contains(link)));
    let graph = bridle(&["export", "tactics/safety.tac", "--format", "dot", "--expand"]).out;
    let count = |name: &str| graph.matches(&format!("[label=\"{name}\\n")).count();
    assert_eq!(["Init", "Post", "Step", "Train", "RBC", "Brake", "Free"].map(count), [1, 1, 1, 1, 1, 2, 2], "{graph}");
}

#[test]
fn a_browser_shows_markup_as_text_and_the_buttons_work() {
    let scratch = unfinished();
    assert_eq!(bridle_in(&scratch, &["export", "s.tac", "-o", "s.html"]).status, 1);
    let page = read(&scratch, "s.html");
    assert!(!page.contains("<img") && page.contains("Not proved: 1 open goal"));
    let probe = r#"<script>
        const all = selector => document.querySelectorAll(selector).length;
        const press = name => document.getElementById(name).click();
        const paper = () => getComputedStyle(document.body).backgroundColor;
        const facts = [all("img"), all(".goal"), all(".branch"), document.title.includes("<img id=injected> &amp;")];
        press("collapse"); facts.push(all("details[open]"));
        press("expand"); facts.push(all("details:not([open])"));
        const before = paper(); press("theme"); facts.push(before !== paper());
        document.body.textContent = "facts " + facts;
        </script></body>"#;
    std::fs::write(scratch.path().join("probe.html"), page.replace("</body>", probe)).unwrap();
    let flags =
        ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--user-data-dir=profile"];
    if let Some(output) = tool(&scratch, "chromium", &[&flags[..], &["--dump-dom", "probe.html"]].concat()) {
        let shown = String::from_utf8_lossy(&output.stdout);
        assert!(shown.contains("facts 0,1,2,true,0,0,true"), "{shown}");
    }
}

#[test]
fn latex_compiles_and_dot_draws_whatever_the_user_wrote() {
    let scratch = unfinished();
    bridle_in(&scratch, &["export", "s.tac", "-o", "s.tex"]);
    bridle_in(&scratch, &["export", "s.tac", "-o", "s.dot"]);
    bridle_in(&scratch, &["export", &format!("{PROJECT}/tactics/liveness.tac"), "-o", "live.tex"]);
    let latex = read(&scratch, "s.tex");
    assert!(!latex.contains("\\undefined") && latex.contains("\\textbf{open goal}"));
    for file in ["s.tex", "live.tex"] {
        tool(&scratch, "pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", file]);
    }
    if let Some(output) = tool(&scratch, "dot", &["-Tplain", "s.dot"]) {
        assert_eq!(String::from_utf8_lossy(&output.stdout).matches("\nnode ").count(), 3);
    }
}

#[test]
fn a_file_is_replaced_only_by_force() {
    let scratch = folder(&[("m.kyx", entry("square", "x^2>=0").as_bytes()), ("old.svg", b"precious")]);
    assert_eq!(bridle_in(&scratch, &["export", "m.kyx", "-o", "old.svg"]).status, 2);
    assert_eq!(bridle_in(&scratch, &["export", "m.kyx", "-o", "m.pdf"]).status, 2);
    assert_eq!(read(&scratch, "old.svg"), "precious");
    assert_eq!(bridle_in(&scratch, &["export", "m.kyx", "-o", "old.svg", "--force"]).status, 0);
    assert!(read(&scratch, "old.svg").starts_with("<svg"));
}
