//! From a map to its table, and from the table to quotes.
