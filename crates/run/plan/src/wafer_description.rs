//! Wafer descriptions (`.wdf`): geometry, patterns of sites, and the subsites within a site.

use std::collections::HashMap;

use crate::records::{Document, HeaderIs, Record, Setting, choice, fitting, integer, number, unquote};
use crate::{Header, LineError, Report};

const ID_SIZE: usize = 33;
const MM_PER_INCH: f32 = 25.4;
/// English diameters are taken as inches up to this, and as mils above it.
const LARGEST_DIAMETER_INCHES: f32 = 20.0;

/// A site in die steps, or a subsite as an offset within its site.
#[derive(Debug, Clone, PartialEq)]
pub struct Place {
    pub id: String,
    pub x: f32,
    pub y: f32,
    /// A site's project in a multi-project file; otherwise blank.
    pub project: String,
    pub line: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Pattern {
    pub name: String,
    pub sites: Vec<Place>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Project {
    pub name: String,
    pub description: String,
    pub subsites: Vec<Place>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct WaferDescription {
    pub header: Header,
    pub multi_project: bool,
    /// The diameter is in inches, not millimetres.
    pub english_diameter: bool,
    pub diameter: f32,
    /// Die sizes and subsite offsets are in mils, not millimetres.
    pub english: bool,
    pub die_size: [f32; 2],
    /// Whether the file says where the notch or flat is.
    pub is_oriented: bool,
    pub notch: bool,
    /// 0 bottom, 90 left, 180 top, 270 right.
    pub flat_degrees: i32,
    pub offset: [f32; 2],
    /// The quadrant, 1 to 4.
    pub axis: i32,
    pub origin: [f32; 2],
    pub target: [f32; 2],
    pub auto_align: [f32; 2],
    pub optimize: i32,
    pub patterns: Vec<Pattern>,
    pub projects: Vec<Project>,
}

pub fn parse(text: &str, report: &mut Report) -> WaferDescription {
    let document = Document::parse(text, HeaderIs::Required, report);
    let (sites, subsites) = document.two_sections();
    let mut wafer = WaferDescription { header: document.header, axis: 1, ..WaferDescription::default() };
    for setting in document.settings.iter().filter(|setting| !setting.value.is_empty()) {
        if report.check(setting.line, wafer.set(setting)) == Some(false) {
            setting.unknown(report);
        }
    }
    for record in &sites {
        report.check(record.line, wafer.add_site(record));
    }
    for record in &subsites {
        report.check(record.line, wafer.add_subsite(record));
    }
    wafer.check_ids(report);
    wafer
}

fn coordinate(field: &str, what: &str) -> Result<f32, LineError> {
    let value = number(field, what)?;
    // Adding zero turns -0 into 0, so that equal places have equal bits.
    if value.abs() <= 1e6 {
        Ok(value as f32 + 0.0)
    } else {
        Err(LineError::OffWafer { what: what.to_owned(), found: field.to_owned() })
    }
}

fn place(record: &Record, what: &str) -> Result<Place, LineError> {
    let (id, x, y, project) = match record.fields()[..] {
        [id, x, y] if !id.is_empty() => (id, x, y, ""),
        // A number in fourth place is half of a decimal comma, not a project.
        [id, x, y, project] if what == "site" && !id.is_empty() && project.parse::<f64>().is_err() => {
            (id, x, y, project)
        }
        _ => return Err(LineError::expected(&format!("a {what} as `id,x,y`"), record.text)),
    };
    Ok(Place {
        id: fitting(id, "the id", ID_SIZE)?,
        x: coordinate(x, "x")?,
        y: coordinate(y, "y")?,
        project: fitting(project, "the project", 32)?,
        line: record.line,
    })
}

impl WaferDescription {
    pub fn diameter_mm(&self) -> f32 {
        match self.diameter {
            mm if !self.english_diameter => mm,
            inches @ ..=LARGEST_DIAMETER_INCHES => inches * MM_PER_INCH,
            mils => mils * MM_PER_INCH / 1000.0,
        }
    }

    pub fn die_size_mm(&self) -> [f32; 2] {
        self.die_size.map(|size| if self.english { size * MM_PER_INCH / 1000.0 } else { size })
    }

    /// Returns whether the key is known.
    fn set(&mut self, setting: &Setting) -> Result<bool, LineError> {
        const UNITS: &[(&str, bool)] = &[("Metric", false), ("English", true)];
        let (key, value) = (setting.key.as_str(), unquote(setting.value));
        let two = || match setting.value.split(',').map(unquote).collect::<Vec<_>>()[..] {
            [first, second] => Ok([first, second]),
            _ => Err(LineError::NotAPair { key: key.to_owned(), found: value.to_owned() }),
        };
        let pair = || two().and_then(|[x, y]| Ok([coordinate(x, key)?, coordinate(y, key)?]));
        let size = || match coordinate(value, key)? {
            size if size >= 0.0 => Ok(size),
            _ => Err(LineError::Negative(key.to_owned())),
        };
        match key {
            "project" => {
                self.multi_project =
                    choice(value, key, &[("Single", false), ("Multiple", true), ("Multi", true)])?;
            }
            "diameterunits" => self.english_diameter = choice(value, key, UNITS)?,
            "units" => self.english = choice(value, key, UNITS)?,
            "diameter" => self.diameter = size()?,
            "diesizex" => self.die_size[0] = size()?,
            "diesizey" => self.die_size[1] = size()?,
            "orientation" => {
                let [kind, side] = two()?;
                self.is_oriented = true;
                self.notch = choice(kind, key, &[("Notch", true), ("Flat", false)])?;
                self.flat_degrees =
                    choice(side, key, &[("Bottom", 0), ("Left", 90), ("Top", 180), ("Right", 270)])?;
            }
            "waferoffset" => self.offset = pair()?,
            "axis" => self.axis = choice(value, key, &[("1", 1), ("2", 2), ("3", 3), ("4", 4)])?,
            "origin" => self.origin = pair()?,
            "target" => self.target = pair()?,
            "autoalignlocation" => self.auto_align = pair()?,
            "optimize" => self.optimize = integer(value, key)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn add_site(&mut self, record: &Record) -> Result<(), LineError> {
        let (key, name) = record.key_value();
        if key.eq_ignore_ascii_case("pattern") {
            let name = fitting(unquote(name), "the pattern's name", 64)?;
            self.patterns.push(Pattern { name, sites: Vec::new() });
            return Ok(());
        }
        let site = place(record, "site")?;
        self.patterns
            .last_mut()
            .ok_or_else(|| LineError::unopened("a site", "Pattern,name"))?
            .sites
            .push(site);
        Ok(())
    }

    fn add_subsite(&mut self, record: &Record) -> Result<(), LineError> {
        let subsite = place(record, "subsite");
        match (&record.fields()[..], subsite) {
            ([key, name, description @ ..], Err(_)) if key.eq_ignore_ascii_case("site") => {
                let name = fitting(name, "the project", 32)?;
                self.projects.push(Project {
                    name,
                    description: description.join(","),
                    subsites: Vec::new(),
                });
            }
            (_, subsite) => {
                let project = self.projects.last_mut();
                project
                    .ok_or_else(|| LineError::unopened("a subsite", "Site,project,description"))?
                    .subsites
                    .push(subsite?);
            }
        }
        Ok(())
    }

    fn check_ids(&self, report: &mut Report) {
        let mut names = HashMap::new();
        for pattern in &self.patterns {
            pattern.check_sites(report);
            if names.insert(pattern.name.to_ascii_lowercase(), ()).is_some() {
                report.error(0, format_args!("pattern `{}` is defined twice", pattern.name));
            }
        }
        let (mut subsites, mut spellings) = (HashMap::new(), HashMap::new());
        for project in &self.projects {
            for subsite in &project.subsites {
                let (id, line) = *spellings
                    .entry((&project.name, subsite.id.to_lowercase()))
                    .or_insert((&subsite.id, subsite.line));
                if *id != subsite.id {
                    let doubt = format_args!(
                        "subsite `{}` differs only in case from `{id}` on line {line}",
                        subsite.id
                    );
                    report.warning(subsite.line, doubt);
                }
                if let Some(first) = subsites.insert((&project.name, &subsite.id), subsite.line) {
                    report.error(
                        subsite.line,
                        format_args!("subsite `{}` is also on line {first}", subsite.id),
                    );
                }
            }
        }
        let known =
            |name: &String| name.is_empty() || self.projects.iter().any(|project| project.name == *name);
        for site in
            self.patterns.iter().flat_map(|pattern| &pattern.sites).filter(|site| !known(&site.project))
        {
            report.error(
                site.line,
                format_args!("no `Site,{}` line defines this site's project", site.project),
            );
        }
    }
}
