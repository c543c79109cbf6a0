//! Writes a report so that a failure loses neither it nor the file that was there.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, process};

use cp_engine::{Error, ErrorKind};

/// Whether `path` can be written. It changes nothing.
pub fn check(path: &Path) -> Result<(), Error> {
    let probe = || {
        if path.file_name().is_none() || path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("that is not the name of a file"));
        }
        match fs::metadata(path) {
            // Opening a pipe would wait for its reader.
            Ok(metadata) if !metadata.is_file() => Ok(()),
            Ok(_) => OpenOptions::new().append(true).open(path).map(drop),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            Err(_) => fs::remove_file(write_new(folder(path), "")?),
        }
    };
    probe().map_err(|cause| unwritable(path, &cause, None))
}

/// Puts `page` at `path`, or else in the folder for temporary files, which the error then says.
pub fn write(path: &Path, page: &str) -> Result<(), Error> {
    replace(path, page).map_err(|cause| unwritable(path, &cause, write_new(&env::temp_dir(), page).ok()))
}

fn replace(path: &Path, page: &str) -> io::Result<()> {
    let old = fs::symlink_metadata(path).ok();
    // A link, a pipe or a device must stay what it is.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, page);
    }
    let draft = match write_new(folder(path), page) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => return fs::write(path, page),
        draft => draft?,
    };
    old.into_iter().for_each(|old| _ = fs::set_permissions(&draft, old.permissions()));
    fs::rename(&draft, path).inspect_err(|_| _ = fs::remove_file(&draft))
}

/// Writes a file in `folder` under a name that nothing has.
fn write_new(folder: &Path, text: &str) -> io::Result<PathBuf> {
    let mut attempt = 0;
    loop {
        let path = folder.join(format!("cp-report-{}-{attempt}.html", process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            file => {
                file?.write_all(text.as_bytes()).inspect_err(|_| _ = fs::remove_file(&path))?;
                return Ok(path);
            }
        }
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn unwritable(path: &Path, cause: &io::Error, rescued: Option<PathBuf>) -> Error {
    let instead = rescued.map(|rescued| format!("; it is in {rescued:?} instead")).unwrap_or_default();
    ErrorKind::Unwritable(format!("cannot write the report to {path:?}: {cause}{instead}")).into()
}
