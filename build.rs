//! Generates `include/kte`, and compiles the C that collects variadic arguments.

use std::error::Error;
use std::fs;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(".");
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,liblpt.so.0");
    // Our own calls must not be captured by a site's function of the same name.
    println!("cargo::rustc-cdylib-link-arg=-Wl,-Bsymbolic-functions");

    let include = root.join("include/kte");
    fs::create_dir_all(include.join("sys"))?;
    let headers = lpt_headers::generate(root)?;
    for header in &headers {
        header.sources.iter().for_each(|source| println!("cargo::rerun-if-changed={}", source.display()));
        let path = include.join(&header.name);
        if fs::read_to_string(&path).ok().as_ref() != Some(&header.text) {
            fs::write(path, &header.text)?;
        }
    }
    for entry in fs::read_dir(&include)?.chain(fs::read_dir(include.join("sys"))?).flatten() {
        if entry.path().is_file() && !headers.iter().any(|header| entry.path() == include.join(&header.name))
        {
            fs::remove_file(entry.path())?;
        }
    }

    let mut shims = Vec::new();
    for library in lpt_headers::libraries(root)? {
        let files = fs::read_dir(library)?.flatten().map(|entry| entry.path());
        shims.extend(files.filter(|path| path.extension().is_some_and(|extension| extension == "c")));
    }
    shims.sort();
    cc::Build::new().files(shims).include(include).flag("-fvisibility=hidden").try_compile("variadics")?;
    Ok(())
}
