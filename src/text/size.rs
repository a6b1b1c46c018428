//! Amounts as people write them.

use std::fmt;
use std::str::FromStr;

/// `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    match noun.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u'])) {
        _ if count == 1 => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ies"),
        None => format!("{count} {noun}s"),
    }
}

/// The first few names and how many more there are, since a message has one row.
pub fn some_names(names: impl ExactSizeIterator<Item = String>) -> String {
    const MOST_NAMES: usize = 3;
    let more = names.len().saturating_sub(MOST_NAMES);
    let shown: Vec<_> = names.take(MOST_NAMES).chain((more > 0).then(|| format!("{more} more"))).collect();
    shown.join(", ")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteSize(pub u64);

impl ByteSize {
    pub const UNLIMITED: Self = Self(u64::MAX);
}

impl FromStr for ByteSize {
    type Err = ();

    /// Reads `1000`, `64K`, `1.5 GiB` or `500MB`. A bare letter and `iB` count in 1,024s, `B` in 1,000s.
    fn from_str(text: &str) -> Result<Self, ()> {
        let text = text.trim().to_ascii_lowercase();
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let number = number.trim().parse::<f64>().ok().filter(|number| *number >= 0.0).ok_or(())?;
        let factor = match unit.as_bytes() {
            [] | [b'b'] => 1.0,
            [prefix, rest @ ..] => {
                let power = b"kmgt".iter().position(|known| known == prefix).ok_or(())? as i32 + 1;
                match rest {
                    b"" | b"ib" => 1024f64.powi(power),
                    b"b" => 1000f64.powi(power),
                    _ => return Err(()),
                }
            }
        };
        Ok(Self((number * factor) as u64))
    }
}

impl fmt::Display for ByteSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const UNITS: [&str; 5] = ["bytes", "KiB", "MiB", "GiB", "TiB"];
        // Each unit is ten bits more than the one before.
        let power = (self.0.max(1).ilog2() as usize / 10).min(UNITS.len() - 1);
        let tenths = (self.0 as f64 / (1u64 << (10 * power)) as f64 * 10.0).round();
        write!(f, "{} {}", tenths / 10.0, UNITS[power])
    }
}
