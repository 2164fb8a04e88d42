"""MPI's sentio-prober-control connects with its defaults, loads a wafer and steps over it."""

from rack import CONFIG
from sentio_prober_control.Communication.CommunicatorTcpIp import CommunicatorTcpIp
from sentio_prober_control.Sentio.Enumerations import (
    ChuckSite,
    LoaderStation,
    RemoteCommandError,
)
from sentio_prober_control.Sentio.ProberBase import ProberException
from sentio_prober_control.Sentio.ProberSentio import SentioProber

_, host, port, _ = CONFIG["prober"]["address"].split("::")
assert host == "127.0.0.1"
prober = SentioProber(CommunicatorTcpIp.create(f"{host}:{port}"))
loader, cassette = prober.loader, LoaderStation.Cassette1

assert prober.status.get_machine_status()[0]
assert loader.has_station(cassette) and loader.has_cassette(cassette) == (True, 200)
assert not loader.has_cassette(LoaderStation.Cassette2)[0]
assert loader.query_wafer_status(LoaderStation.Chuck, 1) is None
for call, error in [
    (loader.unload_wafer, RemoteCommandError.LoaderNoWaferOnChuck),
    (
        lambda: loader.query_station_status(cassette),
        RemoteCommandError.LoaderCassetteWithoutScan,
    ),
    (
        lambda: loader.scan_station(LoaderStation.Cassette2),
        RemoteCommandError.LoaderCassetteDoesNotExist,
    ),
]:
    try:
        call()
        raise AssertionError(f"error {error} was expected")
    except ProberException as refusal:
        assert refusal.error() == error

assert loader.scan_station(cassette).startswith("01001010")
assert loader.load_wafer(cassette, 5) == "SIM-05"
assert loader.query_station_status(cassette).startswith("01000010")
assert loader.query_wafer_status(LoaderStation.Chuck, 1)[:2] == (cassette, 5)
assert loader.query_wafer_id(LoaderStation.Chuck, 1) == "SIM-05"

assert prober.get_chuck_site_status(ChuckSite.Wafer)[3]
assert prober.map.get_index_size() == (10000, 8000)
assert prober.map.step_first_die() == (0, 0, 0)
assert prober.map.step_die(2, -1) == (2, -1, 0)
assert prober.map.die.get_current_index()[1:] == (2, -1)
assert prober.map.die.get_current_subsite() == 0
assert prober.move_chuck_contact() > prober.move_chuck_separation()
prober.status.set_chuck_temp(85)
assert prober.status.get_chuck_temp() == 85
loader.unload_wafer()
