//! What the `Get` functions select. Blank text and a zero in a pattern match anything.

use crate::index::{Index, WaferName};
use crate::locate::Search;
use crate::syntax::refuse;
use crate::wildcard::matches;
use crate::{Header, Reader, Result, Site, Tag, Wafer};

fn same<T: PartialEq + Default>(wanted: T, found: T) -> bool {
    wanted == found || wanted == T::default()
}

/// The matching headers, by id. A lot's id is the name of its file, whatever its `LOT` line says, so that
/// the id leads back to the file.
pub fn lots(wanted: &Header) -> Result<Vec<Header>> {
    let mut headers = Search::lots().read_each(&wanted.id, |id, path| {
        let reader = Reader::open(path)?;
        reader.warnings().log();
        Ok(Header { id: id.to_owned(), ..reader.header().clone() })
    })?;
    let patterns = Header { id: String::new(), ..wanted.clone() }.fields();
    headers.retain(|header| {
        let fields = header.fields();
        let value = |tag| fields.iter().find(|field| field.0 == tag).map_or("", |field| &field.2);
        patterns.iter().all(|(tag, _, pattern)| matches(pattern, value(*tag)))
    });
    Ok(headers)
}

pub fn wafers<'a>(index: &'a Index, wanted: &Wafer) -> impl Iterator<Item = &'a Wafer> {
    index.wafers().filter(|wafer| {
        matches(&wanted.id, &wafer.id)
            && matches(&wanted.split, &wafer.split)
            && same(wanted.boat, wafer.boat)
            && same(wanted.slot, wafer.slot)
    })
}

/// Parents are named, not matched. A wildcard in one is an error, unless it is really part of a stored id.
fn check_parents(index: &Index, wafer: &WaferName, site: Option<&str>) -> Result<()> {
    const WILDCARDS: [char; 2] = ['*', '?'];
    if wafer.id.contains(WILDCARDS) && index.wafers().all(|stored| stored.id != wafer.id) {
        return refuse("wafer id", &wafer.id, &WILDCARDS);
    }
    match site.filter(|site| site.contains(WILDCARDS)) {
        Some(site) if index.sites(wafer, site).iter().all(|stored| stored.id != site) => {
            refuse("site id", site, &WILDCARDS)
        }
        _ => Ok(()),
    }
}

pub fn sites<'a>(
    index: &'a Index,
    wafer: &WaferName,
    wanted: &Site,
) -> Result<impl Iterator<Item = &'a Site>> {
    check_parents(index, wafer, None)?;
    let named = index.sites(wafer, &wanted.id).into_iter();
    Ok(named.filter(|site| same(wanted.row, site.row) && same(wanted.column, site.column)))
}

pub fn results<'a>(
    index: &'a mut Index,
    wafer: &WaferName,
    site: &str,
    patterns: &[String],
) -> Result<impl Iterator<Item = &'a (String, f32)>> {
    check_parents(index, wafer, Some(site))?;
    let data = index.site_data(wafer, site)?;
    Ok(data.matching(patterns).into_iter().map(|at| &data.results[at]))
}

/// The tags of a site, or a wafer's own, or the lot's own.
pub fn tags(
    index: &mut Index,
    wafer: Option<&WaferName>,
    site: Option<&str>,
    pattern: &str,
) -> Result<Vec<Tag>> {
    wafer.map_or(Ok(()), |wafer| check_parents(index, wafer, site))?;
    let mut tags = match (wafer, site) {
        (Some(wafer), Some(site)) => index.site_data(wafer, site)?.tags.clone(),
        (Some(wafer), None) => index.wafer_tags(wafer),
        (None, _) => index.lot_tags().to_vec(),
    };
    tags.retain(|tag| matches(pattern, &tag.name));
    Ok(tags)
}
