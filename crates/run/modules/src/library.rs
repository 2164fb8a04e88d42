//! User libraries, and the functions and constants of liblpt itself. A library stays loaded for good.

use std::collections::HashMap;
use std::ffi::{CStr, OsStr, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use libloading::os::unix::{self, RTLD_GLOBAL, RTLD_NOW};
use lpt_cdecl::{KultPath, LocateError, Prototypes, read_prototypes};
use parking_lot::Mutex;

use crate::Function;
use crate::annotations::annotate;
use crate::statics::{Object, loaded_objects};

/// The vendor's libraries, in lower case, that plans name and liblpt contains.
const BUILT_IN: &[&str] = &[
    "lpt",
    "lptlib",
    "optlib",
    "parlib",
    "parlib400",
    "hvlib",
    "ki_multisite",
    "prblib",
    "prbgen",
    "kdf",
    "kui",
    "com",
    "ktxe",
    "ktxe_rp",
    "ktxe_at",
    "com_usrlib",
    "ki_uaplib",
    "ki_debug",
    "hp4284",
    "hp8110",
    "hp8110u",
    "prb",
    "prbcom",
    "prbfake",
    "prbtsk9",
    "prbp8",
    "prbt19s",
    "prbeg40",
    "prbeg2x",
];

static LOADED: Mutex<Vec<&'static Library>> = Mutex::new(Vec::new());

#[derive(Debug, thiserror::Error)]
pub enum LibraryError {
    #[error(transparent)]
    Locate(#[from] LocateError),
    #[error("cannot load user library `{name}`: {source}")]
    Load { name: String, source: libloading::Error },
    #[error("module `{module}` of `{library}` cannot be called: {fault}")]
    Refused { module: String, library: String, fault: String },
}

pub struct Library {
    pub name: String,
    /// Where a user library's C files are, if they are there.
    pub sources: PathBuf,
    pub shared_object: PathBuf,
    prototypes: Prototypes,
    functions: HashMap<String, Function>,
    constants: HashMap<String, f64>,
    /// What loading it brought into the process: itself, and the libraries that it was the first to need.
    pub(crate) objects: Vec<Object>,
}

impl Library {
    fn new(name: &str, path: &Path, handle: unix::Library, mut prototypes: Prototypes) -> Self {
        let mut functions = HashMap::new();
        for (symbol, signature) in std::mem::take(&mut prototypes.signatures) {
            // SAFETY: only the address is taken.
            if let Ok(found) = unsafe { handle.get::<*mut c_void>(symbol.as_bytes()) } {
                let address = found.into_raw().expose_provenance();
                functions.insert(symbol, Function { signature, is_user_module: !name.is_empty(), address });
            }
        }
        handle.into_raw();
        let (sources, shared_object) = (path.with_file_name(name).join("src"), path.to_owned());
        Self {
            name: name.to_owned(),
            sources,
            shared_object,
            prototypes,
            functions,
            constants: HashMap::new(),
            objects: Vec::new(),
        }
    }

    /// liblpt's own exports. They are looked up in its file, where no module of the same name can hide them.
    pub fn built_in(headers: &[&str]) -> &'static Self {
        static OWN: OnceLock<Library> = OnceLock::new();
        OWN.get_or_init(|| {
            let (path, headers) = (own_path(), with_argument_names(headers));
            // SAFETY: the library is loaded already, so no code runs.
            let handle = unsafe { unix::Library::open(Some(&path), RTLD_NOW | libc::RTLD_NOLOAD) };
            let handle = handle.unwrap_or_else(|_| unix::Library::this());
            let constants = headers.lines().filter_map(constant).collect();
            Self { constants, ..Self::new("", &path, handle, annotate(read_prototypes(&headers))) }
        })
    }

    /// Loads a user library. `None` stands for one of the vendor's, which is built in.
    pub fn load(name: &str) -> Result<Option<&'static Self>, LibraryError> {
        if let Some(&library) = LOADED.lock().iter().find(|library| library.name == name) {
            return Ok(Some(library));
        }
        let built = match KultPath::from_env().find(name) {
            Err(LocateError::NotFound { .. }) if BUILT_IN.contains(&&*name.to_lowercase()) => {
                return Ok(None);
            }
            found => found?,
        };
        let prototypes = built.prototypes()?;
        let flags = RTLD_NOW | RTLD_GLOBAL | libc::RTLD_DEEPBIND;
        let before = loaded_objects();
        // SAFETY: running the user's library is what the user asked for.
        let handle = unsafe { unix::Library::open(Some(&built.shared_object), flags) };
        let handle = handle.map_err(|source| LibraryError::Load { name: name.to_owned(), source })?;
        let mut objects = loaded_objects();
        objects.retain(|object| before.iter().all(|known| known.path != object.path));
        let library = Self { objects, ..Self::new(name, &built.shared_object, handle, prototypes) };
        let library = Box::leak(Box::new(library));
        LOADED.lock().push(library);
        Ok(Some(library))
    }

    /// The user libraries loaded so far.
    pub fn loaded() -> Vec<&'static Self> {
        LOADED.lock().clone()
    }

    /// `None` if the library has no such function, and an error if it has one that must not be called.
    pub fn function(&self, name: &str) -> Option<Result<&Function, LibraryError>> {
        match self.prototypes.refused.get(name) {
            Some(fault) => Some(Err(LibraryError::Refused {
                module: name.to_owned(),
                library: self.name.clone(),
                fault: fault.to_string(),
            })),
            None => self.functions.get(name).map(Ok),
        }
    }

    pub fn constant(&self, name: &str) -> Option<f64> {
        self.constants.get(name).copied().or_else(|| lpt_instrument::ids::by_name(name).map(f64::from))
    }
}

/// The headers keep arguments' names in comments, where a module's macros cannot touch them.
fn with_argument_names(headers: &[&str]) -> String {
    let restore = |line: &str| match line.ends_with(");") && !line.starts_with(' ') {
        true => line.replace("/* ", "").replace(" */", "") + "\n",
        false => format!("{line}\n"),
    };
    headers.iter().flat_map(|header| header.lines()).map(restore).collect()
}

/// A header's `#define NAME 1`, `NAME = 1,` or `enum { NAME = 1 };`.
fn constant(line: &str) -> Option<(String, f64)> {
    let line = line.trim().trim_start_matches("enum {");
    let (name, value) =
        line.strip_prefix("#define ").map_or(line.split_once('='), |rest| rest.split_once(' '))?;
    let value = value.trim_matches([' ', ',', '(', ')', '}', ';']).parse().ok()?;
    Some((name.trim().to_owned(), value))
}

fn own_path() -> PathBuf {
    // SAFETY: zeros are a valid `Dl_info`, and the name that dladdr gives lasts as long as this code does.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        if libc::dladdr(own_path as *const c_void, &mut info) == 0 || info.dli_fname.is_null() {
            return PathBuf::new();
        }
        OsStr::from_bytes(CStr::from_ptr(info.dli_fname).to_bytes()).into()
    }
}
