//! Runs cbindgen and bends its output to what old C needs.

use std::path::Path;

use cbindgen::{Bindings, Builder};

use crate::Error;
use crate::manifest::Entry;

/// One declared function, for the API reference.
#[derive(Debug, Clone)]
pub struct Function {
    pub name: String,
    /// With its parameter names.
    pub prototype: String,
    pub documentation: String,
    /// How well the prototype is known: documented, seen in use, sibling, provisional or extension.
    pub standing: String,
    pub back_ends: String,
}

pub(crate) fn render(
    entry: &Entry,
    library: &Path,
    shared: &toml::Table,
) -> Result<(String, Vec<Function>), Error> {
    let mut table = shared.clone();
    table.extend(entry.cbindgen.clone());
    let mut config: cbindgen::Config =
        table.try_into().map_err(|error| Error::Toml(library.join("headers.toml"), Box::new(error)))?;
    config.export.include.extend(entry.types.iter().cloned());
    let builder =
        entry.sources.iter().fold(Builder::new(), |builder, file| builder.with_src(library.join(file)));
    let mut bindings = builder
        .with_config(config)
        .generate()
        .map_err(|error| Error::Bindgen(entry.name.clone(), error.into()))?;

    let named = text(&bindings, entry);
    let functions: Vec<_> = bindings
        .functions
        .iter()
        .map(|f| describe(f.path.name(), &f.documentation.doc_comment, &named, entry))
        .collect();
    for function in &mut bindings.functions {
        // Modules define macros with common names before including us, so parameter names are only comments.
        for name in function.args.iter_mut().filter_map(|argument| argument.name.as_mut()) {
            *name = format!("{NAME_OPEN}{name} */");
        }
        let lines = &mut function.documentation.doc_comment;
        lines.iter_mut().for_each(|line| *line = line.replace("*/", "* /").replace("/*", "/ *"));
    }
    let mut text =
        text(&bindings, entry).replace(&format!(" {NAME_OPEN}"), NAME_OPEN).replace(NAME_OPEN, " /* ");
    if let Some(also) = &entry.s400_twins {
        return Ok((s400_twins(&text, &functions, also), Vec::new()));
    }
    for name in &entry.site_may_define {
        if let Some(line) = declaration(&text, name) {
            text = text.replace(line, &format!("#ifndef LPT_SITE_{name}\n{line}\n#endif"));
        }
    }
    if entry.enum_constants {
        text = text.lines().map(|line| enumerator(line).unwrap_or_else(|| line.to_owned()) + "\n").collect();
    }
    Ok((text, functions))
}

const NAME_OPEN: &str = "\u{1}";

fn text(bindings: &Bindings, entry: &Entry) -> String {
    let mut bytes = Vec::new();
    bindings.write(&mut bytes);
    let text = String::from_utf8_lossy(&bytes)
        .replace("  // __cplusplus", "")
        .replace(" // __cplusplus", "")
        .replace("  // extern \"C\"", "");
    entry.replace.iter().fold(text, |text, (from, to)| text.replace(from, to))
}

fn enumerator(line: &str) -> Option<String> {
    let (name, value) = line.strip_prefix("#define ")?.split_once(' ')?;
    value.parse::<i32>().ok().map(|value| format!("enum {{ {name} = {value} }};"))
}

/// The prototypes of the single-precision forms, and the macros that give them the plain names.
fn s400_twins(header: &str, functions: &[Function], also: &[String]) -> String {
    let (mut prototypes, mut macros) = (String::new(), String::new());
    for Function { name, prototype, .. } in functions {
        if let Some(line) =
            declaration(header, name).filter(|_| prototype.contains("double *") || also.contains(name))
        {
            let twin = line.replacen(name, &format!("lpt_s400_{name}"), 1).replace("double *", "float *");
            prototypes += &format!("{twin}\n");
            macros += &format!("#define {name} lpt_s400_{name}\n");
        }
    }
    format!(
        "#ifdef __cplusplus\nextern \"C\" {{\n#endif\n{prototypes}#ifdef __cplusplus\n}}\n#endif\n\n\
         #ifdef LPT_S400\n{macros}#endif"
    )
}

/// The line of `header` that declares a function.
fn declaration<'a>(header: &'a str, name: &str) -> Option<&'a str> {
    let declares = |line: &&str| {
        let before_arguments = line.split('(').next().unwrap_or_default();
        !line.starts_with(' ')
            && line.ends_with(");")
            && before_arguments.rsplit([' ', '*']).next() == Some(name)
    };
    header.lines().find(declares)
}

fn describe(name: &str, comment: &[String], header: &str, entry: &Entry) -> Function {
    let prototype = declaration(header, name).unwrap_or_default().trim_start_matches("extern ").to_owned();
    let mut standing = entry.prototypes.clone();
    let mut back_ends = if entry.back_ends.is_empty() { "all".to_owned() } else { entry.back_ends.clone() };
    let mut documentation = String::new();
    for line in comment.iter().map(|line| line.trim()) {
        match line.trim_end_matches('.').split_once(": ") {
            Some(("Prototype", value)) => standing = value.to_owned(),
            Some(("Back ends", value)) => back_ends = value.to_owned(),
            _ => documentation.extend([line, "\n"]),
        }
    }
    Function {
        name: name.to_owned(),
        prototype,
        documentation: documentation.trim().to_owned(),
        standing,
        back_ends,
    }
}
