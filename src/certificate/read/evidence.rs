//! The lines of arithmetic evidence. A mistake here can only hand the checker other evidence, or none.

use dashu::integer::{IBig, UBig};

use super::expressions::{COMPARISONS, Expressions};
use super::words::{Fault, count, is_digits, named};
use crate::cancel::{Cancel, Stopped};
use crate::evidence::{Base, Evidence, Factor, Function, Range, Step, Symbol};
use crate::polynomial::bounded::{MAX_COEFFICIENT_WORDS, MAX_DEGREE};
use crate::polynomial::size::words;
use crate::polynomial::{Monomial, Polynomial};
use crate::syntax::TermKind;

/// A machine word holds a little more than this many digits.
const DIGITS_PER_WORD: usize = 19;

pub const KEYWORDS: [&str; 8] = ["symbol", "cases", "split", "instance", "define", "agree", "sum", "box"];

pub struct EvidenceReader<'a> {
    pub expressions: &'a Expressions,
    pub cancel: &'a Cancel,
}

impl EvidenceReader<'_> {
    pub fn add(&self, words: &[&str], evidence: &mut Evidence) -> Result<(), Fault> {
        let step = match words {
            ["symbol", rest @ ..] if evidence.steps.is_empty() => {
                return self.symbol(rest).map(|it| evidence.symbols.push(it));
            }
            ["cases", name] => Step::Cases(fact(name)?),
            ["split", polynomial, comparison] => {
                let known =
                    named(&COMPARISONS, comparison).ok_or_else(|| Fault::expected("a comparison", comparison))?;
                Step::Split(self.polynomial(polynomial)?, known)
            }
            ["instance", name, value] => Step::Instance(fact(name)?, self.polynomial(value)?),
            ["define", symbol] => Step::Define(count("s", symbol)?),
            ["agree", one, other] => Step::Congruence(count("s", one)?, count("s", other)?),
            ["sum", products @ ..] => {
                let product = |word: &&str| word.split(',').map(|factor| self.factor(factor)).collect();
                Step::Identity(products.iter().map(product).collect::<Result<_, _>>()?)
            }
            ["box", name, ranges @ ..] => {
                Step::Box(fact(name)?, ranges.iter().map(|word| self.range(word)).collect::<Result<_, _>>()?)
            }
            _ => return Err(Fault::new("this line of evidence has the wrong words, or is out of order")),
        };
        evidence.steps.push(step);
        Ok(())
    }

    fn symbol(&self, words: &[&str]) -> Result<Symbol, Fault> {
        let (function, arguments) = match words {
            ["free", var, rest @ ..] => (Function::Free(self.expressions.var(var)?), rest),
            ["inverse", rest @ ..] => (Function::Inverse, rest),
            ["root", index, rest @ ..] => (Function::Root(count("", index)?), rest),
            ["abs", rest @ ..] => (Function::Abs, rest),
            ["power", rest @ ..] => (Function::Power, rest),
            ["function", term, rest @ ..] => match self.expressions.terms(&[term])?[0].kind() {
                TermKind::Builtin(builtin, _) if !builtin.is_algebraic() => (Function::Builtin(builtin.clone()), rest),
                _ => return Err(Fault::expected("a function that is not algebraic", term)),
            },
            ["apply", name, rest @ ..] => (Function::Unknown((*name).into()), rest),
            ["predicate", name, rest @ ..] => (Function::Predicate((*name).into()), rest),
            ["witness", formula, rest @ ..] => {
                let (vars, values) = rest.split_at(rest.iter().take_while(|word| word.starts_with('#')).count());
                let vars = vars.iter().map(|var| self.expressions.var(var)).collect::<Result<_, _>>()?;
                (Function::Witness(self.expressions.formula(formula)?, vars), values)
            }
            _ => return Err(Fault::new("this symbol has no known function")),
        };
        Ok(Symbol {
            function,
            arguments: arguments.iter().map(|word| self.polynomial(word)).collect::<Result<_, _>>()?,
        })
    }

    fn factor(&self, word: &str) -> Result<Factor<usize>, Fault> {
        self.cancel.spend(1)?;
        let (base, squared) = word.strip_suffix("^2").map_or((word, false), |base| (base, true));
        Ok(match base.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            Some(polynomial) => Factor { base: Base::Any(self.polynomial(polynomial)?), squared },
            None => Factor { base: Base::Fact(fact(base)?), squared },
        })
    }

    fn range(&self, word: &str) -> Result<Range<usize>, Fault> {
        let parts: Vec<_> = word.splitn(4, ',').collect();
        let [symbol, scale, from, to @ ..] = parts.as_slice() else { return Err(Fault::expected("a range", word)) };
        let scale = self.polynomial(scale)?.as_constant().ok_or_else(|| Fault::expected("a number", scale))?;
        Ok(Range {
            symbol: count("s", symbol)?,
            scale,
            from: fact(from)?,
            to: to.first().copied().map(fact).transpose()?,
        })
    }

    fn polynomial(&self, word: &str) -> Result<Polynomial, Fault> {
        let (sum, divisor) = word.strip_prefix('(').and_then(|rest| rest.split_once(")/")).unwrap_or((word, "1"));
        let (mut is_negative, sum) = sum.strip_prefix('-').map_or((false, sum), |rest| (true, rest));
        let (mut terms, mut signs) = (Vec::new(), sum.matches(['+', '-']));
        for text in sum.split(['+', '-']) {
            let (monomial, size) = self.term(text)?;
            terms.push((monomial, if is_negative { -size } else { size }));
            is_negative = signs.next() == Some("-");
        }
        let divisor = Some(digits(divisor)?).filter(|divisor| !divisor.is_zero());
        let divisor = divisor.ok_or_else(|| Fault::expected("a divisor that is not 0", word))?;
        Ok(Polynomial::over(terms, divisor.into()))
    }

    fn term(&self, text: &str) -> Result<(Monomial, IBig), Fault> {
        let (mut monomial, mut coefficient) = (Monomial::default(), IBig::ONE);
        for factor in text.split('*') {
            self.cancel.spend(1)?;
            if factor.starts_with('s') {
                let (symbol, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
                monomial = monomial.times(&Monomial::power(count("s", symbol)?, count("", exponent)?));
            } else {
                coefficient *= digits(factor)?;
            }
            if monomial.total_degree() > MAX_DEGREE || words(&coefficient) > MAX_COEFFICIENT_WORDS {
                return Err(Stopped::TooLarge.into());
            }
        }
        Ok((monomial, coefficient))
    }
}

fn fact(word: &str) -> Result<usize, Fault> {
    Ok(count("f", word)? as usize)
}

fn digits(word: &str) -> Result<UBig, Fault> {
    if word.len() > MAX_COEFFICIENT_WORDS as usize * DIGITS_PER_WORD {
        return Err(Stopped::TooLarge.into());
    }
    is_digits(word).then(|| word.parse().ok()).flatten().ok_or_else(|| Fault::expected("digits", word))
}
