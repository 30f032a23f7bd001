//! The three kinds of step.

use std::time::Duration;

use serde_json::Value;
use ureq::http::{HeaderName, HeaderValue, Method};

use super::Reader;
use crate::exec::Script;
use crate::http::{Body, Request, read_json_file};
use crate::model::{Action, Step};
use crate::sql::{Address, Query};
use crate::yaml::{Entry, Node};

const KINDS: [&str; 3] = ["http", "exec", "sql"];
const BODY_FORMS: [&str; 3] = ["json", "jsonFile", "text"];
const DEFAULT_OUTPUT_CHARS: u32 = 8192;

/// For a server that is not up yet. A query that was sent is never sent again.
const CONNECTION_RETRIES: u32 = 2;

impl Reader<'_> {
    pub(super) fn step(&mut self, node: &Node) -> Option<Step> {
        self.refuse_older_dialect(node, "then", "expect")?;
        self.map_with(node, "a step", &["http", "exec", "sql", "expect"])?;
        let given = KINDS
            .into_iter()
            .filter_map(|kind| Some((kind, node.get(kind)?)));
        let [(kind, entry)] = given.collect::<Vec<_>>()[..] else {
            let message =
                "a step must have exactly one of `http`, `exec` and `sql`; start each with `- `";
            return self.error(node.line, message.to_owned());
        };
        let fields = &entry.value;
        let expectations = self.expectations(kind, node.get("expect"), entry.line);
        self.map(entry)?;
        let (action, titled_by, retries) = match kind {
            "http" => (
                self.http(entry),
                &["method", "path"][..],
                self.settings.http_retries,
            ),
            "exec" => (self.exec(fields), &["run"][..], 0),
            _ => (self.sql(fields), &["query"][..], CONNECTION_RETRIES),
        };
        if node.get("expect").is_none() {
            self.refuse_stray_expectations(kind, node, fields);
        }
        let given_retries = fields.get("retries").filter(|_| kind != "sql");
        let retries = given_retries
            .and_then(|it| self.count(it))
            .unwrap_or(retries);
        let timeout = fields.get("timeout_ms").and_then(|it| self.count(it));
        let timeout = timeout
            .filter(|it| *it > 0)
            .map(|it| Duration::from_millis(it.into()));
        let title = titled_by
            .iter()
            .filter_map(|key| fields.get(key)?.value.scalar()?.as_str());
        Some(Step {
            kind,
            title: title.map(str::trim).collect::<Vec<_>>().join(" "),
            line: entry.line,
            action: action?,
            timeout: timeout.unwrap_or(self.settings.timeout),
            retries,
            expectations,
        })
    }

    fn http(&mut self, entry: &Entry) -> Option<Action> {
        let node = &entry.value;
        let known = [
            "method",
            "path",
            "headers",
            "query",
            "body",
            "timeout_ms",
            "retries",
        ];
        self.map_with(node, "`http`", &known)?;
        if self.is_selected && self.settings.base_url.is_none() && !self.has_asked_for_base_url {
            self.has_asked_for_base_url = true;
            let message = "`http` steps need a server; give --base-url, or set STONEY_BASE_URL";
            self.report(
                !self.settings.options.dry_run,
                entry.line,
                message.to_owned(),
            );
        }
        let method = self.required(node, "method").and_then(|it| self.method(it));
        let path = self.required(node, "path").and_then(|it| self.path(it));
        let headers = self.pairs(node.get("headers"), Self::header);
        let query = self.pairs(node.get("query"), Self::parameter);
        let body = node
            .get("body")
            .map_or(Some(Body::None), |it| self.body(it));
        Some(Action::Http(Request {
            method: method?,
            path: path?,
            headers,
            query,
            body: body?,
        }))
    }

    fn method(&mut self, entry: &Entry) -> Option<Method> {
        let method = Method::from_bytes(self.text(entry)?.to_uppercase().as_bytes()).ok();
        method.or_else(|| {
            self.error(
                entry.line,
                "`method` must be one word, such as `GET`".to_owned(),
            )
        })
    }

    fn path(&mut self, entry: &Entry) -> Option<String> {
        let path = Some(self.text(entry)?).filter(|it| it.starts_with('/'));
        let message = "`path` must start with `/`; the server is given by --base-url";
        path.or_else(|| self.error(entry.line, message.to_owned()))
    }

    fn header(&mut self, entry: &Entry) -> Option<(HeaderName, HeaderValue)> {
        let value = HeaderValue::from_bytes(self.text(entry)?.trim().as_bytes());
        let key = &entry.key;
        match (HeaderName::from_bytes(key.as_bytes()), value) {
            (Ok(name), Ok(value)) => Some((name, value)),
            (Err(_), _) => self.error(
                entry.line,
                format!("`{key}` cannot be the name of a header; use letters, digits and `-`"),
            ),
            (_, Err(_)) => self.error(
                entry.line,
                format!("the header `{key}` has a line end or a control character; remove it"),
            ),
        }
    }

    fn parameter(&mut self, entry: &Entry) -> Option<(String, String)> {
        let value = match self.json(&entry.value)? {
            Value::String(text) => text,
            Value::Number(number) if number.is_f64() => number.as_f64()?.to_string(),
            value @ (Value::Number(_) | Value::Bool(_)) => value.to_string(),
            _ => return self.must_be(entry, "a string, a number or a boolean"),
        };
        Some((entry.key.clone(), value))
    }

    fn body(&mut self, entry: &Entry) -> Option<Body> {
        let node = &entry.value;
        let forms: Vec<_> = BODY_FORMS.iter().filter_map(|key| node.get(key)).collect();
        match forms[..] {
            [] => Some(match self.json(node)? {
                Value::Null => Body::None,
                Value::String(text) => Body::Text(text),
                value => Body::Json(value),
            }),
            [form] => {
                for Entry { key, line, .. } in node.entries().iter().filter(|it| it.key != form.key)
                {
                    let message = format!(
                        "`{key}` is not sent, since `{}` gives the body; to send both as JSON, put them under `json`",
                        form.key
                    );
                    self.report(false, *line, message);
                }
                match form.key.as_str() {
                    "json" => self.json(&form.value).map(Body::Json),
                    "text" => self.text(form).map(Body::Text),
                    _ => self.json_file(form),
                }
            }
            _ => self.error(
                entry.line,
                "`body` takes only one of `json`, `jsonFile` and `text`".to_owned(),
            ),
        }
    }

    /// It is read again when its step runs, since an earlier command may write it.
    fn json_file(&mut self, entry: &Entry) -> Option<Body> {
        let name = self.text(entry)?;
        let folder = &self.settings.options.folder;
        let may_be_written = self.follows_command && !folder.join(&name).exists();
        if self.is_selected
            && let Err(cause) = read_json_file(folder, &name, self.environment)
        {
            let rest = if may_be_written {
                ", unless an earlier step writes it"
            } else {
                ""
            };
            self.report(
                !may_be_written,
                entry.line,
                self.environment.brief(&cause) + rest,
            );
        }
        Some(Body::JsonFile(name))
    }

    fn exec(&mut self, node: &Node) -> Option<Action> {
        self.refuse_older_dialect(node, "command", "run")?;
        let known = [
            "run",
            "cwd",
            "env",
            "timeout_ms",
            "retries",
            "max_output_chars",
        ];
        self.map_with(node, "`exec`", &known)?;
        self.follows_command |= self.is_selected;
        let run = self.required(node, "run").and_then(|it| self.code(it));
        let cwd = node.get("cwd").and_then(|it| self.text(it));
        let variables = self.pairs(node.get("env"), Self::variable);
        let shown = node.get("max_output_chars").and_then(|it| self.count(it));
        self.environment.hide_those_in_script(run.as_ref()?);
        Some(Action::Exec(Script {
            run: run?,
            cwd: cwd.unwrap_or_default(),
            variables,
            shown_chars: shown.unwrap_or(DEFAULT_OUTPUT_CHARS) as usize,
        }))
    }

    fn variable(&mut self, entry: &Entry) -> Option<(String, String)> {
        let key = &entry.key;
        if key.is_empty() || key.contains(['=', '\0']) {
            return self.error(
                entry.line,
                format!("`{key}` cannot be the name of a variable; write `NAME: value`"),
            );
        }
        Some((key.clone(), self.text(entry)?))
    }

    fn sql(&mut self, node: &Node) -> Option<Action> {
        self.map_with(node, "`sql`", &["driver", "url_env", "query", "timeout_ms"])?;
        if let Some(driver) = self.required(node, "driver")
            && self.text(driver).is_some_and(|it| it != "postgres")
        {
            self.report(
                true,
                driver.line,
                "`driver` must be `postgres`, the only one".to_owned(),
            );
        }
        let address = self
            .required(node, "url_env")
            .and_then(|it| self.address(it));
        let text = self.required(node, "query").and_then(|it| self.code(it));
        Some(Action::Sql(Box::new(Query {
            address: address?,
            text: text?,
        })))
    }

    fn address(&mut self, entry: &Entry) -> Option<Address> {
        let name = self.code(entry)?.trim().to_owned();
        if name.contains([':', '=', '/', '$']) {
            let message = "`url_env` must be the name of a variable, such as `DATABASE_URL`, and not its value";
            return self.error(entry.line, message.to_owned());
        }
        if !self.is_selected {
            return None;
        }
        let url = self
            .environment
            .take(&name)
            .filter(|it| !it.trim().is_empty());
        let cause = match url.map(|it| Address::parse(it.trim(), self.environment)) {
            Some(Ok(address)) => return Some(address),
            Some(Err(cause)) => cause,
            None => "is not set, or is empty; set it to a URL such as `postgres://user:password@host/database`"
                .to_owned(),
        };
        let name = self.written(entry)?;
        self.error(entry.line, format!("the variable {name} {cause}"))
    }
}
