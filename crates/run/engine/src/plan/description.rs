//! A wafer description as a `WDFRec`.

use lpt_kdf::{SITE, SUBSITE, TextField};
use lpt_plan::FileKind;
use lpt_plan::wafer_description::{self, Pattern, Project, WaferDescription};

use super::{Loader, Named};
use crate::constants::*;
use crate::native::{Live, link};
use crate::wdf_types::*;

const MM_PER_INCH: f32 = 25.4;
/// English diameters are taken as inches up to this, and as mils above it.
const LARGEST_DIAMETER_INCHES: f32 = 20.0;

impl Loader {
    pub fn description(&mut self, named: Named) -> Option<Live<WDFRec>> {
        if !self.descriptions.contains_key(named.name) {
            let read = self.read(FileKind::WaferDescription, named, wafer_description::parse);
            self.descriptions
                .insert(named.name.to_owned(), read.as_ref().map(|(_, parsed)| record(parsed, named.name)));
            self.layouts.extend(read.map(|read| (named.name.to_owned(), read)));
        }
        self.descriptions[named.name]
    }
}

fn record(wafer: &WaferDescription, file: &str) -> Live<WDFRec> {
    let first_project = wafer.projects.first().map_or("", |project| &project.name);
    Live::<WDFRec>::with(|record| {
        record.version.set_text(&wafer.header.version);
        record.filename.set_text(file);
        record.date.set_text(&wafer.header.date);
        record.comment.set_text(&wafer.header.comment);
        record.diameter = match wafer.diameter {
            mm if !wafer.english_diameter => mm,
            inches @ ..=LARGEST_DIAMETER_INCHES => inches * MM_PER_INCH,
            mils => mils * MM_PER_INCH / 1000.0,
        };
        record.mode = if wafer.multi_project { MULTIPROJ } else { SINGLEPROJ };
        [record.diesizex, record.diesizey] = wafer.die_size;
        record.flattype = if wafer.notch { NOTCH } else { FLAT };
        (record.flat, record.units) = (wafer.flat_degrees, (!wafer.english).into());
        (record.axis, record.optimize) = (wafer.axis, wafer.optimize);
        [record.xoffset, record.yoffset] = wafer.offset.map(|value| value as i32);
        [record.origincol, record.originrow] = wafer.origin.map(|value| value as i32);
        [record.targetcol, record.targetrow] = wafer.target;
        [record.autoalignx, record.autoaligny] = wafer.auto_align;
        record.wafpat_list = link(wafer.patterns.iter().map(|it| pattern(it, first_project)));
        record.prjsubsite_list = link(wafer.projects.iter().map(project));
    })
}

fn pattern(pattern: &Pattern, first_project: &str) -> Live<wafpat_list_t> {
    let runs = pattern.sites.chunk_by(|a, b| a.project == b.project).map(|run| {
        Live::<prjsite_list_t>::with(|node| {
            node.prjname.set_text(if run[0].project.is_empty() { first_project } else { &run[0].project });
            let sites =
                run.iter().map(|site| lpt_kdf::Site { id: site.id.clone(), row: site.y, column: site.x });
            node.sitelist = link(sites.map(|site| Live::new(SITE::from(&site))));
        })
    });
    Live::<wafpat_list_t>::with(|node| {
        node.wafpatname.set_text(&pattern.name);
        node.prjsite_list = link(runs);
    })
}

fn project(project: &Project) -> Live<prjsubsite_list_t> {
    Live::<prjsubsite_list_t>::with(|node| {
        node.prjname.set_text(&project.name);
        node.prjdesc.set_text(&project.description);
        node.subsitelist = link(project.subsites.iter().map(|place| {
            Live::<SUBSITE>::with(|subsite| {
                subsite.id.set_text(&place.id);
                (subsite.x_coord, subsite.y_coord) = (place.x, place.y);
            })
        }));
    })
}

/// A site, and the project whose subsites it has.
pub(crate) type ProjectSite = (Live<SITE>, Live<prjsite_list_t>);

impl wafpat_list_t {
    pub(crate) fn sites(&self) -> impl Iterator<Item = ProjectSite> + use<> {
        Live::list(self.prjsite_list)
            .flat_map(|project| Live::list(project.sitelist).map(move |site| (site, project)))
    }
}

impl WDFRec {
    pub(crate) fn pattern(&self, name: &str) -> Result<Live<wafpat_list_t>, String> {
        let found =
            Live::list(self.wafpat_list).find(|pattern| pattern.wafpatname.text().eq_ignore_ascii_case(name));
        found.ok_or_else(|| format!("{} has no pattern `{name}`", self.filename.text()))
    }

    /// Where a subsite lies in a site of `project`, or of any project. A blank id stands for the site's origin.
    pub(crate) fn subsite_offset(&self, project: Option<&prjsite_list_t>, id: &str) -> Option<(f32, f32)> {
        let is_wanted = |it: &Live<prjsubsite_list_t>| {
            self.mode != MULTIPROJ || project.is_none_or(|project| project.prjname == it.prjname)
        };
        let mut subsites =
            Live::list(self.prjsubsite_list).filter(is_wanted).flat_map(|it| Live::list(it.subsitelist));
        let found =
            subsites.find(|subsite| subsite.id.holds(id)).map(|subsite| (subsite.x_coord, subsite.y_coord));
        found.or(id.is_empty().then_some((0.0, 0.0)))
    }
}
