//! `sql` steps, against a real PostgreSQL.

use std::io::{Read, Write};
use std::net::TcpListener;

use super::postgres::{PASSWORD, Postgres};
use super::{assert_verdicts, project_of, step_of, verify};

/// Each case is a query, the rest of its step, and its verdict.
#[track_caller]
fn judge(url: &str, cases: &[(&str, &str, &str)]) -> serde_json::Value {
    let step = |(query, rest, _): &(&str, &str, &str)| {
        let (options, expect) = rest.split_once(';').unwrap_or(("", rest));
        let query = serde_json::json!(query);
        format!(
            "sql: {{driver: postgres, url_env: DB, query: {query}, {options}}}, expect: {{{expect}}}"
        )
    };
    let steps: Vec<_> = cases.iter().map(step).collect();
    let cases: Vec<_> = steps
        .iter()
        .zip(cases)
        .map(|(step, case)| (step.as_str(), case.2))
        .collect();
    let project = project_of(&cases);
    let report = assert_verdicts(
        verify(&project, &[]).env("DB", url).env("WHO", "zenith"),
        &cases,
    );
    assert!(!report.to_string().contains("w0rd"), "{report:#}");
    report
}

#[test]
#[rustfmt::skip]
fn each_expectation_passes_and_fails() {
    let Some(server) = Postgres::shared() else { return };
    judge(&server.url("owner", ""), &[
        ("SELECT * FROM orders", "rows: 3", ""),
        ("SELECT * FROM orders WHERE customer IS NULL", "rows: 0", "rows: expected 0, got 1"),
        ("SELECT * FROM orders WHERE total < 0; -- none", "rows: 0", ""),
        ("SELECT * FROM orders ORDER BY id", "equals: {id: 1, customer: acme}", ""),
        ("SELECT * FROM orders ORDER BY id", "equals: {id: 2}", "equals.id: expected 2, got 1"),
        ("SELECT * FROM orders WHERE customer = '${WHO}'", "rows: 1, equals: {customer: '${WHO}'}", ""),
        ("SELECT 1 AS a", "equals: {b: 1}", "equals.b: expected 1, got nothing"),
        ("SELECT 1 WHERE false", "equals: {}", "got no rows"),
        ("SELECT generate_series(1, 100000)", "rows: 100000, max_duration_ms: 60000", ""),
        ("SELECT pg_sleep(0.05)", "max_duration_ms: 10", "at most 10 ms"),
        ("SELECT * FROM nowhere", "", "relation \"nowhere\" does not exist (SQLSTATE 42P01)"),
        ("SELECT 1 / (3 - id) FROM orders", "", "division by zero"),
        ("SELECT repeat('x', 17000000)", "rows: 1", "more than 16 MiB"),
        ("-- to do", "rows: 0", "no statement"),
        ("COPY orders TO STDOUT", "rows: 0", "use SELECT"),
    ]);
}

#[test]
#[rustfmt::skip]
fn values_have_their_types() {
    let Some(server) = Postgres::shared() else { return };
    judge(&server.url("owner", ""), &[
        ("SELECT count(*) AS a, count(*) AS b FROM orders", "equals: {a: 3, b: '3'}", ""),
        ("SELECT count(*) FROM orders", "equals: {count: 0}", "expected 0, got 3"),
        ("SELECT total AS a, total AS b, 100.0 AS c FROM orders WHERE id = 1", "equals: {a: 12.5, b: '12.50', c: 100}", ""),
        ("SELECT 0.99999999999999999999 AS a", "equals: {a: 1}", "expected 1, got \"0.999"),
        ("SELECT 9007199254740993 AS a", "equals: {a: 9007199254740992}", "got 9007199254740993"),
        ("SELECT true AS a, NULL::int AS b, 1.5::float8 AS c, 'é' AS d", "equals: {a: true, b: null, c: 1.5, d: é}", ""),
        ("SELECT '1'::text AS a", "equals: {a: 1}", "expected 1, got \"1\""),
        (r#"SELECT '{"a": [1, {"b": 2, "c": 3}]}'::jsonb AS j"#, "equals: {j: {a: [1, {b: 2}]}}", ""),
        (r#"SELECT ARRAY['a,b', NULL, 'NULL', 'q"\'] AS t, '{{1,2},{3,4}}'::int[] AS n"#, r#"equals: {t: ['a,b', null, 'NULL', 'q"\'], n: [[1, 2], [3]]}"#, ""),
        ("SELECT ARRAY[1, 2] AS n", "equals: {n: [2]}", "equals.n[0]: expected 2, got 1"),
        ("SELECT 'calm'::mood AS m, ARRAY['busy'::mood] AS ms, date '2024-05-01' AS d", "equals: {m: calm, ms: [busy], d: 2024-05-01}", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn nothing_is_written_even_by_the_tables_owner() {
    let Some(server) = Postgres::shared() else { return };
    judge(&server.url("owner", ""), &[
        ("DELETE FROM orders", "", "read-only transaction (SQLSTATE 25006); a contract may only read"),
        ("DROP TABLE orders", "", "read-only"),
        ("WITH gone AS (DELETE FROM orders RETURNING id) SELECT * FROM gone", "", "read-only"),
        ("SELECT wipe()", "", "read-only"),
        ("SELECT nextval('orders_id_seq')", "", "read-only"),
        ("COMMIT; DELETE FROM orders", "", "give each statement a step of its own"),
        ("SELECT 1; SELECT 2", "", "multiple commands"),
        ("DO $$ BEGIN COMMIT; DELETE FROM orders; END $$", "", "invalid transaction termination"),
        ("DO $$ BEGIN SET TRANSACTION READ WRITE; DELETE FROM orders; END $$", "", "before any query"),
        ("SELECT 'delete; drop' AS update;", "equals: {update: 'delete, drop'}", "got \"delete; drop\""),
    ]);
    assert_eq!(server.ask("SELECT count(*), (SELECT last_value FROM orders_id_seq) FROM orders"), "3|3");
}

#[test]
#[rustfmt::skip]
fn a_time_out_cancels_the_query() {
    let Some(server) = Postgres::shared() else { return };
    for mode in ["sslmode=disable", "sslmode=require"] {
        let report = judge(&server.url("owner", mode), &[
            ("SELECT pg_sleep(0.05)", "timeout_ms: 60000; rows: 1", ""),
            ("SELECT pg_sleep(300) AS overdue", "timeout_ms: 2000;", "timeout_ms: expected a result within 2000 ms"),
        ]);
        assert_eq!(step_of(&report, 1)["attempts"], 1);
        let running = "SELECT count(*) FROM pg_stat_activity WHERE state = 'active' AND query LIKE '%AS overdue'";
        assert_eq!(server.ask(running), "0");
    }
    assert_eq!(server.log().matches("canceling statement due to user request").count(), 2);
}

#[track_caller]
fn connects(url: &str, with_tls: Result<bool, &str>) {
    let query = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
    let expect = format!("equals: {{ssl: {}}}", with_tls.unwrap_or(true));
    judge(url, &[(query, &expect, with_tls.err().unwrap_or_default())]);
}

#[test]
#[rustfmt::skip]
fn tls_is_verified_as_far_as_the_url_asks() {
    let Some(server) = Postgres::shared() else { return };
    for (user, parameters, with_tls) in [
        ("owner", "", Ok(true)),
        ("owner", "sslmode=disable", Ok(false)),
        ("secure", "sslmode=disable", Err("rejects connection")),
        ("secure", "sslmode=require&channel_binding=require", Ok(true)),
        ("owner", "sslmode=disable&channel_binding=require", Err("no channel binding")),
        ("secure", "sslmode=require&sslrootcert=DIR/stranger.crt", Err("UnknownIssuer")),
        ("secure", "sslmode=verify-full&sslrootcert=DIR/ca.crt", Ok(true)),
        ("secure", "sslmode=verify-full", Err("UnknownIssuer")),
        ("secure", "ssl=true", Err("UnknownIssuer")),
        ("secure", "sslmode=verify-full&sslrootcert=DIR/ca.crt&host=localhost", Err("not valid for name")),
        ("secure", "sslmode=verify-ca&sslrootcert=DIR/ca.crt&host=localhost", Ok(true)),
        ("secure", "sslmode=verify-ca", Err("give `sslrootcert`")),
        ("secure", "sslmode=verify-ca&sslrootcert=DIR/absent.crt", Err("`sslrootcert` cannot be read")),
        ("certified", "sslcert=DIR/certified.crt&sslkey=DIR/certified.key", Ok(true)),
        ("certified", "", Err("requires a valid client certificate")),
    ] {
        connects(&server.url(user, parameters), with_tls);
    }
}

#[test]
fn each_way_to_log_in() {
    let Some(server) = Postgres::shared() else {
        return;
    };
    connects(&server.url("legacy", "schema=public"), Ok(true));
    connects(&server.url("plain", ""), Ok(true));
    connects(&server.url("owner", "host=DIR"), Ok(false));
    connects(
        &server.url("owner", "password=wrong-w0rd"),
        Err("password authentication failed"),
    );
    connects(&server.url("owner", "dbname=absent"), Err("does not exist"));
    let bare = format!("postgresql://owner@127.0.0.1:{}/postgres", server.port);
    connects(&bare, Err("wants a password"));
    let cases = [("sql: {driver: postgres, url_env: DB, query: SELECT 1}", "")];
    let project = project_of(&cases);
    assert_verdicts(
        verify(&project, &[])
            .env("DB", bare)
            .env("PGPASSWORD", PASSWORD),
        &cases,
    );
}

#[test]
fn a_server_with_no_tls_no_sense_or_no_answer() {
    for (reply, attempts, verdict) in [
        (Some("N"), 1, "has no TLS"),
        (Some("HTTP/1.1 400"), 1, "does not speak PostgreSQL"),
        (Some(""), 3, "cannot connect"),
        (None, 1, "got a time-out"),
    ] {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!(
            "postgres://a:w0rd@{}/b?sslmode=require",
            listener.local_addr().unwrap()
        );
        std::thread::spawn(move || {
            for mut socket in listener.incoming().flatten() {
                let _ = socket.read_exact(&mut [0; 8]).and_then(|()| match reply {
                    Some(reply) => socket.write_all(reply.as_bytes()),
                    None => socket.read_exact(&mut [0]),
                });
            }
        });
        let options = if reply.is_some() {
            ""
        } else {
            "timeout_ms: 200;"
        };
        let report = judge(&url, &[("SELECT 1", options, verdict)]);
        assert_eq!(step_of(&report, 0)["attempts"], attempts);
    }
}
