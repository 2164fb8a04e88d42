//! Plan files and the macro language.
