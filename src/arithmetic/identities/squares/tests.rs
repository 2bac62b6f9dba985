use super::*;
use crate::evidence::Base;
use crate::parse::term;
use crate::polynomial::{Signs, Symbols};

/// Reads comparisons with 0, such as `x-1 >= & y !=`.
fn atoms(text: &str) -> Vec<Atom> {
    let mut symbols = Symbols::default();
    let atom = |text: &str| {
        let (left, relation) = text.rsplit_once(' ').unwrap();
        let signs = match relation {
            ">" => Signs::POSITIVE,
            ">=" => Signs::NONNEGATIVE,
            "=" => Signs::ZERO,
            _ => Signs::NONZERO,
        };
        Atom { polynomial: symbols.polynomial(&term(left), &Cancel::default()).unwrap(), signs }
    };
    text.split(" & ").map(atom).collect()
}

fn at_level(text: &str, level: usize, cancel: &Cancel) -> Result<Option<Vec<Product<usize>>>, Stopped> {
    refutation(&Vec::from_iter(&atoms(text)), level, cancel)
}

fn refuted(text: &str) -> Option<Vec<Product<usize>>> {
    (0..LEVELS).find_map(|level| at_level(text, level, &Cancel::default()).unwrap())
}

fn assert_refuted(texts: &[&str]) {
    texts.iter().for_each(|text| assert!(refuted(text).is_some(), "{text}"));
}

#[test]
fn sets_that_keep_apart_are_refuted() {
    assert_refuted(&[
        "1-x^2-y^2 >= & x*y+x-1.4 >=",
        "x^2+y^2-1 = & x^3+2*y^3-2.1 >=",
        "1-x^2-y^2 >= & a-1 >= & 2-a >= & a*x^3+y-2.2 >",
        "x != & y != & x*y =",
    ]);
}

#[test]
fn tight_inequalities_are_refuted() {
    assert_refuted(&[
        "4*x*y*z*w-x^4-y^4-z^4-w^4 >",
        "3*x^2*y^2-x^4*y^2-x^2*y^4-1 >",
        "x >= & y >= & z >= & 27*x*y*z-(x+y+z)^3 >",
        "x^2+y^2 > & -x^4-y^6 >=",
        "x-y > & y^5-x^5 >=",
        "-(x-1.37*y+0.211)^2-(x*y-3.3)^2 >",
    ]);
}

#[test]
fn origins_and_units_do_not_matter() {
    assert_refuted(&[
        "1-(x-500)^2-(y-300)^2 >= & (x-500)^4+(y-300)^4-1.01 >",
        "1-(10000*x)^2-(0.001*y)^2 >= & (10000*x)^3*0.001*y-0.33 >=",
    ]);
}

#[test]
fn removed_variables_come_back() {
    assert_refuted(&["2*z-x-y = & z^2+1-x*y-w^2 = & 0.5-w^2 >=", "3*b > & -t > & b^3*t^4-x^2-y^2 >= & x*y-b^3*t^4 >"]);
}

#[test]
fn what_has_a_solution_is_not_refuted() {
    for text in ["1-x^2-y^2 >= & x^4+y^4-1 >=", "x^2-2 = & x >", "-(x-y)^2 >= & x !=", "0.000000000001-x^2 >", "1 >"] {
        assert_eq!(refuted(text), None, "{text}");
    }
}

#[test]
fn numbers_stay_short() {
    for factor in refuted("2-x^2-y^2-z^2 >= & x^6+y^5*z+z^3*x-12 >").unwrap().concat() {
        assert!(!matches!(factor.base, Base::Any(polynomial) if polynomial.coefficient_words() > 1));
    }
}

#[test]
fn large_problems_are_declined_or_stopped() {
    let budget = || Cancel::default().with_budget(5_000);
    assert_eq!(at_level("a^20+b^20+c^20+d^20+a*b*c*d-1 >", 0, &budget()), Ok(None));
    assert_eq!(at_level("1-x^2-y^2-z^2 >= & x^7*y+y^8+z^7+x-9 >", LEVELS - 3, &budget()), Err(Stopped::Budget));
}
