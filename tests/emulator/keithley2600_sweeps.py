"""The keithley2600 package finds the commands by itself, and runs its three kinds of sweep."""

from keithley2600 import Keithley2600
from rack import TIMEOUT, address, check, connect

connect(("SMU1", "column", 1), ("SMU2", "column", 2))
smu = Keithley2600(address("SMU1"), raise_keithley_errors=True, timeout=TIMEOUT)
a, b = smu.smua, smu.smub

smu.apply_voltage(a, 2)
check([smu.measure_current(a)], [2e-3])

levels = [step / 10 for step in range(1, 31)]
volts, amps = smu.voltage_sweep_single_smu(a, levels, 0.001, 0, False)
check(volts, levels)
check(amps, [level / 1e3 for level in levels])

doubled = [2 * level for level in levels]
_, amps_a, _, amps_b = smu.voltage_sweep_dual_smu(a, b, levels, doubled, 0.001, 0, True)
check(amps_a, [level / 1e3 for level in levels])
check(amps_b, [level / 47e3 for level in doubled])

table = smu.output_measurement(a, b, 0, 2, 1, [3], 0.001, 0, False)
drain = next(name for name in table.column_names if name.startswith("Drain current"))
check(table[drain], [level / 47e3 for level in (0, 1, 2, 2, 1, 0)])
smu.disconnect()
