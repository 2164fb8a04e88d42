"""Tektronix's own library measures with a 2636B, a 2450 and a DMM7510."""

from rack import address, check, connect
from tm_devices import DeviceManager
from tm_devices.helpers import PYVISA_PY_BACKEND, DMConfigOptions

connect(("SMU1", "column", 1), ("SMU3", "column", 2), ("VMTR1", "column", 2))


def socket(name: str) -> dict[str, str | int]:
    _, host, port, _ = address(name).split("::")
    return {"address": host, "port": int(port), "connection_type": "SOCKET"}


options = DMConfigOptions(setup_cleanup=True, teardown_cleanup=True)
with DeviceManager(verbose=False, config_options=options) as manager:
    manager.visa_library = PYVISA_PY_BACKEND

    dual = manager.add_smu(**socket("SMU1"))
    assert dual.model.endswith("2636B")
    channel = dual.commands.smu["a"]
    channel.source.levelv = 1.5
    channel.source.output = channel.OUTPUT_ON
    check([float(channel.measure.i())], [1.5e-3])
    dual.load_script(
        "twice", script_body="for _ = 1, 2 do smua.measure.v(smua.nvbuffer1) end"
    )
    dual.write("smua.nvbuffer1.appendmode = 1")
    dual.run_script("twice")
    check(dual.get_buffers("smua.nvbuffer1")["smua.nvbuffer1"], [1.5, 1.5])

    single = manager.add_smu(**socket("SMU3"))
    assert single.model.endswith("2450")
    smu = single.commands.smu
    smu.source.func = "smu.FUNC_DC_VOLTAGE"
    smu.source.ilimit.level = 1e-4
    smu.source.level = 2
    smu.source.output = "smu.ON"
    check([float(smu.measure.read())], [2 / 47e3])

    meter = manager.add_dmm(**socket("VMTR1"))
    meter.commands.dmm.measure.nplc = 0.1
    check([float(meter.commands.dmm.measure.read())], [2])

    smu.source.level = 10
    check([float(smu.measure.read())], [1e-4])
    assert smu.source.ilimit.tripped == "smu.ON"
    for _ in range(2):
        single.load_script(
            "once", script_body="smu.measure.read(defbuffer2)", run_script=True
        )
    check(
        single.get_buffers("defbuffer2.sourcevalues")["defbuffer2.sourcevalues"],
        [4.7, 4.7],
    )
    assert not single.has_errors()
