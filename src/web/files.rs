//! Import and export, for JavaScript.
