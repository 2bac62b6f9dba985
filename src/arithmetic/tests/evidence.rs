//! The search for evidence against the complete procedure, on generated goals. `BRIDLE_EVIDENCE` sets their number.

use super::generate::goal;
use crate::arithmetic::{Verdict, decide, find_evidence};
use crate::cancel::Cancel;

const BUDGET: u64 = 500_000;

#[test]
fn most_valid_goals_have_evidence_and_no_other_has() {
    let count = std::env::var("BRIDLE_EVIDENCE").map_or(600, |text| text.parse().unwrap());
    let (mut valid, mut with_evidence) = (0, 0);
    for formula in (0..count).map(goal) {
        let Ok(verdict) = decide(&formula, &Cancel::default().with_budget(BUDGET)) else { continue };
        let is_valid = verdict == Verdict::Valid;
        let budget = if is_valid { BUDGET } else { BUDGET / 20 };
        let is_found = matches!(find_evidence(&formula, &Cancel::default().with_budget(budget)), Ok(Some(_)));
        assert!(!is_found || !matches!(verdict, Verdict::Invalid(_)), "{formula}");
        valid += usize::from(is_valid);
        with_evidence += usize::from(is_valid && is_found);
        if is_valid && !is_found {
            eprintln!("no evidence for {formula}");
        }
    }
    eprintln!("{with_evidence} of {valid} valid goals have evidence");
    assert!(with_evidence * 100 > valid * 97);
}
