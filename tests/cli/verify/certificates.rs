//! Throw-away certificates, made by `openssl`.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::output_of;

const CONFIG: &str = "\
[req]
distinguished_name = name
[name]
[authority]
basicConstraints = critical, CA:TRUE
subjectAltName = IP:127.0.0.1
[leaf]
basicConstraints = CA:FALSE
subjectAltName = IP:127.0.0.1
";

/// Writes NAME.crt and NAME.key for the authorities `ca` and `stranger`, and for `server` and
/// `certified`, which `ca` signs. Each is for 127.0.0.1, and not for `localhost`.
pub fn make(folder: &Path) -> Result<(), String> {
    fs::write(folder.join("openssl.cnf"), CONFIG).unwrap();
    let openssl = |args: String| {
        output_of(
            Command::new("openssl")
                .args(args.split(' '))
                .current_dir(folder),
        )
    };
    for (serial, name) in ["ca", "stranger", "server", "certified"]
        .into_iter()
        .enumerate()
    {
        openssl(format!(
            "ecparam -name prime256v1 -genkey -noout -out {name}.key"
        ))?;
        let request =
            format!("req -new -sha256 -config openssl.cnf -key {name}.key -subj /CN={name}");
        if matches!(name, "ca" | "stranger") {
            openssl(format!(
                "{request} -x509 -days 2 -extensions authority -out {name}.crt"
            ))?;
        } else {
            openssl(format!("{request} -out {name}.csr"))?;
            openssl(format!(
                "x509 -req -sha384 -in {name}.csr -CA ca.crt -CAkey ca.key -set_serial {serial} -days 2 \
                 -extfile openssl.cnf -extensions leaf -out {name}.crt"
            ))?;
        }
    }
    Ok(())
}
