//! Quoting long texts in messages.

/// The text of `item`, cut off after `most` characters.
pub fn abbreviated(item: &impl ToString, most: usize) -> String {
    let text = item.to_string();
    if text.chars().count() <= most {
        return text;
    }
    text.chars().take(most - 3).collect::<String>().trim_end().to_owned() + "..."
}
