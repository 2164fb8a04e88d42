//! The static variables of users' libraries, which a run of a macro for one die must not pass to another.

use std::collections::HashMap;
use std::ffi::{CStr, c_int, c_void};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use lpt_lot::Entanglement;

use crate::Library;

/// Copying more than this around every macro would cost more than a second site saves.
const MOST_BYTES: usize = 16 << 20;

/// An executable or a shared object in this process.
pub(crate) struct Object {
    pub path: String,
    segments: Vec<Range<usize>>,
    writable: Vec<Range<usize>>,
    /// Of that, its `.data` and `.bss`.
    variables: Vec<Range<usize>>,
    has_thread_locals: bool,
}

pub(crate) fn loaded_objects() -> Vec<Object> {
    unsafe extern "C" fn add(info: *mut libc::dl_phdr_info, _: usize, objects: *mut c_void) -> c_int {
        // SAFETY: libc describes a loaded object, and `objects` is the list below.
        unsafe {
            let (info, objects) = (&*info, &mut *objects.cast::<Vec<Object>>());
            let headers = std::slice::from_raw_parts(info.dlpi_phdr, info.dlpi_phnum.into());
            let path = if info.dlpi_name.is_null() { c"" } else { CStr::from_ptr(info.dlpi_name) };
            objects.push(Object::new(path, info.dlpi_addr as usize, headers));
        }
        0
    }
    let mut objects: Vec<Object> = Vec::new();
    // SAFETY: the callback has the right type, and the list outlives the call.
    unsafe { libc::dl_iterate_phdr(Some(add), (&raw mut objects).cast()) };
    objects
}

impl Object {
    fn new(path: &CStr, base: usize, headers: &[libc::Elf64_Phdr]) -> Self {
        let of_type = |kind: u32| headers.iter().filter(move |header| header.p_type == kind);
        let range = |header: &libc::Elf64_Phdr| {
            let start = base.wrapping_add(header.p_vaddr as usize);
            start..start + header.p_memsz as usize
        };
        // The loader makes the start of the writable segment read-only, once it has relocated it.
        let read_only_end = of_type(libc::PT_GNU_RELRO).map(|header| range(header).end).max().unwrap_or(0);
        let writable = of_type(libc::PT_LOAD).filter(|header| header.p_flags & libc::PF_W != 0).map(range);
        Self {
            path: path.to_string_lossy().into_owned(),
            segments: of_type(libc::PT_LOAD).map(range).collect(),
            writable: writable.clone().collect(),
            variables: writable
                .map(|it| it.start.max(read_only_end)..it.end)
                .filter(|it| !it.is_empty())
                .collect(),
            has_thread_locals: of_type(libc::PT_TLS).next().is_some(),
        }
    }

    fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    fn entanglement(&self) -> Entanglement {
        Entanglement::Statics(self.name().to_owned())
    }
}

/// Memory that stays mapped and writable for good.
#[derive(Clone)]
struct Region {
    range: Range<usize>,
    /// What a change of it amounts to.
    entanglement: Entanglement,
}

/// `range` is a region, or a segment of a library that stays loaded.
fn copy(range: &Range<usize>) -> Box<[u8]> {
    let start = std::ptr::with_exposed_provenance::<u8>(range.start);
    // SAFETY: it is mapped, and no module is running.
    unsafe { std::slice::from_raw_parts(start, range.len()) }.into()
}

/// A copy of some regions.
#[derive(Clone, Default)]
pub struct Image(Vec<(Region, Arc<[u8]>)>);

impl Image {
    fn of(regions: impl IntoIterator<Item = Region>) -> Self {
        Self(regions.into_iter().map(|region| (region.clone(), copy(&region.range).into())).collect())
    }

    /// The regions that differ from the copy, as they are now.
    pub fn changes(&self) -> Self {
        let now = self.0.iter().map(|(region, before)| (region, before, copy(&region.range)));
        Self(
            now.filter(|(_, before, now)| before[..] != now[..])
                .map(|(it, _, now)| (it.clone(), now.into()))
                .collect(),
        )
    }

    /// Whose variables the first region holds, if there is one.
    pub fn first_owner(&self) -> Option<Entanglement> {
        self.0.first().map(|(region, _)| region.entanglement.clone())
    }

    pub fn restore(&self) {
        for (region, bytes) in &self.0 {
            let start = std::ptr::with_exposed_provenance_mut::<u8>(region.range.start);
            // SAFETY: the region is writable and this long, and it has held these bytes before.
            unsafe { std::ptr::copy_nonoverlapping(bytes.as_ptr(), start, bytes.len()) };
        }
    }
}

/// Watches the static variables of some user libraries, and of all others that those can call.
pub struct Memory {
    objects: Vec<&'static Object>,
    /// Every address in a loaded object that they hold, with the first that holds it.
    imports: HashMap<usize, &'static Object>,
    last: Option<(Image, Option<Entanglement>)>,
}

impl Memory {
    pub fn of(libraries: &[&'static Library]) -> Self {
        let is_own = |object: &Object| libraries.iter().any(|it| same_file(&it.shared_object, &object.path));
        let all = Library::loaded().into_iter().flat_map(|library| &library.objects);
        let (mut objects, mut others): (Vec<_>, Vec<_>) = all.partition(|object| is_own(object));
        // Every symbol was resolved at loading, so an object points to each that it uses.
        let segments: Vec<_> = loaded_objects().into_iter().flat_map(|object| object.segments).collect();
        let (mut searched, mut imports) = (0, HashMap::new());
        while let Some(&object) = objects.get(searched) {
            for range in &object.writable {
                let (start, bytes) = (range.start, copy(range));
                let is_used = |other: &mut &Object| {
                    words(start, &bytes).any(|word| other.segments.iter().any(|it| it.contains(&word)))
                };
                objects.extend(others.extract_if(.., is_used));
                for word in words(start, &bytes)
                    .filter(|word| *word != 0 && segments.iter().any(|it| it.contains(word)))
                {
                    imports.entry(word).or_insert(object);
                }
            }
            searched += 1;
        }
        Self { objects, imports, last: None }
    }

    /// The first library that can call one of these functions, and that function.
    pub fn first_caller(&self, functions: &[&'static CStr]) -> Option<(&'static str, &'static CStr)> {
        functions.iter().find_map(|&function| {
            // SAFETY: only the address is taken.
            let address = unsafe { libc::dlsym(libc::RTLD_DEFAULT, function.as_ptr()) }.addr();
            Some((self.imports.get(&address)?.name(), function))
        })
    }

    /// A copy of the variables, and any reason why they hold more than that copy shows.
    pub fn capture(&mut self) -> (Image, Option<Entanglement>) {
        if let Some(last) = self.last.as_ref().filter(|(image, _)| image.changes().0.is_empty()) {
            return last.clone();
        }
        let size = |object: &Object| object.variables.iter().map(Range::len).sum::<usize>();
        if let Some(object) =
            self.objects.iter().find(|object| object.has_thread_locals || size(object) > MOST_BYTES)
        {
            return (Image::default(), Some(object.entanglement()));
        }
        let image = Image::of(self.objects.iter().flat_map(|object| {
            object
                .variables
                .iter()
                .map(|range| Region { range: range.clone(), entanglement: object.entanglement() })
        }));
        let segments: Vec<Range<usize>> =
            loaded_objects().into_iter().flat_map(|object| object.segments).collect();
        let holder = image
            .0
            .iter()
            .find(|(region, bytes)| points_outside(words(region.range.start, bytes), &segments));
        let holder = holder.map(|(region, _)| region.entanglement.clone());
        self.last.insert((image, holder)).clone()
    }
}

fn same_file(path: &Path, other: &str) -> bool {
    path.canonicalize().is_ok_and(|path| Path::new(other).canonicalize().is_ok_and(|other| path == other))
}

/// The aligned words of memory that was copied from `start`.
fn words(start: usize, bytes: &[u8]) -> impl Iterator<Item = usize> {
    const WORD: usize = size_of::<usize>();
    let aligned = bytes.get(start.next_multiple_of(WORD) - start..).unwrap_or_default();
    aligned.as_chunks::<WORD>().0.iter().map(|word| usize::from_ne_bytes(*word))
}

/// Whether some word looks like a pointer to the heap or a stack, behind which anything may change unseen.
fn points_outside(mut words: impl Iterator<Item = usize>, segments: &[Range<usize>]) -> bool {
    words.any(|word| {
        (1 << 16..1 << 48).contains(&word)
            && !segments.iter().any(|it| (it.start..=it.end).contains(&word))
            && is_mapped(word)
    })
}

fn is_mapped(address: usize) -> bool {
    // SAFETY: mincore only reports on the page, into the one byte that it is given.
    unsafe {
        let page = address & !(libc::sysconf(libc::_SC_PAGESIZE) as usize - 1);
        libc::mincore(std::ptr::without_provenance_mut(page), 1, &mut 0) == 0
    }
}
