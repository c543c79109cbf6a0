//! Makes this program known to MiniZinc.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use clap::{Arg, CommandFactory};
use include_dir::{Dir, include_dir};
use serde_json::json;

use crate::error::Checked;
use crate::flags::Flags;

pub static LIBRARY: Dir = include_dir!("$CARGO_MANIFEST_DIR/mznlib");
const LIBRARY_FOLDER: &str = "fzn-cp-library";

/// Writes the solver configuration and the library to `folder`, or to the user's solver folder. Returns the path of the
/// configuration.
pub fn install(folder: Option<&Path>) -> Checked<PathBuf> {
    let folder = folder.map_or_else(user_folder, |folder| Ok(folder.to_owned()))?;
    let program = env::current_exe().map_err(|error| format!("cannot find this program's path: {error}"))?;
    let program = program.to_str().ok_or("MiniZinc needs this program's path to be UTF-8")?;
    write(&folder, program).map_err(|error| format!("cannot install to {}: {error}", folder.display()))
}

fn user_folder() -> Checked<PathBuf> {
    let folder = if cfg!(windows) {
        env::var_os("APPDATA").map(|data| Path::new(&data).join("MiniZinc"))
    } else {
        env::home_dir().map(|home| home.join(".minizinc"))
    };
    Ok(folder.ok_or("cannot find your home folder: give --install-minizinc a folder")?.join("solvers"))
}

fn write(folder: &Path, program: &str) -> io::Result<PathBuf> {
    let library = folder.join(LIBRARY_FOLDER);
    // A file left by another version could declare a predicate that this one lacks.
    if library.exists() {
        fs::remove_dir_all(&library)?;
    }
    fs::create_dir_all(&library)?;
    LIBRARY.extract(&library)?;
    let configuration = json!({
        "id": "rs.fzn-cp",
        "name": "fzn-cp",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "executable": program,
        "mznlib": LIBRARY_FOLDER,
        "tags": ["cp", "lcg", "int", "float", "set", "restart"],
        "stdFlags": ["-a", "-n", "-i", "-f", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": Flags::command().get_arguments().filter_map(extra_flag).collect::<Vec<_>>(),
    });
    let path = folder.join("fzn-cp.msc");
    fs::write(&path, format!("{configuration:#}\n"))?;
    Ok(path)
}

/// The name, description, type and default of a flag that is about solving, and not one of MiniZinc's standard ones.
fn extra_flag(flag: &Arg) -> Option<[String; 4]> {
    let name = flag.get_long().filter(|name| flag.get_short().is_none() && *name != "install-minizinc")?;
    let (kind, default) = match flag.get_default_values() {
        _ if !flag.get_action().takes_values() => ("bool", "false".into()),
        [default] => ("string", default.to_string_lossy()),
        _ => ("string", "".into()),
    };
    Some([format!("--{name}"), flag.get_help()?.to_string(), kind.into(), default.into()])
}
