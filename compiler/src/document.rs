//! An instruction file, ready to be read.

/// The text of one instruction file, and where it applies.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    /// Relative to the repository's root; findings cite it.
    pub path: String,
    /// The whole file, decoded, with `\n` line ends and no byte-order mark.
    pub text: String,
    /// The byte at which the text after the front matter starts.
    pub body_start: usize,
    /// The folder that the file governs, with no trailing slash. Empty for the root.
    pub folder: String,
    /// Globs from the repository's root for the files that it governs: those of its front matter,
    /// else its folder. Empty for the whole repository.
    pub within: Vec<String>,
}
