//! How provers and their versions differ in the shapes of their goals, as data.
//!
//! A script refers to formulas by place and by quotation, so it replays only on goals of the shape that it was written
//! for. Every shape is reached through the same kernel rules: no convention makes anything provable.

use crate::error::{Error, Span};
use crate::parse::{Model, Tactic, TacticKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Conventions {
    pub name: &'static str,
    pub quotes: Quotes,
    pub goal_order: GoalOrder,
    pub folding: Folding,
    pub traversal: Traversal,
    /// Whether `unfold` also takes `&` and `!` apart in plain arithmetic.
    pub unfolds_arithmetic: bool,
    /// Whether `unfold` goes on at `<x:=e>P` where it cannot substitute.
    pub unfolds_diamond_equations: bool,
    /// Whether `unfold` ends by chasing the programs under the quantifiers that it leaves.
    pub unfolds_under_quantifiers: bool,
    pub rewriting: Rewriting,
    pub renaming: Renaming,
    pub layout: Layout,
    pub weakening: Weakening,
    /// Whether a cut into a missing domain gives `true&C`.
    pub keeps_true_domain: bool,
    /// Whether `MR` on `<a>P` leaves `[a](Q→P)` as its second goal.
    pub boxes_diamond_implication: bool,
    /// Whether `if (P) {a}` ends in `?!P; ?true;`.
    pub short_if_tests_true: bool,
    /// Whether `\forall x,y` has y outermost.
    pub reverses_quantifier_lists: bool,
    /// What follows `abs`, `min` or `max` in the first name for its value.
    pub case_suffix: &'static str,
}

/// What a formula that a script quotes may select.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quotes {
    /// Failing all else, one with other indices or only the same operator.
    Lenient,
    /// Only one that means the same, or with `~=` an instance.
    Exact,
}

/// Where the new goals go when several goals split at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GoalOrder {
    InPlace,
    /// Each goal leaves its first in its place. The others follow all of those, from the first goal's on.
    RestFromFirst,
    RestFromLast,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Folding {
    /// Every tactic sees through definitions.
    Transparent,
    /// What searches or simplifies stops at a definition.
    Opaque,
    /// Opaque, but a script that expands nothing starts with everything expanded.
    ExpandedByDefault,
    /// Every script starts so.
    Expanded,
}

/// The order in which `unfold` and `prop` visit formulas.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Traversal {
    /// What does not split comes first.
    Ranked,
    /// Each goal takes one step a round.
    Rounds,
    /// Each formula is followed to its end.
    DepthFirst,
}

/// How far `chase` and `simplify` go, and how `solve` writes its terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rewriting {
    /// Into every part, comparing and shortening by arithmetic.
    Thorough,
    /// By patterns alone. Nothing is collected or reordered.
    Literal,
}

/// What the old value of a variable is called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Renaming {
    /// By the lowest free index, and only where it is read.
    Sparing,
    /// By one more than the highest index, throughout the goal.
    Throughout,
}

/// Which facts a rule's new goals have, and where.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// A formula keeps its place, and each constant fact stands alone, once.
    InPlace,
    /// A formula that is worked on goes last, and facts stay as they were written.
    Appending,
}

/// The goal that `dW` leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weakening {
    /// `Γ₀, Q ⊢ P`
    Separate,
    /// `Q∧Γ₀ ⊢ P`
    Conjunction,
    /// `⊢ Q∧Γ₀ → P`
    Implication,
    /// `Γ(x₀) ⊢ Q → P`
    InitialFacts,
}

pub const BRIDLE: Conventions = Conventions {
    name: "bridle",
    quotes: Quotes::Lenient,
    goal_order: GoalOrder::InPlace,
    folding: Folding::Transparent,
    traversal: Traversal::Ranked,
    unfolds_arithmetic: false,
    unfolds_diamond_equations: true,
    unfolds_under_quantifiers: false,
    rewriting: Rewriting::Thorough,
    renaming: Renaming::Sparing,
    layout: Layout::InPlace,
    weakening: Weakening::Separate,
    keeps_true_domain: false,
    boxes_diamond_implication: false,
    short_if_tests_true: false,
    reverses_quantifier_lists: false,
    case_suffix: "_",
};

pub const KEYMAERA_X_5: Conventions = Conventions {
    name: "keymaera-x-5",
    quotes: Quotes::Exact,
    goal_order: GoalOrder::RestFromLast,
    folding: Folding::Opaque,
    traversal: Traversal::Rounds,
    rewriting: Rewriting::Literal,
    renaming: Renaming::Throughout,
    layout: Layout::Appending,
    weakening: Weakening::Conjunction,
    keeps_true_domain: true,
    reverses_quantifier_lists: true,
    ..BRIDLE
};

const V5_EXPANDED: Conventions =
    Conventions { name: "keymaera-x-5-expanded", folding: Folding::Expanded, ..KEYMAERA_X_5 };

const V4_9_9: Conventions = Conventions { name: "keymaera-x-4.9.9", short_if_tests_true: true, ..KEYMAERA_X_5 };

const V4_9_5: Conventions = Conventions {
    name: "keymaera-x-4.9.5",
    traversal: Traversal::DepthFirst,
    unfolds_under_quantifiers: true,
    ..V4_9_9
};

const V4_9_2: Conventions = Conventions {
    name: "keymaera-x-4.9.2",
    goal_order: GoalOrder::RestFromFirst,
    folding: Folding::ExpandedByDefault,
    case_suffix: "_0",
    unfolds_under_quantifiers: false,
    ..V4_9_5
};

const V4_8: Conventions = Conventions { name: "keymaera-x-4.8", weakening: Weakening::Implication, ..V4_9_2 };

const V4_7: Conventions =
    Conventions { name: "keymaera-x-4.7", weakening: Weakening::InitialFacts, boxes_diamond_implication: true, ..V4_8 };

const V4_5: Conventions = Conventions { name: "keymaera-x-4.5", unfolds_arithmetic: true, ..V4_7 };

const V4_3: Conventions = Conventions { name: "keymaera-x-4.3", unfolds_diamond_equations: false, ..V4_5 };

/// In the order in which an archive's script is tried under them.
pub static CONVENTIONS: [Conventions; 10] =
    [BRIDLE, KEYMAERA_X_5, V5_EXPANDED, V4_9_9, V4_9_5, V4_9_2, V4_8, V4_7, V4_5, V4_3];

impl Conventions {
    pub fn named(name: &str) -> Result<&'static Self, Error> {
        let unknown = || Error::new(format!("there are no conventions called \"{name}\"")).help(Self::choices());
        CONVENTIONS.iter().find(|known| known.name == name).ok_or_else(unknown)
    }

    pub fn choices() -> String {
        format!("there are: {}", CONVENTIONS.iter().map(|known| known.name).collect::<Vec<_>>().join(", "))
    }

    /// All conventions, less those that differ from an earlier one in nothing that this model has.
    pub fn distinct_for(model: &Model) -> Vec<&'static Self> {
        let relevant = |all: &Self| Self {
            name: "",
            folding: if model.problem.has_definition() || !all.stops_at_definitions() {
                all.folding
            } else {
                Folding::Opaque
            },
            short_if_tests_true: all.short_if_tests_true && model.scope.has_short_if(),
            ..*all
        };
        let is_first = |index: &usize| {
            !CONVENTIONS[..*index].iter().any(|earlier| relevant(earlier) == relevant(&CONVENTIONS[*index]))
        };
        (0..CONVENTIONS.len()).filter(is_first).map(|index| &CONVENTIONS[index]).collect()
    }

    /// `script`, after the steps that put these conventions in force and show the problem as they read it.
    pub fn opening(&self, model: &Model, script: &Tactic) -> Result<Tactic, Error> {
        if *self == BRIDLE {
            return Ok(script.clone());
        }
        let expands = script.calls().iter().any(|(name, _)| ["expand", "expandAllDefs", "US"].contains(&name.text()));
        let mut steps = format!("conventions(\"{}\")", self.name);
        if self.folding == Folding::Expanded || (self.folding == Folding::ExpandedByDefault && !expands) {
            steps += "; expandAllDefs";
        }
        if self.reverses_quantifier_lists && !model.scope.quantifier_lists().is_empty() {
            steps += "; reverseQuantifierLists";
        }
        let steps = Tactic::parse(&Span::new(self.name, steps))?;
        Ok(Tactic::new(TacticKind::Sequence(vec![steps, script.clone()]), script.span.clone()))
    }

    pub fn stops_at_definitions(&self) -> bool {
        self.folding != Folding::Transparent
    }
}

impl GoalOrder {
    /// The new order of goals that stand in place, in groups of these sizes.
    pub fn of(self, sizes: &[usize]) -> Vec<usize> {
        let mut end = 0;
        let next_group = |size: &usize| {
            end += size;
            end - size..end
        };
        let mut groups: Vec<_> = sizes.iter().map(next_group).collect();
        if self == Self::InPlace {
            return (0..end).collect();
        }
        let firsts: Vec<_> = groups.iter_mut().filter_map(Iterator::next).collect();
        if self == Self::RestFromLast {
            groups.reverse();
        }
        firsts.into_iter().chain(groups.into_iter().flatten()).collect()
    }
}
