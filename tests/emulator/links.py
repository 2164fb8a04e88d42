"""PyVISA-py and python-vxi11 use the VXI-11 server, its port mapper and its gateway, and a serial cable."""

import time

import pyvisa
from rack import CONFIG, TIMEOUT, address, check, connect
from vxi11 import rpc, vxi11

MESSAGE_AVAILABLE, IN_CONTACT, SEPARATED = 0x10, 67, 68

connect(("SMU1", "column", 1), ("SMU3", "column", 2))
manager = pyvisa.ResourceManager("@py")

with manager.open_resource(address("SMU1"), timeout=TIMEOUT) as smu:
    smu.write("smua.source.levelv = 2 smua.source.output = 1 print(smua.measure.i())")
    while not smu.read_stb() & MESSAGE_AVAILABLE:
        time.sleep(0.001)
    check([float(smu.read())], [2e-3])
    smu.write("while true do end")
    smu.clear()
    assert smu.query("print(string.rep('x', 100000))").strip() == "x" * 100000

with manager.open_resource(
    address("SMU3"),
    baud_rate=19200,
    timeout=TIMEOUT,
    read_termination="\n",
    write_termination="\r",
) as smu:
    smu.write(":SOUR:VOLT 3;:OUTP 1;:FORM:ELEM CURR")
    check([float(smu.query(":READ?"))], [3 / 47e3])

_, server, name, _ = CONFIG["prober"]["address"].split("::")
host, port = server.split(",")
rpc.PMAP_PORT = int(port)
prober = vxi11.Instrument(host, name)
assert prober.ask("Q") == "QY000X000"
for command, status_byte in [("D", SEPARATED), ("Z", IN_CONTACT)]:
    prober.write(command)
    while not (polled := prober.read_stb()):
        time.sleep(0.001)
    assert polled == status_byte
prober.close()

gateway = vxi11.InterfaceDevice(host, "gpib0")
gateway.open()
gateway.send_command(b"?_")
assert not gateway.test_srq()
gateway.close()
