//! Formulas, for the page.
