//! A variable that occurs only in even powers gives way to its square, which halves its degree.

use crate::arithmetic::condition::{Atom, Condition};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{Monomial, Polynomial, Signs, Variable};

/// Below this degree little is saved, while a model would get a needless square root.
const LEAST_DEGREE: u32 = 6;

pub struct Halved {
    /// It has a model just if the original has.
    pub condition: Condition,
    pub variable: Variable,
    /// The equation between the variable and the one that took its place.
    pub link: Condition,
}

/// The condition with one such variable replaced, if it has one and no quantifier, and a new name is sure to be new.
pub fn halved(condition: &Condition, work: &Work) -> Result<Option<Halved>, Stopped> {
    let atoms = condition.atoms();
    let is_even = |variable: &Variable| {
        let mut terms = atoms.iter().flat_map(|atom| atom.polynomial.integer_terms());
        terms.all(|(monomial, _)| monomial.degree(*variable).is_multiple_of(2))
    };
    let high = atoms.iter().flat_map(|atom| atom.polynomial.degrees()).filter(|power| power.1 >= LEAST_DEGREE);
    let Some(variable) = high.map(|power| power.0).find(is_even).filter(|_| !condition.has_quantifier()) else {
        return Ok(None);
    };
    if !condition.free_variables().iter().all(|known| work.has_named(*known)) {
        return Ok(None);
    }
    let square = work.fresh();
    let halve = |&(other, exponent): &(Variable, u32)| {
        if other == variable { (square, exponent / 2) } else { (other, exponent) }
    };
    let in_square = |atom: &Atom| {
        let polynomial =
            atom.polynomial.map_monomials(|monomial| Monomial::from_powers(monomial.powers().iter().map(halve)));
        Ok(Condition::sign(polynomial, atom.signs))
    };
    let is_square = Condition::sign(Polynomial::variable(square), Signs::NONNEGATIVE);
    let excess = &Polynomial::monomial(Monomial::power(variable, 2)) - &Polynomial::variable(square);
    let condition = condition.map_atoms_with(variable, in_square)?.and(is_square);
    Ok(Some(Halved { condition, variable, link: Condition::sign(excess, Signs::ZERO) }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::translate::formulas::Translator;
    use crate::cancel::Cancel;

    fn read(text: &str, work: &Work) -> Condition {
        Translator::new(work).formula(&crate::parse::formula(text)).unwrap().holds
    }

    fn is_halved(text: &str) -> bool {
        let work = Work::new(&Cancel::default());
        halved(&read(text, &work), &work).unwrap().is_some()
    }

    /// Both have a model. Halved, they would be `s^3+1+y^2<0` and `s^3+y^2>1 & 1+y^2<0`, which have none.
    #[test]
    fn an_odd_power_in_any_comparison_keeps_its_variable() {
        assert!(is_halved("x^6+x^2+y^2<1"));
        assert!(!is_halved("x^6+x+y^2<0") && !is_halved("x^6+y^2>1 & x+y^2<0"));
    }

    /// A square that is named outside the quantifier cannot follow the variable that it binds.
    #[test]
    fn a_bound_variable_is_kept() {
        assert!(!is_halved("\\forall x x^6+y*x^2+1>0"));
    }

    /// The first fresh variable of another `Work` would be one that the condition has already.
    #[test]
    fn a_condition_with_names_from_elsewhere_is_kept() {
        let [own, other] = [(); 2].map(|()| Work::new(&Cancel::default()));
        assert!(halved(&read("x^6+x^2+y^2<1", &own), &other).unwrap().is_none());
    }
}
