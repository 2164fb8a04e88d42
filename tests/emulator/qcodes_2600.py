"""QCoDeS's 2600 driver measures point by point, and with its scripts and binary transfer."""

from qcodes.dataset import LinSweep
from qcodes.instrument_drivers.Keithley import (
    Keithley2600MeasurementStatus,
    Keithley2636B,
)
from rack import TIMEOUT, address, check, connect, diode_volts

connect(("SMU1", "column", 1), ("SMU2", "column", 5))
smu = Keithley2636B("smu", address("SMU1"), visalib="@py", timeout=TIMEOUT / 1000)
a, b = smu.smua, smu.smub
a._extra_visa_timeout = b._extra_visa_timeout = TIMEOUT
assert smu.IDN()["model"] == "2636B"
smu.reset()

a.mode("voltage")
a.limiti(2e-3)
a.volt(1.5)
a.output("on")
check([a.curr(), a.res()], [1.5e-3, 1e3])
assert a.curr.measurement_status == Keithley2600MeasurementStatus.NORMAL
a.timetrace_npts(20)
a.timetrace_dt(0.02)
check(a.timetrace(), [1.5e-3] * 20)
a.volt(5)
check([a.curr()], [2e-3])
assert (
    a.curr.measurement_status == Keithley2600MeasurementStatus.CURRENT_COMPLIANCE_ERROR
)

a.limiti(0.1)
sweep = LinSweep(a.volt, -1, 1, 101)
a.setup_fastsweep(sweep)
check(a.fastsweep(), sweep.get_setpoints() / 1e3)

sweep = LinSweep(b.curr, 1e-4, 1e-3, 10)
b.setup_fastsweep(sweep, mode="VI")
check(b.fastsweep(), map(diode_volts, sweep.get_setpoints()), 1e-3)

assert float(smu.ask("errorqueue.count")) == 0
smu.close()
