//! What the user asks of a run, by flags or by the variables that Stoney's runner reads.

use std::path::PathBuf;
use std::time::Duration;

use crate::environment::{Environment, lookup};
use crate::http::BaseUrl;
use crate::pattern::Pattern;

const DEFAULT_TIMEOUT_MS: u32 = 15_000;
const DEFAULT_HTTP_RETRIES: u32 = 2;

#[derive(Default)]
pub struct Options {
    /// What `cwd` and `jsonFile` are relative to.
    pub folder: PathBuf,
    pub base_url: Option<String>,
    /// Ids, names of contracts, or `contract/id`. Empty for all.
    pub only: Vec<String>,
    pub fail_fast: bool,
    pub require_work_item: bool,
    pub work_item_pattern: Option<String>,
    pub dry_run: bool,
}

/// The options, checked and completed.
pub struct Settings {
    pub options: Options,
    pub base_url: Option<BaseUrl>,
    pub timeout: Duration,
    pub http_retries: u32,
    pub work_item_pattern: Option<Pattern>,
}

impl Settings {
    pub fn new(mut options: Options, environment: &Environment) -> Result<Self, String> {
        let is_on = |it: String| matches!(&*it.to_lowercase(), "1" | "true" | "yes" | "on");
        options.require_work_item |= setting("STONEY_REQUIRE_WORK_ITEM").is_some_and(is_on);
        let pattern = options.work_item_pattern.clone();
        let pattern = pattern.or_else(|| setting("STONEY_WORK_ITEM_PATTERN"));
        let compiled = |pattern: String| {
            Pattern::new(pattern.clone()).map_err(|cause| {
                format!("the work item pattern `{pattern}` is not a regular expression: {cause}")
            })
        };
        let timeout_ms = number("STONEY_TIMEOUT_MS")?.filter(|it| *it > 0);
        Ok(Self {
            base_url: base_url(options.base_url.as_deref(), environment)?,
            timeout: Duration::from_millis(timeout_ms.unwrap_or(DEFAULT_TIMEOUT_MS).into()),
            http_retries: number("STONEY_RETRIES")?.unwrap_or(DEFAULT_HTTP_RETRIES),
            work_item_pattern: pattern.map(compiled).transpose()?,
            options,
        })
    }
}

fn base_url(flag: Option<&str>, environment: &Environment) -> Result<Option<BaseUrl>, String> {
    const VARIABLE: &str = "STONEY_BASE_URL";
    let (source, text) = match (flag, setting(VARIABLE)) {
        (Some(text), _) => ("--base-url", text.trim().to_owned()),
        (None, Some(text)) => (VARIABLE, text),
        (None, None) => return Ok(None),
    };
    let base = BaseUrl::parse(&text).map_err(|cause| {
        format!("{source} {cause}; give one such as `https://staging.example.com`")
    })?;
    if flag.is_none() {
        environment.hide(VARIABLE, &base.url);
    }
    for secret in &base.secrets {
        environment.hide("", secret);
    }
    Ok(Some(base))
}

/// CI sets a variable to nothing when its input is left out.
fn setting(name: &str) -> Option<String> {
    let value = lookup(name)?.trim().to_owned();
    (!value.is_empty()).then_some(value)
}

fn number(name: &str) -> Result<Option<u32>, String> {
    let parsed = setting(name).map(|text| text.parse()).transpose();
    parsed.map_err(|_| format!("{name} must be a whole number; correct it, or unset it"))
}
