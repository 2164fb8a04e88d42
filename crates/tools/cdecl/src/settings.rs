//! A library's settings: an INI file, or its copy in the comments of a prototype header.

use std::fmt;

/// The family of testers that a library was written for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Dialect {
    Kte,
    S400,
    Scs4200,
    /// A word that names none, kept for the error message.
    Unknown(String),
}

impl Dialect {
    fn parse(word: String) -> Self {
        match word.to_ascii_lowercase().as_str() {
            "kte" => Self::Kte,
            "s400" => Self::S400,
            "4200" => Self::Scs4200,
            _ => Self::Unknown(word),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Kte => "kte",
            Self::S400 => "s400",
            Self::Scs4200 => "4200",
            Self::Unknown(word) => word,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Settings {
    /// `None` if the settings do not say.
    pub dialect: Option<Dialect>,
    pub is_hidden: bool,
    /// Linker arguments, mostly `-lname`.
    pub libs: Vec<String>,
    /// Object files and archives to link in.
    pub objects: Vec<String>,
    /// Header files, or their directories.
    pub headers: Vec<String>,
    /// Directories of other libraries and headers.
    pub paths: Vec<String>,
}

impl Settings {
    /// Reads `KEY=value` lines, bare or each in a C comment. Other lines are ignored.
    pub fn parse(text: &str) -> Self {
        let mut settings = Self::default();
        for line in text.lines().take_while(|line| !line.contains("USRLIB MODULE INFORMATION")) {
            let line = line.trim().trim_start_matches("/*").trim_end_matches("*/");
            let Some((key, value)) = line.split_once('=') else { continue };
            let words = value.split_whitespace().take_while(|word| !word.starts_with(['#', ';']));
            let mut words =
                words.map(|word| word.trim_matches(['"', ',']).to_owned()).filter(|word| !word.is_empty());
            match key.trim().to_ascii_uppercase().as_str() {
                "HIDDEN" => settings.is_hidden = words.next().is_some_and(|word| word == "1"),
                "DIALECT" => settings.dialect = words.next().map(Dialect::parse),
                "LIBS" => settings.libs.extend(words),
                "OBJECTS" => settings.objects.extend(words),
                "HEADERS" => settings.headers.extend(words),
                "PATHS" => settings.paths.extend(words),
                _ => {}
            }
        }
        settings
    }
}

/// The copy for a prototype header.
impl fmt::Display for Settings {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [libs, objects, headers, paths] = [&self.libs, &self.objects, &self.headers, &self.paths]
            .map(|words| words.join(" ").replace("*/", "* /"));
        write!(
            out,
            "/* COPY OF USRLIB SETTINGS INFORMATION */\n/* [VISIBILITY] */\n/* HIDDEN={} */\n\
             /* [DEPENDENCIES] */\n/* LIBS={libs} */\n/* OBJECTS={objects} */\n/* HEADERS={headers} */\n\
             /* [NON-KULT SEARCH PATH] */\n/* PATHS={paths} */\n",
            u8::from(self.is_hidden)
        )?;
        let mut named = self.dialect.iter().map(|dialect| dialect.name().replace("*/", "* /"));
        named.try_for_each(|name| write!(out, "/* [BUILD] */\n/* DIALECT={name} */\n"))
    }
}
