//! Games from files and pasted tables, and back.
