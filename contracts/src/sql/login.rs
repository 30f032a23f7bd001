//! From an open connection to one that takes queries.

use std::io;

use fallible_iterator::FallibleIterator;
use postgres_protocol::authentication::md5_hash;
use postgres_protocol::authentication::sasl::{
    ChannelBinding, SCRAM_SHA_256, SCRAM_SHA_256_PLUS, ScramSha256,
};
use postgres_protocol::message::backend::Message;
use postgres_protocol::message::frontend;

use super::address::Address;
use super::wire::{Wire, refusal};

/// What it takes to cancel this connection's query: a process id and a secret.
pub type CancelKey = (i32, i32);

pub fn log_in(wire: &mut Wire, address: &Address) -> io::Result<CancelKey> {
    let parameters = [
        ("user", Some(address.user.as_str())),
        ("database", address.database.as_deref()),
        ("options", address.options.as_deref()),
        ("client_encoding", Some("UTF8")),
        ("application_name", Some("holdto")),
    ];
    let parameters = parameters
        .into_iter()
        .filter_map(|(key, value)| Some((key, value?)));
    wire.send(|out| frontend::startup_message(parameters, out))?;
    authenticate(wire, address)?;
    let mut key = CancelKey::default();
    loop {
        match wire.receive()? {
            Message::BackendKeyData(it) => key = (it.process_id(), it.secret_key()),
            Message::ReadyForQuery(_) => return Ok(key),
            _ => {}
        }
    }
}

fn authenticate(wire: &mut Wire, address: &Address) -> io::Result<()> {
    let password = || {
        let missing =
            || refusal("the server wants a password; put it in the URL, or in PGPASSWORD");
        address
            .password
            .as_deref()
            .map(str::as_bytes)
            .ok_or_else(missing)
    };
    let request = wire.receive()?;
    let end_point = match &request {
        Message::AuthenticationSasl(it)
            if it.mechanisms().any(|it| Ok(it == SCRAM_SHA_256_PLUS))? =>
        {
            wire.end_point()
        }
        _ => None,
    };
    if address.requires_channel_binding && end_point.is_none() {
        return Err(refusal(
            "the server offers no channel binding, which the URL demands",
        ));
    }
    match request {
        Message::AuthenticationOk => Ok(()),
        Message::AuthenticationSasl(_) => scram(wire, password()?, end_point),
        Message::AuthenticationCleartextPassword => {
            wire.send(|out| frontend::password_message(password()?, out))
        }
        Message::AuthenticationMd5Password(it) => {
            let hash = md5_hash(address.user.as_bytes(), password()?, it.salt());
            wire.send(|out| frontend::password_message(hash.as_bytes(), out))
        }
        _ => Err(refusal(
            "the server wants a login other than by password or certificate",
        )),
    }
}

fn scram(wire: &mut Wire, password: &[u8], end_point: Option<Vec<u8>>) -> io::Result<()> {
    let (mechanism, binding) = match end_point {
        Some(hash) => (
            SCRAM_SHA_256_PLUS,
            ChannelBinding::tls_server_end_point(hash),
        ),
        None => (SCRAM_SHA_256, ChannelBinding::unsupported()),
    };
    let broken_off = || refusal("the server broke off the login");
    let mut exchange = ScramSha256::new(password, binding);
    wire.send(|out| frontend::sasl_initial_response(mechanism, exchange.message(), out))?;
    let Message::AuthenticationSaslContinue(challenge) = wire.receive()? else {
        return Err(broken_off());
    };
    exchange.update(challenge.data())?;
    wire.send(|out| frontend::sasl_response(exchange.message(), out))?;
    let Message::AuthenticationSaslFinal(proof) = wire.receive()? else {
        return Err(broken_off());
    };
    exchange.finish(proof.data())
}
