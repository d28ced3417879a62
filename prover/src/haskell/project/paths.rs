//! GHC and cabal run in other folders than the user's, so they get absolute paths.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

pub fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|ending| own == *ending))
}

/// With no link and no `..`, if it exists.
pub fn absolute(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    std::fs::canonicalize(&path).or_else(|_| std::path::absolute(&path)).unwrap_or(path)
}

/// The same, except that the file itself may stay a link.
pub fn absolute_file(path: &Path) -> PathBuf {
    absolute(path.parent().unwrap_or(path)).join(path.file_name().unwrap_or_default())
}

/// An absolute path as the user would write it: from the current folder, unless it is far away.
pub fn relative(path: &Path) -> PathBuf {
    let here = absolute(Path::new(""));
    let mut up = PathBuf::new();
    for folder in here.ancestors().filter(|folder| folder.parent().is_some()) {
        match path.strip_prefix(folder) {
            Ok(down) => return up.join(down),
            Err(_) => up.push(".."),
        }
    }
    path.into()
}

/// The user's arguments for GHC, with absolute paths for its folders.
pub fn with_absolute_folders(arguments: &[OsString]) -> Vec<OsString> {
    let joined = |start: &str, path: &str| {
        let mut flag = OsString::from(start);
        flag.push(absolute(Path::new(path)));
        flag
    };
    let mut changed = Vec::<OsString>::new();
    for argument in arguments {
        let text = argument.to_str().unwrap_or_default();
        if changed.last().is_some_and(|last| last == "-package-db") {
            changed.push(absolute(Path::new(argument)).into());
        } else if let Some(path) = text.strip_prefix("-package-db=") {
            changed.extend(["-package-db".into(), joined("", path)]);
        } else if text.len() > 2 && (text.starts_with("-i") || text.starts_with("-I")) {
            let is_folders = !text.starts_with("-ignore-");
            match is_folders {
                true => changed.extend(text[2..].split(':').map(|it| joined(&text[..2], it))),
                false => changed.push(argument.clone()),
            }
        } else {
            changed.push(argument.clone());
        }
    }
    changed
}
