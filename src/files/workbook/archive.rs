//! The files in a zip archive.

use miniz_oxide::inflate::decompress_to_vec_with_limit;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use crate::files::decode;
use crate::{Error, Result};

/// Each look for a file goes through them all.
const MAX_FILES: usize = 20_000;

/// How much more of an archive may be unpacked, and its errors, in the words for what it holds.
pub struct Terms {
    pub room: u64,
    pub too_large: fn() -> Error,
    pub damaged: fn() -> Error,
}

pub struct Archive<'a> {
    zip: ZipSliceArchive<&'a [u8]>,
    terms: Terms,
    pub files: Vec<File>,
}

#[derive(Clone)]
pub struct File {
    pub path: String,
    /// Unpacked, as the archive states it.
    pub size: u64,
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    checksum: u32,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8], terms: Terms) -> Result<Self> {
        let damaged = terms.damaged;
        let zip = ZipArchive::from_slice(bytes).map_err(|_| damaged())?;
        let (mut entries, mut files) = (zip.entries(), Vec::new());
        while let Some(entry) = entries.next_entry().map_err(|_| damaged())? {
            let path = entry.file_path();
            let path = decode::text(path.as_ref())
                .unwrap_or_else(|_| String::from_utf8_lossy(path.as_ref()))
                .replace('\\', "/");
            let (size, place, method) = (entry.uncompressed_size_hint(), entry.wayfinder(), entry.compression_method());
            files.push(File { path, size, place, method, checksum: entry.crc32() });
            if files.len() > MAX_FILES {
                return Err(Error::plain(format!("the archive is too large: the limit is {MAX_FILES} files")));
            }
        }
        Ok(Self { zip, terms, files })
    }

    /// A file is unpacked no further than the size that it states, which is checked first.
    pub fn unpack(&mut self, file: &File) -> Result<Vec<u8>> {
        let Terms { room, too_large, damaged } = self.terms;
        self.terms.room = room.checked_sub(file.size).ok_or_else(too_large)?;
        let packed = self.zip.get_entry(file.place).map_err(|_| damaged())?.data();
        let bytes = match file.method {
            CompressionMethod::STORE => Some(packed.to_vec()),
            CompressionMethod::DEFLATE => decompress_to_vec_with_limit(packed, file.size as usize + 1).ok(),
            _ => None,
        };
        bytes.filter(|bytes| bytes.len() as u64 == file.size && crc32(bytes) == file.checksum).ok_or_else(damaged)
    }

    pub fn text(&mut self, path: &str) -> Result<Option<String>> {
        let file = self.files.iter().find(|file| file.path.eq_ignore_ascii_case(path)).cloned();
        file.map(|file| String::from_utf8(self.unpack(&file)?).map_err(|_| (self.terms.damaged)())).transpose()
    }
}

/// rawzip's own is faster, but its tables would add 16 KB to the page's download.
fn crc32(bytes: &[u8]) -> u32 {
    let shift = |sum: u32, _| (sum >> 1) ^ (0xEDB8_8320 * (sum & 1));
    let table: Vec<u32> = (0..256).map(|byte| (0..8).fold(byte, shift)).collect();
    !bytes.iter().fold(!0, |sum: u32, &byte| table[usize::from(sum as u8 ^ byte)] ^ (sum >> 8))
}
