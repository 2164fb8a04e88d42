//! What the liblpt installation offers to modules.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use lpt_cdecl::{FILE_LIMIT, Signature, c};

use super::symbols::Symbols;
use super::toolchain::Toolchain;
use super::{BuildError, files};

pub struct Installation {
    pub include: PathBuf,
    pub lib: PathBuf,
    pub shared_object: PathBuf,
    pub symbols: Symbols,
    /// Each function, with the headers that declare it.
    pub functions: HashMap<String, (Signature, Vec<PathBuf>)>,
}

impl Installation {
    pub fn open(prefix: &Path, toolchain: &Toolchain) -> Result<Self, BuildError> {
        let (include, lib) = (prefix.join("include/kte"), prefix.join("lib"));
        let shared_object = lib.join("liblpt.so.0");
        for part in [&include, &shared_object] {
            part.metadata().map_err(files::at(part))?;
        }
        let mut functions: HashMap<_, (_, Vec<_>)> = HashMap::new();
        for header in files::list(&include) {
            let declared = c::scan(&lpt_text::read(&header, FILE_LIMIT)?).functions;
            for function in
                declared.into_iter().filter(|function| function.has_prototype && !function.is_static)
            {
                let entry = functions.entry(function.signature.name.clone());
                entry.or_insert((function.signature, Vec::new())).1.push(header.clone());
            }
        }
        Ok(Self {
            symbols: Symbols::of_shared(toolchain, &shared_object)?,
            include,
            lib,
            shared_object,
            functions,
        })
    }

    /// Whether `shared_object` is an ELF file of liblpt's word size, byte order and processor.
    pub fn can_link(&self, shared_object: &Path) -> bool {
        let kind = |path: &Path| {
            let mut head = [0; 20];
            File::open(path).and_then(|mut file| file.read_exact(&mut head)).ok()?;
            Some([&head[..6], &head[18..]].concat())
        };
        kind(shared_object) == kind(&self.shared_object)
    }

    /// Whether `-l<name>` is one of the vendor's names for what is now liblpt.
    pub fn answers_to(&self, name: &str) -> bool {
        let target = |path: &Path| path.canonicalize().ok();
        target(&self.lib.join(format!("lib{name}.so"))) == target(&self.shared_object)
    }
}
