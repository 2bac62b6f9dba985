//! From the `Definitions` and `ProgramVariables` blocks to a scope.
//!
//! Definitions may stand in any order. They are read after what they use, and a cycle is an error.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::expression::Reader;
use super::grammar::{Allowance, Rule, Tree, words};
use super::lexical::{Token, tokens};
use super::names::{Annotations, users_of_names};
use super::scope::{Scope, Symbol, Undeclared};
use crate::error::Error;
use crate::limits;
use crate::syntax::{Builtin, Clash, Definition, Name, Var};

const TRANSCENDENTAL: [&str; 10] = ["exp", "log", "ln", "sin", "cos", "tan", "arcsin", "arccos", "arctan", "tanh"];

pub fn is_transcendental(name: &str) -> bool {
    TRANSCENDENTAL.contains(&name)
}

pub fn unsupported_function(name: &str) -> Error {
    Error::new(format!("the function `{name}` is not supported"))
        .help("model it by a differential equation, as `{s'=c, c'=-s}` does for sine and cosine")
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Block {
    /// Belongs to every entry of the archive, and may use variables that this entry lacks.
    Shared,
    Definitions,
    Variables,
}

/// A definition whose body has not been read yet.
struct Pending<'a> {
    tree: Tree<'a>,
    body: Tree<'a>,
    is_predicate: bool,
}

pub struct Declarations<'a> {
    scope: Scope,
    pending: BTreeMap<&'a str, Pending<'a>>,
    /// Every name with a body, in order, and the block that it is in.
    defined: Vec<(&'a str, Block)>,
    undeclared: Undeclared<'a>,
    /// Whether `kyx.math.*` is imported.
    imports_all: bool,
}

impl<'a> Declarations<'a> {
    pub fn new(undeclared: Undeclared<'a>) -> Self {
        Self { scope: Scope::default(), pending: BTreeMap::new(), defined: vec![], undeclared, imports_all: false }
    }

    pub fn add(&mut self, tree: &Tree<'a>, block: Block) -> Result<(), Error> {
        match tree.rule() {
            Rule::import => self.import(&tree.first()),
            Rule::implicit => Err(tree.span().slice(0..8).error("implicit definitions are not supported")),
            Rule::program_definition => self.declare(tree, tree.find(Rule::program), Symbol::AbstractProgram, block),
            _ => {
                let mut is_predicate = false;
                tree.children().try_for_each(|child| {
                    if child.rule() == Rule::sort {
                        is_predicate = child.text().starts_with('B');
                        return Ok(());
                    }
                    let symbol = bodiless(&child, is_predicate, block)?;
                    self.declare(&child, child.find(Rule::expression), symbol, block)
                })
            }
        }
    }

    /// The built-in functions need no import. The others fail only where they are used.
    fn import(&mut self, path: &Tree<'a>) -> Result<(), Error> {
        let code = tokens(path.text()).filter(|(token, _)| !matches!(token, Token::Comment(_)));
        let code: String = code.map(|(_, range)| &path.text()[range]).collect();
        let Some(names) = code.trim().strip_prefix("kyx.math.") else {
            return Err(path.error("only `kyx.math` can be imported here"));
        };
        self.imports_all |= names.contains('*') || names == "_";
        for name in names.split(|letter: char| !letter.is_alphanumeric()).filter(|name| !name.is_empty()) {
            if !Builtin::ALL.iter().any(|builtin| builtin.name() == name) {
                self.scope.declare_if_new(name, || Symbol::Broken(unsupported_function(name)));
            }
        }
        Ok(())
    }

    fn declare(&mut self, tree: &Tree<'a>, body: Option<Tree<'a>>, symbol: Symbol, block: Block) -> Result<(), Error> {
        let name = tree.get(Rule::name);
        let text = name.text();
        if ["true", "false", "if", "else"].contains(&text) {
            return Err(name.error(format!("`{text}` is a keyword, and cannot be declared")));
        }
        // Older files declare `abs`, `min` and `max` where newer ones import them.
        let is_builtin = |count| Builtin::ALL.iter().any(|builtin| builtin.name() == text && builtin.arity() == count);
        if body.is_none() && matches!(symbol, Symbol::AbstractFunction(count) if is_builtin(count)) {
            return Ok(());
        }
        let is_predicate = matches!(symbol, Symbol::AbstractPredicate(_));
        let repeats_variable =
            |old: &Symbol| matches!((old, &symbol), (Symbol::Var(old), Symbol::Var(new)) if old == new);
        let harmless = |old: &Symbol| body.is_none() && !self.pending.contains_key(text) && repeats_variable(old);
        if self.scope.symbols.get(text).is_some_and(|old| !harmless(old)) {
            return Err(name.error(format!("`{text}` is declared twice")).help("rename or remove one of the two"));
        }
        self.scope.symbols.insert_mut(text.into(), symbol);
        if let Some(body) = body {
            self.pending.insert(text, Pending { tree: tree.clone(), body, is_predicate });
            self.defined.push((text, block));
        }
        Ok(())
    }

    /// The scope, and the faults of its shared definitions by name. Those of `constants` that are not declared
    /// become constants.
    pub fn finish(mut self, constants: &BTreeSet<String>) -> Result<(Scope, BTreeMap<Name, Error>), Error> {
        for name in ["pi", "e"].into_iter().filter(|_| self.imports_all) {
            self.scope.declare_if_new(name, || Symbol::Broken(unsupported_function(name)));
        }
        self.scope.declare_constants(constants);
        let (mut shared_faults, mut allowance) = (BTreeMap::new(), Allowance::default());
        for (name, block) in std::mem::take(&mut self.defined) {
            self.resolve(name, 0, &mut allowance)?;
            if let Some(Symbol::Broken(error)) = self.scope.symbols.get(name) {
                if block != Block::Shared {
                    return Err(error.clone());
                }
                shared_faults.insert(name.into(), error.clone());
            }
        }
        Ok((self.scope, shared_faults))
    }

    /// A fault breaks only this definition and its users. The end of memory stops the reading of all.
    fn resolve(&mut self, name: &'a str, depth: usize, allowance: &mut Allowance) -> Result<(), Error> {
        let Some(pending) = self.pending.remove(name) else { return Ok(()) };
        allowance.take(pending.body.origin, words(pending.body.text()))?;
        // Whatever meets the name before its body has been read is part of a cycle.
        let cycle =
            Error::new(format!("`{name}` is defined in terms of itself")).help("a definition cannot be recursive");
        self.scope.symbols.insert_mut(name.into(), Symbol::Broken(cycle));
        let symbol = match parameters(&pending.tree) {
            Err(error) => Err(error),
            Ok(_) if depth > limits::NESTING => {
                Err(pending.tree.error(format!("definitions are nested more than {} deep", limits::NESTING)))
            }
            Ok(parameters) => {
                let hiding: Vec<_> = parameters.iter().map(Var::name).collect();
                for user in users_of_names(&pending.body, &hiding, Annotations::Enter) {
                    self.resolve(user.first().text(), depth + 1, allowance)?;
                }
                self.read(name, &pending, &parameters)
            }
        };
        self.scope.symbols.insert_mut(name.into(), symbol.unwrap_or_else(Symbol::Broken));
        Ok(())
    }

    fn read(&mut self, name: &str, pending: &Pending<'a>, parameters: &[Var]) -> Result<Symbol, Error> {
        let reader = Reader { parameters, allows_old: false, ..Reader::new(&self.scope, self.undeclared) };
        let (head, own) = (pending.tree.get(Rule::name), parameters.to_vec());
        let exposed = |Clash(parameter)| {
            head.error(format!("`{name}` changes its parameter `{parameter}` beside an unknown program"))
                .help("change a program variable in its place")
        };
        let symbol = if pending.body.rule() == Rule::program {
            Symbol::Program(Definition::new(name, own, reader.program(&pending.body)?).map_err(exposed)?)
        } else if pending.is_predicate {
            let definition = Definition::new(name, own, reader.formula(&pending.body)?).map_err(exposed)?;
            let is_renamed = |(written, now): &(&Var, &Var)| written.name() != now.name();
            reader.warn(parameters.iter().zip(definition.parameters()).find(is_renamed).map(|(parameter, _)| {
                head.error(format!("`{name}` changes its parameter `{parameter}`, and not the variable of that name"))
                    .help("the definitions that it uses mean the variable; rename or drop the parameter")
            }));
            Symbol::Predicate(definition)
        } else {
            Symbol::Function(Definition::new(name, own, reader.term(&pending.body)?).map_err(exposed)?)
        };
        let ambiguities = reader.ambiguities.into_inner();
        Arc::make_mut(&mut self.scope.spelling).note(&pending.body);
        if !ambiguities.is_empty() {
            self.scope.ambiguities.insert_mut(name.into(), ambiguities);
        }
        Ok(symbol)
    }
}

/// What a declaration means if it has no body.
fn bodiless(declared: &Tree<'_>, is_predicate: bool, block: Block) -> Result<Symbol, Error> {
    let name = declared.get(Rule::name).text();
    let count = parameters(declared)?.len();
    Ok(match block {
        Block::Variables if is_predicate || declared.children().count() > 1 => {
            let error = declared.error("`ProgramVariables` holds only declarations such as `Real x;`");
            return Err(error.help("constants, functions and predicates belong in `Definitions`"));
        }
        Block::Variables => Symbol::Var(Var::new(name)),
        _ if is_predicate => Symbol::AbstractPredicate(count),
        _ if count == 0 => Symbol::Var(Var::constant(name)),
        _ => Symbol::AbstractFunction(count),
    })
}

fn parameters(declared: &Tree<'_>) -> Result<Vec<Var>, Error> {
    let mut parameters = Vec::new();
    for (index, parameter) in declared.all(Rule::parameters).flat_map(|list| list.children()).enumerate() {
        // An unnamed parameter is reached through a dot.
        let name = parameter.find(Rule::name).map_or_else(|| format!("._{index}"), |name| name.text().to_owned());
        let var = Var::parameter(&name);
        if parameter.first().text().starts_with('B') {
            return Err(parameter.error("parameters of sort `Bool` are not supported"));
        }
        if parameters.contains(&var) {
            return Err(parameter.error(format!("there are two parameters called `{var}`")));
        }
        parameters.push(var);
    }
    Ok(parameters)
}
