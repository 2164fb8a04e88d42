"""PyMeasure's AgilentE4980 measures a leaky capacitor."""

import math

from pymeasure.instruments.agilent import AgilentE4980
from rack import TERMINATORS, TIMEOUT, address, check, connect

FARADS, OHMS = 220e-12, 2e6

connect(("CMTR1", "column", 3), ("CMTR1", "low_column", 4))
meter = AgilentE4980(
    address("CMTR1"), visa_library="@py", timeout=TIMEOUT, **TERMINATORS
)
meter.frequency = 1e5
meter.ac_voltage = 0.05
meter.aperture("LONG", 4)
meter.mode = "CPRP"
check(meter.impedance, [FARADS, OHMS])
assert (meter.frequency, meter.mode, meter.aperture()) == (1e5, "CPRP", ("LONG", 4))

meter.mode = "CPD"
frequencies = [1e3, 1e4, 1e6]
capacitances, losses = meter.freq_sweep(frequencies)
check(capacitances, [FARADS] * 3)
check(losses, [1 / (math.tau * hertz * FARADS * OHMS) for hertz in frequencies])
assert meter.check_errors() == []
