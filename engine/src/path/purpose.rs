//! What a file is for, as far as the conventions of its path tell.

use crate::checkset::Purpose;
use crate::wildcard;

/// In any case.
const TEST_FOLDERS: &[&str] = &[
    "test",
    "tests",
    "spec",
    "specs",
    "e2e",
    "tests_e2e",
    "fixtures",
    "testdata",
    "test-data",
    "test_data",
    "testthat",
    "cypress",
    "__tests__",
    "__test__",
    "__mocks__",
    "__fixtures__",
    "__snapshots__",
    "androidtest",
    "testfixtures",
    "test-utils",
    "test_utils",
    "testutil",
    "testutils",
];

const TEST_FOLDER_ENDINGS: &[&str] = &[
    "Tests", ".Test", ".Specs", "-tests", "_tests", "_test", "-e2e",
];

const TEST_FILES: &[&str] = &[
    "*.test.*",
    "*.tests.*",
    "*.spec.*",
    "*.e2e.*",
    "*.e2e-spec.*",
    "*.test-d.*",
    "*.cy.*",
    "*_test.*",
    "*_tests.*",
    "*_unittest.*",
    "*_spec.rb",
    "*_spec.lua",
    "test_*.*",
    "test-*.R",
    "tests.py",
    "tests.rs",
    "test.rs",
    "conftest.py",
    "*.bats",
    "setupTests.*",
    "jest.setup.*",
    "vitest.setup.*",
];

/// Where a test is a class named after what it tests.
const CLASS_EXTENSIONS: &[&str] = &[
    "java", "kt", "cs", "swift", "php", "scala", "groovy", "m", "ps1",
];
const CLASS_ENDINGS: &[&str] = &["Test", "Tests", "TestCase"];

/// Neither tests nor production code.
const SAMPLE_FOLDERS: &[&str] = &[
    "benches",
    "benchmark",
    "benchmarks",
    "Benchmarks",
    "examples",
    "samples",
];

/// `None` for benchmarks and examples.
pub(crate) fn purpose(path: &str) -> Option<Purpose> {
    let (folders, name) = path.rsplit_once('/').unwrap_or(("", path));
    if is_test_file(name) || folders.split('/').any(is_test_folder) {
        return Some(Purpose::Test);
    }
    let is_sample = folders
        .split('/')
        // Below these, folders spell a package's name.
        .take_while(|folder| !["java", "kotlin"].contains(folder))
        .any(|folder| SAMPLE_FOLDERS.contains(&folder));
    (!is_sample).then_some(Purpose::Production)
}

fn is_test_folder(folder: &str) -> bool {
    TEST_FOLDERS
        .iter()
        .any(|known| known.eq_ignore_ascii_case(folder))
        || TEST_FOLDER_ENDINGS
            .iter()
            .any(|ending| folder.ends_with(ending))
}

fn is_test_file(name: &str) -> bool {
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    CLASS_EXTENSIONS.contains(&extension)
        && CLASS_ENDINGS.iter().any(|ending| stem.ends_with(ending))
        || TEST_FILES
            .iter()
            .any(|pattern| wildcard::matches(pattern, name))
}
