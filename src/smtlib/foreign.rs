//! The symbols of other theories and of other solvers. A script that uses one is beyond Bridle, and not mistaken.

const SORTS: &str = "Int Array BitVec FloatingPoint Float16 Float32 Float64 Float128 RoundingMode String RegLan RegEx \
                     Unicode Char Seq Set Bag List Tuple Relation FiniteField ->";

const FUNCTIONS: &str = "div mod rem div0 mod0 /0 ** divisible to_int is_int iand int2bv nat2bv ubv_to_int sbv_to_int \
                         select store const eqrange concat fp tuple nil cons insert head tail @ \
                         RNE RNA RTP RTN RTZ sin cos tan sec csc cot asin acos atan atan2 arcsin arccos arctan \
                         arcsec arccsc arccot sinh cosh tanh asinh acosh atanh exp log ln sqrt pow min max pi euler \
                         root-obj implies iff if equals equiv ~ at-most at-least";

const PREFIXES: [&str; 13] = [
    "bv",
    "fp.",
    "str.",
    "re.",
    "seq.",
    "set.",
    "bag.",
    "int.",
    "real.",
    "ff.",
    "char.",
    "roundNearest",
    "roundToward",
];

pub fn is_foreign(name: &str) -> bool {
    SORTS.split(' ').chain(FUNCTIONS.split(' ')).any(|known| known == name)
        || PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}
