//! Prototype headers: `<lib>_proto.h`, and liblpt's own.

use std::collections::{BTreeMap, HashMap};

use crate::{BlockFault, Settings, Signature, c, read_blocks};

/// What a header declares.
#[derive(Debug, Clone, Default)]
pub struct Prototypes {
    pub settings: Settings,
    /// By function name.
    pub signatures: BTreeMap<String, Signature>,
    /// Modules whose block disagrees with their prototype. They are not among the signatures.
    pub refused: BTreeMap<String, BlockFault>,
}

/// Reads a header's text. Prototypes give the types; module blocks add names, directions and values.
pub fn read_prototypes(text: &str) -> Prototypes {
    let blocks = read_blocks(text);
    let blocks: HashMap<_, _> = blocks.iter().map(|block| (block.name.as_str(), block)).collect();
    let mut found = Prototypes { settings: Settings::parse(text), ..Prototypes::default() };
    for function in c::scan(text).functions.into_iter().filter(|function| !function.is_static) {
        let mut declared = function.signature;
        let name = declared.name.clone();
        let described = match blocks.get(name.as_str()) {
            Some(block) => {
                if !function.has_prototype {
                    declared.arguments = block.signature().arguments;
                }
                block.describe(&declared)
            }
            None if !function.has_prototype && found.signatures.contains_key(&name) => continue,
            None => Ok(declared),
        };
        match described {
            Ok(signature) => drop(found.signatures.insert(name, signature)),
            Err(faults) => found.refused.extend(faults.into_iter().next().map(|fault| (name, fault))),
        }
    }
    found
}
