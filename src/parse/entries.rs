//! From the blocks of an entry to its model.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::ambiguity::MOST_WARNINGS;
use super::declarations::{Declarations, Declared, Implied};
use super::grammar::Rule;
use super::outline::Sketch;
use super::signature::Block;
use super::tree::{Allowance, Tree, parse, words};
use super::usage::{Usage, Uses, propositions};
use super::{Model, Undeclared};
use crate::error::{Error, Span};

/// All that an entry's scope depends on, beside the shared definitions.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    definitions: Vec<String>,
    variables: Vec<String>,
    implied: Implied,
}

/// Reads entries, and their shared definitions once for each different way in which they declare their names.
pub struct Entries<'a> {
    shared: Vec<Tree<'a>>,
    shared_usage: Usage<'a>,
    /// Texts that may have been meant as shared definitions.
    skipped: &'a [(Span, Error)],
    scopes: FxHashMap<Key, Declared>,
    /// The faults of the shared definitions that have made sense in no entry so far.
    senseless: Option<BTreeMap<String, Error>>,
}

impl<'a> Entries<'a> {
    pub fn new(shared: Vec<Tree<'a>>, skipped: &'a [(Span, Error)]) -> Self {
        Self { shared_usage: Usage::of(&shared), shared, skipped, scopes: FxHashMap::default(), senseless: None }
    }

    /// The faults of the shared definitions that make sense in no entry.
    pub fn senseless(self) -> impl Iterator<Item = Error> {
        self.senseless.into_iter().flat_map(BTreeMap::into_values)
    }

    pub fn model(&mut self, entry: &Sketch<'_>) -> Result<Model, Error> {
        if let Some(fault) = &entry.fault {
            return Err(fault.clone());
        }
        let bodies = |rule| entry.all(rule).map(|block| block.get(Rule::body).span()).collect::<Vec<_>>();
        let (definitions, variables, problems) =
            (bodies(Rule::definitions), bodies(Rule::variables), bodies(Rule::problem));
        let problem = match &problems[..] {
            [only] => only,
            [] => return Err(entry.span.error("this entry has no `Problem`")),
            [_, second, ..] => return Err(second.error("an entry has only one `Problem`")),
        };
        let (own, own_variables) = (declarations_in(&definitions)?, declarations_in(&variables)?);
        let problem = &parse(Rule::whole_expression, problem)?[0];
        let uses = Uses::of_statement(problem, &[&self.shared_usage, &Usage::of(&own)]);
        let mut implied = Implied::default();
        // As in KeYmaera X, an entry that declares no variables gets those that it uses.
        let undeclared = if own_variables.is_empty() { Undeclared::Accept } else { Undeclared::Reject };
        if own_variables.is_empty() {
            implied.constants = uses.constants.iter().map(|name| name.to_string()).collect();
            if own.iter().chain(&self.shared).all(|tree| tree.rule() == Rule::import) {
                implied.propositions = propositions(problem).into_iter().map(str::to_owned).collect();
            }
        } else {
            implied.variables = uses.written.keys().chain(&uses.quantified).map(|name| name.to_string()).collect();
            // Entries that differ only in which declared variables they change can share their scope.
            for declared in own_variables.iter().flat_map(|tree| tree.all(Rule::declared)) {
                implied.variables.remove(declared.first().text());
            }
        }
        let texts = |blocks: &[Span]| blocks.iter().map(|block| block.text().to_owned()).collect();
        let key = Key { definitions: texts(&definitions), variables: texts(&variables), implied };
        let Declared { scope, adopted, own_faults, .. } = self.declared(key, &own, &own_variables, undeclared)?;

        let written = uses.written.iter().filter(|(name, _)| adopted.contains(**name));
        let warning = |(name, place): (&&str, &Span)| {
            place
                .error(format!("`{name}` is not declared, and is taken as a variable"))
                .help(format!("declare it in `ProgramVariables` as `Real {name};`"))
                .suggest(name, scope.names().filter(|known| !adopted.contains(*known)))
        };
        let undeclared_writes: Vec<_> = written.take(MOST_WARNINGS).map(warning).collect();
        let mut model = scope.model_of(problem, undeclared)?;
        model.ambiguities.add(own_faults.iter().map(unused).chain(undeclared_writes));
        Ok(model)
    }

    fn declared(
        &mut self,
        key: Key,
        own: &[Tree<'_>],
        variables: &[Tree<'_>],
        undeclared: Undeclared<'_>,
    ) -> Result<Declared, Error> {
        if let Some(known) = self.scopes.get(&key) {
            return Ok(known.clone());
        }
        let mut declarations = Declarations::new(undeclared);
        for (trees, block) in [(&*self.shared, Block::Shared), (own, Block::Definitions), (variables, Block::Variables)]
        {
            trees.iter().try_for_each(|tree| declarations.add(tree, block))?;
        }
        for (text, fault) in self.skipped {
            declarations.doubt(text, fault);
        }
        let declared = declarations.finish(&key.implied)?;
        let faults = &declared.shared_faults;
        self.senseless.get_or_insert_with(|| faults.clone()).retain(|name, _| faults.contains_key(name));
        // A fault is reported at its place in this entry, which a later one with the same text does not share.
        if declared.own_faults.is_empty() {
            self.scopes.insert(key, declared.clone());
        }
        Ok(declared)
    }
}

/// The warning about a fault in a declaration that no problem uses.
pub fn unused(fault: &Error) -> Error {
    let warning = Error::new(format!("a faulty declaration is left out: {fault}"));
    fault.span().into_iter().fold(warning, Error::at)
}

pub fn declarations_in(blocks: &[Span]) -> Result<Vec<Tree<'_>>, Error> {
    let (mut trees, mut allowance) = (Vec::new(), Allowance::default());
    for block in blocks {
        allowance.take(block, words(block.text()))?;
        trees.extend(parse(Rule::declarations, block)?);
    }
    Ok(trees)
}
