//! A library's sources and settings.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use lpt_cdecl::{Built, FILE_LIMIT, KultPath, Settings};

use super::{BuildError, files};

pub struct Source {
    pub path: PathBuf,
    pub text: String,
    /// Whether compilers can read the file as it is saved.
    is_readable: bool,
    /// What the compiler gets in place of the text, and before it.
    pub edited: Option<String>,
    pub preamble: String,
    /// For the compiler.
    pub flags: Vec<String>,
}

impl Source {
    fn read(path: PathBuf) -> Result<Self, BuildError> {
        let mut bytes = Vec::new();
        File::open(&path)
            .and_then(|file| file.take(FILE_LIMIT + 1).read_to_end(&mut bytes))
            .map_err(files::at(&path))?;
        if bytes.len() as u64 > FILE_LIMIT {
            return Err(lpt_text::ReadError::TooLarge { path, limit: FILE_LIMIT }.into());
        }
        let is_readable = lpt_text::sniff(&bytes).0 == lpt_text::Encoding::Bytes
            && !bytes.ends_with(b"\x1a")
            && !bytes.windows(3).any(|three| three == b"\r\r\n");
        let text = lpt_text::decode(&bytes);
        Ok(Self { path, text, is_readable, edited: None, preamble: String::new(), flags: Vec::new() })
    }

    pub fn name(&self) -> &Path {
        self.path.file_name().map_or(&self.path, Path::new)
    }
}

pub struct Library {
    pub name: String,
    /// `<lib>`, which holds `src` and `obj`.
    pub directory: PathBuf,
    pub built: Built,
    pub settings: Settings,
    pub settings_file: PathBuf,
    pub sources: Vec<Source>,
    pub headers: Vec<Source>,
}

impl Library {
    pub fn open(path: &KultPath, name: &str) -> Result<Self, BuildError> {
        let home = path.home(name)?;
        let (directory, built) = (home.join(name), Built::in_directory(home, name));
        let listed = files::list(&directory.join("src"));
        let read = |extension| -> Result<Vec<_>, _> {
            listed
                .iter()
                .filter(|file| files::has_extension(file, extension))
                .cloned()
                .map(Source::read)
                .collect()
        };
        let (sources, headers) = (read("c")?, read("h")?);
        if sources.is_empty() {
            return Err(BuildError::NoSources(directory.join("src")));
        }
        let found = find_settings(&directory, name, &built)?;
        let (settings_file, mut settings) =
            found.unwrap_or_else(|| (directory.join(format!("{name}_settings.ini")), Settings::default()));
        for other in listed_in_makefile(&directory, name)? {
            // The rest are the vendor's, whose calls liblpt has or the link names.
            let known =
                path.names().into_iter().find(|known| known.eq_ignore_ascii_case(&other) && known != name);
            let flag = known.filter(|known| path.has_sources(known)).map(|known| format!("-l{known}"));
            settings.libs.extend(flag.filter(|flag| !settings.libs.contains(flag)));
        }
        Ok(Self { name: name.to_owned(), directory, built, settings, settings_file, sources, headers })
    }

    /// The C files and the headers.
    pub fn files(&self) -> impl Iterator<Item = &Source> {
        self.sources.iter().chain(&self.headers)
    }

    /// The headers and then the C files, each with whether it is a header.
    pub fn files_mut(&mut self) -> impl Iterator<Item = (&mut Source, bool)> {
        self.headers
            .iter_mut()
            .map(|file| (file, true))
            .chain(self.sources.iter_mut().map(|file| (file, false)))
    }

    /// A path in the directory of intermediate files.
    pub fn scratch(&self, name: impl AsRef<Path>) -> PathBuf {
        self.directory.join("obj").join(name)
    }

    /// The prototype header that modules see during the build. The public one waits for a good link.
    pub fn staged_header(&self) -> PathBuf {
        self.scratch(format!("include/{}_proto.h", self.name))
    }

    /// The libraries that `LIBS` names.
    pub fn linked_names(&self) -> impl Iterator<Item = &str> {
        self.settings.libs.iter().filter_map(|word| word.strip_prefix("-l"))
    }

    /// The libraries whose prototype headers the files include.
    pub fn included_names(&self) -> BTreeSet<&str> {
        let lines = self.files().flat_map(|source| source.text.lines());
        let included = lines
            .filter_map(|line| line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include"));
        included
            .filter_map(|rest| rest.split_once("_proto.h")?.0.rsplit(['"', '<', '/', '\\']).next())
            .collect()
    }

    /// A path from the settings, with variables expanded, and counted from the library's directory.
    pub fn resolve(&self, setting: &str) -> PathBuf {
        self.directory.join(expand(setting))
    }

    fn needs_copies(&self) -> bool {
        self.files()
            .any(|source| !source.is_readable || source.edited.is_some() || !source.preamble.is_empty())
    }

    /// If any file is edited, or saved in a form that compilers refuse such as UTF-16, copies them all as UTF-8.
    pub fn make_readable(&self) -> Result<(), BuildError> {
        if !self.needs_copies() {
            return Ok(());
        }
        for old in files::list(&self.scratch("src")) {
            if !self.files().any(|source| self.compiler_input(source) == old) {
                std::fs::remove_file(&old).map_err(files::at(&old))?;
            }
        }
        self.files().try_for_each(|source| {
            let original = source.path.display().to_string().replace('\\', "\\\\").replace('"', "\\\"");
            let (preamble, text) = (&source.preamble, source.edited.as_ref().unwrap_or(&source.text));
            files::update(&self.compiler_input(source), format!("{preamble}#line 1 \"{original}\"\n{text}"))
                .map(drop)
        })
    }

    /// The directory from which the compiler takes the files.
    pub fn input_directory(&self) -> PathBuf {
        if self.needs_copies() { self.scratch("src") } else { self.directory.join("src") }
    }

    pub fn compiler_input(&self, source: &Source) -> PathBuf {
        self.input_directory().join(source.name())
    }
}

/// A settings file comes first. Without one, the copy in a prototype header carries the settings over.
fn find_settings(
    directory: &Path,
    name: &str,
    built: &Built,
) -> Result<Option<(PathBuf, Settings)>, BuildError> {
    let places = [directory.to_owned(), directory.join("src")];
    let named = |file: String| places.clone().map(|place| place.join(&file));
    let others =
        places.iter().flat_map(|place| files::list(place)).filter(|file| files::has_extension(file, "ini"));
    let candidates = named(format!("{name}_settings.ini")).into_iter().chain(others);
    let candidates = candidates.chain(named(format!("{name}_proto.h"))).chain([built.header.clone()]);
    for (index, file) in candidates.enumerate().filter(|(_, file)| file.is_file()) {
        let settings = Settings::parse(&lpt_text::read(&file, FILE_LIMIT)?);
        if index < places.len() || settings != Settings::default() {
            return Ok(Some((file, settings)));
        }
    }
    Ok(None)
}

/// The libraries that a 4200 library's makefile names, as in `LIBS = "one.lib two.lib"`.
fn listed_in_makefile(directory: &Path, name: &str) -> Result<Vec<String>, BuildError> {
    let wanted = format!("{name}_modules.mak");
    let mut listed =
        ["kitt_src", "src", ""].into_iter().flat_map(|place| files::list(&directory.join(place)));
    let Some(file) =
        listed.find(|file| file.file_name().is_some_and(|found| found.eq_ignore_ascii_case(&wanted)))
    else {
        return Ok(Vec::new());
    };
    let words = Settings::parse(&lpt_text::read(&file, FILE_LIMIT)?.replace("\\\n", " ")).libs;
    let stem = |word: &String| Some(word.rsplit(['/', '\\']).next()?.rsplit_once('.')?.0.to_owned());
    Ok(words.iter().filter_map(stem).collect())
}

/// Replaces `$NAME`, `${NAME}` and `$(NAME)`. One that is not set stays, and so shows in the error.
pub fn expand(text: &str) -> String {
    let mut pieces = text.split('$');
    let mut expanded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let bare = piece.strip_prefix(['{', '(']).unwrap_or(piece);
        let (name, rest) =
            bare.split_at(bare.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(bare.len()));
        let rest = rest.strip_prefix(['}', ')']).filter(|_| bare.len() < piece.len()).unwrap_or(rest);
        expanded += &std::env::var(name).map_or_else(|_| format!("${piece}"), |value| value + rest);
    }
    expanded
}
