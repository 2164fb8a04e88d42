//! Small libraries that old modules lean on.
