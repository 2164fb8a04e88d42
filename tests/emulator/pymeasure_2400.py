"""PyMeasure's Keithley2400 measures a resistor, singly and into the buffer."""

from pymeasure.instruments.keithley import Keithley2400
from rack import TERMINATORS, TIMEOUT, address, check, connect

connect(("SMU3", "column", 2))
smu = Keithley2400(address("SMU3"), visa_library="@py", timeout=TIMEOUT, **TERMINATORS)
smu.reset()

smu.source_mode = "voltage"
smu.source_voltage = 2
smu.enable_source()
check([smu.current, smu.resistance], [2 / 47e3, 47e3])

smu.source_mode = "current"
smu.source_current = 1e-4
check([smu.voltage], [4.7])
smu.compliance_voltage = 3
reading = smu.measure_all()
check([reading["voltage"], reading["current"]], [3, 3 / 47e3])

smu.config_buffer(points=4)
smu.start_buffer()
smu.wait_for_buffer()
check(smu.buffer_data[0::5], [3] * 4)

smu.disable_source()
assert not smu.source_enabled
assert smu.check_errors() == []
