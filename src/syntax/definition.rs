//! Named terms, formulas and programs.
//!
//! A use of a definition carries its instantiated body, and means exactly that body. The name is for people.
//!
//! A parameter is a variable of the definition's own, which starts with the value of its argument. The body mentions
//! it for no other purpose, so putting in an argument cannot reach a variable of the model.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::node::{Kind, Node};
use super::substitute::Swap;
use super::{
    Clash, Expr, Fold, Formula, FormulaKind, Modality, Name, Program, Substitute, Term, TermKind, Var, VarSet,
};

pub struct Definition<T> {
    name: Name,
    parameters: Vec<Var>,
    body: T,
}

/// A folded use of a definition.
#[derive(Clone)]
pub struct Call<T> {
    definition: Arc<Definition<T>>,
    arguments: Vec<Term>,
    body: T,
}

/// What a definition can stand for.
pub trait Body: Substitute + Clone {
    fn expr(&self) -> Expr;

    fn folded_by(&self, fold: &mut impl Fold) -> Self;

    /// It, after the assignment `var:=value`, if that can be said.
    fn after_assigning(self, _var: &Var, _value: Term) -> Option<Self> {
        None
    }
}

impl Body for Term {
    fn expr(&self) -> Expr {
        self.into()
    }

    fn folded_by(&self, fold: &mut impl Fold) -> Self {
        fold.term(self)
    }
}

impl Body for Program {
    fn expr(&self) -> Expr {
        self.into()
    }

    fn folded_by(&self, fold: &mut impl Fold) -> Self {
        fold.program(self)
    }
}

impl Body for Formula {
    fn expr(&self) -> Expr {
        self.into()
    }

    fn folded_by(&self, fold: &mut impl Fold) -> Self {
        fold.formula(self)
    }

    fn after_assigning(self, var: &Var, value: Term) -> Option<Self> {
        Some(Modality::Box.of(Program::assign(var, value), self))
    }
}

impl<K: Kind> Definition<Node<K>>
where
    Node<K>: Body,
{
    /// The parameters come from [`Var::parameter`]. One that the body assigns, evolves or quantifies will show in
    /// goals, so it becomes an ordinary variable that the body does not otherwise mention.
    pub fn new(name: &str, mut parameters: Vec<Var>, mut body: Node<K>) -> Result<Arc<Self>, Clash> {
        assert!(parameters.iter().all(Var::is_parameter), "a variable of the model cannot be a parameter");
        for parameter in &mut parameters {
            if body.has_binder() && body.expr().contains(&mut |part| binds(part, parameter)) {
                let local = stand_in(parameter, body.mentioned());
                body = renamed(&body, parameter, &local)?;
                *parameter = local;
            }
        }
        Ok(Arc::new(Self { name: name.into(), parameters, body }))
    }

    /// Each parameter with its argument and, where the body reads its prime, that with the argument's differential.
    fn pairs(body: &Node<K>, parameters: &[Var], arguments: &[Term]) -> Result<Vec<(Var, Term)>, Clash> {
        let mut pairs = Vec::new();
        for (parameter, argument) in parameters.iter().zip(arguments) {
            pairs.push((parameter.clone(), argument.clone()));
            if body.free().lists(&parameter.primed()) {
                pairs.push((parameter.primed(), differential(argument).ok_or_else(|| Clash(parameter.clone()))?));
            }
        }
        Ok(pairs)
    }

    /// The body with the arguments put in for the parameters.
    fn substituted(&self, arguments: &[Term]) -> Result<Node<K>, Clash> {
        let body = self.body.substitute(&Self::pairs(&self.body, &self.parameters, arguments)?)?;
        Ok(self.without_parameters(body, arguments))
    }

    /// The body on arguments that cannot all be put in, since it changes a parameter or a variable of an argument.
    /// Such a parameter is renamed to its argument if nothing else uses that, and otherwise assigned in front.
    fn adapted(&self, arguments: &[Term]) -> Result<Node<K>, Clash> {
        let (mut body, mut pairs, mut assignments) = (self.body.clone(), Vec::new(), Vec::new());
        let passed = VarSet::union_of(arguments.iter().map(Term::mentioned));
        for (index, (parameter, argument)) in self.parameters.iter().zip(arguments).enumerate() {
            let own = Self::pairs(&body, &self.parameters[index..=index], &arguments[index..=index])?;
            if body.substitute(&own).is_ok() {
                pairs.extend(own);
                continue;
            }
            let is_unused = |var: &&Var| {
                let users = arguments.iter().filter(|other| other.free().contains_pair(var)).count();
                var.is_plain() && users == 1 && !body.mentioned().contains_pair(var) && !self.parameters.contains(var)
            };
            let local = match argument.as_var().filter(is_unused) {
                Some(var) => var.clone(),
                None => {
                    let local = stand_in(parameter, &body.mentioned().union(&passed));
                    assignments.extend([local.clone(), local.primed()].into_iter().zip(own.into_iter().map(|it| it.1)));
                    local
                }
            };
            body = renamed(&body, parameter, &local)?;
        }
        let body = self.without_parameters(body.substitute(&pairs)?, arguments);
        assignments
            .into_iter()
            .try_rfold(body, |body, (var, value)| body.after_assigning(&var, value).ok_or(Clash(var)))
    }

    /// A parameter can be left over in an annotation, or in an argument that nothing reads. It means nothing there.
    /// One that is also in the `arguments` is the caller's, and is replaced when that is called.
    fn without_parameters(&self, body: Node<K>, arguments: &[Term]) -> Node<K> {
        self.parameters.iter().filter(|parameter| parameter.is_parameter()).fold(body, |body, parameter| {
            let is_in = |mentioned: &VarSet| mentioned.contains_pair(parameter);
            if !is_in(body.mentioned()) || arguments.iter().map(Term::mentioned).any(is_in) {
                return body;
            }
            body.folded_by(&mut Swap::new(parameter, &stand_in(parameter, body.mentioned())))
        })
    }
}

/// A variable that is called like `parameter`, without the dot of an unnamed one, and is not `taken`.
fn stand_in(parameter: &Var, taken: &VarSet) -> Var {
    taken.fresh(parameter.name().trim_start_matches('.'))
}

fn binds(expr: &Expr, var: &Var) -> bool {
    match expr {
        Expr::Formula(formula) => {
            matches!(formula.kind(), FormulaKind::Quantified(_, bound, _) if bound.base() == *var)
        }
        Expr::Program(program) => program.written().contains_pair(var),
        Expr::Term(_) => false,
    }
}

/// An unknown program might use the ordinary variable, and so tell it from the parameter.
fn renamed<K: Kind>(body: &Node<K>, parameter: &Var, local: &Var) -> Result<Node<K>, Clash>
where
    Node<K>: Body,
{
    if body.mentioned().is_everything() {
        return Err(Clash(parameter.clone()));
    }
    Ok(body.folded_by(&mut Swap::new(parameter, local)))
}

/// `None` for a second derivative.
fn differential(term: &Term) -> Option<Term> {
    match term.kind() {
        _ if term.free().has_primed() => None,
        TermKind::Var(var) if var.is_plain() => Some(Term::var(&var.primed())),
        _ => Some(Term::new(TermKind::Differential(term.clone()))),
    }
}

impl<T> Definition<T> {
    pub fn parameters(&self) -> &[Var] {
        &self.parameters
    }

    pub fn body(&self) -> &T {
        &self.body
    }
}

impl<K: Kind> Call<Node<K>>
where
    Node<K>: Body,
{
    pub fn new(definition: &Arc<Definition<Node<K>>>, arguments: Vec<Term>) -> Result<Self, Clash> {
        let body = definition.substituted(&arguments).or_else(|_| definition.adapted(&arguments))?;
        Ok(Self { definition: Arc::clone(definition), arguments, body })
    }

    /// The same definition on other arguments, if these can simply be put in.
    pub fn with_arguments(&self, arguments: Vec<Term>) -> Result<Self, Clash> {
        let body = self.definition.substituted(&arguments)?;
        Ok(Self { definition: Arc::clone(&self.definition), arguments, body })
    }

    /// An argument with a variable that the body changes before it reads the parameter.
    pub fn outdated_argument(&self) -> Option<&Term> {
        let Definition { parameters, body, .. } = &*self.definition;
        let clashes = |(parameter, argument): &(&Var, &Term)| {
            let pair = [((*parameter).clone(), (*argument).clone())];
            parameter.is_parameter() && body.has_binder() && body.substitute(&pair).is_err()
        };
        parameters.iter().zip(&self.arguments).find(clashes).map(|(_, argument)| argument)
    }

    /// Whether the values of the arguments are all that matters of them, and not their differentials.
    pub(super) fn takes_values(&self) -> bool {
        let Definition { parameters, body, .. } = &*self.definition;
        !parameters.iter().any(|parameter| body.free().lists(&parameter.primed()))
    }

    /// The variables that the body uses without taking them as arguments.
    pub(super) fn implicit(&self) -> VarSet {
        self.definition.body.mentioned().without(&self.definition.parameters.iter().cloned().collect())
    }
}

impl<T> Call<T> {
    /// `body` under a name, without parameters.
    pub fn naming(name: &str, body: T) -> Self
    where
        T: Clone,
    {
        let definition = Arc::new(Definition { name: name.into(), parameters: vec![], body: body.clone() });
        Self { definition, arguments: vec![], body }
    }

    pub fn name(&self) -> &Name {
        &self.definition.name
    }

    /// The definition's body, with its parameters.
    pub(super) fn template(&self) -> &T {
        &self.definition.body
    }

    pub fn arguments(&self) -> &[Term] {
        &self.arguments
    }

    pub fn body(&self) -> &T {
        &self.body
    }
}

impl<T: PartialEq> PartialEq for Call<T> {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.arguments == other.arguments && self.body == other.body
    }
}

impl<T: Eq> Eq for Call<T> {}

impl<T: Hash> Hash for Call<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.name(), &self.body).hash(state);
    }
}
