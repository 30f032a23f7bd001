//! The JSON of `init` and `doctor`. A fixture changes only on purpose.

use super::{init, legacy, run};
use crate::project::assert_fixture;

#[test]
fn the_reports() {
    let project = legacy();
    let set_up = init(&project, &["--format", "json"]);
    assert_fixture("tests/cli/fixtures/init.json", &set_up.stdout);
    let diagnosis = run(&project, "holdto", &["doctor", "--format", "json"]).exits(0);
    assert_fixture("tests/cli/fixtures/doctor.json", &diagnosis.stdout);
}
