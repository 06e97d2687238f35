//! The files in a workbook's zip archive.

use miniz_oxide::inflate::decompress_to_vec_with_limit;
use rawzip::{CompressionMethod, ZipArchive, ZipSliceArchive};

use super::{damaged, too_large};
use crate::Result;
use crate::input::limits::FILE_BYTES;

/// Each look for a file goes through them all.
const MAX_FILES: usize = 10_000;

pub struct Archive<'a> {
    zip: ZipSliceArchive<&'a [u8]>,
    /// How much more may be unpacked.
    room: u64,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        Ok(Self { zip: ZipArchive::from_slice(bytes).map_err(|_| damaged())?, room: FILE_BYTES as u64 })
    }

    /// A file is unpacked no further than the size that it states, which is checked first.
    pub fn text(&mut self, path: &str) -> Result<Option<String>> {
        let mut entries = self.zip.entries();
        for _ in 0..MAX_FILES {
            let Some(entry) = entries.next_entry().map_err(|_| damaged())? else { return Ok(None) };
            if !entry.file_path().as_ref().eq_ignore_ascii_case(path.as_bytes()) {
                continue;
            }
            let size = entry.uncompressed_size_hint();
            self.room = self.room.checked_sub(size).ok_or_else(too_large)?;
            let packed = self.zip.get_entry(entry.wayfinder()).map_err(|_| damaged())?.data();
            let bytes = match entry.compression_method() {
                CompressionMethod::STORE => Some(packed.to_vec()),
                CompressionMethod::DEFLATE => decompress_to_vec_with_limit(packed, size as usize + 1).ok(),
                _ => None,
            };
            let whole = bytes.filter(|bytes| bytes.len() as u64 == size && crc32(bytes) == entry.crc32());
            return whole.and_then(|bytes| String::from_utf8(bytes).ok()).map(Some).ok_or_else(damaged);
        }
        Err(too_large())
    }
}

/// rawzip's own is faster, but its tables would add 16 KB to the page's download.
fn crc32(bytes: &[u8]) -> u32 {
    let shift = |sum: u32, _| (sum >> 1) ^ (0xEDB8_8320 * (sum & 1));
    let table: Vec<u32> = (0..256).map(|byte| (0..8).fold(byte, shift)).collect();
    !bytes.iter().fold(!0, |sum: u32, &byte| table[usize::from(sum as u8 ^ byte)] ^ (sum >> 8))
}
