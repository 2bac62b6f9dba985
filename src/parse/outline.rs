//! Grouping the pieces of an archive into entries. A fault in the outline fails the entry that it is in.
//!
//! Nothing is skipped in silence: text outside the entries gets a warning, or becomes a faulty entry if it may hold one.

use super::grammar::Rule;
use super::salvage::{HOW_TO_IMPORT, may_import};
use super::syntax_error::unexpected;
use super::tree::{Tree, parse};
use crate::error::{Error, Span};

#[derive(Default)]
pub struct Outline<'a> {
    pub entries: Vec<Sketch<'a>>,
    /// The shared blocks and the imports of files, in order.
    pub shared: Vec<Tree<'a>>,
    /// Texts outside the entries that may have been meant to declare something, each with its fault.
    pub skipped: Vec<(Span, Error)>,
    /// The faults that fail no entry.
    pub warnings: Vec<Error>,
}

/// An entry whose blocks have not been read.
pub struct Sketch<'a> {
    /// `None` in a file that is one entry without a heading.
    pub name: Option<String>,
    pub span: Span,
    pub blocks: Vec<Tree<'a>>,
    pub fault: Option<Error>,
}

impl<'a> Sketch<'a> {
    pub fn all(&self, rule: Rule) -> impl Iterator<Item = &Tree<'a>> {
        self.blocks.iter().filter(move |block| block.rule() == rule)
    }
}

impl<'a> Outline<'a> {
    pub fn of(text: &'a Span) -> Result<Self, Error> {
        let pieces = parse(Rule::archive, text)?;
        let has_headings = has(&pieces, Rule::heading);
        let mut outline = Self::default();
        let starts_run = |piece: &Tree<'_>| matches!(piece.rule(), Rule::heading | Rule::shared | Rule::import_file);
        for run in pieces.chunk_by(|_, next| !starts_run(next)) {
            let loose = match run[0].rule() {
                Rule::heading => outline.entry(&run[0], &run[1..]),
                Rule::shared | Rule::import_file => {
                    outline.share(&run[0]);
                    &run[1..]
                }
                _ => run,
            };
            if !has_headings && (has(loose, Rule::problem) || has(loose, Rule::variables)) {
                let blocks = match loose.split_last() {
                    Some((last, blocks)) if last.rule() == Rule::end => blocks,
                    _ => loose,
                };
                let for_heading = blocks.first().filter(|first| first.rule() == Rule::junk).map(misplaced);
                let fault = for_heading.or_else(|| blocks.iter().find_map(fault_in_entry));
                outline.entries.push(Sketch { name: None, span: text.slice(0..0), blocks: blocks.to_vec(), fault });
            } else {
                outline.outside(loose)?;
            }
        }
        let is_only_faults = !has_headings && outline.entries.iter().all(|entry| entry.name.is_some());
        match outline.skipped.first() {
            Some((_, fault)) if is_only_faults => Err(fault.clone()),
            _ => Ok(outline),
        }
    }

    fn share(&mut self, piece: &Tree<'a>) {
        self.warnings.extend(missing_end(piece));
        self.shared.push(piece.clone());
    }

    /// Takes the entry from the start of `pieces`, and returns the others.
    fn entry<'p>(&mut self, heading: &Tree<'a>, pieces: &'p [Tree<'a>]) -> &'p [Tree<'a>] {
        let end = pieces.iter().position(|piece| piece.rule() == Rule::end);
        let (inside, after) = end.map_or((pieces, &[][..]), |end| (&pieces[..end], &pieces[end + 1..]));
        let (late, loose) = after.split_at(after.iter().take_while(|piece| piece.rule() == Rule::script).count());
        let unclosed = || end.is_none().then(|| lacks_end(pieces.last().unwrap_or(heading), "entry"));
        let blocks = [inside, late].concat();
        let fault = blocks.iter().find_map(fault_in_entry).or_else(unclosed);
        // Without its problem, the entry has taken the `End.` of a misspelt block for its own.
        let goes_on = !has(inside, Rule::problem);
        self.doubt_swallowed(&blocks);
        if goes_on {
            let loose = loose.iter().filter(|piece| piece.rule() == Rule::junk);
            self.skipped.extend(loose.map(|piece| (piece.span(), misplaced(piece))));
        }
        let name = heading.get(Rule::string);
        self.entries.push(Sketch { name: Some(name.contents().text().to_owned()), span: name.span(), blocks, fault });
        if goes_on { &[] } else { loose }
    }

    /// A block that lacks its `End.`, or a string its quote, may hold shared definitions.
    fn doubt_swallowed(&mut self, blocks: &[Tree<'a>]) {
        const KEYWORD: &str = "SharedDefinitions";
        for block in blocks {
            let Some(start) = block.text().find(KEYWORD) else { continue };
            let rest = block.span().slice(start..block.text().len());
            let fault = rest.slice(0..KEYWORD.len()).error("these shared definitions stand inside an entry");
            self.skipped.push((rest, fault.help("an `End.` or a closing quote may be missing before them")));
        }
    }

    /// Pieces that belong to no heading.
    fn outside(&mut self, pieces: &[Tree<'a>]) -> Result<(), Error> {
        let is_text = |piece: &&Tree<'_>| piece.rule() == Rule::junk || is_unknown_remark(piece);
        let texts = || pieces.iter().filter(is_text);
        if let Some(import) = texts().find(|piece| may_import(piece.text())) {
            return Err(misplaced(import).help(HOW_TO_IMPORT));
        }
        let may_hold_entry = has(pieces, Rule::problem)
            || has(pieces, Rule::variables)
            || texts().any(|piece| piece.text().contains(['"', '“', '”']) || piece.text().contains("Problem"))
            || (texts().next().is_some() && has(pieces, Rule::end));
        let mut first_fault = None;
        for piece in pieces {
            match piece.rule() {
                Rule::package => {}
                Rule::remark if !is_unknown_remark(piece) => {}
                Rule::definitions if self.entries.is_empty() && !may_hold_entry => self.share(piece),
                rule => {
                    let fault = first_fault.get_or_insert_with(|| misplaced(piece));
                    let text = if rule == Rule::definitions { piece.get(Rule::body) } else { piece.clone() };
                    // A problem, a script or a list of variables defines nothing for other entries.
                    let may_define = matches!(rule, Rule::definitions | Rule::junk);
                    self.skipped.push((if may_define { text.span() } else { text.span().slice(0..0) }, fault.clone()));
                }
            }
        }
        let Some(fault) = first_fault else { return Ok(()) };
        if may_hold_entry {
            let span = fault.span().expect("a misplaced piece has a place").clone();
            let name = Some(format!("the text at line {}", span.line()));
            self.entries.push(Sketch { name, span, blocks: vec![], fault: Some(fault) });
        } else {
            self.warnings.push(fault);
        }
        Ok(())
    }
}

fn has(pieces: &[Tree<'_>], rule: Rule) -> bool {
    pieces.iter().any(|piece| piece.rule() == rule)
}

/// Outside an entry, it may be a misspelt heading or import.
fn is_unknown_remark(piece: &Tree<'_>) -> bool {
    piece.rule() == Rule::remark && piece.find(Rule::remark_kind).is_none()
}

fn misplaced(piece: &Tree<'_>) -> Error {
    unexpected(piece.origin, piece.pair.as_span().start(), &["`ArchiveEntry`"])
}

fn fault_in_entry(piece: &Tree<'_>) -> Option<Error> {
    if piece.rule() == Rule::junk || piece.rule() == Rule::end {
        return Some(unexpected(piece.origin, piece.pair.as_span().start(), &["`End.`", "a block such as `Problem`"]));
    }
    let import = (is_unknown_remark(piece) && may_import(piece.text())).then(|| misplaced(piece).help(HOW_TO_IMPORT));
    import.or_else(|| missing_end(piece))
}

fn missing_end(block: &Tree<'_>) -> Option<Error> {
    (block.find(Rule::body).is_some() && block.find(Rule::end).is_none()).then(|| lacks_end(block, "block"))
}

fn lacks_end(last: &Tree<'_>, what: &str) -> Error {
    let span = last.span();
    let last_letter = span.text().char_indices().last().map_or(0, |(at, _)| at);
    span.slice(last_letter..span.text().len())
        .error(format!("syntax error: this {what} has no `End.`"))
        .help("every block, and every entry, closes with `End.`")
}
