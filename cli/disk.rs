//! Files by their absolute path: reads that cannot block, and writes that nobody sees half of.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use tempfile::TempPath;

/// A link may lead to a pipe or a device, which is an error.
pub fn read_text(path: &Path) -> io::Result<String> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    String::from_utf8(fs::read(path)?)
        .map_err(|_| io::Error::other("it is not in UTF-8; save it in that encoding"))
}

/// Replaces a file in one step, and keeps its permissions.
pub fn replace(path: &Path, text: &str, is_program: bool) -> io::Result<()> {
    Ok(draft(path, text, is_program)?.persist(path)?)
}

/// The new file, whole, beside the one that it is to replace. It is deleted unless it is persisted.
pub fn draft(path: &Path, text: &str, is_program: bool) -> io::Result<TempPath> {
    let folder = path.parent().ok_or(io::ErrorKind::NotFound)?;
    fs::create_dir_all(folder)?;
    let mut builder = tempfile::Builder::new();
    builder.prefix(".holdto-draft-");
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(
        if is_program { 0o777 } else { 0o666 },
    ));
    let mut file = builder.tempfile_in(folder)?;
    // Through the plain file, an error does not name a draft that is gone.
    file.as_file_mut().write_all(text.as_bytes())?;
    let old = path.symlink_metadata().ok().filter(fs::Metadata::is_file);
    if let Some(old) = old.filter(|_| !is_program || is_executable(path)) {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    Ok(file.into_temp_path())
}

pub fn is_executable(path: &Path) -> bool {
    #[cfg(unix)]
    let may_run = |found: &fs::Metadata| std::os::unix::fs::MetadataExt::mode(found) & 0o100 != 0;
    #[cfg(not(unix))]
    let may_run = |_: &fs::Metadata| true;
    path.metadata()
        .is_ok_and(|found| found.is_file() && may_run(&found))
}
