//! The `USRLIB MODULE INFORMATION` comment that describes a module.

use crate::c::{is_identifier, parse_type};
use crate::{Argument, Base, CType, Direction, Signature};

const ARRAY_TYPES: [(&str, Base); 3] =
    [("D_ARRAY_T", Base::Double), ("F_ARRAY_T", Base::Float), ("I_ARRAY_T", Base::Int)];

/// What one comment says. Nothing here has been checked against the code.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Block {
    pub name: String,
    /// The line of `MODULE NAME`, counted from 1.
    pub line: usize,
    pub returns: Option<CType>,
    /// `NUMBER OF PARMS`, which is often wrong.
    pub stated_count: Option<usize>,
    /// Each with its line.
    pub arguments: Vec<(usize, Argument)>,
    /// Lines that could not be read.
    pub faults: Vec<BlockFault>,
}

/// Something wrong in a block.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct BlockFault {
    pub line: usize,
    pub cause: String,
}

#[derive(PartialEq, Clone, Copy)]
enum Place {
    Outside,
    Fields,
    Arguments,
    /// Includes or help text, which may hold anything.
    FreeText,
}

/// Upper case, with single blanks.
fn normalise(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").to_ascii_uppercase()
}

/// Every block in a module or a prototype header. Markers may be indented or missing.
pub fn read_blocks(text: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut place = Place::Outside;
    let mut is_described = false;
    for (number, whole) in (1..).zip(text.lines()) {
        let (line, closes) = whole.split_once("*/").map_or((whole, false), |(line, _)| (line, true));
        let line = line.trim().trim_start_matches(['/', '*']).trim();
        let (key, value) = line.split_once(':').unwrap_or((line, ""));
        let (key, value) = (normalise(key), value.trim());
        let mut starts = false;
        match (key.as_str(), blocks.last_mut()) {
            ("USRLIB MODULE INFORMATION", _) => place = Place::Outside,
            _ if key.starts_with("USRLIB MODULE") || key.starts_with("END USRLIB") => place = Place::FreeText,
            ("MODULE NAME", _) if place != Place::FreeText => starts = true,
            (_, None) => {}
            _ if matches!(place, Place::Outside | Place::FreeText) || line.is_empty() => {}
            ("INCLUDES", _) => place = Place::FreeText,
            _ if line.starts_with('#') => place = Place::FreeText,
            ("ARGUMENTS", _) => (place, is_described) = (Place::Arguments, true),
            ("MODULE RETURN TYPE", Some(block)) => {
                is_described = true;
                block.returns = block_type(value).map(|(ctype, _)| ctype);
            }
            ("NUMBER OF PARMS", Some(block)) => block.stated_count = value.parse().ok(),
            (_, Some(block)) => match argument(line) {
                Ok(argument) => block.arguments.push((number, argument)),
                Err(cause) if place == Place::Arguments && line.contains(',') => {
                    block.faults.push(BlockFault { line: number, cause: lpt_text::abridge(&cause) });
                }
                Err(_) => {}
            },
        }
        if starts {
            // An ordinary comment may also say "Module name:", but goes on differently.
            blocks.pop_if(|_| !is_described);
            let name = value.split([' ', '\t', '(']).next().unwrap_or_default().to_owned();
            blocks.push(Block { name, line: number, ..Block::default() });
            (place, is_described) = (Place::Fields, false);
        }
        if closes {
            place = Place::Outside;
        }
    }
    blocks.pop_if(|_| !is_described);
    blocks
}

/// A type, and whether it is one of the array words.
fn block_type(text: &str) -> Option<(CType, bool)> {
    match ARRAY_TYPES.iter().find(|(word, _)| word.eq_ignore_ascii_case(text)) {
        Some((_, base)) => Some((CType::new(base.clone(), 1), true)),
        None => {
            let lower = parse_type(&text.to_ascii_lowercase()).filter(CType::is_plain);
            Some((lower.or_else(|| parse_type(text))?, false))
        }
    }
}

/// Splits at the commas that are outside quotes. A quote counts only at the start of a field.
fn fields(mut line: &str) -> Vec<&str> {
    let mut fields = Vec::new();
    loop {
        line = line.trim_start();
        let closing = line.chars().next().filter(|first| matches!(first, '"' | '\'')).and_then(|quote| {
            let ends_field =
                |at: &usize| matches!(line[at + 1..].trim_start().chars().next(), None | Some(','));
            let quotes = line.match_indices(quote).skip(1).map(|(at, _)| at).filter(ends_field);
            // A Windows path may end with a backslash, so one before the only closing quote escapes nothing.
            quotes.clone().find(|&at| !line[..at].ends_with('\\')).or_else(|| quotes.clone().next())
        });
        let from = closing.unwrap_or(0);
        let end = line[from..].find(',').map_or(line.len(), |comma| from + comma);
        fields.push(line[..end].trim_end());
        match line.get(end + 1..) {
            Some(rest) if fields.len() < 6 => line = rest,
            _ => return fields,
        }
    }
}

fn argument(line: &str) -> Result<Argument, String> {
    let fields = fields(line);
    let field = |index: usize| fields.get(index).copied().filter(|text| !text.is_empty());
    let name = field(0).filter(|name| is_identifier(name));
    let (Some(name), Some(type_text)) = (name, field(1)) else {
        return Err("expected `name, type, direction, default, min, max`".to_owned());
    };
    let (ctype, is_array) = block_type(type_text).ok_or_else(|| format!("`{type_text}` is not a type"))?;
    let mut argument = Argument::declared(Some(name), ctype, is_array);
    match field(2) {
        Some(word) if word.eq_ignore_ascii_case("input") => argument.direction = Direction::Input,
        Some(word) if word.eq_ignore_ascii_case("output") => argument.direction = Direction::Output,
        Some(word) => return Err(format!("the direction of `{name}` is `{word}`, not Input or Output")),
        None => {}
    }
    [argument.default, argument.min, argument.max] = [3, 4, 5].map(|index| field(index).map(str::to_owned));
    Ok(argument)
}

/// Whether a block that says `stated` describes `real`. Integers of any width agree, since a call is made
/// with the real type and `int` and `long` were once the same.
fn agrees(stated: &CType, real: &CType) -> bool {
    let is_integer = |ctype: &CType| {
        matches!(ctype.base, Base::Char | Base::Short | Base::Int | Base::Long | Base::LongLong | Base::Enum)
    };
    let is_wide = |ctype: &CType| matches!(ctype.base, Base::Int | Base::Long);
    let is_opaque = |ctype: &CType| matches!(ctype.base, Base::Void | Base::Other(_));
    match (stated.pointers, real.pointers) {
        // A type name in a comment cannot be looked up.
        (0, _) if matches!(stated.base, Base::Other(_)) => true,
        (0, 0) => stated.base == real.base || (is_integer(stated) && is_integer(real)),
        (0, _) | (_, 0) => false,
        _ if is_opaque(stated) || is_opaque(real) => true,
        (a, b) => a == b && (stated.base == real.base || (is_wide(stated) && is_wide(real))),
    }
}

impl Block {
    /// The signature that the block states.
    pub fn signature(&self) -> Signature {
        let arguments = self.arguments.iter().map(|(_, argument)| argument.clone()).collect();
        Signature {
            name: self.name.clone(),
            returns: self.returns.clone().unwrap_or_default(),
            arguments,
            is_variadic: false,
        }
    }

    /// The real signature with the block's names, directions and values, or where the two disagree.
    pub fn describe(&self, real: &Signature) -> Result<Signature, Vec<BlockFault>> {
        let mut faults = self.faults.clone();
        let mut disagree = |line, what: String| {
            let cause = format!("the block of module `{}` {what}; the code has `{real}`", real.name);
            faults.push(BlockFault { line, cause: lpt_text::abridge(&cause) });
        };
        if let Some(stated) = self.returns.as_ref().filter(|stated| !agrees(stated, &real.returns)) {
            disagree(self.line, format!("gives the return type as `{stated}`"));
        }
        let mut signature = real.clone();
        if self.arguments.len() == real.arguments.len() {
            for (index, (line, stated)) in self.arguments.iter().enumerate() {
                let name = stated.name.as_deref().unwrap_or_default();
                let ctype = real.arguments[index].ctype.clone();
                // Blocks that were written by hand leave the star off an output.
                let is_bare_output = stated.direction == Direction::Output
                    && stated.ctype.pointers == 0
                    && agrees(&CType { pointers: 1, ..stated.ctype.clone() }, &ctype);
                if !agrees(&stated.ctype, &ctype) && !is_bare_output {
                    disagree(
                        *line,
                        format!("gives argument {} (`{name}`) the type `{}`", index + 1, stated.ctype),
                    );
                }
                let is_elsewhere = real.arguments.iter().any(|argument| argument.name == stated.name);
                if is_elsewhere && real.arguments[index].name != stated.name {
                    disagree(*line, format!("has `{name}` as argument {}", index + 1));
                }
                let next = real.arguments.get(index + 1).map(|next| &next.ctype);
                let has_size = next.is_some_and(|next| agrees(&CType::default(), next));
                let size_argument = (stated.is_array && has_size).then_some(index + 1);
                signature.arguments[index] = Argument { ctype, size_argument, ..stated.clone() };
            }
        } else if self.faults.is_empty() {
            disagree(
                self.line,
                format!("lists {} argument(s), not {}", self.arguments.len(), real.arguments.len()),
            );
        }
        if faults.is_empty() { Ok(signature) } else { Err(faults) }
    }
}

/// The comment that [`read_blocks`] reads back as `signature`.
pub fn write_block(signature: &Signature) -> String {
    let Signature { name, returns, arguments, .. } = signature;
    let spell = |ctype: &CType| match (&ctype.base, ctype.pointers) {
        (Base::Enum, pointers) => CType::new(Base::Int, pointers).to_string(),
        (Base::Other(_), 1..) => "void *".to_owned(),
        _ => ctype.to_string(),
    };
    let mut text = format!(
        "/* USRLIB MODULE INFORMATION\n\n\tMODULE NAME: {name}\n\tMODULE RETURN TYPE: {}\n\
         \tNUMBER OF PARMS: {}\n\tARGUMENTS:\n",
        spell(returns),
        arguments.len()
    );
    for argument in arguments {
        let array = ARRAY_TYPES.iter().find(|(_, base)| argument.is_array && *base == argument.ctype.base);
        let ctype = array.map_or_else(|| spell(&argument.ctype), |(word, _)| (*word).to_owned());
        let [name, default, min, max] = [&argument.name, &argument.default, &argument.min, &argument.max]
            .map(|field| field.as_deref().unwrap_or_default());
        text += &format!("\t\t{name},\t{ctype},\t{:?},\t{default},\t{min},\t{max}\n", argument.direction);
    }
    text + "\tINCLUDES:\n\tEND USRLIB MODULE INFORMATION\n*/\n"
}
