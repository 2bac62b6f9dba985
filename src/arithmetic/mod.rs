//! Deciding and eliminating quantifiers over the reals. Knows no programs.
