//! The eigenvalues of a small matrix with symbolic entries, as far as square roots can express them.

use dashu::base::SquareRoot;
use dashu::rational::RBig;

use super::signal::{Complex, written};
use crate::algebra::Fraction;
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Polynomial, Symbols};
use crate::syntax::{Builtin, Comparison, Term, Var};
use crate::tactic::Failure;

/// Gives the strict sign that the assumptions force on a term, or says that there is none.
pub type Signs<'a> = &'a dyn Fn(&Term) -> Result<Comparison, Failure>;

/// Each as often as it is a root. There are none if a factor has a degree above 2.
pub fn eigenvalues(
    matrix: &[Vec<Fraction>],
    symbols: &mut Symbols,
    sign: Signs<'_>,
    cancel: &Cancel,
) -> Result<Option<Vec<Complex>>, Failure> {
    let unknown = symbols.variable(&Var::parameter("eigenvalue"));
    let mut shifted = matrix.to_vec();
    for (index, row) in shifted.iter_mut().enumerate() {
        row[index] = &row[index] - &Polynomial::variable(unknown).into();
    }
    let mut roots = Vec::new();
    for (factor, count) in determinant(&shifted, cancel)?.above.factors(cancel)? {
        let own = match &factor.coefficients(unknown).into_iter().map(Fraction::from).collect::<Vec<_>>()[..] {
            [_] => vec![],
            [constant, slope] => vec![(&-constant / slope).reduced(cancel)?.into()],
            [constant, linear, lead] => {
                let middle = (&-linear / &(lead + lead)).reduced(cancel)?;
                let square = (&(&middle * &middle) - &(constant / lead)).reduced(cancel)?;
                pair(middle, &square, symbols, sign, cancel)?.to_vec()
            }
            _ => return Ok(None),
        };
        (0..count).for_each(|_| roots.extend(own.clone()));
    }
    Ok(Some(roots))
}

fn determinant(matrix: &[Vec<Fraction>], cancel: &Cancel) -> Result<Fraction, Stopped> {
    let Some((first, rest)) = matrix.split_first() else { return Ok(Fraction::number(1)) };
    first.iter().enumerate().try_rfold(Fraction::number(0), |later, (column, entry)| {
        let minor: Vec<_> = rest.iter().map(|row| [&row[..column], &row[column + 1..]].concat()).collect();
        (&(entry * &determinant(&minor, cancel)?) - &later).reduced(cancel)
    })
}

/// `middle ± √square`
fn pair(
    middle: Fraction,
    square: &Fraction,
    symbols: &mut Symbols,
    sign: Signs<'_>,
    cancel: &Cancel,
) -> Result<[Complex; 2], Failure> {
    let ([outer_above, above], [outer_below, below]) =
        (split_square(&square.above, cancel)?, split_square(&square.below, cancel)?);
    let sign = sign(&written(&Fraction { above: above.clone(), below: below.clone() }, symbols))?;
    let radicand = Fraction { above: if sign == Comparison::Less { -above } else { above }, below }.reduced(cancel)?;
    let root = match radicand == Fraction::number(1) {
        true => Polynomial::one(),
        false => Polynomial::variable(symbols.symbol(Builtin::Sqrt.of([written(&radicand, symbols)]))),
    };
    let offset = Fraction { above: &outer_above * &root, below: outer_below }.reduced(cancel)?;
    Ok(match sign {
        Comparison::Less => [offset.clone(), -&offset].map(|im| Complex { re: middle.clone(), im }),
        _ => [(&middle + &offset).reduced(cancel)?.into(), (&middle - &offset).reduced(cancel)?.into()],
    })
}

/// The s and the r of s²·r.
fn split_square(polynomial: &Polynomial, cancel: &Cancel) -> Result<[Polynomial; 2], Stopped> {
    let mut root = Polynomial::one();
    for (factor, count) in if polynomial.is_constant() { vec![] } else { polynomial.factors(cancel)? } {
        root = &root * &factor.pow(count / 2, cancel)?;
    }
    let rest = polynomial.divide_exactly(&(&root * &root), cancel)?.expect("its factors divide it");
    let exact_root = |whole: dashu::integer::IBig| {
        let size = dashu::base::UnsignedAbs::unsigned_abs(whole);
        RBig::from(Some(size.sqrt()).filter(|root| root.sqr() == size).unwrap_or(1_u8.into()))
    };
    let number = exact_root(rest.integer_content()) / exact_root(rest.denominator().clone());
    Ok([root.scale(&number), rest.scale(&number.pow(-2))])
}
