//! Text that is safe inside markup.

/// Text for HTML and XML, which cannot hold control characters at all.
pub fn escape(text: &str) -> String {
    let allowed =
        |letter: char| (!letter.is_control() || "\n\t".contains(letter)) && !"\u{FFFE}\u{FFFF}".contains(letter);
    text.replace(|letter| !allowed(letter), "\u{FFFD}")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
