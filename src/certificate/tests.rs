//! Certificates that are written, and certificates that lie.

use super::envelope::sealed;
use super::*;
use crate::cancel::Cancel;
use crate::kernel::Proof;
use crate::kernel::functions::define;
use crate::kernel::procedure::close;
use crate::kernel::sequent::{connective, cut, identity, weaken};
use crate::parse::{defined, formula};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{FormulaKind, Sequent};

const TABLE: &str = "#0 = variable x\n#1 = number 0\n#2 = > #0 #1\n#3 = implies #2 #2\n";
const PROOF: &str = "theorem #3\nconnective @1\nidentity 0 0\n";

fn checked(text: &str) -> Result<Verdict, Fault> {
    verify(text, &Cancel::default()).and_then(|verdict| Statement::of(verdict.theorem.clone()).map(|_| verdict))
}

#[track_caller]
fn rejected(text: &str, line: Option<usize>, reason: &str) {
    let Err(fault) = checked(text) else { panic!("accepted:\n{text}") };
    assert!(fault.line == line && fault.reason.contains(reason), "{fault:?}");
}

#[test]
fn only_words_count() {
    let clean = sealed(&[TABLE, PROOF].concat());
    for text in [clean.replace('\n', "\r\n"), format!("\u{FEFF}\n{clean}\n \n"), clean.replace(' ', " \t")] {
        assert_eq!(checked(&text).unwrap().theorem, formula("x>0 -> x>0"));
    }
}

#[test]
fn damage_is_told_from_a_wrong_proof() {
    let clean = sealed(&[TABLE, PROOF].concat());
    rejected("", None, "empty");
    rejected("model \"m.kyx\"", Some(1), "no certificate");
    rejected(&clean.replace("certificate 1", "certificate 2"), Some(1), "version 2");
    rejected(&clean.replace("number 0", "number 1"), None, "checksum");
    rejected(&clean.repeat(2), None, "checksum");
    assert!((0..clean.len() - 1).all(|length| checked(&clean[..length]).is_err()));
    rejected(&clean[..clean.find("identity").unwrap()], None, "cut short");
}

#[test]
fn a_wrong_proof_is_rejected_at_its_line() {
    for (rest, line, reason) in [
        ("theorem #3\nconnective @1\n", 7, "not finished"),
        ("theorem #2\nidentity 0 0\n", 7, "no formula at -1"),
        ("theorem #2\nadmit\n", 7, "the name of a rule"),
        ("theorem #3\nconnective @1.0\n", 7, "the name of a rule"),
        ("theorem #3\nconnective @0\n", 7, "a position"),
        ("theorem #0\n", 6, "a formula"),
        ("theorem #4\n", 6, "an earlier expression"),
        ("theorem #3\nconnective @1\nidentity 0 0\nidentity 0 0\n", 9, "after the end"),
        ("theorem #2\narithmetic #3\nsum f0 f1\n", 7, "not the goal"),
        ("theorem #2\narithmetic #2\nsum f0\n", 7, "zero polynomial"),
        ("theorem #2\narithmetic #2\nsum {(1)/0}\n", 8, "divisor"),
        ("theorem #2\narithmetic #2\nsplit s0^2001 >\n", 8, "too large"),
        ("theorem #3\narithmetic #3\nsum f0 f1\nsymbol free #0\n", 9, "out of order"),
        ("lemma #2 hen\nuse 0\ntheorem #2\nuse 0\n", 7, "no earlier lemma"),
        ("lemma #3 true\nconnective @1\nidentity 0 0\ntheorem #2\nuse 0\n", 10, "no earlier lemma"),
        ("#4 = any #0\n#5 = box #4 #2\ntheorem #5\nunchecked\n", 9, "the name of a rule"),
    ] {
        rejected(&sealed(&[TABLE, rest].concat()), Some(line), reason);
    }
}

#[test]
fn only_syntax_that_the_parser_could_make_is_read() {
    for lines in [
        "#5 = true",
        "#4 = number -1",
        "#4 = number 1/3",
        "#4 = number 1_0",
        "#4 = abs #0 #0",
        "#4 = exp",
        "#4 = pi #0",
        "#4 = div #0",
        "#4 = sin #2",
        "#4 = forall #1 #2",
        "#4 = evolve #2",
        "#4 = evolve #2 #2",
        "#4 = prime x\n#5 = != #4 #1\n#6 = evolve #2 #5",
        "#4 = constant c\n#5 = forall #4 #2",
        "#4 = constant c\n#5 = assign #4 #1",
        "#4 = prime x\n#5 = = #4 #4\n#6 = evolve #2 #5",
        "#4 = prime x\n#5 = = #4 #1\n#6 = evolve #2 #5 #5",
    ] {
        rejected(&sealed(&format!("{TABLE}{lines}\n{PROOF}")), Some(5 + lines.lines().count()), "");
    }
}

#[test]
fn sharing_cannot_hide_size() {
    let doubled: String = (4..70).map(|k| format!("#{k} = and #{} #{}\n", k - 1, k - 1)).collect();
    rejected(&sealed(&[TABLE, &doubled, PROOF].concat()), Some(22), "too large");
}

#[test]
fn a_theorem_must_read_as_what_it_is() {
    rejected(&sealed(&[TABLE, PROOF].concat().replace("variable x", "variable 1>2&x")), None, "no name");
    let namesakes = "#0 = variable x\n#1 = constant x\n#2 = > #0 #1\n#3 = implies #2 #2\n";
    let statement = Statement::of(checked(&sealed(&[namesakes, PROOF].concat())).unwrap().theorem).unwrap();
    assert_eq!((statement.to_string(), statement.constants()), ("x > x() -> x > x()".into(), vec!["x()".into()]));
    rejected(&sealed(&[TABLE, PROOF].concat().replace("variable x", "variable x\u{A78C}")), None, "no name");
}

#[test]
fn a_leaf_without_evidence_is_named_also_in_a_lemma() {
    let verdict = checked(&sealed(&[TABLE, "lemma #2 false\nunchecked\ntheorem #2\nuse 0\n"].concat())).unwrap();
    assert_eq!(verdict.unchecked, [(7, formula("x>0"))]);
}

fn written(proof: &Proof) -> String {
    let cancel = &Cancel::default();
    write(proof, &mut Leaves::search(&Basis::of(proof).leaves, cancel), cancel).unwrap()
}

#[test]
fn the_order_of_grafting_does_not_show() {
    let root = connective(&Sequent::goal(formula("(x>0 -> x>0) & x^2>=0")), Right.at(0)).unwrap();
    let [first, second] = [0, 1].map(|index| Proof::start(&root.premises()[index]));
    let opened = connective(first.conclusion(), Right.at(0)).unwrap();
    let closed = identity(&opened.premises()[0], 0, 0).unwrap();
    let leaf = close(second.conclusion(), &Cancel::default()).unwrap();

    let at_once = root.graft(&[opened.graft(std::slice::from_ref(&closed)).unwrap(), leaf.clone()]).unwrap();
    let last_first = root.graft(&[first, leaf]).unwrap().graft(&[opened]).unwrap().graft(&[closed]).unwrap();
    assert_eq!(written(&at_once), written(&last_first));
    assert!(checked(&written(&at_once)).unwrap().unchecked.is_empty());
}

#[test]
fn a_lemma_that_is_used_twice_is_written_once() {
    let claim = formula("x^2>=0");
    let lemma = close(&Sequent::goal(claim.clone()), &Cancel::default()).unwrap().into_lemma(Some("a square"));
    let root = cut(&Sequent::goal(claim.clone()), &claim).unwrap();
    let by_lemma = |goal: &Sequent| {
        let alone = weaken(goal, &|place, _| place.side != Left && place.index == 0).unwrap();
        alone.graft(std::slice::from_ref(&lemma)).unwrap()
    };
    let text = written(&root.graft(&root.premises().iter().map(by_lemma).collect::<Vec<_>>()).unwrap());
    assert_eq!((text.matches("\nlemma ").count(), text.matches("\nuse 0").count()), (1, 2));
    assert_eq!(checked(&text).unwrap().theorem, claim);
}

#[test]
fn the_terms_of_a_polynomial_may_repeat_and_come_in_any_order() {
    let leaf =
        |goal: &str, sum: &str| sealed(&format!("{TABLE}theorem {goal}\narithmetic {goal}\nsymbol free #0\n{sum}\n"));
    assert!(checked(&leaf("#3", "sum f0 f1,{(1+s0+0*s0^2+1-s0)/2}")).unwrap().unchecked.is_empty());
    // Its first term alone would pass for a positive number.
    rejected(&leaf("#2", "sum f0 {1+s0-1}"), Some(7), "allow their sum to be 0");
}

#[test]
fn a_proof_about_functions_is_written_and_read() {
    let definitions = "import kyx.math.*; implicit Real f(Real t) = {{f:=pi; t:=0;}; {f'=abs(f), t'=1}};";
    for text in ["e=exp(1)", "f(0)=pi", "div(1,2)=0.5"] {
        let claim = defined(definitions, text).unwrap();
        let FormulaKind::Compare(_, applied, _) = claim.kind() else { unreachable!() };
        let root = define(&Sequent::goal(claim.clone()), applied).unwrap();
        let proof = root.graft(&[close(&root.premises()[0], &Cancel::default()).unwrap()]).unwrap();
        let verdict = checked(&written(&proof)).unwrap();
        assert_eq!((verdict.theorem, verdict.unchecked), (claim, vec![]));
    }
}

/// The system `y'=y, t'=1` is #13, and the other systems are ill-formed as problems.
const SYSTEMS: &str = "#4 = variable y\n#5 = variable t\n#6 = prime y\n#7 = prime t\n#8 = number 1\n#9 = true\n\
    #10 = = #6 #4\n#11 = = #7 #8\n#12 = >= #6 #4\n#13 = evolve #9 #10 #11\n#14 = evolve #2 #10 #11\n\
    #15 = evolve #9 #11 #10\n#16 = evolve #9 #12 #11\n#17 = = #6 #0\n#18 = evolve #9 #17 #11\n#19 = test #9\n";

#[test]
fn an_implicit_function_needs_a_well_formed_problem() {
    let with = |operands| sealed(&format!("{TABLE}{SYSTEMS}#20 = implicit {operands}\n{PROOF}"));
    for operands in ["#4 #0 #13 #8 #1", "#5 #0 #13 #8 #1"] {
        assert_eq!(checked(&with(operands)).unwrap().theorem, formula("x>0 -> x>0"));
    }
    for operands in [
        "#0 #0 #13 #8 #1",
        "#6 #0 #13 #8 #1",
        "#4 #0 #13 #8",
        "#4 #0 #13 #8 #1 #1",
        "#4 #0 #13 #8 #4",
        "#4 #0 #14 #8 #1",
        "#4 #0 #15 #8 #1",
        "#5 #0 #16 #8 #1",
        "#4 #0 #18 #8 #1",
        "#4 #0 #19 #8 #1",
    ] {
        rejected(&with(operands), Some(22), "");
    }
}

#[test]
fn to_the_evidence_a_function_is_unknown() {
    let table = "#4 = exp #0\n#5 = sin #0\n#6 = sqrt #0\n#7 = > #4 #1\n#8 = = #4 #5\n";
    for (goal, evidence, reason) in [
        ("#7", "symbol function #4 s0\ndefine s1\nsum f0 f1", "no definition"),
        ("#8", "symbol function #4 s0\nsymbol function #5 s0\nagree s1 s2\nsum f0", "different functions"),
        ("#7", "symbol function #6 s0\nsum f0", "not algebraic"),
        ("#7", "symbol function #0 s0\nsum f0", "not algebraic"),
    ] {
        let text = sealed(&format!("{TABLE}{table}theorem {goal}\narithmetic {goal}\nsymbol free #0\n{evidence}\n"));
        assert!(checked(&text).is_err_and(|fault| fault.reason.contains(reason)), "{text}");
    }
}

#[test]
fn the_names_inside_an_implicit_definition_are_checked_too() {
    for (name, start, reason) in [
        ("f", "apply 1+g", "is no name"),
        ("\u{430}bs", "number 0", "in the theorem"),
        ("abs", "number 0", "could mean two things"),
    ] {
        let rates = format!(
            "#4 = variable {name}\n#5 = true\n#6 = prime {name}\n#7 = prime t\n#8 = number 1\n#9 = = #6 #8\n#10 = = #7 #8\n"
        );
        let function = format!("#11 = evolve #5 #9 #10\n#12 = {start}\n#13 = implicit #4 #1 #11 #12 #1\n");
        let claim = "#14 = = #13 #1\n#15 = implies #14 #14\ntheorem #15\nconnective @1\nidentity 0 0\n";
        rejected(&sealed(&format!("{TABLE}{rates}{function}{claim}")), None, reason);
    }
}

#[test]
fn no_name_passes_for_a_function() {
    for lines in ["#4 = pi\n#5 = constant pi", "#4 = exp #0\n#5 = apply exp #0"] {
        let claim = "#6 = = #4 #5\n#7 = implies #6 #6\ntheorem #7\nconnective @1\nidentity 0 0\n";
        rejected(&sealed(&format!("{TABLE}{lines}\n{claim}")), None, "could mean two things");
    }
}
