//! The seed from which a certificate was generated, and how a failure shows it.

use crate::certify::ask_kernel;
use crate::report::listing;
use crate::samples::Choices;
use quickcheck::Gen;
use std::fmt;
use std::sync::LazyLock;

/// `u16::arbitrary` favours the extremes, and choosing among these is uniform.
static NUMBERS: LazyLock<Vec<u16>> = LazyLock::new(|| Vec::from_iter(0..=u16::MAX));

#[derive(Clone, Copy)]
pub struct SampleOrigin {
    /// From the highest bits down: 32 random ones, 16 of the size, and 16 of the turn.
    pub seed: u64,
    pub is_shrunk: bool,
}

impl SampleOrigin {
    pub fn new(seed: u64) -> Self {
        SampleOrigin { seed, is_shrunk: false }
    }

    pub fn draw(source: &mut Gen) -> Self {
        let size = source.size().min(u16::MAX.into()) as u64;
        SampleOrigin::new(draw_bits(source) << 32 | size << 16)
    }

    pub fn with_turn(self, turn: usize) -> Self {
        SampleOrigin::new(self.seed | turn as u64)
    }

    pub fn turn(self) -> usize {
        usize::from(self.seed as u16)
    }

    pub fn size(self) -> usize {
        usize::from((self.seed >> 16) as u16)
    }

    pub fn random(self) -> fastrand::Rng {
        fastrand::Rng::with_seed(self.seed)
    }

    pub fn shrunk(self) -> Self {
        SampleOrigin { is_shrunk: true, ..self }
    }

    /// For a value that has not been shrunk. quickcheck prints only one that has, so a value's
    /// last candidate is itself, with this origin.
    pub fn last_resort(self) -> Option<Self> {
        (!self.is_shrunk).then_some(self.shrunk())
    }

    pub fn write(self, type_name: &str, f: &mut fmt::Formatter) -> fmt::Result {
        let shrunk = if self.is_shrunk { ", shrunk" } else { "" };
        writeln!(f, "{type_name}::from_seed({:#x}){shrunk}", self.seed)
    }
}

/// The rows of a certificate, and the kernel's verdict.
pub fn write_certificate(bytes: &[u8], f: &mut fmt::Formatter) -> fmt::Result {
    f.write_str(&listing(bytes))?;
    match ask_kernel(bytes) {
        Ok(_) => writeln!(f, "the kernel accepts it"),
        Err(error) => writeln!(f, "the kernel rejects it: {error}"),
    }
}

pub fn draw_choices(source: &mut Gen, count: usize) -> Choices {
    let mut byte = || source.choose(&NUMBERS[..256]).copied().unwrap_or(0);
    Choices::from_iter((0..count).map(|_| byte() | byte() << 8))
}

pub fn draw_bits(source: &mut Gen) -> u64 {
    (0..4).fold(0, |bits, _| bits << 16 | u64::from(source.choose(&NUMBERS).copied().unwrap_or(0)))
}
