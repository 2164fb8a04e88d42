use std::fs;
use std::path::Path;

use lpt_kdf::{Error, Header, Mode, Site, Wafer, Writer, index, query};

fn header(simulated: bool) -> Header {
    Header { id: "L".into(), start_time: "03-Mar-2025 09:15".into(), simulated, ..Header::default() }
}

fn site(number: usize) -> Site {
    Site { id: number.to_string(), row: 1.0, column: number as f32 }
}

fn wafer(id: &str) -> Wafer {
    Wafer { id: id.into(), boat: 1, slot: 1, ..Wafer::default() }
}

/// Logs two wafers of two sites as an engine would, skipping the sites that the file has already.
fn run(path: &Path, mode: Mode) -> Result<(), Error> {
    let mut writer = Writer::open(path, &header(true), mode)?;
    let logged = writer.logged().to_vec();
    writer.put_tag("recipe", "r1")?;
    for (at, id) in ["A", "B"].into_iter().enumerate() {
        match logged.get(at) {
            Some(_) if at + 1 < logged.len() => continue,
            Some(_) => writer.reopen_wafer()?,
            None => writer.put_wafer(&wafer("unread"))?,
        }
        writer.put_tag("chuck", "25 C")?;
        writer.amend_wafer(&wafer(id))?;
        for number in logged.get(at).map_or(0, |wafer| wafer.sites.len())..2 {
            writer.put_site(&site(number))?;
            writer.put_result("vt", 0.5)?;
            writer.put_tag("chuck", "25 C")?;
            writer.end_site()?;
        }
        writer.put_tag("done", id)?;
        writer.end_wafer()?;
    }
    writer.put_tag("lot", "over")?;
    writer.close()
}

#[test]
fn a_run_resumed_from_any_byte_equals_an_unbroken_one() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("L.kdf");
    run(&path, Mode::Create).unwrap();
    let whole = fs::read_to_string(&path).unwrap();
    assert!(whole.contains("<EOH>\n<TAG>recipe,r1\nA,,1,1\n<TAG>chuck,25 C\n0,1,0\nvt,5.0000e-01\n"));
    for length in 0..=whole.len() {
        fs::write(&path, &whole[..length]).unwrap();
        run(&path, Mode::Resume).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), whole, "cut at {length}");
    }
}

#[test]
fn a_simulated_lot_cannot_be_resumed_on_hardware() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("L.kdf");
    run(&path, Mode::Create).unwrap();
    assert!(matches!(Writer::open(&path, &header(false), Mode::Resume), Err(Error::Mismatch { .. })));
    assert!(Writer::open(&path, &header(false), Mode::Append).unwrap().header().simulated);
}

#[test]
fn what_was_flushed_can_still_be_amended_or_dropped() -> Result<(), Error> {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("L.kdf");
    let mut writer = Writer::open(&path, &header(false), Mode::Create)?;
    writer.put_wafer(&wafer("unread"))?;
    writer.set_comment("moves everything down")?;
    writer.amend_wafer(&wafer("A"))?;
    writer.put_site(&site(0))?;
    writer.end_site()?;
    writer.put_site(&site(1))?;
    writer.set_comment("up")?;
    writer.suspend()?;
    assert!(
        fs::read_to_string(&path).unwrap().ends_with("COM,up\nORD,id,y,x\n<EOH>\nA,,1,1\n0,1,0\n<EOS>\n")
    );
    Ok(())
}

#[test]
fn the_index_follows_a_file_that_grows_byte_by_byte() {
    let directory = tempfile::tempdir().unwrap();
    let [growing, fresh] = ["growing", "fresh"].map(|name| directory.path().join(name));
    run(&fresh, Mode::Create).unwrap();
    let whole = fs::read_to_string(&fresh).unwrap().replace('\n', "\r\n");
    let view = |path: &Path| {
        index::with(path, |index| {
            let mut view = format!("{:?}", query::tags(index, None, None, "")?);
            for wafer in index.wafers().cloned().collect::<Vec<_>>() {
                view += &format!("{wafer:?} {:?}", query::tags(index, Some(&(&wafer).into()), None, "")?);
                for site in index.sites(&(&wafer).into(), "*").into_iter().cloned().collect::<Vec<_>>() {
                    view += &format!("{site:?} {:?}", index.site_data(&(&wafer).into(), &site.id)?.results);
                }
            }
            Ok(view)
        })
    };
    for length in whole.find("<TAG>").unwrap()..=whole.len() {
        fs::remove_file(&fresh).unwrap();
        [&growing, &fresh].iter().for_each(|path| fs::write(path, &whole[..length]).unwrap());
        assert_eq!(view(&growing).unwrap(), view(&fresh).unwrap(), "at {length}");
    }
    assert_eq!(view(&growing).unwrap().matches("0.5").count(), 4);
}
