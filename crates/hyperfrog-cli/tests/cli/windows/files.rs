//! Letter case, devices and access lists.

use std::fs::{self, File};
use std::os::windows::ffi::OsStrExt;
use std::path::Path;
use std::ptr::null_mut;

use windows_sys::Win32::Security::Authorization::{
    ConvertSecurityDescriptorToStringSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{DACL_SECURITY_INFORMATION, GetFileSecurityW};

use crate::folder::Folder;

/// The accounts that a file's access list names, in the short forms of SDDL.
fn accounts(path: &Path) -> Vec<String> {
    let name = Vec::from_iter(path.as_os_str().encode_wide().chain([0]));
    let mut buffer = [0_u32; 1024];
    let mut size = size_of_val(&buffer) as u32;
    let descriptor = buffer.as_mut_ptr().cast();
    let wanted = DACL_SECURITY_INFORMATION;
    let mut text = null_mut();
    // SAFETY: the name ends in a zero, the buffer has `size` bytes, and the text ends in a zero.
    let list = unsafe {
        assert_ne!(GetFileSecurityW(name.as_ptr(), wanted, descriptor, size, &mut size), 0);
        let convert = ConvertSecurityDescriptorToStringSecurityDescriptorW;
        assert_ne!(convert(descriptor, SDDL_REVISION_1, wanted, &mut text, null_mut()), 0);
        let units = (0..).map(|index| *text.add(index)).take_while(|&unit| unit != 0);
        String::from_utf16(&Vec::from_iter(units)).unwrap()
    };
    list.split_terminator(')').map(|entry| entry.rsplit(';').next().unwrap().into()).collect()
}

#[test]
fn secrets_are_private_and_other_files_keep_their_access() {
    let folder = Folder::with_released_keys();
    folder.write("out", "old");
    folder.succeeds("keygen k --min-cycle-rank 0");
    folder.succeeds("passwd h.sk --new-password-file pw");
    folder.succeeds("decrypt -i p.sk -o out m.hf");
    let ordinary = accounts(&folder.path("m"));
    let private = accounts(&folder.path("k.sk"));
    assert_ne!(private, ordinary);
    // One user, and the name for a file's owner, or under Wine that for the system.
    let users =
        private.iter().filter(|account| !["OW", "S-1-3-4", "SY"].contains(&account.as_str()));
    assert_eq!(users.count(), 1, "{private:?}");
    assert_eq!(accounts(&folder.path("h.sk")), private);
    assert_eq!(accounts(&folder.path("out")), private);
    assert_eq!(accounts(&folder.path("k.pk")), ordinary);

    assert_eq!(folder.succeeds("encrypt -r h.pk -o out m").1, "");
    assert_eq!(accounts(&folder.path("out")), private);
}

#[test]
fn an_input_is_known_under_any_spelling() {
    let folder = Folder::with_released_keys();
    for name in ["M", "m.", r".\M", "H.PK", "H.Sk"] {
        folder.fails(&format!("encrypt -r h.pk m -o {name}"), "the same file as");
    }
    folder.fails("encrypt -r H.PK -o h.sk m", "the same file as");
    folder.fails("decrypt -i H.SK -o h.sk m.age", "the same file as");
    folder.fails("keygen H", "already exists");
}

#[test]
fn nul_is_an_output_and_an_empty_input() {
    let folder = Folder::with_released_keys();
    let before = folder.files();
    for name in ["NUL", "nul", r"\\.\NUL"] {
        folder.succeeds(&format!("decrypt -i p.sk --sync -o {name} m.hf"));
        folder.succeeds(&format!("encrypt -r h.pk -o {name} {name}"));
    }
    let mut command = folder.hyperfrog("encrypt -r p.pk m");
    let nul = File::options().write(true).open("NUL").unwrap();
    assert!(command.stdout(nul).status().unwrap().success());
    assert!(folder.files() == before);
    folder.succeeds("encrypt -r h.pk -o empty NUL");
    assert_eq!(folder.succeeds("decrypt -i h.sk empty").0, "");
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = Folder::with_released_keys();
    let writable = folder.path("m").metadata().unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(folder.path("m"), read_only).unwrap();
    folder.fails("decrypt -i h.sk -o m m.age", "m: cannot write");
    fs::set_permissions(folder.path("m"), writable).unwrap();
}
