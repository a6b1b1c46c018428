"""Two hosts and a slow cable between them: network namespaces of our own, from which nothing else is reachable."""

import contextlib
import fcntl
import os
import queue
import shlex
import signal
import struct
import subprocess
import threading
import time
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Self

FAR, NEAR = "192.0.2.1", "192.0.2.2"
# From linux/if_tun.h.
TUNSETIFF, IFF_TUN_WITHOUT_HEADER = 0x400454CA, 0x1001


def run(command: str) -> str:
    return subprocess.run(command.split(), check=True, stdout=subprocess.PIPE, text=True).stdout


def delay_packets(source: int, sink: int, seconds: float) -> None:
    """Until the devices are gone. The kernel's own way, netem, is often not built."""
    packets: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()

    def take() -> None:
        with contextlib.suppress(OSError):
            while packet := os.read(source, 1 << 16):
                packets.put((time.perf_counter() + seconds, packet))

    def deliver() -> None:
        while True:
            due_at, packet = packets.get()
            time.sleep(max(0.0, due_at - time.perf_counter()))
            with contextlib.suppress(OSError):
                os.write(sink, packet)

    for work in (take, deliver):
        threading.Thread(target=work, daemon=True).start()


class Hosts:
    """Each end of the cable has a token bucket. The far host runs an sshd, with keys that are kept in `folder`."""

    def __init__(self, folder: Path, bits_per_second: float, round_trip: float) -> None:
        self.folder = folder
        self.far, self.near = (f"{side}{uuid.uuid4().hex[:8]}" for side in ("far", "near"))
        with contextlib.ExitStack() as undo:
            for host in (self.far, self.near):
                run(f"ip netns add {host}")
                undo.callback(self.remove, host)
            self.lay_cable(round_trip)
            self.set_rate(bits_per_second)
            self.start_sshd()
            self.undo = undo.pop_all()

    def lay_cable(self, round_trip: float) -> None:
        if round_trip:
            far_end, near_end = (self.tunnel(host) for host in (self.far, self.near))
            delay_packets(far_end, near_end, round_trip / 2)
            delay_packets(near_end, far_end, round_trip / 2)
        else:
            run(f"ip link add cable netns {self.far} type veth peer name cable netns {self.near}")
        for host, address in ((self.far, FAR), (self.near, NEAR)):
            run(f"ip -n {host} addr add {address}/24 dev cable")
            run(f"ip -n {host} link set cable up")

    @staticmethod
    def tunnel(host: str) -> int:
        device = os.open("/dev/net/tun", os.O_RDWR)
        fcntl.ioctl(device, TUNSETIFF, struct.pack("16sH22x", host.encode(), IFF_TUN_WITHOUT_HEADER))
        run(f"ip link set {host} netns {host} name cable")
        return device

    def set_rate(self, bits_per_second: float) -> None:
        for host in (self.far, self.near):
            run(f"tc -n {host} qdisc replace dev cable root tbf rate {bits_per_second:.0f}bit burst 1600 limit 30000")

    def start_sshd(self) -> None:
        for name in ("host", "user"):
            subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", self.folder / name], check=True)
        (self.folder / "known").write_text(f"{FAR} " + (self.folder / "host.pub").read_text())
        Path("/run/sshd").mkdir(exist_ok=True)  # as root, sshd insists on it
        self.sshd = subprocess.Popen(
            f"ip netns exec {self.far} /usr/sbin/sshd -D -f /dev/null -oListenAddress={FAR} -oHostKey={self.folder}/host "
            f"-oAuthorizedKeysFile={self.folder}/user.pub -oStrictModes=no -oUsePAM=no -oPidFile=none".split()
        )
        while not run(f"ip netns exec {self.far} ss -Htln"):
            time.sleep(0.1)

    def in_folder(self, argv: Sequence[str]) -> list[str]:
        """The command that runs `argv` with the folder as its home, and the multiplexers' sockets in it."""
        homes = [f"{name}={self.folder}" for name in ("HOME", "TMUX_TMPDIR")]
        return ["env", "-C", str(self.folder), *homes, f"SCREENDIR={self.folder}/screens", "LANG=C.UTF-8", *argv]

    def ssh(self, argv: Sequence[str], more_options: Sequence[str] = ()) -> list[str]:
        options = f"-tt -F /dev/null -i {self.folder}/user -oUserKnownHostsFile={self.folder}/known"
        ssh = [*f"ip netns exec {self.near} ssh {options}".split(), *more_options]
        return [*ssh, FAR, "exec " + shlex.join(self.in_folder(argv))]

    def mosh(self, argv: Sequence[str]) -> list[str]:
        server = ["ip", "netns", "exec", self.far, *self.in_folder(["mosh-server", "new", "-c", "256", "-i", FAR])]
        started = subprocess.run([*server, "--", *argv], stdin=subprocess.DEVNULL, capture_output=True, check=True)
        port, key = started.stdout.decode().partition("MOSH CONNECT")[2].split()[:2]
        return ["env", f"MOSH_KEY={key}", "ip", "netns", "exec", self.near, "mosh-client", FAR, port]

    def sent_bytes(self) -> int:
        """What has left the far host, with the headers of its packets."""
        return int(run(f"tc -n {self.far} -s qdisc show dev cable").partition("Sent")[2].split()[0])

    def is_busy(self) -> bool:
        return any("backlog 0b" not in run(f"tc -n {host} -s qdisc show dev cable") for host in (self.far, self.near))

    @staticmethod
    def remove(host: str) -> None:
        for pid in run(f"ip netns pids {host}").split():
            with contextlib.suppress(ProcessLookupError):
                os.kill(int(pid), signal.SIGKILL)
        run(f"ip netns del {host}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.undo.close()
        self.sshd.wait()
