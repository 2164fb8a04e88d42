//! A library's settings: an INI file, or its copy in the comments of a prototype header.

use std::fmt;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Settings {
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
        )
    }
}
