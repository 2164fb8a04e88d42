//! The whole wafer plan: one node for each macro on each site.

use std::collections::HashMap;

use lpt_kdf::{Site, TextField};
use parking_lot::Mutex;

use crate::constants::MULTIPROJ;
use crate::items;
use crate::native::{Live, Owned, link};
use crate::plan::description::ProjectSite;
use crate::plan::{Named, Plan};
use crate::types::{ktm_list_t, wpf_info_t, wwp_list_t};
use crate::wdf_types::WDFRec;

pub(crate) type Node = Live<wwp_list_t>;

/// About 1.5 GB of nodes. A mistake in a plan should not take the machine down.
const MAX_NODES: usize = 4_000_000;

/// The nodes that the engine has made for this wafer.
static NODES: Mutex<Owned<wwp_list_t>> = Mutex::new(Owned::new());

impl wwp_list_t {
    pub(crate) fn site(&self) -> Site {
        Site { id: self.siteid.text(), row: self.sitey, column: self.sitex }
    }

    pub(crate) fn is_at(&self, site: &Site) -> bool {
        (self.sitex, self.sitey) == (site.column, site.row) && self.siteid.holds(&site.id)
    }

    pub(crate) fn move_to(&mut self, site: &Site) {
        self.siteid.set_text(&site.id);
        (self.sitex, self.sitey) = (site.column, site.row);
    }
}

/// A node that lasts until the end of the wafer.
pub(crate) fn new_node(node: wwp_list_t) -> Node {
    NODES.lock().keep(Live::new(node))
}

pub(crate) fn head() -> *mut wwp_list_t {
    Live::or_null(items::fetch("wwp_list"))
}

/// `first` and the nodes of the same site that follow it.
pub(crate) fn rest_of_site(first: Node) -> impl Iterator<Item = Node> {
    let site = first.site();
    Live::list(first.pointer()).take_while(move |node| node.is_at(&site))
}

/// The first node of the next site.
pub(crate) fn next_site(node: Node) -> Option<Node> {
    rest_of_site(node).last().unwrap_or(node).following()
}

pub(crate) fn first_enabled(from: Option<Node>) -> Option<Node> {
    Live::list(Live::or_null(from)).find(|node| node.testenabled != 0)
}

/// How many sites from `from` on have something to run.
pub(crate) fn count_sites(from: Option<Node>) -> usize {
    std::iter::successors(first_enabled(from), |&node| first_enabled(next_site(node))).count()
}

pub(super) fn publish_current(node: Option<Node>) {
    items::publish("current_wwp_list", Live::or_null(node));
    items::publish("previous_wwp_list", node.map_or(std::ptr::null_mut(), |node| node.prev));
    items::publish("next_wwp_list", node.map_or(std::ptr::null_mut(), |node| node.next));
}

pub(super) fn release() {
    let mut nodes = std::mem::replace(&mut *NODES.lock(), Owned::new());
    nodes.retain_linked(head());
    items::publish::<wwp_list_t>("wwp_list", std::ptr::null_mut());
    publish_current(None);
}

type Place = (u32, u32);

fn place(x: f32, y: f32) -> Place {
    ((x + 0.0).to_bits(), (y + 0.0).to_bits())
}

/// A macro of the wafer plan.
struct Line {
    file: Live<ktm_list_t>,
    subsite: String,
    pattern: String,
}

/// Builds and publishes the list for the wafer plan and description that the pool holds now.
pub(super) fn expand(plan: &mut Plan, second_site: Option<(i32, i32)>) -> Result<(), String> {
    let missing = || "a module has removed the wafer plan or its description from the pool".to_owned();
    let wafer_plan = items::fetch::<wpf_info_t>("wpf_info").ok_or_else(missing)?;
    let wafer = items::fetch::<WDFRec>("wdfptr").ok_or_else(missing)?;
    let (mut lines, beside) = (Vec::new(), std::path::PathBuf::from(wafer_plan.wpfname.text()));
    for file in Live::list(wafer_plan.ktm_list).collect::<Vec<_>>() {
        let name = file.ktmfname.text();
        let test = plan
            .loader
            .test(Named::beside(&name, &beside))
            .ok_or_else(|| format!("{name} cannot be read"))?;
        let pattern = wafer.pattern(&file.wafpatname.text())?.wafpatname.text();
        if wafer.subsite_offset(None, test.subsite()).is_none() {
            return Err(format!("{} has no subsite `{}`", wafer.filename.text(), test.subsite()));
        }
        lines.push(Line { file, subsite: test.subsite().to_owned(), pattern });
    }
    let mut sites = merge_patterns(&wafer, &lines)?;
    if wafer.optimize != 0 {
        snake(&mut sites);
    }
    if let Some(offset) = second_site {
        sites = pair_up(sites, offset);
    }
    let by_subsite = wafer_plan.SortSSflag != 0 || items::is_set("ktxe_sort_subsite_ktms");
    let nodes = sites.into_iter().flat_map(|site| site_nodes(&wafer, site, &lines, by_subsite));
    items::publish("wwp_list", link(nodes));
    items::publish("ktm_list", wafer_plan.ktm_list);
    Ok(())
}

/// A site, and the lines of the wafer plan that run on it.
type Planned = (ProjectSite, Vec<usize>);

/// The sites in the order of the description. A die that is in several patterns is visited once.
fn merge_patterns(wafer: &WDFRec, lines: &[Line]) -> Result<Vec<Planned>, String> {
    let (mut sites, mut index_at, mut total) = (Vec::<Planned>::new(), HashMap::new(), 0);
    for pattern in Live::list(wafer.wafpat_list) {
        let wanted: Vec<usize> =
            (0..lines.len()).filter(|&line| pattern.wafpatname.holds(&lines[line].pattern)).collect();
        for (site, project) in pattern.sites().filter(|_| !wanted.is_empty()) {
            let index = *index_at.entry(place(site.column, site.row)).or_insert(sites.len());
            if index == sites.len() {
                sites.push(((site, project), Vec::new()));
            }
            sites[index].1.extend(&wanted);
            total += wanted.len();
            if total > MAX_NODES {
                return Err(format!("the wafer plan has more than {MAX_NODES} macro runs"));
            }
        }
    }
    Ok(sites)
}

/// Row by row, turning at each end, which keeps the prober's steps short.
fn snake(sites: &mut [Planned]) {
    sites.sort_by(|((a, _), _), ((b, _), _)| a.row.total_cmp(&b.row).then(a.column.total_cmp(&b.column)));
    sites.chunk_by_mut(|((a, _), _), ((b, _), _)| a.row == b.row).skip(1).step_by(2).for_each(<[_]>::reverse);
}

/// Puts each site directly before the one that the second probe site then covers.
fn pair_up(sites: Vec<Planned>, (dx, dy): (i32, i32)) -> Vec<Planned> {
    let order: Vec<(f32, f32)> = sites.iter().map(|((site, _), _)| (site.column, site.row)).collect();
    let mut left: HashMap<Place, Planned> = order.iter().map(|&(x, y)| place(x, y)).zip(sites).collect();
    let (dx, dy, mut paired) = (dx as f32, dy as f32, Vec::new());
    for (x, y) in order {
        // Counting from the start of an unbroken run of dies leaves the fewest without a partner.
        let before = (1..=left.len())
            .take_while(|&n| left.contains_key(&place(x - n as f32 * dx, y - n as f32 * dy)))
            .count();
        if left.contains_key(&place(x, y)) {
            let (x, y) = if before % 2 == 1 { (x - dx, y - dy) } else { (x, y) };
            paired.extend([place(x, y), place(x + dx, y + dy)].iter().filter_map(|at| left.remove(at)));
        }
    }
    paired
}

fn site_nodes(
    wafer: &WDFRec,
    ((site, project), mut wanted): Planned,
    lines: &[Line],
    by_subsite: bool,
) -> Vec<Node> {
    wanted.sort_unstable();
    wanted.dedup();
    if by_subsite {
        wanted
            .sort_by_cached_key(|&line| lines.iter().position(|first| first.subsite == lines[line].subsite));
    }
    let node = |line: &Line| {
        // In a multi-project wafer, a macro runs only on the sites whose project has its subsite.
        let (ssitex, ssitey) =
            wafer.subsite_offset((wafer.mode == MULTIPROJ).then_some(&*project), &line.subsite)?;
        let mut node = NODES.lock().keep(Live::zeroed());
        (node.siteid, node.sitex, node.sitey, node.siteunits) = (site.id, site.column, site.row, wafer.units);
        (node.ssitex, node.ssitey, node.ssunits) = (ssitex, ssitey, wafer.units);
        (node.ssktm, node.testenabled) = (line.file.ktmfname, 1);
        node.ssid.set_text(&line.subsite);
        Some(node)
    };
    wanted.into_iter().filter_map(|line| node(&lines[line])).collect()
}
