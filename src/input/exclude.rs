//! `--exclude GLOB`: the files and folders that are left out.

use std::path::{self, Path};

use glob::Pattern;

#[derive(Clone, Default)]
pub struct Excluded(pub Vec<Pattern>);

impl Excluded {
    /// A glob is tried on the path and on each folder above it: on its name, on its whole path, and on its path from
    /// the working directory.
    pub fn has(&self, path: &Path) -> bool {
        if self.0.is_empty() {
            return false;
        }
        let (path, here) = (path::absolute(path).unwrap_or_default(), std::env::current_dir().unwrap_or_default());
        // The folders above the working directory are no part of what was asked for.
        let mut places = path.ancestors().take_while(|place| !here.starts_with(place));
        places.any(|place| {
            let forms = [place.file_name().map(Path::new), Some(place), place.strip_prefix(&here).ok()];
            forms.into_iter().flatten().any(|form| self.0.iter().any(|glob| glob.matches(&form.to_string_lossy())))
        })
    }
}
