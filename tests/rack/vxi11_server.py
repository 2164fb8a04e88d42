"""A VXI-11 server made of python-vxi11's RPC code, in front of an emulated instrument's raw socket.

Usage: vxi11_server.py INSTRUMENT_PORT. It prints the port of its port mapper.
"""

import select
import socket
import sys
import threading
from collections.abc import Callable
from typing import Any

from vxi11 import rpc, vxi11

LOOPBACK = "127.0.0.1"
# Small enough for the driver's longer lines to be split.
LONGEST_WRITE = 256
MESSAGE_AVAILABLE = 0x10


def core_channel() -> Any:
    """A server for one connection, and so for one link."""
    server = rpc.Server(LOOPBACK, vxi11.DEVICE_CORE_PROG, vxi11.DEVICE_CORE_VERS, 0)
    packer = server.packer = vxi11.Packer()
    unpacker = server.unpacker = vxi11.Unpacker(b"")
    instrument = socket.create_connection((LOOPBACK, int(sys.argv[1])))
    instrument.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    unsent, unread = bytearray(), bytearray()

    def receive(seconds: float) -> None:
        if select.select([instrument], [], [], seconds)[0]:
            unread.extend(instrument.recv(1 << 16))

    def create_link() -> None:
        *_, name = unpacker.unpack_create_link_parms()
        server.turn_around()
        error = 0 if name == b"inst0" else vxi11.ERR_DEVICE_NOT_ACCESSIBLE
        packer.pack_create_link_resp((error, 7, 0, LONGEST_WRITE))

    def write() -> None:
        link, _, _, flags, data = unpacker.unpack_device_write_parms()
        server.turn_around()
        assert link == 7 and len(data) <= LONGEST_WRITE
        unsent.extend(data)
        if flags & vxi11.OP_FLAG_END:
            instrument.sendall(unsent)
            unsent.clear()
        packer.pack_device_write_resp((0, len(data)))

    def read() -> None:
        _, most, milliseconds, _, flags, byte = unpacker.unpack_device_read_parms()
        server.turn_around()
        receive(0 if unread else milliseconds / 1000)
        end = unread.find(byte, 0, most) if flags & vxi11.OP_FLAG_TERMCHAR_SET else -1
        data = bytes(unread[: end + 1 or most])
        del unread[: len(data)]
        error = 0 if data else vxi11.ERR_IO_TIMEOUT
        packer.pack_device_read_resp((error, vxi11.RX_CHR if end >= 0 else 0, data))

    def read_status_byte() -> None:
        unpacker.unpack_device_generic_parms()
        server.turn_around()
        receive(0)
        packer.pack_device_read_stb_resp((0, MESSAGE_AVAILABLE if unread else 0))

    def clear() -> None:
        unpacker.unpack_device_generic_parms()
        server.turn_around()
        unread.clear()
        packer.pack_device_error(0)

    def destroy_link() -> None:
        unpacker.unpack_device_link()
        server.turn_around()
        instrument.close()
        packer.pack_device_error(0)

    for number, handler in [
        (vxi11.CREATE_LINK, create_link),
        (vxi11.DEVICE_WRITE, write),
        (vxi11.DEVICE_READ, read),
        (vxi11.DEVICE_READSTB, read_status_byte),
        (vxi11.DEVICE_CLEAR, clear),
        (vxi11.DESTROY_LINK, destroy_link),
    ]:
        setattr(server, f"handle_{number}", handler)
    return server


def port_mapper(core_port: int) -> Any:
    server = rpc.Server(LOOPBACK, rpc.PMAP_PROG, rpc.PMAP_VERS, 0)
    server.packer = rpc.PortMapperPacker()
    server.unpacker = rpc.PortMapperUnpacker(b"")

    def get_port() -> None:
        wanted = server.unpacker.unpack_mapping()[:3]
        server.turn_around()
        core = (vxi11.DEVICE_CORE_PROG, vxi11.DEVICE_CORE_VERS, rpc.IPPROTO_TCP)
        server.packer.pack_uint(core_port if wanted == core else 0)

    setattr(server, f"handle_{rpc.PMAPPROC_GETPORT}", get_port)
    return server


def answer(connection: socket.socket, server: Any) -> None:
    with connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while connection.recv(1, socket.MSG_PEEK):
            reply = server.handle(rpc.recvrecord(connection))
            # In two fragments, which a client has to join.
            rpc.sendfrag(connection, False, reply[:10])
            rpc.sendfrag(connection, True, reply[10:])


def serve(make_server: Callable[[], Any]) -> int:
    listener = socket.create_server((LOOPBACK, 0))

    def accept() -> None:
        while True:
            arguments = (listener.accept()[0], make_server())
            threading.Thread(target=answer, args=arguments).start()

    threading.Thread(target=accept).start()
    return int(listener.getsockname()[1])


CORE_PORT = serve(core_channel)
print(serve(lambda: port_mapper(CORE_PORT)), flush=True)
threading.Event().wait()
