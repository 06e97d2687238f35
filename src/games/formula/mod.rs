//! A game whose objectives and constraints are typed formulas.
