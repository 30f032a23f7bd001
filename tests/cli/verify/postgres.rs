//! One throw-away PostgreSQL, with TLS, for all the tests of this process.

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

use super::{certificates, eventually, needed, output_of};

pub const PASSWORD: &str = "p@ss/w0rd-of-the-tests";
const PASSWORD_IN_URL: &str = "p%40ss%2Fw0rd-of-the-tests";

/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;

const ACCESS: &str = "\
local     all all                    trust
hostnossl all secure    127.0.0.1/32 reject
hostssl   all certified 127.0.0.1/32 cert
host      all legacy    127.0.0.1/32 md5
host      all plain     127.0.0.1/32 password
host      all all       127.0.0.1/32 scram-sha-256
";

const SCHEMA: &str = "
    CREATE ROLE owner LOGIN PASSWORD 'PW'; CREATE ROLE secure LOGIN PASSWORD 'PW';
    CREATE ROLE plain LOGIN PASSWORD 'PW'; CREATE ROLE certified LOGIN;
    SET password_encryption = 'md5'; CREATE ROLE legacy LOGIN PASSWORD 'PW';
    GRANT ALL ON SCHEMA public TO owner; SET ROLE owner;
    CREATE TYPE mood AS ENUM ('calm', 'busy');
    CREATE TABLE orders (id serial, customer text, total numeric(8, 2));
    INSERT INTO orders (customer, total) VALUES ('acme', 12.5), ('zenith', 3), (NULL, 0);
    CREATE FUNCTION wipe() RETURNS void LANGUAGE sql AS 'DELETE FROM orders'";

/// Stops the server and removes its folder when standard input closes, so however the tests end.
const KEEPER: &str = r#"
    "$1/postgres" -D data -p "$2" -k "$PWD" -c listen_addresses=127.0.0.1 -c fsync=off -c ssl=on \
      -c ssl_cert_file="$PWD/server.crt" -c ssl_key_file="$PWD/server.key" -c ssl_ca_file="$PWD/ca.crt" >log 2>&1 &
    read -r _; kill -QUIT $!; wait; rm -rf "$3""#;

/// Unpacks Debian's packages, with the libraries that this machine lacks. It needs no root.
const FROM_DEBIAN: &str = r#"
    set -e; mkdir -p "$1/lists/partial" "$1/debs"; cd "$1/debs"
    set -- -o "Dir::State::Lists=$1/lists" -o "Dir::Cache=$1" -o Debug::NoLocking=1
    apt-get "$@" -qq update
    server=$(apt-cache "$@" depends postgresql | sed -n 's/.*Depends: \(postgresql-[0-9]*\)$/\1/p')
    libraries=$(apt-get "$@" -s --no-install-recommends install "$server" | sed -n 's/^Inst \(lib[^ ]*\).*/\1/p')
    apt-get "$@" -qq download "$server" "postgresql-client-${server#postgresql-}" $libraries
    for package in *.deb; do dpkg-deb -x "$package" ..; done"#;

pub struct Postgres {
    pub folder: PathBuf,
    pub port: u16,
    programs: PathBuf,
    _keeper: Child,
}

static SERVER: LazyLock<Result<Postgres, String>> = LazyLock::new(Postgres::start);

impl Postgres {
    #[track_caller]
    pub fn shared() -> Option<&'static Self> {
        needed(&SERVER)
    }

    /// In the parameters, `DIR` stands for the folder with the certificates.
    pub fn url(&self, user: &str, parameters: &str) -> String {
        let parameters = parameters.replace("DIR", self.folder.to_str().unwrap());
        format!(
            "postgres://{user}:{PASSWORD_IN_URL}@127.0.0.1:{}/postgres?{parameters}",
            self.port
        )
    }

    /// As the superuser, through `psql`.
    pub fn ask(&self, sql: &str) -> String {
        let mut psql = command(&self.programs, self.programs.join("psql"), &self.folder);
        psql.args([
            "-XAt",
            "-U",
            "admin",
            "-d",
            "postgres",
            "-p",
            &self.port.to_string(),
            "-c",
            sql,
        ]);
        output_of(psql.arg("-h").arg(&self.folder)).unwrap()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.folder.join("log")).unwrap_or_default()
    }

    fn start() -> Result<Self, String> {
        let programs = programs()?;
        let scratch = tempfile::Builder::new()
            .prefix("holdto-pg-")
            .tempdir_in("/tmp")
            .unwrap();
        let folder = scratch.path().to_owned();
        certificates::make(&folder)?;
        fs::set_permissions(folder.join("server.key"), PermissionsExt::from_mode(0o600)).unwrap();
        if user_id() == 0 {
            for path in [
                folder.clone(),
                folder.join("server.key"),
                folder.join("server.crt"),
                folder.join("ca.crt"),
            ] {
                chown(path, Some(NOBODY), Some(NOBODY))
                    .map_err(|it| format!("cannot leave root: {it}"))?;
            }
        }
        let mut initdb = command(&programs, programs.join("initdb"), &folder);
        output_of(initdb.args([
            "-D",
            "data",
            "-U",
            "admin",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
        ]))?;
        fs::write(folder.join("data/pg_hba.conf"), ACCESS).unwrap();
        let port = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap()
            .port();
        let keeper = command(&programs, "/bin/sh".into(), &folder)
            .args([
                "-c",
                KEEPER,
                "keeper",
                programs.to_str().unwrap(),
                &port.to_string(),
            ])
            .arg(scratch.keep())
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let server = Self {
            folder,
            port,
            programs,
            _keeper: keeper,
        };
        let has_logged = |text| server.log().contains(text);
        eventually("PostgreSQL starts", || {
            has_logged("ready to accept") || has_logged("FATAL")
        });
        if has_logged("FATAL") {
            return Err(format!("PostgreSQL did not start: {}", server.log()));
        }
        server.ask(&SCHEMA.replace("PW", PASSWORD));
        Ok(server)
    }
}

fn user_id() -> u32 {
    tempfile::tempfile().unwrap().metadata().unwrap().uid()
}

fn command(programs: &Path, program: PathBuf, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command
        .env_clear()
        .env("PATH", "/usr/bin:/bin")
        .current_dir(folder);
    // Unpacked from Debian, the programs are in ROOT/usr/lib/postgresql/N/bin.
    if let Some(root) = programs.ancestors().find(|it| it.ends_with("debian")) {
        let libraries = [entries(&root.join("usr/lib")), entries(&root.join("lib"))].concat();
        command.env("LD_LIBRARY_PATH", std::env::join_paths(libraries).unwrap());
    }
    if user_id() == 0 {
        command.uid(NOBODY).gid(NOBODY);
    }
    command
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let found = fs::read_dir(folder).into_iter().flatten().flatten();
    found.map(|it| it.path()).collect()
}

/// The first of these folders whose programs run, for the user who will run them.
fn usable(folders: impl IntoIterator<Item = PathBuf>) -> Option<PathBuf> {
    folders.into_iter().find(|folder| {
        let runs =
            |name| output_of(command(folder, folder.join(name), Path::new("/")).arg("-V")).is_ok();
        ["initdb", "postgres", "psql"].into_iter().all(runs)
    })
}

fn in_debian_layout(root: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    entries(&root.join("usr/lib/postgresql"))
        .into_iter()
        .map(|it| it.join("bin"))
}

/// `HOLDTO_TEST_POSTGRES` picks one source, or names the folder of the programs.
fn programs() -> Result<PathBuf, String> {
    let chosen = std::env::var("HOLDTO_TEST_POSTGRES").ok();
    let sources = chosen
        .as_deref()
        .map_or(vec!["installed", "debian", "conda-forge"], |it| vec![it]);
    let mut reasons = Vec::new();
    for source in sources {
        let found = match source {
            "installed" => {
                let path = std::env::var_os("PATH").unwrap_or_default();
                Ok(usable(
                    std::env::split_paths(&path).chain(in_debian_layout(Path::new("/"))),
                ))
            }
            "debian" | "conda-forge" => download(source),
            folder => Ok(usable([folder.into()])),
        };
        match found {
            Ok(Some(programs)) => return Ok(programs),
            Ok(None) => reasons.push(format!("{source}: none that runs")),
            Err(reason) => reasons.push(format!("{source}: {reason}")),
        }
    }
    Err(format!(
        "no PostgreSQL; install it, or micromamba ({})",
        reasons.join("; ")
    ))
}

/// Kept for later runs, and not under the home folder, which is closed to `nobody`.
fn download(source: &str) -> Result<Option<PathBuf>, String> {
    let cache = PathBuf::from(format!("/tmp/holdto-postgresql-{}", user_id()));
    if fs::create_dir(&cache).is_ok() {
        fs::set_permissions(&cache, PermissionsExt::from_mode(0o755)).unwrap();
    }
    if !cache
        .symlink_metadata()
        .is_ok_and(|it| it.is_dir() && it.uid() == user_id())
    {
        return Err(format!("{} is someone else's", cache.display()));
    }
    // Some runners give each test a process of its own.
    let lock = fs::File::create(cache.join("lock")).unwrap();
    lock.lock().unwrap();
    let root = cache.join(source);
    let find = || usable(in_debian_layout(&root).chain([root.join("bin")]));
    if find().is_none() {
        let _ = fs::remove_dir_all(&root);
        let (program, args) = match source {
            "debian" => ("sh", &["-c", FROM_DEBIAN, "unpack"][..]),
            _ => (
                "micromamba",
                &[
                    "create",
                    "--yes",
                    "--channel",
                    "conda-forge",
                    "postgresql",
                    "--prefix",
                ][..],
            ),
        };
        output_of(Command::new(program).args(args).arg(&root))?;
    }
    Ok(find())
}
