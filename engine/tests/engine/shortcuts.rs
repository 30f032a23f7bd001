//! Checks that take every shortcut of the engine. The fuzzer runs them too.

use std::sync::LazyLock;

use holdto_engine::checkset::Checkset;

use crate::support::checkset;

const SELECTORS: &[&str] = &[
    "{ role = 'call', name = ['print', 'eval', 'len', 'drop'] }",
    "{ role = 'call', name = ['*.unwrap', '*.join'] }",
    "{ role = 'call', name = ['console.log', 'os.getenv', 'std.mem.take'] }",
    "{ role = 'call', name = ['os.path.join', 'fs.readFileSync', 'fmt.Errorf', 'datetime.now'] }",
    "{ role = 'macro', name = ['dbg', 'todo', 'matches'] }",
    "{ role = ['type', 'new', 'decorator'], name = ['any', 'Error', 'property'] }",
    "{ role = 'member', name = 'process.env' }",
    "{ role = 'import', name = ['os', 'fs', 'std.io'] }",
    "{ role = 'import', is = 'wildcard' }",
    "{ role = 'export', is = 'default' }",
    "{ role = 'variable', is = 'hoisted' }",
    "{ role = 'catch', is_not = 'typed' }",
    "{ role = 'block', is = 'unsafe' }",
    "{ role = ['function', 'impl'], is = 'unsafe' }",
    "{ role = 'function', any = [{ is = 'async' }, { is = 'lambda' }] }",
    "{ any = [{ role = 'function', is = 'async' }, { role = 'function', is = 'lambda' }] }",
    "{ role = ['await', 'class', 'enum', 'interface', 'switch', 'throw', 'try', 'catch', 'assert'] }",
    "{ role = 'identifier', name = 'self', not.preceded_by.role = 'comment', inside.code = 'print(...)' }",
    "{ role = 'call', name = ['os.*', 'logging.*', 'anyhow.*', 'ptr.*', 'std.fs.*'] }",
    "{ role = ['call', 'member', 'index'], name = ['os.environ', 'sys.path', 'Box.new', 'mem.replace'] }",
    "{ role = ['type', 'new'], name = ['Optional', 'typing.List', 'PhantomData', 'io.Error'] }",
    "{ role = ['function', 'variable', 'argument'], name = ['fmt', 'close', 'encoding'] }",
    "{ role = 'call', name = '*.format', inside.role = ['loop', 'catch'], not.parent.role = 'return' }",
    "{ role = 'call', name = ['open', '*.map'], child = { role = 'argument', has.role = 'call' } }",
    "{ role = 'decorator', name = ['allow', 'derive'], child.name = ['dead_code', 'Copy'] }",
    "{ role = 'parameter', child = { field = 'value', role = ['array', 'object', 'number'] } }",
    "{ role = 'parameter', is_not = 'typed', name_regex = '^k' }",
    "{ role = 'import', is = 'relative' }",
    "{ role = 'catch', is = 'empty' }",
    "{ role = 'class', not.has.role = 'function' }",
    "{ role = 'class', name_regex = '^[A-M_]' }",
    "{ role = 'class', child = { field = 'base', name = ['object', 'Exception', 'abc.ABC'] } }",
    "{ any = [{ role = 'assert' }, { code = 'return None' }], not.inside.role = 'class' }",
    "{ regex = '(?i)\\bnote\\W+\\w+\\s[^a-z]', in = 'comments' }",
    "{ role = 'string', name_regex = '^https?://' }",
    "{ regex = '(?i)todo|fixme', in = 'comments' }",
    "{ code = ['as any', '$_ == 1', 'f(..., \"a\")'] }",
];

/// Low enough for real functions to stand on both sides of them.
const LIMITS: &[(&str, u32)] = &[
    ("lines", 12),
    ("code-lines", 25),
    ("parameters", 3),
    ("nesting", 1),
    ("nesting", 3),
    ("complexity", 2),
    ("complexity", 8),
];

pub static CHECKS: LazyLock<Checkset> = LazyLock::new(|| {
    let mut checks: Vec<String> = SELECTORS
        .iter()
        .enumerate()
        .map(|(id, select)| format!("id = '{id}'\nselect = {select}"))
        .collect();
    checks.extend(LIMITS.iter().map(|(measure, max)| {
        let limit = format!("limit = {{ measure = '{measure}', max = {max} }}");
        format!("id = '{measure}-{max}'\nselect.role = 'function'\n{limit}")
    }));
    checks.push(
        "id = 'secret'\nsecret = true\nselect.regex = 'a = .'\nscope.only = 'production'".into(),
    );
    checks.push(
        "id = 'unmarked'\nselect = { role = 'function', not.preceded_by.regex = 'the|inline' }\nlimit = { measure = 'lines', max = 8 }".into(),
);
    checks.push(
        "id = 'long'\nselect.role = 'file'\nlimit = { measure = 'code-lines', max = 2 }".into(),
    );
    checks.push("id = 'header'\nkind = 'file-contains'\nrequire.text = 'a'\nat = 'start'".into());
    checks.push(
        "id = 'command'\nkind = 'command'\nforbid = { run = 'git a', with = '-f' }\nbranch = 'a'"
            .into(),
    );
    checks.push("id = 'commit'\nkind = 'commit'\npart = 'description'\nmax_width = 3".into());
    checkset(&checks.iter().map(String::as_str).collect::<Vec<_>>())
});
