//! `.kyx` archives: entries with their declarations, problems and tactics.

use std::collections::{BTreeMap, BTreeSet, hash_map};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::constants::{Usage, constants_of};
use super::declarations::{Block, Declarations};
use super::grammar::{Allowance, Rule, Tree, parse, words};
use super::names::is_blank;
use super::{Ambiguities, Scope, Tactic, Undeclared, beside, read_file};
use crate::error::{Error, Span};
use crate::fault::contained;
use crate::syntax::{Expr, Formula, FormulaKind, Name, ProgramKind};

/// An entry takes as much memory as this many words, beside its own.
const WORDS_FOR_AN_ENTRY: usize = 200;

#[derive(Clone)]
pub struct Archive {
    /// Where it was read from. Imports and lemmas are found relative to it.
    pub path: PathBuf,
    pub entries: Vec<Entry>,
}

#[derive(Clone)]
pub struct Entry {
    pub name: String,
    /// The name as it stands in the file.
    pub span: Span,
    /// A fault in one entry leaves the others whole.
    pub model: Result<Model, Error>,
    pub scripts: Vec<Script>,
}

/// A problem with the names that it is written in.
#[derive(Clone)]
pub struct Model {
    pub scope: Arc<Scope>,
    pub problem: Formula,
    pub ambiguities: Ambiguities,
}

/// A `Tactic` block.
#[derive(Clone)]
pub struct Script {
    pub name: String,
    pub tactic: Result<Tactic, Error>,
}

impl Model {
    /// Whether it is an exercise with something left to fill in.
    pub fn has_blank(&self) -> bool {
        self.problem.mentioned().iter().any(|var| is_blank(var.name()))
            || Expr::from(&self.problem).contains(&mut |expr| match expr {
                Expr::Formula(formula) => matches!(formula.kind(), FormulaKind::Predicate(name, _) if is_blank(name)),
                Expr::Program(program) => matches!(program.kind(), ProgramKind::Abstract(name) if is_blank(name)),
                Expr::Term(_) => false,
            })
    }
}

impl Archive {
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::parse(&read_file(path)?, path)
    }

    /// Parses `text` as if it were the file at `path`.
    pub fn parse(text: &Span, path: &Path) -> Result<Self, Error> {
        let outline = parse(Rule::archive, text)?;
        let mut blocks = Vec::new();
        shared_blocks(&outline, path, &mut vec![], &mut blocks)?;
        let shared = declarations_in(&blocks)?;
        let mut reader =
            Entries { shared_usage: Usage::of(&shared), shared, scopes: FxHashMap::default(), senseless: None };
        let (mut entries, mut allowance) = (Vec::new(), Allowance::default());
        for tree in outline.iter().filter(|tree| matches!(tree.rule(), Rule::entry | Rule::bare_entry)) {
            let (span, name) = match tree.find(Rule::string) {
                Some(name) => (name.span(), name.contents().text().to_owned()),
                None => (tree.span().slice(0..0), path.file_stem().unwrap_or_default().to_string_lossy().into_owned()),
            };
            // A model or script that meets the end of memory fails alone, and the next would go on using it up.
            let blocks = tree.children().filter(|block| block.rule() != Rule::script);
            allowance.take(text, WORDS_FOR_AN_ENTRY + blocks.map(|block| words(block.text())).sum::<usize>())?;
            let model = contained(|| reader.model(tree, &span)).flatten();
            let with_room = |block: Tree<'_>| allowance.take(text, words(block.text())).map(|()| script(&block));
            let scripts = tree.all(Rule::script).map(with_room).collect::<Result<_, _>>()?;
            entries.push(Entry { name, span, model, scripts });
        }
        // An imported file serves other archives too, so only this file's own definitions must be of use here.
        let is_own = |error: &Error| error.span().is_some_and(|span| span.source_name() == text.source_name());
        if let Some(error) = reader.senseless.into_iter().flat_map(BTreeMap::into_values).find(is_own) {
            return Err(error);
        }
        if outline.is_empty() {
            let error = Error::new(format!("`{}` has no entries", text.source_name()));
            return Err(error.help("a model starts with `ArchiveEntry \"name\"`"));
        }
        Ok(Self { path: path.to_owned(), entries })
    }

    /// The index of the entry called `name`, or of the only one whose name ends in `/name`. With no name, of the only entry.
    pub fn find(&self, name: Option<&str>) -> Result<usize, Error> {
        let names = || self.entries.iter().map(|entry| entry.name.as_str());
        let listing = || {
            format!(
                "its entries are: {}",
                names().take(12).map(|name| format!("\"{name}\"")).collect::<Vec<_>>().join(", ")
            )
        };
        let file = self.path.display();
        let Some(name) = name else {
            return match self.entries.len() {
                1 => Ok(0),
                0 => Err(Error::new(format!("`{file}` has no entries"))),
                _ => Err(Error::new(format!("`{file}` has several entries, so one must be named")).help(listing())),
            };
        };
        let suffix = format!("/{name}");
        let ending = || {
            names()
                .position(|known| known.ends_with(&suffix))
                .filter(|_| names().filter(|known| known.ends_with(&suffix)).count() == 1)
        };
        let found = names().position(|known| known == name).or_else(ending);
        found.ok_or_else(|| {
            Error::new(format!("`{file}` has no entry called \"{name}\"")).help(listing()).suggest(name, names())
        })
    }
}

/// Gathers the `SharedDefinitions` of a file and of the files that it imports, each once.
fn shared_blocks(
    outline: &[Tree<'_>],
    path: &Path,
    seen: &mut Vec<PathBuf>,
    blocks: &mut Vec<Span>,
) -> Result<(), Error> {
    seen.push(path.canonicalize().unwrap_or_default());
    for tree in outline {
        match tree.rule() {
            Rule::shared => blocks.push(tree.get(Rule::body).span()),
            Rule::import_file => {
                let imported = beside(path, tree.first().contents().text());
                if !imported.canonicalize().is_ok_and(|canonical| seen.contains(&canonical)) {
                    let text = read_file(&imported).map_err(|error| error.at(&tree.first().span()))?;
                    shared_blocks(&parse(Rule::archive, &text)?, &imported, seen, blocks)?;
                }
            }
            _ => {}
        }
    }
    Ok(())
}

fn declarations_in(blocks: &[Span]) -> Result<Vec<Tree<'_>>, Error> {
    let (mut trees, mut allowance) = (Vec::new(), Allowance::default());
    for block in blocks {
        allowance.take(block, words(block.text()))?;
        trees.extend(parse(Rule::declarations, block)?);
    }
    Ok(trees)
}

/// All that an entry's scope depends on, beside the shared definitions.
#[derive(PartialEq, Eq, Hash)]
struct Declared {
    definitions: Vec<String>,
    variables: Vec<String>,
    constants: BTreeSet<String>,
}

/// Reads entries, and their shared definitions once for each different way in which they declare their names.
struct Entries<'a> {
    shared: Vec<Tree<'a>>,
    shared_usage: Usage<'a>,
    scopes: FxHashMap<Declared, Scope>,
    /// The shared definitions that have made sense in no entry so far.
    senseless: Option<BTreeMap<Name, Error>>,
}

impl Entries<'_> {
    fn model(&mut self, entry: &Tree<'_>, name: &Span) -> Result<Model, Error> {
        let bodies = |rule| entry.all(rule).map(|block| block.get(Rule::body).span()).collect::<Vec<_>>();
        let (definitions, variables, problems) =
            (bodies(Rule::definitions), bodies(Rule::variables), bodies(Rule::problem));
        let problem = match &problems[..] {
            [only] => only,
            [] => return Err(name.error("this entry has no `Problem`")),
            [_, second, ..] => return Err(second.error("an entry has only one `Problem`")),
        };
        // As in KeYmaera X, an entry that declares no variables gets those that it uses.
        let undeclared = if variables.is_empty() { Undeclared::Accept } else { Undeclared::Reject };
        let (own, own_variables) = (declarations_in(&definitions)?, declarations_in(&variables)?);
        let mut constants = BTreeSet::new();
        if variables.is_empty() && !(own.is_empty() && self.shared.is_empty()) {
            let problem = &parse(Rule::whole_expression, problem)?[0];
            constants = constants_of(problem, &[&self.shared_usage, &Usage::of(&own)]);
        }
        let texts = |blocks: &[Span]| blocks.iter().map(|block| block.text().to_owned()).collect();
        let declared = Declared { definitions: texts(&definitions), variables: texts(&variables), constants };
        let scope = match self.scopes.entry(declared) {
            hash_map::Entry::Occupied(known) => known.get().clone(),
            hash_map::Entry::Vacant(new) => {
                let mut declarations = Declarations::new(undeclared);
                for (trees, block) in
                    [(&self.shared, Block::Shared), (&own, Block::Definitions), (&own_variables, Block::Variables)]
                {
                    trees.iter().try_for_each(|tree| declarations.add(tree, block))?;
                }
                let (scope, faults) = declarations.finish(&new.key().constants)?;
                self.senseless.get_or_insert_with(|| faults.clone()).retain(|name, _| faults.contains_key(name));
                new.insert(scope).clone()
            }
        };
        scope.into_model(problem, undeclared)
    }
}

fn script(tree: &Tree<'_>) -> Script {
    let name = tree.find(Rule::string).map_or_else(String::new, |name| name.contents().text().to_owned());
    Script { name, tactic: Tactic::parse(&tree.get(Rule::body).span()) }
}
