//! A `sql` step: one statement, in a read-only transaction that is never committed.
//!
//! It speaks the protocol through `postgres-protocol`: the `postgres` crate gives values of any
//! type as text only with all rows in memory, so its output cannot be capped.

mod address;
mod login;
mod row;
mod secure;
mod wire;

use std::io;
use std::time::{Duration, Instant};

use postgres_protocol::IsNull;
use postgres_protocol::message::backend::Message;
use postgres_protocol::message::frontend;

pub use address::Address;
pub use row::Row;

use crate::run::{Answer, Trouble};
use login::CancelKey;
use wire::{Wire, refusal};

/// For cancelling a query. After it the server's own time-out ends the query, even if holdto is gone.
const GRACE: Duration = Duration::from_secs(2);

pub struct Query {
    pub address: Address,
    pub text: String,
}

impl Query {
    pub fn run(&self, deadline: Instant) -> Result<Answer, Trouble> {
        let (mut wire, key) = self.connect(deadline).map_err(|error| match error.kind() {
            io::ErrorKind::TimedOut => Trouble::timed_out(),
            io::ErrorKind::InvalidData => Trouble::Refused(format!("cannot connect: {error}")),
            _ => Trouble::Unreachable(format!("cannot connect: {error}")),
        })?;
        let result = begin(&mut wire, deadline).and_then(|()| self.ask(&mut wire));
        wire.extend_to(Instant::now() + GRACE);
        let is_late = result
            .as_ref()
            .is_err_and(|it| it.kind() == io::ErrorKind::TimedOut);
        if is_late && self.cancel(key).is_ok() {
            while wire
                .receive()
                .is_ok_and(|it| !matches!(it, Message::ReadyForQuery(_)))
            {}
        }
        // The transaction is rolled back whether or not this arrives.
        let _ = wire.send(|out| {
            frontend::terminate(out);
            Ok(())
        });
        result.map_err(|error| {
            if is_late {
                Trouble::timed_out()
            } else {
                Trouble::Refused(error.to_string())
            }
        })
    }

    fn connect(&self, deadline: Instant) -> io::Result<(Wire, CancelKey)> {
        let mut wire = Wire::open(&self.address, deadline)?;
        let key = login::log_in(&mut wire, &self.address)?;
        Ok((wire, key))
    }

    /// The server refuses to prepare more than one statement, so no lexer here has to agree with its.
    fn ask(&self, wire: &mut Wire) -> io::Result<Answer> {
        wire.send(|out| {
            frontend::parse("", &self.text, [], out)?;
            frontend::bind("", "", [], [(); 0], |(), _| Ok(IsNull::Yes), [], out)
                .map_err(|_| refusal("the query cannot be sent"))?;
            frontend::describe(b'P', "", out)?;
            frontend::execute("", 0, out)?;
            frontend::sync(out);
            Ok(())
        })?;
        let (mut columns, mut first_row, mut rows) = (None, None, 0);
        loop {
            match wire.receive()? {
                Message::RowDescription(description) => columns = Some(description),
                Message::DataRow(values) => {
                    rows += 1;
                    if let Some(columns) = columns.take() {
                        first_row = Some(Row::new(&columns, &values)?);
                    }
                }
                Message::EmptyQueryResponse => {
                    return Err(refusal("the query has no statement in it"));
                }
                Message::CopyInResponse(_) | Message::CopyOutResponse(_) => {
                    return Err(refusal("COPY gives no rows to check; use SELECT"));
                }
                Message::ReadyForQuery(_) => {
                    return Ok(Answer {
                        rows: Some(rows),
                        first_row,
                        ..Answer::default()
                    });
                }
                _ => {}
            }
        }
    }

    fn cancel(&self, (process, secret): CancelKey) -> io::Result<()> {
        let mut wire = Wire::open(&self.address, Instant::now() + GRACE)?;
        wire.send(|out| {
            frontend::cancel_request(process, secret, out);
            Ok(())
        })?;
        // The server hangs up once it has passed the request on.
        let _ = wire.receive();
        Ok(())
    }
}

/// Once a transaction has run a query, nothing in it can make it writable.
fn begin(wire: &mut Wire, deadline: Instant) -> io::Result<()> {
    let limit = deadline.saturating_duration_since(Instant::now()) + GRACE;
    let limit = i32::try_from(limit.as_millis()).unwrap_or(i32::MAX);
    let opening = format!("BEGIN READ ONLY; SET LOCAL statement_timeout = {limit}; SELECT 1");
    wire.send(|out| frontend::query(&opening, out))?;
    while !matches!(wire.receive()?, Message::ReadyForQuery(_)) {}
    Ok(())
}
