"""Finds the emulated instruments in the written tester.toml, and connects them to parts.cir."""

import math
import sys
import tomllib
from collections.abc import Iterable
from pathlib import Path

import pyvisa

CONFIG = tomllib.loads(Path(sys.argv[1]).read_text())
INSTRUMENTS = {table["id"]: table for table in CONFIG["instrument"]}
TERMINATORS = {"read_termination": "\n", "write_termination": "\r\n"}
# Milliseconds. It is only there to catch a hang.
TIMEOUT = 120_000


def address(name: str) -> str:
    found = str(INSTRUMENTS[name]["address"])
    assert found.startswith(("TCPIP0::127.0.0.1", "ASRL/dev/pts/")), found
    return found


def connect(*pairs: tuple[str, str, int]) -> None:
    """Joins each (instrument, column key, pin) on a matrix row of its own."""
    matrix = CONFIG["matrix"]
    commands = ["tsplink.reset()"]
    for row, (name, key, pin) in zip("ABCDEFGH", pairs, strict=False):
        for column in (INSTRUMENTS[name][key], pin):
            card = matrix["cards"][(column - 1) // 12]
            relay = f"{card['slot']}{row}{(column - 1) % 12 + 1:02}"
            commands.append(f"node[{card.get('node', 1)}].channel.close('{relay}')")
    manager = pyvisa.ResourceManager("@py")
    with manager.open_resource(
        matrix["address"], timeout=TIMEOUT, **TERMINATORS
    ) as link:
        assert float(link.query(" ".join([*commands, "print(errorqueue.count)"]))) == 0


def check(
    actual: Iterable[float], expected: Iterable[float], tolerance: float = 1e-4
) -> None:
    for got, wanted in zip(actual, expected, strict=True):
        assert math.isclose(got, wanted, rel_tol=tolerance, abs_tol=1e-12), (
            f"{got} is not {wanted}"
        )


def diode_volts(amps: float) -> float:
    """Shockley's law for D5 at 27 C."""
    return 1.380649e-23 * 300.15 / 1.602176634e-19 * math.log1p(amps / 1e-14)
