"""Prints the median seconds that another library takes for the benchmark's sweep.

Usage: peers.py pymeasure|qcodes ADDRESS RUNS
"""

import math
import socket
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

from pymeasure.instruments.keithley import Keithley2600
from qcodes.dataset import LinSweep
from qcodes.instrument_drivers.Keithley import Keithley2636B

START, STOP, POINTS = 0.01, 1.01, 101
PLC = 0.01
TIMEOUT_MS = 60_000


def disable_nagle(resource: Any) -> None:
    """Without this, each point would wait some 40 ms for an acknowledgement, which flatters us."""
    link = resource.visalib.sessions[resource.session].interface
    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def pymeasure_sweep(address: str) -> Callable[[], float]:
    smu = Keithley2600(
        address,
        visa_library="@py",
        timeout=TIMEOUT_MS,
        read_termination="\n",
        write_termination="\n",
    )
    disable_nagle(smu.adapter.connection)
    for channel in (smu.ChA, smu.ChB):
        channel.apply_voltage(compliance_current=0.01)
        channel.measure_current(nplc=PLC)
        channel.source_output = "ON"

    def sweep() -> float:
        currents = []
        for point in range(POINTS):
            smu.ChA.source_voltage = START + (STOP - START) * point / (POINTS - 1)
            currents.append((smu.ChA.current, smu.ChB.current))
        return float(currents[-1][0])

    return sweep


def qcodes_sweep(address: str) -> Callable[[], float]:
    smu = Keithley2636B("smu", address, visalib="@py", timeout=TIMEOUT_MS / 1000)
    disable_nagle(smu.visa_handle)
    smu.smua.nplc(PLC)
    smu.smua.setup_fastsweep(LinSweep(smu.smua.volt, START, STOP, POINTS))
    return lambda: float(smu.smua.fastsweep()[-1])


def main() -> None:
    name, address, runs = sys.argv[1:]
    sweep = {"pymeasure": pymeasure_sweep, "qcodes": qcodes_sweep}[name](address)
    seconds = []
    for _ in range(int(runs)):
        start = time.perf_counter()
        amps = sweep()
        seconds.append(time.perf_counter() - start)
        assert math.isclose(amps, STOP / 1e3, rel_tol=1e-4), amps
    print(statistics.median(seconds))


main()
