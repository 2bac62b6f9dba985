//! Each step of the pipeline alone, against evaluation at points or against the covering alone. Each test also counts
//! how often its step applied, so that none passes by doing nothing.

use dashu::rational::RBig;
use fastrand::Rng;

use super::generate::Generator;
use crate::algebra::{Point, Real};
use crate::arithmetic::complete::restore::original_model;
use crate::arithmetic::complete::solve::holds;
use crate::arithmetic::complete::{covering, intervals};
use crate::arithmetic::condition::Condition;
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::condition::shared::Shared;
use crate::arithmetic::eliminate::learn;
use crate::arithmetic::identities::products;
use crate::arithmetic::models::evaluate::{complete, specialised};
use crate::arithmetic::models::{linear, sampling};
use crate::arithmetic::normalise::project::{Projector, Reach};
use crate::arithmetic::normalise::reduce::Reduced;
use crate::arithmetic::normalise::shortcut::{Occurrences, Shortcut};
use crate::arithmetic::normalise::simplify::simplify;
use crate::arithmetic::normalise::substitution::Cases;
use crate::arithmetic::normalise::{instances, scaling};
use crate::arithmetic::translate::formulas::Translator;
use crate::arithmetic::work::Work;
use crate::cancel::{Cancel, Stopped};
use crate::fault::contained;
use crate::polynomial::Polynomial;
use crate::syntax::Quantifier;

/// Runs a check on generated conditions, and demands that it applied to at least `least` of them.
fn check(
    seeds: u64,
    least: usize,
    text: fn(&mut Generator) -> String,
    step: impl Fn(&Condition, &Work) -> Result<bool, Stopped>,
) {
    let scale = std::env::var("BRIDLE_STEP_SCALE").map_or(1, |value| value.parse().expect("a number"));
    let applied = (0..seeds * scale).filter(|&seed| {
        let work = Work::new(&Cancel::default().with_budget(60_000));
        let formula = crate::parse::formula(&text(&mut Generator::new(seed)));
        step(&Translator::new(&work).formula(&formula).unwrap().holds, &work) == Ok(true)
    });
    let applied = applied.count();
    assert!(applied >= least, "the step applied only {applied} times");
}

fn either(generator: &mut Generator) -> String {
    let text = generator.conjunction();
    if text.len().is_multiple_of(2) { text } else { generator.bounded() }
}

fn model(condition: &Condition, work: &Work) -> Result<Option<Point>, Stopped> {
    let order = covering::order(condition.free_variables().into_iter().collect(), &condition.polynomials(), 0);
    covering::find_model(condition, &Point::default(), &order, work)
}

fn assert_implies(a: &Condition, b: &Condition, work: &Work) -> Result<(), Stopped> {
    assert!(model(&a.clone().and(b.negated()), work)?.is_none(), "{a:?} does not imply {b:?}");
    Ok(())
}

fn assert_equivalent(a: &Condition, b: &Condition, work: &Work) -> Result<bool, Stopped> {
    assert_implies(a, b, work)?;
    assert_implies(b, a, work)?;
    Ok(true)
}

#[test]
fn the_covering_gives_true_models_and_misses_no_grid_point() {
    check(400, 350, either, |condition, work| {
        let variables: Vec<_> = condition.free_variables().into_iter().collect();
        let answer = model(condition, work)?;
        if let Some(point) = &answer {
            assert!(holds(condition, point, work)?, "{condition:?}");
        }
        let mut random = Rng::with_seed(0);
        for _ in 0..if answer.is_none() { 200 } else { 0 } {
            let mut point = Point::default();
            variables
                .iter()
                .for_each(|&x| point.push(x, Real::Rational(RBig::from(random.i8(-4..=4)) / RBig::from(2))));
            assert!(!holds(condition, &point, work)?, "{condition:?}");
        }
        let reversed: Vec<_> = variables.into_iter().rev().collect();
        let other = covering::find_model(condition, &Point::default(), &reversed, work)?;
        assert_eq!(other.is_some(), answer.is_some(), "{condition:?}");
        Ok(true)
    });
}

#[test]
fn simplifying_keeps_the_meaning() {
    check(
        400,
        200,
        |generator| format!("{} & ({})", either(generator), generator.quantified(0)),
        |condition, work| {
            let simplified = simplify(condition, &mut Facts::default(), work)?;
            Ok(assert_equivalent(condition, &simplified, work)? && simplified.size() < condition.size())
        },
    );
}

#[test]
fn each_shortcut_is_an_equivalence() {
    use Shortcut::{Bounds, EndPoints, Equation, Monotone, Unbounded};
    for shortcut in [Equation, Unbounded, Monotone, Bounds, EndPoints] {
        check(400, 10, either, |condition, work| {
            let mut applied = false;
            for variable in condition.free_variables() {
                let (own, rest) = condition.separate(variable);
                let occurrences = Occurrences { variable, condition: &own, facts: &Facts::of(condition), work };
                if let Some(result) = occurrences.eliminate(shortcut)? {
                    assert!(!result.mentions(variable));
                    let projected = Condition::quantified(Quantifier::Exists, variable, own);
                    applied |= assert_equivalent(&rest.clone().and(projected), &rest.and(result), work)?;
                }
            }
            Ok(applied)
        });
    }
}

#[test]
fn virtual_substitution_is_an_equivalence() {
    check(
        500,
        250,
        |generator| generator.quantified(0),
        |condition, work| {
            let Some(&variable) = condition.free_variables().last() else { return Ok(false) };
            let Some(cases) = Cases::new(condition, variable, &mut Facts::default(), work)? else { return Ok(false) };
            let result = Condition::any(cases.iter(work).collect::<Result<Vec<_>, _>>()?);
            let project = |body| Condition::quantified(Quantifier::Exists, variable, body);
            assert_equivalent(&project(condition.clone()), &project(result), work)
        },
    );
}

#[test]
fn projecting_nested_quantifiers_keeps_the_meaning() {
    check(
        300,
        150,
        |generator| generator.quantified(2),
        |condition, work| {
            let projected =
                Projector { reach: Reach::VirtualSubstitution, work }.eliminate(condition, &mut Facts::default())?;
            Ok(assert_equivalent(condition, &projected, work)? && !projected.has_quantifier())
        },
    );
}

#[test]
fn learning_alone_eliminates_quantifiers() {
    check(
        200,
        120,
        |generator| generator.quantified(2),
        |condition, work| {
            let learned = learn::shortest(condition, &Condition::TRUE, work)?.expect("some polynomial parts the cells");
            assert!(!learned.has_quantifier());
            assert_equivalent(condition, &learned, work)
        },
    );
}

#[test]
fn reducing_keeps_satisfiability_and_restores_models() {
    check(500, 300, either, |condition, work| {
        let reduced = Reduced::new(condition, work)?;
        match model(&reduced.condition, work)? {
            Some(point) => {
                let mut point = original_model(&reduced, point, work)?;
                complete(&mut point, condition.free_variables());
                assert!(holds(condition, &point, work)?, "{condition:?}");
            }
            None => assert!(model(condition, work)?.is_none(), "{condition:?}"),
        }
        Ok(reduced.condition.free_variables().len() < condition.free_variables().len())
    });
}

#[test]
fn even_powers_are_halved_without_a_change_in_the_answer() {
    for (text, is_satisfiable) in [
        ("x^6+x^2*y^2=3 & x^4*y+y^3=2", true),
        ("x^6+x^2*y^3+y^2=0 & x^2+y^3>1 & y^5<x^4", false),
        ("x^6+x^2+y^2+1=0", false),
    ] {
        let work = Work::new(&Cancel::default());
        let condition = Translator::new(&work).formula(&crate::parse::formula(text)).unwrap().holds;
        let reduced = Reduced::new(&condition, &work).unwrap();
        assert!(reduced.condition.atoms().iter().flat_map(|atom| atom.polynomial.degrees()).all(|power| power.1 < 6));
        let found = model(&reduced.condition, &work).unwrap();
        assert_eq!(found.is_some(), is_satisfiable, "{text}");
        if let Some(point) = found {
            assert!(holds(&condition, &original_model(&reduced, point, &work).unwrap(), &work).unwrap(), "{text}");
        }
    }
}

fn check_refutations(least: usize, refutes: impl Fn(&Condition, &Work) -> Result<bool, Stopped>) {
    check(500, least, either, |condition, work| {
        let refuted = refutes(condition, work)?;
        assert!(!refuted || model(condition, work)?.is_none(), "{condition:?}");
        Ok(refuted && *condition != Condition::FALSE)
    });
}

#[test]
fn certificates_refute_only_what_has_no_model() {
    check_refutations(60, |condition, work| products::refutes(condition, 2, work));
}

#[test]
fn intervals_refute_only_what_has_no_model() {
    check_refutations(30, intervals::refutes);
}

#[test]
fn the_simplex_method_agrees_with_the_covering() {
    check(500, 300, Generator::bounded, |condition, work| {
        let linear = condition.facts().filter(|atom| atom.polynomial.total_degree() == 1);
        let condition = Condition::all(linear.cloned().map(Condition::Atom));
        match linear::find_model(&condition, work)? {
            Some(point) => assert!(holds(&condition, &point, work)?, "{condition:?}"),
            None => assert!(model(&condition, work)?.is_none(), "{condition:?}"),
        }
        Ok(true)
    });
}

#[test]
fn scaling_loses_no_model() {
    check(500, 60, Generator::bounded, |condition, work| {
        let representatives = scaling::representatives(condition, work)?;
        let mut found = false;
        for values in &representatives {
            let mut point = Point::default();
            values.iter().for_each(|(variable, value)| point.push(*variable, Real::Rational(value.clone())));
            found |= model(&specialised(condition, &point, work)?, work)?.is_some();
        }
        assert!(representatives.is_empty() || found == model(condition, work)?.is_some(), "{condition:?}");
        Ok(!representatives.is_empty())
    });
}

#[test]
fn sampling_finds_true_models() {
    for search in [sampling::moves::find_model, sampling::descent::find_model] {
        check(200, 50, either, |condition, work| {
            let Some(point) = work.attempt(3000, |work| search(condition, 0, work))?.flatten() else {
                return Ok(false);
            };
            assert!(holds(condition, &point, work)?);
            Ok(true)
        });
    }
}

#[test]
fn instances_follow_from_universal_facts() {
    check(
        200,
        100,
        |generator| format!("\\forall x ({})", generator.quantified(0)),
        |condition, work| {
            let weakened = instances::weakened(condition, 3, &mut Facts::default(), work)?;
            assert_implies(condition, &weakened, work)?;
            Ok(!weakened.has_quantifier())
        },
    );
}

#[test]
fn a_task_that_is_too_large_does_not_count_as_ended() {
    let work = Work::new(&Cancel::default());
    let with_last = |last| work.take_turns(3, |index, _| if index < 2 { Err(Stopped::TooLarge) } else { Ok(last) });
    assert_eq!(with_last(None), Err(Stopped::TooLarge));
    assert_eq!(with_last(Some(7)), Ok(Some(7)));
}

#[test]
fn intervals_round_enormous_ends_outwards() {
    let chain: String = (0..12).map(|k| format!("x{}>x{k}^9 & ", k + 1)).collect();
    for (last, contradictory) in [("x12<10^1000", true), ("x12>10^9000", false), ("y<-x12 & y>-10^1000", true)] {
        let work = Work::new(&Cancel::default());
        let formula = crate::parse::formula(&format!("x0>2 & {chain} {last}"));
        let condition = Translator::new(&work).formula(&formula).unwrap().holds;
        assert_eq!(intervals::refutes(&condition, &work), Ok(contradictory), "{last}");
    }
}

#[test]
fn a_projection_that_is_zero_gives_no_result() {
    let (work, [x, y]) = (Work::new(&Cancel::default()), [0, 1].map(Polynomial::variable));
    let [line, square] = [&y - &x, &(&y - &x) * &(&y - &x)].map(Shared::new);
    let results = [contained(|| work.resultant(&line, &square, 1)), contained(|| work.discriminant(&square, 1))];
    for result in results {
        assert!(result.unwrap_err().to_string().starts_with("internal error: a resultant or discriminant is zero"));
    }
}
