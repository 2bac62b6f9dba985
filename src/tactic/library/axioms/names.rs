//! Finding an axiom by the name that KeYmaera X gives it.

use super::{computed, continuous, logic, modal};
use crate::error::Error;
use crate::tactic::Declaration;
use crate::tactic::library::schema::Schema;
use crate::tactic::library::{differential, negation, programs};

/// The tactics that apply an axiom from left to right. Some of them accept more than its schema does.
static FORWARDS: &[(&str, &Declaration)] = &[
    ("[:=] assign", &programs::ASSIGN_B),
    ("[':=] differential assign", &programs::ASSIGN_B),
    ("[:=] assign equality", &programs::ASSIGN_EQUALITY),
    ("<:=> assign", &programs::ASSIGN_D),
    ("<':=> differential assign", &programs::ASSIGN_D),
    ("[:*] assign nondet", &programs::RANDOM_B),
    ("<:*> assign nondet", &programs::RANDOM_D),
    ("[?] test", &programs::TEST_B),
    ("<?> test", &programs::TEST_D),
    ("[++] choice", &programs::CHOICE_B),
    ("<++> choice", &programs::CHOICE_D),
    ("[;] compose", &programs::COMPOSE_B),
    ("<;> compose", &programs::COMPOSE_D),
    ("[*] iterate", &programs::ITERATE_B),
    ("<*> iterate", &programs::ITERATE_D),
    ("[d] dual", &programs::DUAL_B),
    ("<d> dual", &programs::DUAL_D),
    ("[] box", &programs::BOX),
    ("<> diamond", &programs::DIAMOND),
    ("[] split", &programs::BOX_AND),
    ("<> split", &programs::DIAMOND_OR),
    ("DW differential weakening", &differential::DOMAIN),
    ("DE differential effect", &differential::EFFECT),
    ("DE differential effect (system)", &differential::EFFECT),
    ("DX differential skip", &differential::STAY),
    ("D[;] differential self compose", &computed::MERGE),
    ("D<;> differential self compose", &computed::MERGE),
];

/// The axioms that have no schema, with the keys that their tactics serve. The first is the default.
static COMPUTED: &[(&str, &[usize], &Declaration)] = &[
    (", commute", &[0, 1], &computed::ROTATE),
    (",d commute", &[0, 1], &computed::ROTATE),
    ("DE differential effect (system)", &[0], &computed::FIRST_EFFECT),
    ("DI differential invariant", &[1], &computed::INVARIANT),
    ("DS& differential equation solution", &[0], &computed::CONSTANT_RATE),
    ("DG inverse differential ghost implicational", &[1], &computed::DROP_GHOST),
];

/// Axioms that cannot be applied by name, with the nearest thing.
static UNSUPPORTED: &[(&str, &str)] = &[
    ("DI differential invariance", "`DI` or `dIRule`"),
    ("DG differential ghost", "`dG`, which is given the ghost"),
    ("DBX>", "`dbx`"),
    ("DBX>=", "`dbx`"),
    ("DBX=", "`dbx`"),
    ("DBX<=", "`dbx`"),
    ("Uniq uniqueness", "`dR` or `dC`"),
    ("Cont continuous existence", "`dV`"),
    ("RI& closed real induction >=", "`odeInvariant`"),
];

pub fn schemas() -> impl Iterator<Item = &'static Schema> {
    [negation::SCHEMAS, logic::SCHEMAS, modal::SCHEMAS, continuous::SCHEMAS].into_iter().flatten()
}

/// By its own name or by that of its tactic.
pub fn schema(name: &str) -> Option<&'static Schema> {
    schemas().find(|schema| schema.name == name || schema.tactics.contains(&name))
}

pub fn forwards(name: &str) -> Option<&'static Declaration> {
    FORWARDS.iter().find(|(known, _)| *known == name).map(|(_, tactic)| *tactic)
}

pub fn computed(name: &str, key: Option<&[usize]>) -> Option<&'static Declaration> {
    let serves = |keys: &[usize]| key.is_none_or(|key| matches!(key, [side] if keys.contains(side)));
    COMPUTED.iter().find(|(known, keys, _)| *known == name && serves(keys)).map(|(.., tactic)| *tactic)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    let tactics = FORWARDS.iter().map(|(name, _)| *name).chain(COMPUTED.iter().map(|(name, ..)| *name));
    schemas().map(|schema| schema.name).chain(tactics)
}

pub fn unknown(name: &str) -> Error {
    let error = Error::new(format!("the axiom \"{name}\" is not supported"));
    match UNSUPPORTED.iter().find(|(known, _)| *known == name) {
        Some((_, instead)) => error.help(format!("try {instead}")),
        None => error.suggest(name, names()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cancel::Cancel;
    use crate::parse::Scope;
    use crate::syntax::Sequent;
    use crate::tactic::library::schema::Fact;

    #[test]
    fn no_two_schemas_share_a_name() {
        assert!(schemas().all(|known| std::ptr::eq(schema(known.name).unwrap(), known)));
    }

    #[test]
    fn an_instance_of_each_schema_is_derived() {
        let (scope, cancel) = (Scope::default(), Cancel::default());
        let engine = crate::automation::engine(&scope, &cancel);
        let words = [("{c&", "{x'=y,y'=x&"), ("a;", "{y:=y+1;++?y>z;}"), ("b;", "{z'=y}"), ("e", "(y+1)"), ("f", "z")];
        let is_underived = |schema: &&Schema| {
            // The vacuous axioms need a formula that reads no variable that is bound.
            let p = if schema.name.contains("vacuous") { "(u>0&(v>0|w>0))" } else { "(x>y&(y>z|u>0))" };
            let text = schema.statement.replace("\\forall", "∀").replace("\\exists", "∃").replace("true", "T");
            let text = words.iter().fold(text, |text, (word, value)| text.replace(word, value));
            let text = text.replace('P', p).replace('Q', "(x>0|z>0)").replace('R', "(y>1&u>1)").replace('T', "true");
            let goal = Sequent::goal(crate::parse::formula(&text.replace('∀', "\\forall").replace('∃', "\\exists")));
            !Fact::Axiom(schema).close(&engine, &goal).is_ok_and(|done| done.proof().proves(&goal.formula()))
        };
        assert_eq!(schemas().filter(is_underived).map(|schema| schema.name).collect::<Vec<_>>(), [""; 0]);
    }
}
