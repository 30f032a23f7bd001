//! How much is read as rules.

const LARGEST_FILE_MIB: usize = 1;
/// In all. A file counts each time that it is imported, since a few that import each other can
/// stand for millions.
const MOST_MIB: usize = 64;
const MOST_FILES: usize = 20_000;

/// What has been read so far.
#[derive(Default)]
pub struct Budget {
    files: usize,
    bytes: usize,
}

impl Budget {
    /// An error says why no more files are read.
    pub fn has_room(&self) -> Result<(), String> {
        if self.files < MOST_FILES && self.bytes < MOST_MIB << 20 {
            return Ok(());
        }
        Err(format!(
            "the instruction files and their imports come to more than {MOST_FILES} files or \
             {MOST_MIB} MiB; drop some with `sources` in the config"
        ))
    }

    /// An error says why this text is not compiled.
    pub fn spend(&mut self, text: &str) -> Result<(), String> {
        self.has_room()?;
        self.files += 1;
        self.bytes += text.len();
        ensure_small(text)
    }
}

pub fn ensure_small(text: &str) -> Result<(), String> {
    if text.len() > LARGEST_FILE_MIB << 20 {
        return Err(format!(
            "it is larger than {LARGEST_FILE_MIB} MiB; shorten or split it"
        ));
    }
    Ok(())
}
