//! The first and the last line of a certificate: its version, and a checksum that tells damage from a wrong proof.

use super::read::{Fault, Line, Verdict, replay};
use crate::cancel::Cancel;
use crate::limits;

const FIRST_LINE: [&str; 3] = ["bridle", "certificate", "1"];

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', '\r', '\n']).filter(|word| !word.is_empty())
}

fn checksum(text: &str) -> String {
    let mut hasher = crc32fast::Hasher::new();
    words(text).flat_map(|word| [word, " "]).for_each(|part| hasher.update(part.as_bytes()));
    format!("{:08x}", hasher.finalize())
}

/// The certificate that has `body` between its first and its last line.
pub fn sealed(body: &str) -> String {
    let text = format!("{}\n{body}", FIRST_LINE.join(" "));
    format!("{text}end {}\n", checksum(&text))
}

/// Checks the text of a certificate.
pub fn verify(text: &str, cancel: &Cancel) -> Result<Verdict, Fault> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text).trim_end_matches([' ', '\t', '\r', '\n']);
    let numbered = |text| (1..).zip(str::split(text, '\n')).filter(|(_, line)| words(line).next().is_some());
    let (first_number, first) = numbered(text).next().ok_or_else(|| Fault::new("the file is empty"))?;
    match words(first).take(4).collect::<Vec<_>>()[..] {
        ref first if first == FIRST_LINE => {}
        ["bridle", "certificate", version] if version.parse::<u32>().is_ok() => {
            return Err(
                Fault::new(format!("its format is version {version}, which needs another release")).at(first_number)
            );
        }
        _ => {
            let start = first.chars().take(30).collect::<String>().escape_default().to_string();
            let reason = format!("it is no certificate: its first line is `{start}`, and not `bridle certificate 1`");
            return Err(Fault::new(reason).at(first_number));
        }
    }
    let (body, last) = text.rsplit_once('\n').unwrap_or(("", ""));
    let ["end", stated] = words(last).take(3).collect::<Vec<_>>()[..] else {
        return Err(Fault::new("the file is cut short, or goes on after its end: its last line is not `end CHECKSUM`"));
    };
    if stated != checksum(body) {
        return Err(Fault::new("the file was damaged or changed after it was written: its checksum is wrong"));
    }
    if let Some((number, _)) = numbered(body).find(|(_, line)| words(line).nth(limits::SIZE).is_some()) {
        return Err(Fault::new(format!("this line has more than {} words", limits::SIZE)).at(number));
    }
    replay(numbered(body).skip(1).map(|(number, line)| -> Line<'_> { (number, words(line).collect()) }), cancel)
}
