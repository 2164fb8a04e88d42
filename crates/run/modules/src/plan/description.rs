//! A wafer description as a `WDFRec`.

use lpt_kdf::{SITE, SUBSITE, Site, TextField};
use lpt_lot::layout::{Layout, Pattern, Project};
use lpt_lot::{Die, Name};
use lpt_plan::wafer_description::{self, WaferDescription};

use crate::constants::*;
use crate::items;
use crate::node::{Node, link};
use crate::wdf_types::*;

#[derive(Clone, Copy, PartialEq)]
pub struct Description(Node<WDFRec>);

impl Description {
    pub fn new(wafer: &WaferDescription, file: &str) -> Self {
        let first_project = wafer.projects.first().map_or("", |project| &project.name);
        let patterns = wafer.patterns.iter().map(|pattern| {
            let dies = pattern.sites.iter().map(|site| {
                let project = if site.project.is_empty() { first_project } else { &site.project };
                (Die { id: site.id.as_str().into(), x: site.x, y: site.y }, project.into())
            });
            pattern_node(&Pattern { name: pattern.name.clone(), dies: dies.collect() })
        });
        let (patterns, projects) = (link(patterns), link(wafer.projects.iter().map(project_node)));
        Self(Node::with(|record: &mut WDFRec| {
            record.version.set_text(&wafer.header.version);
            record.filename.set_text(file);
            record.date.set_text(&wafer.header.date);
            record.comment.set_text(&wafer.header.comment);
            record.diameter = wafer.diameter_mm();
            record.mode = if wafer.multi_project { MULTIPROJ } else { SINGLEPROJ };
            [record.diesizex, record.diesizey] = wafer.die_size;
            record.flattype = if wafer.notch { NOTCH } else { FLAT };
            record.flat = wafer.flat_degrees;
            record.units = (!wafer.english).into();
            record.axis = wafer.axis;
            record.optimize = wafer.optimize;
            [record.xoffset, record.yoffset] = wafer.offset.map(|value| value as i32);
            [record.origincol, record.originrow] = wafer.origin.map(|value| value as i32);
            [record.targetcol, record.targetrow] = wafer.target;
            [record.autoalignx, record.autoaligny] = wafer.auto_align;
            record.wafpat_list = patterns;
            record.prjsubsite_list = projects;
        }))
    }

    /// The one that the pool holds now.
    pub fn current() -> Option<Self> {
        items::fetch("wdfptr").map(Self)
    }

    pub fn publish(self) {
        items::publish("wdfptr", self.0.pointer());
    }

    pub fn get(self) -> WDFRec {
        self.0.get()
    }

    /// A copy that has other dies.
    pub fn with_patterns(self, patterns: &[Pattern]) -> Self {
        Self(Node::new(WDFRec { wafpat_list: link(patterns.iter().map(pattern_node)), ..self.get() }))
    }

    pub fn layout(self) -> Layout {
        let record = self.get();
        let pattern = |node: wafpat_list_t| {
            let dies = Node::list(node.prjsite_list).map(Node::get).flat_map(|run| {
                let project: Name = run.prjname.text().into();
                Node::list(run.sitelist)
                    .map(move |site| (Die::from(&Site::from(&site.get())), project.clone()))
            });
            Pattern { name: node.wafpatname.text(), dies: dies.collect() }
        };
        let project = |node: prjsubsite_list_t| {
            let subsites =
                Node::list(node.subsitelist).map(|it| it.read(|it| (it.id.text(), (it.x_coord, it.y_coord))));
            Project { name: node.prjname.text(), subsites: subsites.collect() }
        };
        Layout {
            file: record.filename.text(),
            patterns: Node::list(record.wafpat_list).map(Node::get).map(pattern).collect(),
            projects: Node::list(record.prjsubsite_list).map(Node::get).map(project).collect(),
            is_multi_project: record.mode == MULTIPROJ,
            is_optimised: record.optimize != 0,
        }
    }
}

fn pattern_node(pattern: &Pattern) -> Node<wafpat_list_t> {
    let runs = link(pattern.dies.chunk_by(|a, b| a.1 == b.1).map(|run| {
        let sites = link(run.iter().map(|(die, _)| Node::new(SITE::from(&die.site()))));
        Node::with(|node: &mut prjsite_list_t| {
            node.prjname.set_text(&run[0].1);
            node.sitelist = sites;
        })
    }));
    Node::with(|node: &mut wafpat_list_t| {
        node.wafpatname.set_text(&pattern.name);
        node.prjsite_list = runs;
    })
}

fn project_node(project: &wafer_description::Project) -> Node<prjsubsite_list_t> {
    let subsites = link(project.subsites.iter().map(|place| {
        Node::with(|subsite: &mut SUBSITE| {
            subsite.id.set_text(&place.id);
            (subsite.x_coord, subsite.y_coord) = (place.x, place.y);
        })
    }));
    Node::with(|node: &mut prjsubsite_list_t| {
        node.prjname.set_text(&project.name);
        node.prjdesc.set_text(&project.description);
        node.subsitelist = subsites;
    })
}
