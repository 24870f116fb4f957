//! What every system can say about a file.

/// What all names of one file have in common: its volume, and its number there.
#[derive(Clone, PartialEq)]
pub struct FileId(pub u64, pub u128);

impl FileId {
    /// For standard input where it has no identity of its own, as a pipe on Windows has none.
    pub const STANDARD_INPUT: Self = Self(u64::MAX, u128::MAX);
}

#[derive(Clone, Copy, PartialEq)]
pub enum FileType {
    Regular,
    Directory,
    /// What is written stays apart from what is read, as on a terminal, a socket or `/dev/null`.
    TwoWay,
    /// What is written can be read back, as from a pipe or a disk.
    OneWay,
}

pub struct Facts {
    /// `None` where the system cannot tell.
    pub id: Option<FileId>,
    pub file_type: FileType,
    /// The number of hard links.
    pub links: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Flushed {
    Yes,
    /// The file system has no way to do it, which is no reason to fail.
    Unsupported,
}
