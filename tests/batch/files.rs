//! Files as people save them.

use crate::common::{bridle_in, folder};

const MODEL: &str =
    "/* café */\nArchiveEntry \"Zürich\"\nProgramVariables Real x; End.\nProblem\n x>=1 -> [{x'=2-1}]x>0\nEnd.\nEnd.\n";
const SCRIPT: &str = "model \"../modèles/mon modèle.kyx\"\nimplyR('R);\ndC(\"x>=1\", 1); <(\"Use\": dW(1); hideL(-1)*0; QE, \"Show\": dI(1))\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// Every other straight quote opens.
fn curly(text: &str) -> String {
    text.split('"')
        .enumerate()
        .map(|(index, part)| if index % 2 == 1 { format!("“{part}”") } else { part.to_owned() })
        .collect()
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let ways: [fn(&str) -> Vec<u8>; 11] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
        |text| encoding_rs::WINDOWS_1252.encode(&curly(text)).0.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.replace("; ", ";\t").replace("> ", ">\u{A0}").into(),
        |text| curly(text).replace('-', "−").replace('\'', "’").into(),
        |text| text.replace("x'", "x′").replace("->", "→").replace(">=", "≥").into(),
    ];
    for (index, save) in ways.into_iter().enumerate() {
        let folder = folder(&[("modèles/mon modèle.kyx", &save(MODEL)), ("mes preuves/é.tac", &save(SCRIPT))]);
        let run = bridle_in(folder.path().join("modèles"), &["replay", "--json", "../mes preuves/é.tac"]);
        assert_eq!((run.status, &run.json()[0]["name"]), (0, &"Zürich".into()), "way {index}: {}", run.err);
    }
}

#[test]
fn names_from_windows_work() {
    let lemma = SCRIPT.replace("../modèles/mon modèle.kyx", "..\\M.KYX");
    let main = b"model \"M.KYX\" useLemma(\"lemmas\\L.TAC\")";
    let folder = folder(&[("M.KYX", MODEL.as_bytes()), ("lemmas/L.TAC", lemma.as_bytes()), ("S.TAC", main)]);
    for arguments in [["replay", "S.TAC"], ["check", "S.TAC"], ["export", "M.KYX"]] {
        let run = bridle_in(&folder, &arguments);
        assert_eq!((run.status, &*run.err), (0, ""), "{arguments:?}");
    }
}

#[test]
fn what_is_no_model_is_refused_with_its_cause() {
    let files: [(&str, &[u8], &str); 5] = [
        ("empty.kyx", b"", "no entries"),
        ("binary.kyx", b"\x7FELF\x02\x01\x01\0\x03\x04\x05\x06", "not text"),
        ("cut.kyx", b"\xFF\xFEA\0r", "cut off"),
        ("open.kyx", b"ArchiveEntry \"e\" Problem true End.", "`End.`"),
        ("script.tac", b"model \"m.kyx\" auto", "`bridle replay`"),
    ];
    for (name, contents, cause) in files {
        let run = bridle_in(folder(&[(name, contents)]), &["prove", name]);
        assert!(run.status == 2 && run.err.contains(cause), "{name}: {}", run.err);
    }
}
