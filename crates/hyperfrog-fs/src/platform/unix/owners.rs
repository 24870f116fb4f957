//! What a new file inherits from the one that it replaces.

use std::fs::{self, File, Metadata, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::process::geteuid;

use crate::Warning;
use crate::paths::{folder_of, link_chain};

/// Reading, writing and running, without setuid, setgid and the sticky bit.
const PERMISSION_BITS: u32 = 0o777;
const GROUP_READS: u32 = 0o040;
const OTHERS_WRITE: u32 = 0o022;

/// Gives `file` the owner and group of the file at `old`, as far as this user may.
pub fn inherit_owner(file: &File, old: &Path) -> Option<Warning> {
    let metadata = fs::metadata(old).ok()?;
    set_owner(file, &metadata);
    changed(file, &metadata, old, "only root can give a file to another user or a foreign group")
}

pub fn inherit_owner_and_permissions(file: &File, old: &Path) -> Option<Warning> {
    // Before the file is given away, after which only root could change them.
    set_permissions(file, &fs::metadata(old).ok()?);
    inherit_owner(file, old)
}

/// For a secret, which must not go to somebody who planted a file under its name.
pub fn inherit_owner_unless_planted(file: &File, old: &Path) -> Option<Warning> {
    let metadata = fs::metadata(old).ok()?;
    let is_ours = metadata.uid() == geteuid().as_raw();
    if !is_ours && could_be_planted(old) {
        // The group gets no access to a private file, so it is safe to keep.
        let _ = fchown(file, None, Some(metadata.gid()));
        return changed(file, &metadata, old, "another user could have planted that one");
    }
    // A service often reads a file of root's through a group of its own.
    let served_group = is_ours
        && metadata.mode() & GROUP_READS != 0
        && file.metadata().is_ok_and(|new| new.gid() != metadata.gid());
    inherit_owner(file, old).or(served_group.then(|| Warning::GroupLockedOut(old.into())))
}

pub fn copy_owner_and_permissions(original: &File, copy: &File) {
    if let Ok(metadata) = original.metadata() {
        set_permissions(copy, &metadata);
        set_owner(copy, &metadata);
    }
}

fn set_owner(file: &File, old: &Metadata) {
    // One at a time, because a user who cannot keep the owner may still be in the group.
    let _ = fchown(file, None, Some(old.gid()));
    let _ = fchown(file, Some(old.uid()), None);
}

fn set_permissions(file: &File, old: &Metadata) {
    // File systems without permissions refuse this, and lose nothing by it.
    let _ = file.set_permissions(Permissions::from_mode(old.mode() & PERMISSION_BITS));
}

fn changed(file: &File, old: &Metadata, path: &Path, reason: &'static str) -> Option<Warning> {
    let new = file.metadata().ok()?;
    let is_same = new.uid() == old.uid() && new.gid() == old.gid();
    (!is_same).then(|| Warning::OwnerChanged { path: path.into(), reason })
}

/// Whether somebody other than this user and root could have decided what `path` leads to.
fn could_be_planted(path: &Path) -> bool {
    let is_trusted = |found: &Metadata| found.uid() == 0 || found.uid() == geteuid().as_raw();
    let is_safe = |link: &Path| {
        let folder = folder_of(link);
        let is_closed = fs::metadata(folder)
            .is_ok_and(|folder| is_trusted(&folder) && folder.mode() & OTHERS_WRITE == 0);
        let mut steps = folder.ancestors().filter_map(|step| step.symlink_metadata().ok());
        is_closed && steps.all(|step| !step.is_symlink() || is_trusted(&step))
    };
    !link_chain(path).iter().all(|link| is_safe(link))
}
