"""PyMeasure's Keithley2600 measures a resistor and a diode."""

from pymeasure.instruments.keithley import Keithley2600
from rack import TERMINATORS, TIMEOUT, address, check, connect, diode_volts

connect(("SMU1", "column", 1), ("SMU2", "column", 5))
smu = Keithley2600(address("SMU1"), visa_library="@py", timeout=TIMEOUT, **TERMINATORS)
assert "2636B" in smu.id

a, b = smu.ChA, smu.ChB
a.apply_voltage(compliance_current=0.005)
a.measure_current(nplc=0.1)
a.source_voltage = 2.5
a.source_output = "ON"
check([a.current, a.voltage, a.resistance], [2.5e-3, 2.5, 1e3])
a.source_voltage = 10
check([a.current, a.voltage], [5e-3, 5])

b.apply_current(compliance_voltage=2)
b.source_current = 1e-3
b.source_output = "ON"
check([b.voltage], [diode_volts(1e-3)], 1e-3)

a.source_output = b.source_output = "OFF"
assert (a.source_output, smu.next_error[0]) == ("OFF", 0)
