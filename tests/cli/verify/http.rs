//! `http` steps.

use serde_json::{Value, json};

use super::web::Web;
use super::{Case, assert_verdicts, certificates, needed, project_of, step_of, verify, with_steps};
use crate::project::Run;

#[track_caller]
fn judge(web: &Web, cases: &[Case<'_>]) -> Value {
    let project = project_of(cases);
    project.write("order.json", "\u{FEFF}{\"sku\": \"${SKU}\", \"count\": 2}");
    let mut command = verify(&project, &["--base-url", &web.url]);
    assert_verdicts(
        command.env("SKU", "blue-mug").env("TOKEN", "t0ps3cret"),
        cases,
    )
}

#[test]
#[rustfmt::skip]
fn each_expectation_passes_and_fails() {
    judge(&Web::start(), &[
        ("http: {method: GET, path: /health}, expect: {status: 200}", ""),
        ("http: {method: GET, path: /status/503}, expect: {status: 503}", ""),
        ("http: {method: GET, path: /status/503}, expect: {status: 200}", "status: expected 200, got 503"),
        ("http: {method: GET, path: /status/503}", ""),
        ("http: {method: GET, path: /health}, expect: {bodyContains: north}", ""),
        ("http: {method: GET, path: /health}, expect: {bodyContains: North}", r#"bodyContains: expected text with "North", got "{"#),
        ("http: {method: GET, path: /health}, expect: {json: {db: {up: true}, zones: [{id: 1}]}}", ""),
        ("http: {method: GET, path: /health}, expect: {json: {zones: [{id: 2}]}}", "json.zones[0].id: expected 2, got 1"),
        ("http: {method: GET, path: /health}, expect: {json: {ok: 'true'}}", r#"json.ok: expected "true", got true"#),
        ("http: {method: GET, path: /health}, expect: {json: {db: {role: null}}}", "json.db.role: expected null, got nothing"),
        ("http: {method: GET, path: /health}, expect: {json: null}", "json: expected null, got {"),
        ("http: {method: GET, path: /gzip, headers: {Accept-Encoding: gzip}}, expect: {json: {ok: true}}", ""),
        ("http: {method: HEAD, path: /gzip}, expect: {status: 200}", ""),
        ("http: {method: GET, path: /problem}, expect: {json: {code: 7}}", ""),
        ("http: {method: GET, path: /broken}, expect: {json: {}}", "a body that is not JSON"),
        ("http: {method: GET, path: /status/200}, expect: {json: {plain: true}}", r#"content type is "text/plain""#),
        ("http: {method: GET, path: /slow}, expect: {max_duration_ms: 60000}", ""),
        ("http: {method: GET, path: /slow}, expect: {max_duration_ms: 10}", "expected at most 10 ms"),
    ]);
}

#[test]
#[rustfmt::skip]
fn each_part_of_a_request_arrives() {
    judge(&Web::start(), &[
        ("http: {method: delete, path: /echo}, expect: {json: {method: DELETE}}", ""),
        ("http: {method: PURGE, path: /echo}, expect: {json: {method: GET}}", r#"got "PURGE""#),
        ("http: {method: HEAD, path: /health}, expect: {status: 200}", ""),
        ("http: {method: GET, path: '/echo/a b/é/${SKU}'}, expect: {json: {target: /echo/a%20b/%C3%A9/blue-mug}}", ""),
        ("http: {method: GET, path: /nowhere}, expect: {status: 200}", "got 404"),
        ("http: {method: GET, path: '/echo?a=0&k=1', query: {a: 'x&y=é', n: 2.0, t: true}}, expect: {json: {target: '/echo?k=1&a=x%26y%3D%C3%A9&n=2&t=true'}}", ""),
        ("http: {method: GET, path: /echo, query: {n: 2}}, expect: {json: {target: /echo}}", r#"got "/echo?n=2""#),
        ("http: {method: GET, path: /echo, headers: {X-Sku: 'a ${SKU}'}}, expect: {json: {headers: {x-sku: a blue-mug}}}", ""),
        ("http: {method: GET, path: /echo, headers: {X-A: b}}, expect: {json: {headers: {x-a: c}}}", r#"expected "c", got "b""#),
        ("http: {method: POST, path: /echo, body: {json: {a: ['${SKU}']}}}, expect: {json: {json: {a: [blue-mug]}, headers: {content-type: application/json}}}", ""),
        ("http: {method: POST, path: /echo, body: {json: word}}, expect: {json: {body: word}}", r#"got "\"word\"""#),
        ("http: {method: PUT, path: /echo, body: {jsonFile: order.json}}, expect: {json: {json: {sku: blue-mug, count: 2}}}", ""),
        ("http: {method: PUT, path: /echo, body: {jsonFile: order.json}}, expect: {json: {json: {count: 3}}}", "expected 3, got 2"),
        ("http: {method: POST, path: /echo, body: {text: 'a=1'}, headers: {Content-Type: text/csv}}, expect: {json: {body: a=1, headers: {content-type: text/csv}}}", ""),
        ("http: {method: POST, path: /echo, body: {text: one}}, expect: {json: {body: two}}", r#"got "one""#),
        ("http: {method: POST, path: /echo, body: raw}, expect: {json: {body: raw, headers: {content-type: 'text/plain;charset=UTF-8'}}}", ""),
        ("http: {method: PATCH, path: /echo, body: {a: 1}}, expect: {json: {body: '{\"a\":1}'}}", ""),
        ("http: {method: DELETE, path: /echo, body: [1, false]}, expect: {json: {body: '[1,false]'}}", ""),
        ("http: {method: POST, path: /echo, body: 7}, expect: {json: {json: 8}}", "expected 8, got 7"),
        ("http: {method: POST, path: /echo, body: null}, expect: {json: {body: '', headers: {content-length: '0'}}}", ""),
        ("exec: {run: 'echo [5] > made.json'}", ""),
        ("http: {method: POST, path: /echo, body: {jsonFile: made.json}}, expect: {json: {json: [5]}}", ""),
        ("http: {method: POST, path: /echo, body: {jsonFile: never.json}}", "cannot read `never.json`"),
    ]);
}

#[test]
fn fake_values_are_made_up() {
    let web = Web::start();
    let step = "http: {method: POST, path: /echo, body: ['fake(uuid)', 'fake(email)', 'fake(int, 7, 8)', \
                'fake(string)', 'fake(bool)', 'fake(isoDate)', 'fake(planet)', 'a fake(int)']}";
    judge(&web, &[(step, ""), (step, "")]);
    let requests = web.requests();
    let (sent, again) = (&requests[0]["json"], &requests[1]["json"]);
    let text = |index: usize| sent[index].as_str().unwrap();
    assert_eq!(
        text(0).split('-').map(str::len).collect::<Vec<_>>(),
        [8, 4, 4, 4, 12]
    );
    assert!(sent[0] != again[0] && sent[1] == again[1] && sent[3] == again[3]);
    assert!(text(1).starts_with("user") && text(1).ends_with("@example.com"));
    assert!(sent[2] == 7 || sent[2] == 8);
    assert!((6..=14).contains(&text(3).len()) && sent[4].is_boolean());
    assert!(text(5).parse::<jiff::Timestamp>().is_ok());
    assert_eq!([text(6), text(7)], ["fake(planet)", "a fake(int)"]);
}

#[test]
#[rustfmt::skip]
fn only_no_answer_is_retried() {
    let report = judge(&Web::start(), &[
        ("http: {method: GET, path: /drops/2}, expect: {status: 200}", ""),
        ("http: {method: GET, path: /drops/9, retries: 1}", "http: expected a response, got an error"),
        ("http: {method: GET, path: /status/500, retries: 3}, expect: {status: 200}", "got 500"),
        ("http: {method: GET, path: /hang, timeout_ms: 100, retries: 1}", "timeout_ms: expected a response within 100 ms"),
        ("http: {method: GET, path: /drip, timeout_ms: 300, retries: 0}", "got a time-out"),
        ("http: {method: GET, path: /slow, timeout_ms: 60000}", ""),
    ]);
    let attempts: Vec<_> = (0..6).map(|it| &step_of(&report, it)["attempts"]).collect();
    assert_eq!(attempts, [3, 2, 1, 2, 1, 1]);
}

#[test]
fn stoneys_variables_give_the_defaults() {
    let cases = [("http: {method: GET, path: /hang}", "within 150 ms")];
    let (web, project) = (Web::start(), project_of(&cases));
    let variables = [
        ("STONEY_BASE_URL", &*web.url),
        ("STONEY_TIMEOUT_MS", "150"),
        ("STONEY_RETRIES", "0"),
    ];
    let report = assert_verdicts(verify(&project, &[]).envs(variables), &cases);
    assert_eq!(step_of(&report, 0)["attempts"], 1);
}

#[test]
#[rustfmt::skip]
fn a_body_is_capped_and_what_is_unread_does_not_pass() {
    let report = judge(&Web::start(), &[
        ("http: {method: GET, path: /huge}, expect: {status: 200, bodyContains: first}", ""),
        ("http: {method: GET, path: /huge}, expect: {bodyContains: last}", "more than the 16 MiB"),
        ("http: {method: GET, path: /huge}, expect: {json: [first]}", "more than the 16 MiB"),
    ]);
    assert!(report.to_string().len() < 20_000);
}

#[test]
#[rustfmt::skip]
fn redirects_are_followed_unless_one_is_expected() {
    judge(&Web::start(), &[
        ("http: {method: GET, path: /redirect/302//echo, headers: {Authorization: a}}, expect: {json: {headers: {authorization: a}}}", ""),
        ("http: {method: POST, path: /redirect/303//echo, body: b}, expect: {json: {method: GET, body: ''}}", ""),
        ("http: {method: POST, path: /redirect/308//echo, body: '${TOKEN}'}, expect: {json: {method: POST, body: '${TOKEN}'}}", ""),
        ("http: {method: GET, path: /redirect/301//health}, expect: {status: 301}", ""),
        ("http: {method: GET, path: /loop}", "more than 20 redirects"),
    ]);
}

#[test]
fn credentials_do_not_follow_a_redirect_to_another_host() {
    let (web, other) = (Web::start(), Web::start());
    let away = |status, fields: &str| {
        format!(
            "http: {{method: POST, path: '/redirect/{status}/{}/echo', {fields}}}",
            other.url
        )
    };
    let with_headers = away(
        307,
        "body: kept, query: {page: 2, key: '${TOKEN}'}, headers: {Cookie: c=1, X-Api-Key: literal, \
         Accept: text/csv, User-Agent: 'a ${TOKEN}'}",
    );
    let (resent, dropped) = (
        away(307, "body: {a: '${TOKEN}'}"),
        away(303, "body: '${TOKEN}'"),
    );
    let cases = [
        (&*with_headers, ""),
        (&*resent, "not followed since the body"),
        (&*dropped, ""),
    ];
    let project = project_of(&cases);
    let base = web.url.replace("://", "://robot:hunter%402@");
    assert_verdicts(
        verify(&project, &["--base-url", &base]).env("TOKEN", "t0p s3cret"),
        &cases,
    );

    let first = &web.requests()[0]["headers"];
    assert_eq!(first["authorization"], "Basic cm9ib3Q6aHVudGVyQDI=");
    assert_eq!(first["x-api-key"], "literal");
    let arrived = other.requests();
    assert_eq!(arrived.len(), 2);
    assert_eq!(
        json!([
            arrived[0]["target"],
            arrived[0]["body"],
            arrived[0]["headers"]["accept"]
        ]),
        json!(["/echo?page=2", "kept", "text/csv"])
    );
    for secret in ["s3cret", "literal", "cookie", "authorization"] {
        assert!(!json!(arrived).to_string().contains(secret), "{arrived:#?}");
    }
}

#[test]
fn a_credential_in_the_path_of_a_redirect_stops_it() {
    let (web, other) = (Web::start(), Web::start());
    let away = |name: &str, fields: &str| {
        let path = format!("/redirect/302/{}/echo/${{{name}}}", other.url);
        format!("http: {{method: GET, path: '{path}', {fields}}}")
    };
    let steps = [
        away("TOKEN", ""),
        away("SKU", "headers: {X-Sku: '${SKU}'}"),
        away("SKU", "query: {k: '${SKU}'}"),
        away("SKU", ""),
    ];
    let stopped = "not followed since its address holds a credential";
    let verdicts = [stopped, stopped, stopped, ""];
    let cases: Vec<_> = steps.iter().map(String::as_str).zip(verdicts).collect();
    assert!(!judge(&web, &cases).to_string().contains("t0ps3cret"));
    let arrived = other.requests();
    assert_eq!(arrived.len(), 1);
    assert_eq!(arrived[0]["target"], "/echo/blue-mug");
}

#[test]
fn a_base_url_may_have_a_path_and_loopback_takes_no_proxy() {
    let (web, proxy) = (Web::start(), Web::start());
    let project =
        with_steps(&["http: {method: GET, path: /v1}, expect: {json: {target: /echo/v1}}"]);
    let base = format!("{}/echo/", web.url);
    Run::of(verify(&project, &["--base-url", &base]).env("HTTP_PROXY", &proxy.url)).exits(0);
    assert!(proxy.requests().is_empty());
}

#[test]
fn https_needs_a_trusted_certificate() {
    let project = with_steps(&["http: {method: GET, path: /health}, expect: {json: {ok: true}}"]);
    let folder = project.outside.path();
    let Some(()) = needed(&certificates::make(folder)) else {
        return;
    };
    let web = Web::start_with_tls(folder);
    let trusting = |name| {
        Run::of(verify(&project, &["--base-url", &web.url]).env("SSL_CERT_FILE", folder.join(name)))
    };
    trusting("stranger.crt")
        .exits(1)
        .says("TLS failed")
        .says("UnknownIssuer");
    trusting("absent.crt")
        .exits(1)
        .says("SSL_CERT_FILE cannot be read");
    assert!(web.requests().is_empty());
    trusting("ca.crt").exits(0);
}
