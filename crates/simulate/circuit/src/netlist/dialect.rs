//! The SPICE dialects, and how to tell which one a file is written in.

/// They share nearly all of their syntax, but not the meaning of a power or a root of a negative number, nor which
/// numbers `if` takes for true.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    #[default]
    Ngspice,
    Pspice,
    Ltspice,
}

impl Dialect {
    pub const ALL: [Self; 3] = [Self::Ngspice, Self::Pspice, Self::Ltspice];

    /// As `.option dialect` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ngspice => "ngspice",
            Self::Pspice => "pspice",
            Self::Ltspice => "ltspice",
        }
    }
}

/// How a dialect came to be chosen.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    /// From the syntax, which the other simulators read too.
    #[default]
    Guess,
    /// The file's comments name one simulator and no other.
    Comment,
    /// `.option dialect`.
    Setting,
}

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Reading {
    pub dialect: Dialect,
    pub basis: Basis,
}

const NAMES: [(Dialect, &[&str]); 3] = [
    (Dialect::Ngspice, &["ngspice"]),
    (Dialect::Pspice, &["pspice", "p-spice", "orcad", "microsim"]),
    (Dialect::Ltspice, &["ltspice", "lt-spice", "lt spice"]),
];
const LTSPICE_SYNTAX: [&str; 8] =
    ["rser=", "rpar=", "cpar=", "uplim(", "dnlim(", ".backanno", "noiseless", "vdmos"];
const PSPICE_SYNTAX: [&str; 7] = ["params:", "ako:", "vswitch", "iswitch", "t_measured", "t_abs", "pwrs("];

impl Reading {
    /// The dialect of a file with this text.
    pub fn of(text: &str) -> Self {
        let text = text.to_ascii_lowercase();
        let has = |signs: &[&str]| signs.iter().any(|sign| text.contains(sign));
        let mut named = NAMES.iter().filter(|(_, names)| has(names)).map(|(dialect, _)| *dialect);
        if let (Some(dialect), None) = (named.next(), named.next()) {
            return Self { dialect, basis: Basis::Comment };
        }
        let has_value_source = || {
            let sources = text.lines().filter(|line| line.trim_start().starts_with(['e', 'g']));
            sources.filter_map(|line| line.split_whitespace().nth(3)).any(|word| word.starts_with("value"))
        };
        let dialect = if has(&LTSPICE_SYNTAX) {
            Dialect::Ltspice
        } else if has(&PSPICE_SYNTAX) || has_value_source() {
            Dialect::Pspice
        } else {
            Dialect::Ngspice
        };
        Self { dialect, basis: Basis::Guess }
    }

    /// Whether the user has asked for PSpice's and LTspice's device equations in place of ngspice's.
    pub fn has_vendor_equations(self) -> bool {
        self.basis == Basis::Setting && self.dialect != Dialect::Ngspice
    }

    /// The warning for a guess that has decided a value.
    pub fn guess_warning(self, ours: f64, other: Dialect, theirs: f64) -> String {
        format!(
            "a power or root of a negative number, or an `if` of a number, gives {ours:.4e} as {} reads it, which is a guess, but \
             {theirs:.4e} as {} reads it; choose with `.option dialect={}`",
            self.dialect.name(),
            other.name(),
            self.dialect.name(),
        )
    }
}
