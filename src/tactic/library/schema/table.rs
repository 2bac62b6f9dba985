//! Writing axioms down as a table.

/// Declares `SCHEMAS`, and `ALL` as the tactics of those that have one. A tactic's example is a goal and a position.
macro_rules! axioms {
    ($($name:literal: $statement:literal key $key:tt by $justification:expr
        $(, tactic $tactic:literal $(| $alias:literal)* example $goal:literal at $at:literal)?;)*) => {
        pub static SCHEMAS: &[$crate::tactic::library::schema::Schema] = &[$($crate::tactic::library::schema::Schema {
            name: $name,
            statement: $statement,
            key: &$key,
            justification: $justification,
            tactics: &[$($tactic $(, $alias)*)?],
        }),*];

        pub static ALL: &[&$crate::tactic::Declaration] = &[$($(&$crate::tactic::Declaration {
            name: $tactic,
            aliases: &[$($alias),*],
            parameters: &[$crate::tactic::Parameter::Position],
            help: concat!("Applies the axiom `", $name, "`."),
            rule: $statement,
            example: ($goal, concat!($tactic, "(", $at, ")")),
            run: |call| {
                let schema = SCHEMAS.iter().find(|schema| schema.name == $name).expect("it is declared above");
                $crate::tactic::library::schema::Fact::Axiom(schema).use_at(call.engine, call.goal, &call.position, schema.key)
            },
        },)?)*];
    };
}

pub(crate) use axioms;
