//! Writes `<lib>_proto.h`.

use lpt_cdecl::write_block;
use lpt_cdecl::{Base, CType, Signature};

use super::library::Library;

pub fn is_plain(signature: &Signature) -> bool {
    signature.returns.is_plain() && signature.arguments.iter().all(|argument| argument.ctype.is_plain())
}

/// A type that is passed like `ctype` and needs no other declaration.
pub fn stand_in(ctype: &CType) -> Option<CType> {
    match (&ctype.base, ctype.pointers) {
        (Base::Enum, 0) => Some(CType { is_unsigned: true, ..CType::default() }),
        (Base::Other(_), 0) => None,
        (Base::Enum | Base::Other(_), _) => {
            Some(CType { is_const: ctype.is_const, ..CType::new(Base::Void, 1) })
        }
        _ => Some(ctype.clone()),
    }
}

/// A prototype without parameter names, since modules define macros with common ones.
pub fn prototype(signature: &Signature) -> String {
    let mut bare = signature.clone();
    bare.arguments.iter_mut().for_each(|argument| argument.name = None);
    format!("{bare};\n")
}

/// As the vendor's: comments and prototypes only, so it may be included anywhere and any number of times.
pub fn render(library: &Library, mut modules: Vec<Signature>) -> String {
    modules.sort_by_key(|module| (module.name.to_lowercase(), module.name.clone()));
    let mut text =
        format!("/* {} function prototype and KITT header file */\n\n{}", library.name, library.settings);
    for mut module in modules {
        let Some(returns) = stand_in(&module.returns) else { continue };
        text += &format!("\n{}", write_block(&module));
        module.returns = returns;
        if !is_plain(&module) {
            // Its types may not be declared yet. Callers then take them from the block.
            (module.arguments, module.is_variadic) = (Vec::new(), false);
        }
        text += &prototype(&module);
    }
    text
}
