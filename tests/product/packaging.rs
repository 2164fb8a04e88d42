//! What a stranger installs works with the checkout gone.

use std::fs;
use std::path::Path;

use lpt_tests::{Run, Sandbox, installed, root, target};

use crate::commands::files_under;

/// Compiles a program with pkg-config, then builds a module and runs a plan, using only `prefix`.
fn use_installation(sandbox: &Sandbox, prefix: &Path, project: &str) {
    let script = r#"set -e
        kte new "$1"
        cd "$1"
        printf '#include <lptdef.h>\nint main(void) { return devint(); }\n' > first.c
        cc first.c -o first $(pkg-config --cflags --libs lpt) -lPARLIB400 -lprbgen
        ./first
        make"#;
    let path = format!("{}:/usr/bin:/bin", prefix.join("bin").display());
    let mut shell = sandbox.command("sh");
    shell.env_clear().env("PATH", path).env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig"));
    shell.args(["-c", script, "sh", project]).succeed();
    let lots = files_under(&sandbox.path(project), "kdf");
    assert!(fs::read_to_string(&lots[0]).unwrap().contains("<EOW>"), "{project}");
}

#[test]
fn a_clone_installs_and_packs_and_is_then_not_needed() {
    let sandbox = Sandbox::new();
    sandbox.command("git").args(["clone", "-q", &format!("file://{}", root().display()), "clone"]).succeed();
    // The build directory is kept between runs only to save compiling the dependencies again.
    let mut make = sandbox.command("make");
    make.current_dir(sandbox.path("clone")).env("CARGO_TARGET_DIR", target().join("clone"));
    make.args(["install", "dist", "PROFILE=dev", "PREFIX=/opt/kte"])
        .arg(format!("DESTDIR={}", sandbox.path("staged").display()));
    make.finish_within(3600).succeeded();
    fs::rename(sandbox.path("clone/dist"), sandbox.path("dist")).unwrap();
    fs::remove_dir_all(sandbox.path("clone")).unwrap();
    fs::remove_dir_all(target().join("clone/dist")).unwrap();
    use_installation(&sandbox, &sandbox.path("staged/opt/kte"), "installed");

    let only = |extension| files_under(&sandbox.path("dist"), extension).pop().unwrap();
    fs::create_dir(sandbox.path("unpacked")).unwrap();
    sandbox.command("tar").args(["-C", "unpacked", "--strip-components=1", "-xf"]).arg(only("gz")).succeed();
    use_installation(&sandbox, &sandbox.path("unpacked"), "from_tarball");
    for (page, flag) in [("ktxe", "\\-\\-resume"), ("kte-summary", "\\-\\-min\\-yield")] {
        let text =
            sandbox.command("zcat").arg(format!("unpacked/share/man/man1/{page}.1.gz")).succeed().stdout;
        assert!(text.contains(".TH ") && text.contains(flag), "{text}");
    }

    sandbox.command("dpkg-deb").arg("-x").arg(only("deb")).arg("deb").succeed();
    use_installation(&sandbox, &sandbox.path("deb/usr"), "from_deb");
}

#[test]
fn the_library_has_a_soname_and_needs_only_the_c_runtime() {
    let library = installed().join("lib/liblpt.so");
    let dynamic = Sandbox::new().command("readelf").arg("-d").arg(library).succeed().stdout;
    assert!(dynamic.contains("soname: [liblpt.so.0]"), "{dynamic}");
    for needed in dynamic.lines().filter(|line| line.contains("(NEEDED)")) {
        assert!(
            ["[libc.", "[libm.", "[libgcc_s.", "[ld-linux"].iter().any(|name| needed.contains(name)),
            "{needed}"
        );
    }
}

#[test]
fn the_demo_ends_with_a_report() {
    let sandbox = Sandbox::new();
    let output = sandbox.command(root().join("scripts/demo.sh")).arg(installed()).arg("out").succeed().stdout;
    assert!(output.contains("Vt (V)"), "{output}");
    let report = fs::read_to_string(files_under(&sandbox.path("out"), "html").pop().unwrap()).unwrap();
    assert!(report.to_lowercase().contains("simulated"));
}
