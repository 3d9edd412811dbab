"""A local pipe that LibreOffice's `Connector` service can open by name. It is never a network port.

LibreOffice turns the name into a Unix socket in /tmp, or on Windows a named pipe, with the user's id in front.
"""

import os
import select
import sys
import time
from collections.abc import Callable
from typing import IO

Ends = tuple[IO[bytes], IO[bytes]]
"""To read from, and to write to."""


def stay_awake(pipe: IO[bytes]) -> None:
    """Watch a pipe for a moment before sleeping on it. Waking takes longer than most formulas do."""
    if sys.platform != "win32":
        until = time.monotonic() + 0.0005
        while not select.select([pipe], [], [], 0)[0] and time.monotonic() < until:
            os.sched_yield()


if sys.platform == "win32":

    def address(name: str) -> str:
        import win32api
        import win32security

        token = win32security.OpenProcessToken(win32api.GetCurrentProcess(), win32security.TOKEN_QUERY)
        user = win32security.GetTokenInformation(token, win32security.TokenUser)[0]
        return rf"\\.\pipe\OSL_PIPE_{win32security.ConvertSidToStringSid(user)}_{name}"

    def accept(name: str, listening: Callable[[], None], patience: float) -> Ends:
        """Wait for the one client. `listening` is called once it can connect."""
        import faulthandler
        import msvcrt

        import win32pipe

        only_instance, only_this_computer = 0x80000, 0x8
        pipe = win32pipe.CreateNamedPipe(
            address(name), win32pipe.PIPE_ACCESS_DUPLEX | only_instance, only_this_computer, 1, 65536, 65536, 0, None
        )
        listening()
        faulthandler.dump_traceback_later(patience, exit=True)  # the wait below has no time limit of its own
        win32pipe.ConnectNamedPipe(pipe, None)
        faulthandler.cancel_dump_traceback_later()
        descriptor = msvcrt.open_osfhandle(pipe.Detach(), os.O_BINARY)
        return open(descriptor, "rb"), open(descriptor, "wb", closefd=False)

else:

    def address(name: str) -> str:
        return f"{'/tmp' if os.access('/tmp', os.W_OK) else '/var/tmp'}/OSL_PIPE_{os.getuid()}_{name}"

    def accept(name: str, listening: Callable[[], None], patience: float) -> Ends:
        """Wait for the one client. `listening` is called once it can connect."""
        import socket

        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(address(name))
            try:
                os.chmod(address(name), 0o600)
                listener.listen(1)
                listener.settimeout(patience)
                listening()
                connection, _ = listener.accept()
            finally:
                os.unlink(address(name))
        with connection:
            connection.setblocking(True)
            return connection.makefile("rb"), connection.makefile("wb")
