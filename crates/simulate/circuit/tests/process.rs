//! What can be seen only in a process of its own: allocations, ngspice's loads, and a missing libngspice.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::process::Command;

use lpt_circuit::SolverKind;

#[allow(dead_code)]
#[path = "solver/bench.rs"]
mod bench;
#[allow(dead_code)]
#[path = "solver/devices.rs"]
mod devices;

use bench::*;

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's own promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's own promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const BSIM: &str = "M1 p1 p2 0 0 m w=1u l=1u\nM2 p3 p4 0 0 m w=2u l=1u\n.model m nmos level=54";

#[test]
fn a_repeated_test_allocates_nothing() {
    for model in ["tox=20n", devices::LEVEL1] {
        let mut solver = bench(&format!("M1 p1 p2 0 0 m w=10u l=1u\n.model m nmos vto=0.7 {model}"), &[]);
        let wirings = [wiring(&[1, 2]), cabled(&[1, 2], 5e-11), wiring(&[])];
        let mut allocations = [0; 3];
        for count in &mut allocations {
            let before = ALLOCATIONS.get();
            for wiring in &wirings {
                solver.wire(wiring).unwrap();
                for point in 0..50 {
                    solver.drive(1, if point < 40 { volts(2.0, 1e-3) } else { amps(1e-5, 5.0) });
                    solver.drive(2, volts(0.1 * f64::from(point), 1e-3));
                    measure(&mut *solver, 1);
                }
            }
            *count = ALLOCATIONS.get() - before;
        }
        assert!(allocations[0] > 0 && allocations[2] == 0, "{allocations:?}");
    }
}

#[test]
fn rewiring_and_touching_down_load_nothing_into_ngspice() {
    let mut solver = bench_of(SolverKind::Auto, BSIM, &[]);
    (1..=4).for_each(|port| solver.drive(port, volts(1.5, 0.1)));
    for pads in [&[1, 2][..], &[3, 4], &[1, 2, 3], &[4, 3, 1]] {
        solver.load(&[device(BSIM)]).unwrap();
        solver.wire(&wiring(pads)).unwrap();
        assert!(measure(&mut *solver, if pads.contains(&2) { 1 } else { 3 }).amps > 1e-5);
    }
    // Each device has one circuit for its currents and one for its derivatives.
    assert_eq!(lpt_circuit::ngspice_loads(), 4);
}

#[test]
fn without_libngspice_the_error_names_the_need_and_the_package() {
    const ABSENT: &str = "/nonexistent/libngspice.so";
    if std::env::var("LPT_NGSPICE").as_deref() != Ok(ABSENT) {
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output = child.arg("without_libngspice").env("LPT_NGSPICE", ABSENT).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(output.status.success() && report.contains("1 passed"), "{report}");
    }
    let mut solver = lpt_circuit::solver(SolverKind::Auto);
    let error = solver.load(&[device(BSIM)]).unwrap_err().to_string();
    assert!(
        error.starts_with("test.cir:4: model `m` (nmos level 54) needs ngspice")
            && error.contains("libngspice0"),
        "{error}"
    );
    assert_eq!(solver.load(&[device(devices::HOT_MOSFET)]), Ok(()));
    assert!(lpt_circuit::solver(SolverKind::Ngspice).load(&[device("R1 p1 0 1")]).is_err());
}
