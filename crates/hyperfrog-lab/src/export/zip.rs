//! A ZIP archive without compression, which is what NumPy's `.npz` is.

use std::io::{self, Write};

/// Version 2.0 is needed; no flags; stored as it is; at midnight on 1 January 1980.
const PROPERTIES: [u16; 5] = [20, 0, 0, 0, 0x21];

/// Writes the named files, which together must stay below 4 GiB.
pub(super) fn write_zip(files: &[(&str, &[u8])], output: &mut dyn Write) -> io::Result<()> {
    let mut directory = Vec::new();
    let mut offset = 0;
    for (name, contents) in files {
        // What the header before the file and its entry in the directory have in common.
        let mut description = PROPERTIES.map(u16::to_le_bytes).concat();
        description.extend(crc32fast::hash(contents).to_le_bytes());
        description.extend((contents.len() as u32).to_le_bytes()); // As stored.
        description.extend((contents.len() as u32).to_le_bytes()); // As extracted.
        description.extend((name.len() as u16).to_le_bytes());
        description.extend([0; 2]); // No extra field.

        let header = [b"PK\x03\x04", &description[..], name.as_bytes()].concat();
        output.write_all(&header)?;
        output.write_all(contents)?;

        directory.extend(b"PK\x01\x02\x14\x00"); // Made by version 2.0.
        directory.extend(description);
        directory.extend([0; 10]); // No comment, disk number or attributes.
        directory.extend((offset as u32).to_le_bytes());
        directory.extend(name.as_bytes());
        offset += header.len() + contents.len();
    }
    let mut end = b"PK\x05\x06\0\0\0\0".to_vec();
    end.extend((files.len() as u16).to_le_bytes()); // On this disk.
    end.extend((files.len() as u16).to_le_bytes()); // In all.
    end.extend((directory.len() as u32).to_le_bytes());
    end.extend((offset as u32).to_le_bytes());
    end.extend([0; 2]); // No comment.
    output.write_all(&[directory, end].concat())
}
