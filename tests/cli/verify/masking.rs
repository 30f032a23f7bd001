//! No value from the environment reaches a report or the history.

use super::web::Web;
use super::with_steps;
use crate::project::Run;

#[test]
fn in_any_format_and_any_spelling() {
    let web = Web::start();
    let project = with_steps(&[
        "http: {method: POST, path: '/echo/${A}', query: {q: '${A}'}, headers: {X-A: '${A}'}, body: {a: '${A}'}}, \
         expect: {bodyContains: 'no ${A}', json: {json: {a: 1}, body: '${A}'}}",
        "http: {method: GET, path: '/redirect/302/mailto:${A}'}",
        "exec: {run: 'env; printf x%s \"$V\" | base64; false', env: {V: '${A}'}}",
        "exec: {run: 'echo \"$BY_SHELL\" | tail -n 1 >&2'}, expect: {stderr_regex: 'x${BY_SHELL}'}",
        "exec: {run: 'echo $UNNAMED', max_output_chars: 7}, expect: {stdout_empty: true}",
        "exec: {run: 'true', cwd: '${A}'}",
    ]);
    let variables = [
        ("A", "zqzq \"é/&zqzq"),
        ("BY_SHELL", "first-zqzq\nsecond-zqzq"),
        ("UNNAMED", "zqzq-zqzq-zqzq"),
        ("DEPLOY_TOKEN", "ghx_zqzq"),
        ("MYSQL_PWD", "my-zqzq"),
        ("ALERT_WEBHOOK", "https://chat.test/zqzq"),
        ("ORDERS_DB", "Host=db;Password=net-zqzq;Pwd='odbc-zqzq'"),
        ("FEED", "https://feed.test/?page=1&api_key=feed-zqzq"),
        ("CACHE", "redis://a:pw-zqzq@cache.test"),
        (
            "STONEY_BASE_URL",
            &web.url.replace("://", "://me:base-zqzq@"),
        ),
    ];
    for format in ["text", "json", "junit", "markdown", "github"] {
        Run::of(
            project
                .holdto(&["verify", "--format", format])
                .envs(variables),
        )
        .exits(1)
        .says("${A}")
        .says("${UNNAMED}")
        .says("DEPLOY_TOKEN=${DEPLOY_TOKEN}")
        .omits("zq")
        // `xzqzq` and `me:base` in base64.
        .omits("eHpxenE")
        .omits("bWU6YmFzZ");
    }
    assert_eq!(web.requests()[0]["json"]["a"], variables[0].1);
    let history = project.read(".git/holdto/history.jsonl");
    assert!(
        history.contains("${A}") && !history.contains("zq"),
        "{history}"
    );
}
