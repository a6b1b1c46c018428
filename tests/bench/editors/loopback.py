"""A private sshd on the loopback address, behind a relay that makes the way to it a slow line."""

import contextlib
import getpass
import os
import queue
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Self

LOOPBACK = "127.0.0.1"
# What one TCP segment carries on Ethernet.
SEGMENT = 1448


class Line(NamedTuple):
    bits_per_second: float
    round_trip: float

    @classmethod
    def parse(cls, text: str) -> Self:
        bits, milliseconds = text.split("/")
        return cls(float(bits), float(milliseconds) / 1000)

    @property
    def delay(self) -> float:
        return self.round_trip / 2

    def seconds_for(self, size: int) -> float:
        return size * 10 / self.bits_per_second  # with a start and a stop bit


class Throttle:
    """One direction of the line. It takes whatever comes at once, as the buffers along a real path do."""

    def __init__(self, source: socket.socket, sink: socket.socket, line: Line) -> None:
        self.line = line
        self.free_at = 0.0
        self.segments: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()
        sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        threading.Thread(target=self.take, args=[source], daemon=True).start()
        threading.Thread(target=self.deliver, args=[sink], daemon=True).start()

    def take(self, source: socket.socket) -> None:
        try:
            while segment := source.recv(SEGMENT):
                self.free_at = max(self.free_at, time.perf_counter()) + self.line.seconds_for(len(segment))
                self.segments.put((self.free_at + self.line.delay, segment))
        except OSError:
            pass
        self.segments.put((0.0, b""))

    def deliver(self, sink: socket.socket) -> None:
        try:
            while True:
                due_at, segment = self.segments.get()
                if not segment:
                    return sink.shutdown(socket.SHUT_WR)
                time.sleep(max(0.0, due_at - time.perf_counter()))
                sink.sendall(segment)
        except OSError:
            pass


class Server:
    """It serves one connection, for the present user, with keys that are made for it and thrown away."""

    def __init__(self, line: Line) -> None:
        sshd = shutil.which("sshd", path=os.environ["PATH"] + ":/usr/sbin") or sys.exit("--ssh needs openssh-server")
        self.line = line
        self.throttles: list[Throttle] = []
        self.folder = Path(tempfile.mkdtemp())
        for name in ("host", "user"):
            subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", self.folder / name], check=True)
        (self.folder / "known").write_text("bench " + (self.folder / "host.pub").read_text())
        if os.geteuid() == 0:
            Path("/run/sshd").mkdir(exist_ok=True)  # as root, sshd insists on it
        self.relay = socket.create_server((LOOPBACK, 0))
        # sshd gets its connection from us, as from inetd, so no other port is ever open.
        with socket.create_server((LOOPBACK, 0)) as door:
            self.inward = socket.create_connection(door.getsockname())
            served, _ = door.accept()
        options = {
            "HostKey": self.folder / "host",
            "AuthorizedKeysFile": self.folder / "user.pub",
            "AuthenticationMethods": "publickey",
            "StrictModes": "no",
            "UsePAM": "no",
        }
        argv = [sshd, "-i", "-e", "-f", "/dev/null", *(f"-o{key}={value}" for key, value in options.items())]
        with served, (self.folder / "log").open("w") as log:
            self.process = subprocess.Popen(argv, stdin=served.fileno(), stdout=served.fileno(), stderr=log)
        threading.Thread(target=self.connect, daemon=True).start()

    def connect(self) -> None:
        self.outward, _ = self.relay.accept()
        self.throttles = [
            Throttle(self.outward, self.inward, self.line),
            Throttle(self.inward, self.outward, self.line),
        ]

    def busy_until(self) -> float:
        return max((throttle.free_at + self.line.delay for throttle in self.throttles), default=0.0)

    def command(self, argv: Sequence[str], folder: Path, compress: bool) -> list[str]:
        """The ssh command that runs `argv` in `folder`."""
        options = {
            "IdentityFile": self.folder / "user",
            "IdentitiesOnly": "yes",
            "IdentityAgent": "none",
            "HostKeyAlias": "bench",
            "UserKnownHostsFile": self.folder / "known",
            "BatchMode": "yes",
            "Compression": "yes" if compress else "no",
            "Port": self.relay.getsockname()[1],
        }
        remote = f"cd {shlex.quote(str(folder))} && exec " + shlex.join(
            ["env", f"HOME={folder}", "LANG=C.UTF-8", *argv]
        )
        flags = [f"-o{key}={value}" for key, value in options.items()]
        return ["ssh", "-tt", "-F", "/dev/null", *flags, f"{getpass.getuser()}@{LOOPBACK}", remote]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(OSError):
            self.inward.shutdown(socket.SHUT_RDWR)
        self.inward.close()
        self.relay.close()
        self.process.terminate()
        self.process.wait()
        shutil.rmtree(self.folder)
