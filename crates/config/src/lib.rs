//! The tester.toml file.
