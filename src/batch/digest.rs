//! Hashes that are the same on every machine.

use std::fmt::{self, Debug, Write};

use sha2::{Digest as _, Sha256};

/// The first 128 bits of a SHA-256 hash.
pub type Digest = u128;

/// Hashes values by their `Debug` text, which quotes and delimits its parts.
#[derive(Clone, Default)]
pub struct Hasher(Sha256);

impl Hasher {
    pub fn add(&mut self, value: impl Debug) -> &mut Hasher {
        // Writing to a hash cannot fail.
        let _ = writeln!(self, "{value:?}");
        self
    }

    pub fn add_bytes(&mut self, bytes: &[u8]) -> &mut Hasher {
        self.add(bytes.len()).0.update(bytes);
        self
    }

    pub fn finish(&self) -> Digest {
        let hash = self.0.clone().finalize();
        hash.iter().take(16).fold(0, |digest, &byte| digest << 8 | Digest::from(byte))
    }
}

impl Write for Hasher {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.update(text);
        Ok(())
    }
}

pub fn hex(digest: Digest) -> String {
    format!("{digest:032x}")
}
