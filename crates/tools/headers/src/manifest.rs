//! A library's `headers.toml`: one `[[header]]` table for each header.

use std::path::PathBuf;

use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Manifest {
    pub header: Vec<Entry>,
}

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Entry {
    pub name: String,
    /// The header's opening comment.
    pub summary: String,
    /// Other file names that include this header.
    pub aliases: Vec<String>,
    /// The include guard, where modules know the vendor's.
    pub guard: Option<String>,
    /// Rust files, relative to the manifest, whose `pub` functions, constants and statics are declared.
    /// Their submodules count too.
    pub sources: Vec<PathBuf>,
    /// Types from `sources` to declare even though no function there uses them.
    pub types: Vec<String>,
    /// Our headers, included first. All headers include `lpt_common.h`.
    pub includes: Vec<String>,
    /// C text before and after the generated declarations.
    pub prelude: String,
    pub trailer: String,
    /// Declares integer constants as enumerators, which a module's local names can shadow.
    pub enum_constants: bool,
    /// Lists the instrument IDs. In lower case, the `KI_*` constants of `sources` get such aliases too.
    pub ids: Option<IdCase>,
    /// Declares, in place of the functions of `sources`, the S400 twins of these and of all that take a `double *`.
    pub s400_twins: Option<Vec<String>>,
    /// Functions whose declaration is left out if `LPT_SITE_<name>` is defined.
    pub site_may_define: Vec<String>,
    /// Pairs of generated text and what replaces it, for C that cbindgen cannot write.
    pub replace: Vec<(String, String)>,
    /// Tables that replace those of `cbindgen.toml`.
    pub cbindgen: toml::Table,
    /// The standing of functions whose doc comment has no `Prototype:` line.
    pub prototypes: String,
    /// What serves functions whose doc comment has no `Back ends:` line. Empty means all.
    pub back_ends: String,
}

#[derive(Deserialize, Clone, Copy)]
#[serde(rename_all = "lowercase")]
pub(crate) enum IdCase {
    Upper,
    Lower,
    /// The instruments that only a 4200 has, in both cases. KTE programs may use those names for their own ends.
    #[serde(rename = "4200")]
    Of4200,
}
