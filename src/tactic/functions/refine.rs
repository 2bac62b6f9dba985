//! Refinement on demand (Cimatti, Griggio, Irfan, Roveri and Sebastiani, "Incremental Linearization for Satisfiability and
//! Verification Modulo Nonlinear Arithmetic and Transcendental Functions"), over the complete procedure.
//!
//! The arithmetic sketches a counterexample in which the functions take any values. Laws that the sketch breaks are
//! assumed, until there is no sketch, a true counterexample, or no such law.

use dashu::base::BitTest;

use super::applications::{applications, is_implicit, valued};
use super::counterexample::Refuter;
use super::laws::{Use, assume, implicit, inverse};
use super::offers::Offers;
use super::relations::relations;
use super::steps::{by_procedure, flattened, inlined};
use super::witnesses::{Witnesses, is_opaque};
use crate::arithmetic::Sketch;
use crate::enclosure::{State, truth, value};
use crate::syntax::{Builtin, Expr, Formula, Sequent, Substitute, Term, TermKind};
use crate::tactic::{Engine, Failure, Outcome, Refusal};

const MOST_ROUNDS: usize = 120;
/// The degree of the Taylor bounds that come before any numbers, and the highest of all.
const LOW_DEGREE: usize = 3;
const HIGH_DEGREE: usize = 9;
/// Values are corrected to so many bits, and two more for each bit of the goal's longest numeral, up to the second number.
const PRECISION: (isize, isize) = (14, 68);
/// After so many rounds on far arches, the argument seems to be running away, and numbers get their turn too.
const PATIENCE: usize = 4;

/// When a law is assumed.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    /// If the sketch breaks it.
    Broken,
    /// Also if it speaks of something that the sketch lacks.
    Unsettled,
    /// Likewise, and the laws then apply to what it brings in.
    Introducing,
}

struct Refinement<'a> {
    engine: &'a Engine<'a>,
    goal: Formula,
    /// The applications that most laws are for. The others only link these.
    primary: Vec<Term>,
    assumed: Vec<(Use, Formula)>,
    /// How many rounds went to far arches, and how many to numbers.
    far_rounds: usize,
    numeric_rounds: usize,
}

/// Closes a goal in which no function has a bound variable in its argument.
pub fn refine(engine: &Engine<'_>, goal: &Sequent, refuter: &Refuter<'_>) -> Outcome {
    flattened(engine, goal)?.then(inlined)?.then(|goal| {
        let (formula, assumed) = (goal.formula(), vec![]);
        let primary = applications(&formula);
        let refinement = Refinement { engine, goal: formula, primary, assumed, far_rounds: 0, numeric_rounds: 0 };
        assume(engine, goal, &refinement.needed(refuter)?)?.then(|goal| by_procedure(engine, goal))
    })
}

impl Refinement<'_> {
    fn whole(&self) -> Formula {
        Formula::all(self.assumed.iter().map(|(_, fact)| fact.clone())).implies(self.goal.clone())
    }

    /// Laws under which the arithmetic finds the goal valid.
    fn needed(mut self, refuter: &Refuter<'_>) -> Result<Vec<Use>, Failure> {
        let unknown = |reason| Failure::because(format!("the arithmetic cannot decide this goal: {reason}"));
        for _ in 0..MOST_ROUNDS {
            let Some(mut sketch) = Sketch::against(&self.whole(), &self.engine.cancel)?.map_err(unknown)? else {
                return Ok(self.assumed.into_iter().map(|(used, _)| used).collect());
            };
            if let Some(counterexample) = refuter.near(&self.goal, &mut sketch)? {
                return Err(Failure::Refused(Refusal::Invalid(Box::new(counterexample))));
            }
            if !self.rule_out(&mut sketch)? {
                break;
            }
        }
        Err(unknown(self.obstacle()))
    }

    fn obstacle(&self) -> String {
        let mut names = Vec::new();
        for term in applications(&self.goal) {
            let name = match term.kind() {
                TermKind::Builtin(Builtin::Implicit(var, problem), _) if problem.is_clock(var) => {
                    format!("where the solution that defines `{}` exists", problem.ode.rates[0].var)
                }
                TermKind::Builtin(function, _) => format!("`{function}`"),
                _ => "powers".into(),
            };
            names.extend((!names.contains(&name)).then_some(name));
        }
        format!("it does not follow from what is known of {}", names.join(", "))
    }

    /// Assumes those of `uses` for which there is this `need`, and says whether there were any.
    fn take(&mut self, sketch: &mut Sketch, need: Need, uses: impl IntoIterator<Item = Use>) -> Result<bool, Failure> {
        let (before, pi) = (self.assumed.len(), Builtin::Pi.of([]));
        let lacks_pi = sketch.value(&pi)?.is_none();
        for used in uses {
            let fact = used.formula();
            self.engine.cancel.spend(5 + fact.size() as u64 / 2)?;
            let is_broken = match lacks_pi && need == Need::Broken {
                true => sketch.truth(
                    &fact.replace_terms(&mut |it| (*it == pi).then(|| Term::integer(355) / Term::integer(113))),
                )?,
                false => sketch.truth(&fact)?,
            };
            if is_broken.map_or(need != Need::Broken, |holds| !holds)
                && self.assumed.iter().all(|known| known.1 != fact)
            {
                self.introduce(if need == Need::Introducing { applications(&fact) } else { vec![] });
                self.assumed.push((used, fact));
            }
        }
        Ok(self.assumed.len() > before)
    }

    fn introduce(&mut self, terms: Vec<Term>) {
        for term in terms {
            self.primary.extend((!self.primary.contains(&term)).then_some(term));
        }
    }

    /// Of each list, assumes the first that the sketch breaks.
    fn take_first(&mut self, sketch: &mut Sketch, lists: Vec<Vec<Use>>) -> Result<bool, Failure> {
        let before = self.assumed.len();
        for list in lists {
            for used in list {
                if self.take(sketch, Need::Broken, [used])? {
                    break;
                }
            }
        }
        Ok(self.assumed.len() > before)
    }

    /// The definitions of the functions that have laws of their own, or of the others.
    fn definitions(&self, with_own_laws: bool) -> Vec<Use> {
        let has_laws = |term: &&Term| matches!(term.as_unary(), Some((Builtin::Tanh | Builtin::Arctan, _)));
        self.primary.iter().filter(|term| has_laws(term) == with_own_laws).filter_map(inverse::definition).collect()
    }

    /// Assumes the laws of the first tier that has any against the sketch.
    fn rule_out(&mut self, sketch: &mut Sketch) -> Result<bool, Failure> {
        use Need::{Broken, Introducing, Unsettled};
        let (engine, pi) = (self.engine, Builtin::Pi.of([]));
        let (all, primary) = (valued(&applications(&self.whole()), sketch)?, valued(&self.primary, sketch)?);
        let offers = Offers { primary: &primary, pi: sketch.value(&pi)? };
        if self.take(sketch, Broken, offers.signs(engine, &all)?)?
            | self.take(sketch, Introducing, self.definitions(false))?
            || self.take(sketch, Introducing, offers.learnt(engine, |known| &known.values)?)?
        {
            return Ok(true);
        }
        let with_landmarks = self.goal.has_function(|term| *term == pi);
        if self.relate(sketch, vec![])?
            || self.take(sketch, Broken, offers.order(engine)?)?
            || with_landmarks && self.relate(sketch, self.corners()?)?
            || self.take(sketch, Broken, offers.tangents())?
            || self.take(sketch, Introducing, self.definitions(true))?
            || self.take(sketch, Introducing, offers.learnt(engine, |known| &known.closed_forms)?)?
            || self.take(sketch, Broken, offers.coincidences())?
            || self.take_first(sketch, offers.series(LOW_DEGREE, with_landmarks))?
        {
            return Ok(true);
        }
        let ratios = if self.numeric_rounds >= PATIENCE { self.ratios() } else { vec![] };
        if self.relate(sketch, [self.corners()?, ratios].concat())? {
            return Ok(true);
        }
        if self.survives_true_values(sketch)? {
            return Ok(false);
        }
        let has_arches = self.take(sketch, Broken, offers.arches(i32::MAX))?;
        self.far_rounds += usize::from(has_arches);
        if has_arches && self.far_rounds < PATIENCE {
            return Ok(true);
        }
        self.numeric_rounds += 1;
        let degree = HIGH_DEGREE.min(LOW_DEGREE + self.numeric_rounds / 2);
        let corrections = offers.corrections(self.precision());
        Ok(!corrections.is_empty()
            && (self.take_first(sketch, offers.series(degree, with_landmarks))?
                | self.take(sketch, Unsettled, corrections)?)
            || has_arches)
    }

    /// Assumes the addition theorems that link the primary applications and these `others`, which then become primary.
    fn relate(&mut self, sketch: &mut Sketch, others: Vec<Term>) -> Result<bool, Failure> {
        let related = relations(&[&self.primary[..], &others].concat(), &self.goal, &self.engine.cancel)?;
        let is_linked = self.take(sketch, Need::Unsettled, related.uses)?;
        self.introduce(if is_linked { [others, related.applications].concat() } else { vec![] });
        Ok(is_linked)
    }

    /// The applications with a variable at one of its bounds, where their arguments then have a function in them. The
    /// inequalities `x≥3 → 2ˣ≥8` and `|x|≤π/3 → cos x≥1/2` are tight there, so no numbers can prove them.
    fn corners(&self) -> Result<Vec<Term>, Failure> {
        let (mut found, has_function) =
            (Vec::new(), |term: &Term| term.as_unary().is_some_and(|it| it.1.has_transcendental()));
        let pi = Builtin::Pi.of([]);
        for term in self.primary.iter().filter(|term| term.as_unary().is_some()) {
            for var in term.free().iter() {
                for root in (Witnesses { var, body: &self.goal, cancel: &self.engine.cancel }).roots()? {
                    let is_angle = root.application.is_none() && root.value.has_function(|part| *part == pi);
                    if root.value.free().is_empty()
                        && (is_angle || has_function(term) && root.value.as_rational().is_some())
                    {
                        found.push(term.substitute(&[(var.clone(), root.value)])?);
                    }
                }
            }
        }
        Ok(found)
    }

    /// For two logarithms, the exponential of their difference. Numbers can bound that where they cannot bound either.
    fn ratios(&self) -> Vec<Term> {
        let is_logarithm = |term: &&Term| matches!(term.as_unary(), Some((Builtin::Ln, _))) && !term.free().is_empty();
        match &self.primary.iter().filter(is_logarithm).collect::<Vec<_>>()[..] {
            [one, other] => vec![Builtin::Exp.of([(*one).clone() - (*other).clone()])],
            _ => vec![],
        }
    }

    /// Whether the goal stays false in the sketch if the functions have their true values, as far as numbers could
    /// settle those. Then they are of no use.
    fn survives_true_values(&self, sketch: &mut Sketch) -> Result<bool, Failure> {
        let (cancel, mut state, mut given) = (&self.engine.cancel, State::new(), Vec::new());
        for var in self.goal.free().iter() {
            state.insert(var.clone(), sketch.value(&Term::var(var))?.unwrap_or_default().into());
        }
        for term in Expr::from(&self.goal).terms(is_opaque) {
            let is_beyond_numbers = match term.as_unary() {
                Some((Builtin::Implicit(var, problem), _)) => {
                    problem.is_clock(var) || implicit::knowledge(self.engine, problem)?.closed_forms.is_empty()
                }
                _ => !term.has_function(is_implicit) && value(&term, &state, cancel).is_none(),
            };
            if is_beyond_numbers {
                given.extend(sketch.value(&term)?.map(|number| (term, Term::rational(&number))));
            }
        }
        let goal = self.goal.replace_terms(&mut |term| given.iter().find(|it| it.0 == *term).map(|it| it.1.clone()));
        Ok(!goal.has_function(is_implicit) && truth(&goal, &|term| value(term, &state, cancel)) == Some(false))
    }

    fn precision(&self) -> isize {
        let numbers = Expr::from(&self.goal).terms(|term| term.free().is_empty());
        let bits = numbers
            .iter()
            .filter_map(Term::as_rational)
            .map(|it| it.numerator().bit_len().max(it.denominator().bit_len()));
        PRECISION.1.min(PRECISION.0 + 2 * bits.max().unwrap_or(0) as isize)
    }
}
