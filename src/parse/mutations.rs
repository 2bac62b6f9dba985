//! No damage to an input makes a parser, or the display of its error, panic.
//!
//! `$BRIDLE_MUTATIONS` is the number of inputs for each parser.

use std::path::Path;

use super::{Archive, Scope, ScriptFile, Undeclared, decode};
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::render::Style;
use crate::smtlib::{Clock, responses};

const FORMULAS: [&str; 3] = [
    "∀ε (ε>0 -> \\exists x,y -b<=x<=y^-2/3.5 & !(x*y)'=min(x',abs(y))) <-> #x²≠0#",
    "[{x:=*; ?x>0; ++ if (x<1) {y:=-x;} else {{x'=v, a<=v'<=b & v>=0}@invariant(x>=old(x))}}*]<{x':=1; -- y:=2;}^@>true",
    "<{{x:=1;}^x}*@variant(x<=n)>__________ /* c */ | sqrt(x)>=0 // d",
];

const ARCHIVES: [&str; 2] = [
    "SharedDefinitions import kyx.math.{abs,exp}; Real b, f(Real x) = x*b; HP up ::= {x:=f(x);}; End.
     Theorem \"a\" Description \"é\". Definitions Bool p(Real y) <-> \\exists x x<y; HP any; End. ProgramVariables Real x, y; End.
     Problem p(x) -> [{up; any;}*@invariant(p(y))]p(f(x)) End. Tactic \"t\" implyR(1); auto End. End.",
    "Functions. R g(R,R) = (._0+._1). B q(R). End. ProgramVariables. R s. End. Problem. q(g(s,1)) End. Tactic. loop({`s>0`},1) End.",
];

const SCRIPTS: [&str; 2] = [
    "model \"m.kyx\" entry \"e\" tactic a as (andL('L)*; ?(id | QE(\"Z3\", 10))+); a*2; <(\"Use\": dC(\"x>0\"::\"y>0\"::nil, 1.0.1), todo)",
    "doall(hideR('R==\"#x>0#\") & allL(“t_”, −6) using \"p :: nil\") partial /* c */; solve('Llast.1)",
];

const SMTLIB: [&str; 2] =
    ["(set-logic NRA) (declare-fun x () Real) (declare-const |a b| Bool) (define-fun f ((y Real)) Real (/ y 2.5))
     (push 1) (assert (let ((z (f x))) (forall ((w Real)) (ite |a b| (< z (* w w) 3) (distinct z (- 1)))))) ; c
     (check-sat) (get-model) (get-value (x)) (pop 1) (echo \"s\"\"\") (exit)",
    "(set-option :produce-unsat-cores true) (set-option :produce-assignments true) (set-option :global-declarations true)
     (define-sort I (X) X) (declare-fun g ((I Real) Bool) Real) (declare-const x (I Real)) (declare-sort U 0) (push 2)
     (assert (let ((y (abs x))) (! (> (g y true) (^ (as x Real) 2)) :named a))) (check-sat) (get-assignment) (get-model)
     (assert (! (not a) :named b)) (check-sat-assuming (a)) (get-unsat-core) (reset-assertions) (get-info :name) (reset)"];

/// Cuts, repeats, moves or overwrites a few stretches of bytes.
fn mutated(seeds: &[&str], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = seeds[random.usize(..seeds.len())].as_bytes().to_vec();
    for _ in 0..random.usize(1..4) {
        let donor = seeds[random.usize(..seeds.len())].as_bytes();
        let stretch = |length: usize, random: &mut fastrand::Rng| {
            let start = random.usize(..=length);
            start..length.min(start + random.usize(..12))
        };
        let (target, piece) = (stretch(bytes.len(), random), donor[stretch(donor.len(), random)].to_vec());
        match random.u8(..8) {
            0 => bytes.truncate(target.start),
            1 => drop(bytes.splice(target, [random.u8(..)])),
            2 | 3 => drop(bytes.drain(target)),
            4 | 5 => drop(bytes.splice(target.start..target.start, piece)),
            _ => drop(bytes.splice(target, piece)),
        }
    }
    bytes
}

fn survives(seeds: &[&str], parse: impl Fn(&Span) -> Vec<Error>) {
    let cases = std::env::var("BRIDLE_MUTATIONS").map_or(2_000, |count| count.parse().unwrap());
    seeds.iter().for_each(|seed| assert_eq!(parse(&Span::new("seed", *seed)).first().map(Error::to_string), None));
    let (mut random, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..cases {
        let bytes = mutated(seeds, &mut random);
        // A cut character would turn the whole text into Windows-1252, so mostly it is mended instead.
        let Ok(text) = (if random.u8(..8) == 0 { decode(&bytes) } else { Ok(String::from_utf8_lossy(&bytes).into()) })
        else {
            continue;
        };
        let errors = parse(&Span::new("mutant", text));
        errors.iter().for_each(|error| assert!(Style::detect(false).error(error).contains('×')));
        refused += usize::from(!errors.is_empty());
    }
    assert!(cases / 4 < refused && refused < cases, "{refused} of {cases} were refused");
}

#[test]
fn formulas() {
    survives(&FORMULAS, |text| Scope::default().formula(text, Undeclared::Accept).err().into_iter().collect());
}

#[test]
fn archives() {
    survives(&ARCHIVES, |text| match Archive::parse(text, Path::new("mutant.kyx")) {
        Ok(archive) => archive.entries.into_iter().filter_map(|entry| entry.model.err()).collect(),
        Err(error) => vec![error],
    });
}

#[test]
fn scripts() {
    survives(&SCRIPTS, |text| ScriptFile::parse(text).err().into_iter().collect());
}

#[test]
fn smtlib() {
    survives(&SMTLIB, |text| {
        let responses = responses(text.text(), &Clock::start(None), &Cancel::default().with_budget(20_000));
        responses.into_iter().filter_map(|response| Some(response.diagnostic?.within(text))).collect()
    });
}
