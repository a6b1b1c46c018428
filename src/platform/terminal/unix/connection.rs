//! The SSH connection by which the user is attached to tmux or GNU screen, as Linux shows it to any user.
//!
//! Our own `SSH_CONNECTION` is that of whoever started the session, perhaps days ago. The right one is in the
//! environment of the processes on the terminal that is attached now.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::net::{IpAddr, SocketAddr};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::variable;
use crate::platform::terminal::happening::Delivery;

type Environment = HashMap<String, String>;

/// How many multiplexers inside one another are looked through.
const DEEPEST_NESTING: usize = 3;

// From linux/sock_diag.h, inet_diag.h and tcp.h. One socket is asked for by its addresses, which takes microseconds.
// /proc/net/tcp lists every socket of the machine, and lacks the count of acknowledged bytes.
const SOCK_DIAG_BY_FAMILY: u16 = 20;
const NLM_F_REQUEST: u16 = 1;
const INET_DIAG_INFO: u16 = 2;
const TCP_ESTABLISHED: u8 = 1;
const REQUEST_BYTES: u32 = 72;
/// Offsets into the answer, and the last two into the `tcp_info` among its attributes.
const TYPE_AT: usize = 4;
const STATE_AT: usize = 17;
const WRITE_QUEUE_AT: usize = 76;
const ATTRIBUTES_AT: usize = 88;
const BYTES_ACKED_AT: usize = 120;
const LEAST_ROUND_TRIP_AT: usize = 148;

#[derive(PartialEq, Eq)]
pub struct SshConnection {
    server: SocketAddr,
    client: SocketAddr,
}

impl SshConnection {
    pub fn is_behind_multiplexer() -> bool {
        cfg!(target_os = "linux") && ["TMUX", "STY"].into_iter().any(|name| variable(name).is_some())
    }

    pub fn is_likely() -> bool {
        Self::is_behind_multiplexer() || cfg!(target_os = "linux") && variable("SSH_TTY").is_some()
    }

    /// This runs tmux and reads about every process, so it is for a thread of its own.
    pub fn attached() -> Option<Self> {
        let found = if Self::is_behind_multiplexer() {
            Self::behind(&environment_of(Path::new("/proc/self"))?, DEEPEST_NESTING)?
        } else {
            Self::parse(&variable("SSH_CONNECTION")?)?
        };
        found.delivery().map(|_| found)
    }

    fn behind(inner: &Environment, depth: usize) -> Option<Self> {
        let terminals = [tmux_terminal(inner), screen_terminal(inner)];
        terminals.into_iter().flatten().find_map(|terminal| {
            let environments: Vec<Environment> = environments_on(&terminal).collect();
            // Under mosh or the relay, `SSH_TTY` is another terminal, and the connection is not ours to watch.
            let is_login = |outer: &&Environment| outer.get("SSH_TTY").map(Path::new) == Some(&terminal);
            match environments.iter().find(is_login) {
                Some(login) => Self::parse(login.get("SSH_CONNECTION")?),
                None if depth > 1 => Self::behind(environments.first()?, depth - 1),
                None => None,
            }
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let [client, client_port, server, server_port] = text.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let address = |host: &str, port: &str| Some(SocketAddr::new(host.parse().ok()?, port.parse().ok()?));
        Some(Self { server: address(server, server_port)?, client: address(client, client_port)? })
    }

    /// `None` once the connection has closed, and where the kernel does not tell.
    pub fn delivery(&self) -> Option<Delivery> {
        let mut kernel = diagnostics_socket()?;
        kernel.write_all(&self.request()).ok()?;
        let mut answer = [0; 1024];
        let length = kernel.read(&mut answer).ok()?;
        let answer = &answer[..length];
        // With no such connection, the kernel may describe the socket that listens on its port.
        if u16::from_ne_bytes(field(answer, TYPE_AT)?) != SOCK_DIAG_BY_FAMILY
            || field(answer, STATE_AT)? != [TCP_ESTABLISHED]
        {
            return None;
        }
        // Each attribute starts with its length and its type, of two bytes each, and is padded to a multiple of four.
        let mut at = ATTRIBUTES_AT;
        while u16::from_ne_bytes(field(answer, at + 2)?) != INET_DIAG_INFO {
            at += usize::from(u16::from_ne_bytes(field(answer, at)?)).max(1).next_multiple_of(4);
        }
        let acknowledged = u64::from_ne_bytes(field(answer, at + 4 + BYTES_ACKED_AT)?);
        let queued = u32::from_ne_bytes(field(answer, WRITE_QUEUE_AT)?);
        let microseconds = u32::from_ne_bytes(field(answer, at + 4 + LEAST_ROUND_TRIP_AT)?);
        let round_trip = Duration::from_micros(microseconds.into());
        Some(Delivery { written: acknowledged + u64::from(queued), acknowledged, round_trip })
    }

    /// A netlink header and an `inet_diag_req_v2`.
    fn request(&self) -> Vec<u8> {
        let family = if self.server.is_ipv4() { libc::AF_INET } else { libc::AF_INET6 };
        let host = |address: SocketAddr| match address.ip() {
            IpAddr::V4(host) => [&host.octets()[..], &[0; 12]].concat(),
            IpAddr::V6(host) => host.octets().to_vec(),
        };
        let (sequence_and_sender, any_state, any_interface, no_cookie) =
            ([0; 8], [0xFF; 4], [0; 4], [0xFF; 8]);
        [
            &REQUEST_BYTES.to_ne_bytes()[..],
            &SOCK_DIAG_BY_FAMILY.to_ne_bytes(),
            &NLM_F_REQUEST.to_ne_bytes(),
            &sequence_and_sender,
            &[family as u8, libc::IPPROTO_TCP as u8, 1 << (INET_DIAG_INFO - 1), 0],
            &any_state,
            &self.server.port().to_be_bytes(),
            &self.client.port().to_be_bytes(),
            &host(self.server),
            &host(self.client),
            &any_interface,
            &no_cookie,
        ]
        .concat()
    }
}

fn field<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..)?.first_chunk().copied()
}

#[cfg(target_os = "linux")]
fn diagnostics_socket() -> Option<File> {
    use rustix::net::{AddressFamily, SocketFlags, SocketType, netlink, socket_with};
    let flags = SocketFlags::CLOEXEC | SocketFlags::NONBLOCK;
    socket_with(AddressFamily::NETLINK, SocketType::DGRAM, flags, Some(netlink::SOCK_DIAG))
        .ok()
        .map(File::from)
}

#[cfg(not(target_os = "linux"))]
fn diagnostics_socket() -> Option<File> {
    None
}

/// Of the clients that show the pane's session, the terminal of the one that was used last.
fn tmux_terminal(inner: &Environment) -> Option<PathBuf> {
    let mut tmux = Command::new("tmux");
    tmux.args(["list-clients", "-F", "#{client_activity} #{client_tty}", "-t", inner.get("TMUX_PANE")?]);
    let listed = tmux.env("TMUX", inner.get("TMUX")?).stdin(Stdio::null()).output().ok()?.stdout;
    let clients = str::from_utf8(&listed).ok()?.lines().filter_map(|line| line.split_once(' '));
    clients.max_by_key(|(used_at, _)| used_at.parse::<u64>().ok()).map(|(_, terminal)| terminal.into())
}

/// screen holds each attached terminal open. The time of access is that of its last input.
fn screen_terminal(inner: &Environment) -> Option<PathBuf> {
    let server: u32 = inner.get("STY")?.split('.').next()?.parse().ok()?;
    let descriptors = fs::read_dir(format!("/proc/{server}/fd")).ok()?.flatten();
    let files = descriptors.filter_map(|descriptor| fs::read_link(descriptor.path()).ok());
    let terminals = files.filter(|path| path.starts_with("/dev/pts") && !path.ends_with("ptmx"));
    terminals.max_by_key(|terminal| fs::metadata(terminal).map(|metadata| metadata.atime()).ok())
}

/// Those of the processes whose standard input is `terminal`, as far as we may read them.
fn environments_on(terminal: &Path) -> impl Iterator<Item = Environment> {
    let processes = fs::read_dir("/proc").into_iter().flatten().flatten().map(|entry| entry.path());
    processes
        .filter(move |process| fs::read_link(process.join("fd/0")).is_ok_and(|input| input == terminal))
        .filter_map(|process| environment_of(&process))
}

fn environment_of(process: &Path) -> Option<Environment> {
    let bytes = fs::read(process.join("environ")).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    let pairs = text.split('\0').filter_map(|pair| pair.split_once('='));
    Some(pairs.map(|(name, value)| (name.into(), value.into())).collect())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::net::{TcpListener, TcpStream};

    use super::*;

    #[test]
    fn the_kernel_tells_what_is_written_and_acknowledged_until_the_connection_closes() {
        watch(TcpListener::bind("127.0.0.1:0").unwrap());
        // Not every machine has IPv6.
        TcpListener::bind("[::1]:0").into_iter().for_each(watch);
    }

    fn watch(listener: TcpListener) {
        let client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let (mut server, from) = listener.accept().unwrap();
        let variable =
            format!("{0} {1} {0} {2}", from.ip(), from.port(), server.local_addr().unwrap().port());
        let connection = SshConnection::parse(&variable).unwrap();
        let Some(before) = connection.delivery() else {
            // An emulator such as qemu-user has no such socket.
            return assert!(diagnostics_socket().is_none());
        };
        // The client reads nothing, so some of this stays in the queue.
        server.set_nonblocking(true).unwrap();
        let written: usize = std::iter::from_fn(|| server.write(&[0; 4096]).ok()).sum();
        // An acknowledgement may come between the kernel's two counts.
        let is_right = |after: Delivery| {
            after.written - before.written == written as u64 && after.acknowledged < after.written
        };
        assert!((0..100).any(|_| is_right(connection.delivery().unwrap())));
        server.shutdown(std::net::Shutdown::Both).unwrap();
        drop(client);
        assert!(connection.delivery().is_none());
    }
}
