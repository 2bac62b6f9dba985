//! From the `Definitions` and `ProgramVariables` blocks to a scope.
//!
//! Definitions may stand in any order. They are read after what they use, and a cycle is an error.
//! A faulty declaration keeps its name, as [`Symbol::Broken`], and so fails exactly the texts that use it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::grammar::Rule;
use super::implicit;
use super::lexical::{Token, tokens};
use super::names::{Annotations, users_of_names};
use super::reader::{Purpose, Reader};
use super::salvage::{self, Salvage};
use super::scope::{Scope, Symbol, Undeclared};
use super::signature::{Block, bodiless, body_of, has_same_body, is_same_kind, parameters, syntax_fault};
use super::tree::{Allowance, Tree, words};
use super::unsupported::unsupported_declaration;
use crate::error::{Error, Span};
use crate::limits;
use crate::syntax::{Builtin, Clash, Definition, Var};

/// What an entry's statement makes of names, unless they are declared.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Implied {
    pub propositions: BTreeSet<String>,
    pub constants: BTreeSet<String>,
    pub variables: BTreeSet<String>,
}

/// What the declarations of an entry come to.
#[derive(Clone, Default)]
pub struct Declared {
    pub scope: Scope,
    /// The implied variables that nothing declares.
    pub adopted: BTreeSet<String>,
    pub own_faults: Vec<Error>,
    /// Each under the name that it breaks, or under its text.
    pub shared_faults: BTreeMap<String, Error>,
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
    /// The shared declarations, which an entry may repeat once.
    repeatable: BTreeMap<&'a str, (Tree<'a>, Symbol)>,
    /// Names that are broken by this fault, unless something declares them.
    doubtful: BTreeMap<String, Error>,
    /// Whether `e` and `pi` are the constants, unless something declares them.
    imports_all: bool,
    faults: Vec<(String, Block, Error)>,
    undeclared: Undeclared<'a>,
}

impl<'a> Declarations<'a> {
    pub fn new(undeclared: Undeclared<'a>) -> Self {
        Self {
            scope: Scope::default(),
            pending: BTreeMap::new(),
            defined: vec![],
            repeatable: BTreeMap::new(),
            doubtful: BTreeMap::new(),
            imports_all: false,
            faults: vec![],
            undeclared,
        }
    }

    /// Fails only if there is no telling which names a faulty declaration concerns.
    pub fn add(&mut self, tree: &Tree<'a>, block: Block) -> Result<(), Error> {
        match tree.rule() {
            Rule::import | Rule::faulty if salvage::may_import(tree.text()) => {
                return Err(tree.error("a file cannot be imported here").help(salvage::HOW_TO_IMPORT));
            }
            Rule::import => self.import(&tree.get(Rule::import_path), block)?,
            Rule::faulty => {
                let (fault, names) = (syntax_fault(tree), Salvage::of(tree.text()));
                names.declared.into_iter().for_each(|name| self.break_name(name, fault.clone()));
                self.doubtful.extend(names.doubtful.into_iter().map(|name| (name.to_owned(), fault.clone())));
                self.faults.push((tree.text().to_owned(), block, fault));
            }
            Rule::implicit => {
                for name in tree.all(Rule::name) {
                    self.declare(&name, tree, Ok(Symbol::AbstractFunction(1)), block);
                }
            }
            Rule::program_definition if tree.first().text() == "HG" && body_of(tree).is_none() => {
                // An unknown program is taken to be no game, and the rules that games void would apply to it.
                let name = tree.get(Rule::name).text();
                self.break_name(
                    name,
                    Error::new(format!("games without a definition, such as `{name}`, are not supported")),
                );
            }
            Rule::program_definition => self.declare(&tree.get(Rule::name), tree, Ok(Symbol::AbstractProgram), block),
            _ => {
                let mut is_predicate = false;
                for child in tree.children() {
                    if child.rule() == Rule::sort {
                        is_predicate = child.text().starts_with('B');
                    } else if let Some(refusal) = unsupported_declaration(&child) {
                        self.break_name(child.first().text(), refusal);
                    } else {
                        body_of(&child).filter(|_| !is_predicate).iter().for_each(|body| self.doubt_run_on(body));
                        self.declare(&child.first(), &child, bodiless(&child, is_predicate, block), block);
                    }
                }
            }
        }
        Ok(())
    }

    /// Takes note of a text that was skipped, and may have been meant as shared definitions.
    pub fn doubt(&mut self, text: &Span, fault: &Error) {
        let Salvage { declared, doubtful } = Salvage::of(text.text());
        self.doubtful.extend(declared.into_iter().chain(doubtful).map(|name| (name.to_owned(), fault.clone())));
    }

    /// A term has no `=`, so one that does may have run on into the next definition.
    fn doubt_run_on(&mut self, term: &Tree<'_>) {
        if tokens(term.text()).any(|(_, range)| &term.text()[range] == "=") {
            self.doubt(&term.span(), &term.error("a term is needed here, and this has a `=`"));
        }
    }

    /// Only `e` and `pi` need their import.
    fn import(&mut self, path: &Tree<'a>, block: Block) -> Result<(), Error> {
        let code = tokens(path.text()).filter(|(token, _)| !matches!(token, Token::Comment(_)));
        let code: String = code.map(|(_, range)| &path.text()[range]).collect();
        let Some(names) = code.trim().strip_prefix("kyx.math.") else {
            let fault = path.error("only `kyx.math` can be imported here");
            let names = code.trim().rsplit_once('.').map_or("", |(_, names)| names);
            if names.is_empty() || imports_all(names) {
                return Err(fault);
            }
            salvage::words(names).for_each(|name| self.break_name(name, fault.clone()));
            self.faults.push((path.text().to_owned(), block, fault));
            return Ok(());
        };
        self.imports_all |= imports_all(names);
        self.scope.import(names);
        Ok(())
    }

    fn break_name(&mut self, name: &str, fault: Error) {
        self.pending.remove(name);
        self.scope.symbols.insert_mut(name.into(), Symbol::Broken(fault));
    }

    /// `symbol` is what the declaration means if it has no body.
    fn declare(&mut self, name: &Tree<'a>, tree: &Tree<'a>, symbol: Result<Symbol, Error>, block: Block) {
        if let Err(fault) = symbol.and_then(|symbol| self.enter(name, tree, symbol, block)) {
            self.break_name(name.text(), fault.clone());
            self.faults.push((name.text().to_owned(), block, fault));
        }
    }

    fn enter(&mut self, name: &Tree<'a>, tree: &Tree<'a>, symbol: Symbol, block: Block) -> Result<(), Error> {
        let body = body_of(tree);
        let text = name.text();
        if ["true", "false", "if", "else"].contains(&text) {
            return Err(name.error(format!("`{text}` is a keyword, and cannot be declared")));
        }
        // Older files declare `abs`, `min` and `max` where newer ones import them.
        let is_builtin = |count| Builtin::named(text).is_some_and(|it| it.is_algebraic() && it.arity() == count);
        if body.is_none() && matches!(symbol, Symbol::AbstractFunction(count) if is_builtin(count)) {
            return Ok(());
        }
        if self
            .repeatable
            .get(text)
            .is_some_and(|(shared, kind)| is_same_kind(kind, &symbol) && has_same_body(shared, tree))
        {
            if block != Block::Shared {
                self.repeatable.remove(text);
            }
            return Ok(());
        }
        if let Some(old) = self.scope.symbols.get(text) {
            let repeats_variable = matches!(old, Symbol::Var(_)) && is_same_kind(old, &symbol);
            if repeats_variable && body.is_none() && !self.pending.contains_key(text) {
                return Ok(());
            }
            return Err(name.error(format!("`{text}` is declared twice")).help("rename or remove one of the two"));
        }
        if block == Block::Shared {
            self.repeatable.insert(text, (tree.clone(), symbol.clone()));
        }
        if let Some(body) = body {
            let is_predicate = matches!(symbol, Symbol::AbstractPredicate(_));
            self.pending.insert(text, Pending { tree: tree.clone(), body, is_predicate });
            self.defined.push((text, block));
        }
        self.scope.symbols.insert_mut(text.into(), symbol);
        Ok(())
    }

    pub fn finish(mut self, implied: &Implied) -> Result<Declared, Error> {
        for (name, fault) in std::mem::take(&mut self.doubtful) {
            self.scope.declare_if_new(&name, || Symbol::Broken(fault));
        }
        if self.imports_all {
            self.scope.import_constants();
        }
        let adopted = implied.variables.iter().filter(|name| self.scope.symbol(name).is_none()).cloned().collect();
        for name in &implied.propositions {
            self.scope.declare_if_new(name, || Symbol::AbstractPredicate(0));
        }
        for name in &implied.constants {
            self.scope.declare_if_new(name, || Symbol::Var(Var::constant(name)));
        }
        for name in &implied.variables {
            self.scope.declare_if_new(name, || Symbol::Var(Var::new(name)));
        }
        let mut allowance = Allowance::default();
        let mut defined = std::mem::take(&mut self.defined);
        defined.retain(|(name, _)| self.pending.contains_key(name));
        for (name, block) in defined {
            self.resolve(name, 0, &mut allowance)?;
            if let Some(Symbol::Broken(fault)) = self.scope.symbols.get(name) {
                self.faults.push((name.to_owned(), block, fault.clone()));
            }
        }
        let mut declared = Declared { scope: self.scope, adopted, ..Declared::default() };
        for (name, block, fault) in self.faults {
            match block {
                Block::Shared => _ = declared.shared_faults.insert(name, fault),
                _ => declared.own_faults.push(fault),
            }
        }
        Ok(declared)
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
        let reader = Reader { parameters, purpose: Purpose::Definition, ..Reader::new(&self.scope, self.undeclared) };
        let (head, own) = (pending.tree.get(Rule::name), parameters.to_vec());
        let exposed = |Clash(parameter)| {
            head.error(format!("`{name}` changes its parameter `{parameter}` beside an unknown program"))
                .help("change a program variable in its place")
        };
        let symbol = if pending.tree.rule() == Rule::implicit {
            Symbol::Builtin(implicit::function(name, parameters, reader.program(&pending.body)?, &pending.body)?)
        } else if pending.body.rule() != Rule::expression {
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

fn imports_all(names: &str) -> bool {
    names.contains('*') || names == "_"
}
