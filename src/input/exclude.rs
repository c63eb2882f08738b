//! `--exclude GLOB`: the files and folders that are left out.

use std::path::{self, Path, PathBuf};

use glob::Pattern;

#[derive(Clone)]
pub struct Excluded {
    globs: Vec<Pattern>,
    /// What all the inputs' paths have in common. It was asked for, whatever its folders are called.
    root: PathBuf,
    working_directory: PathBuf,
}

impl Excluded {
    pub fn new(globs: Vec<Pattern>, inputs: &[PathBuf]) -> Self {
        let inputs: Vec<_> = inputs.iter().filter_map(|input| path::absolute(input).ok()).collect();
        let root = common_ancestor(inputs.iter().map(PathBuf::as_path)).to_owned();
        Self { globs, root, working_directory: std::env::current_dir().unwrap_or_default() }
    }

    /// A glob is tried on the path and on each folder above it. One with no `/` is for names, and any other for
    /// whole paths or for paths from the working directory.
    pub fn has(&self, path: &Path) -> bool {
        let path = self.working_directory.join(path);
        let folders = path.ancestors().skip(1).take_while(|folder| !self.root.starts_with(folder));
        let matches = |glob: &Pattern, place: &Path| {
            let forms = match glob.as_str().contains('/') {
                true => [Some(place), place.strip_prefix(&self.working_directory).ok()],
                false => [place.file_name().map(Path::new), None],
            };
            forms.into_iter().flatten().any(|form| glob.matches(&form.to_string_lossy()))
        };
        self.globs.iter().any(|glob| matches(glob, &path) || folders.clone().any(|folder| matches(glob, folder)))
    }
}

/// The longest path that all of these absolute ones start with.
pub fn common_ancestor<'p>(paths: impl Iterator<Item = &'p Path>) -> &'p Path {
    let common = paths.reduce(|root, next| root.ancestors().find(|above| next.starts_with(above)).unwrap_or(root));
    common.unwrap_or(Path::new("/"))
}
