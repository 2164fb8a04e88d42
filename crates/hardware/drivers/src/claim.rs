//! Keeps a second process on this computer away from a device.
//!
//! A claim is an abstract socket name. Unlike a lock file it works across users, needs no directory, and
//! goes with its process however that ends.

use std::io::ErrorKind;
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixDatagram};

use lpt_instrument::{Code, Result};

use crate::link::Endpoint;

const LONGEST_KEY: usize = 100;

pub struct Claim {
    _name: Option<UnixDatagram>,
}

impl Claim {
    pub fn take(endpoint: &Endpoint) -> Result<Self> {
        #[cfg(feature = "offline")]
        if crate::offline::redirection().is_some() {
            return Ok(Self { _name: None });
        }
        let key = &endpoint.key.as_bytes()[..endpoint.key.len().min(LONGEST_KEY)];
        SocketAddr::from_abstract_name([b"liblpt/", key].concat())
            .and_then(|name| UnixDatagram::bind_addr(&name))
            .map(|socket| Self { _name: Some(socket) })
            .map_err(|error| match error.kind() {
                ErrorKind::AddrInUse => Code::InUse.with(format!("{endpoint} is in use by another process.")),
                _ => Code::InUse.with(format!("{endpoint} cannot be reserved: {error}.")),
            })
    }
}
