//! `.kyx` archives: entries with their declarations, problems and tactics.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::entries::{Entries, declarations_in, unused};
use super::grammar::Rule;
use super::model::Model;
use super::outline::Outline;
use super::signature::syntax_fault;
use super::tree::{Allowance, Tree, words};
use super::{Tactic, beside, read_file};
use crate::error::{Error, Span};
use crate::fault::contained;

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

/// A `Tactic` block.
#[derive(Clone)]
pub struct Script {
    pub name: String,
    pub span: Span,
    pub tactic: Result<Tactic, Error>,
}

impl Archive {
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::parse(&read_file(path)?, path)
    }

    /// Parses `text` as if it were the file at `path`.
    pub fn parse(text: &Span, path: &Path) -> Result<Self, Error> {
        let outline = Outline::of(text)?;
        if outline.entries.is_empty() && outline.shared.is_empty() {
            let error = Error::new(format!("`{}` has no entries", text.source_name()));
            return Err(error.help("a model starts with `ArchiveEntry \"name\"`"));
        }
        let mut shared = Shared::default();
        shared.gather(&outline, path)?;
        let declarations = declarations_in(&shared.blocks)?;
        if outline.entries.is_empty() {
            // No entry is there to carry a warning.
            let unread = declarations.iter().find(|tree| tree.rule() == Rule::faulty).map(syntax_fault);
            unread.or(outline.warnings.first().cloned()).map_or(Ok(()), Err)?;
        }
        let mut reader = Entries::new(declarations, &shared.skipped);
        let (mut entries, mut allowance) = (Vec::new(), Allowance::default());
        for entry in &outline.entries {
            let name =
                entry.name.clone().unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into());
            // A model or script that meets the end of memory fails alone, and the next would go on using it up.
            let blocks = entry.blocks.iter().filter(|block| block.rule() != Rule::script);
            allowance.take(text, WORDS_FOR_AN_ENTRY + blocks.map(|block| words(block.text())).sum::<usize>())?;
            let model = contained(|| reader.model(entry)).flatten();
            let with_room = |block: &Tree<'_>| allowance.take(text, words(block.text())).map(|()| script(block));
            let scripts = entry.all(Rule::script).map(with_room).collect::<Result<_, _>>()?;
            entries.push(Entry { name, span: entry.span.clone(), model, scripts });
        }
        // An imported file serves other archives too, so only this file's own definitions must be of use here.
        let is_own = |error: &Error| error.span().is_some_and(|span| span.source_name() == text.source_name());
        let place = |error: &Error| error.span().map(Span::range);
        let met: FxHashSet<_> = entries.iter().filter_map(|entry| entry.model.as_ref().err()).map(place).collect();
        let unmet = reader.senseless().filter(|fault| is_own(fault) && !met.contains(&place(fault)));
        if let Some(first) = entries.iter_mut().find_map(|entry| entry.model.as_mut().ok()) {
            first.ambiguities.add(outline.warnings.into_iter().chain(unmet.map(|fault| unused(&fault))));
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

/// The shared definitions of a file and of the files that it imports, each once.
#[derive(Default)]
struct Shared {
    seen: Vec<PathBuf>,
    blocks: Vec<Span>,
    skipped: Vec<(Span, Error)>,
}

impl Shared {
    fn gather(&mut self, outline: &Outline<'_>, path: &Path) -> Result<(), Error> {
        self.seen.push(path.canonicalize().unwrap_or_default());
        self.skipped.extend(outline.skipped.iter().cloned());
        for tree in &outline.shared {
            if let Some(body) = tree.find(Rule::body) {
                self.blocks.push(body.span());
                continue;
            }
            let imported = beside(path, tree.first().contents().text());
            if !imported.canonicalize().is_ok_and(|canonical| self.seen.contains(&canonical)) {
                let text = read_file(&imported).map_err(|error| error.at(&tree.first().span()))?;
                self.gather(&Outline::of(&text)?, &imported)?;
            }
        }
        Ok(())
    }
}

fn script(tree: &Tree<'_>) -> Script {
    let name = tree.find(Rule::string).map_or_else(String::new, |name| name.contents().text().to_owned());
    let span = tree.get(Rule::body).span();
    Script { name, tactic: Tactic::parse(&span), span }
}
