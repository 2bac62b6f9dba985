//! Tests of the arithmetic: its interface on chosen goals, each step alone, and generated goals against Z3.

mod differential;
mod evidence;
mod generate;
mod interface;
mod steps;
