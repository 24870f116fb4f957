//! What both state machines share.

use std::io::{self, Stdin, Stdout};

use age_core::format::Stanza as Command;
use age_core::plugin::{self, BidirSend, Connection};
use hyperfrog::{Engine, hybrid};
use hyperfrog_file::{SecretKey, SecretKeyFile};
use zeroize::Zeroizing;

pub type Client = Connection<Stdin, Stdout>;
pub type Answers<'a> = BidirSend<'a, Stdin, Stdout>;

/// An `error` command.
pub struct Complaint {
    /// What is at fault, such as `identity 0`.
    subject: String,
    message: String,
}

impl Complaint {
    pub fn new(subject: impl Into<String>, message: impl ToString) -> Self {
        Self { subject: subject.into(), message: message.to_string() }
    }

    pub fn send(&self, answers: &mut Answers<'_>) -> io::Result<()> {
        let subject: Vec<_> = self.subject.split(' ').collect();
        // If the client cannot show an error, there is nothing more to tell it.
        answers.send("error", &subject, self.message.as_bytes()).map(drop)
    }
}

/// Runs the first phase, and returns the commands that have each of the `names`.
pub fn receive(client: &mut Client, names: [&str; 4]) -> io::Result<[Vec<Command>; 4]> {
    let keep = Ok::<Command, ()>;
    let [a, b, c, d] = names;
    let (a, b, c, d) =
        client.unidir_receive((a, keep), (b, keep), (Some(c), keep), (Some(d), keep))?;
    Ok([Some(a), Some(b), c, d].map(|commands| commands.and_then(Result::ok).unwrap_or_default()))
}

/// Fails if the client does not take a result, which would otherwise be lost silently.
pub fn accepted(response: plugin::Result<Command>) -> io::Result<()> {
    response?.map(drop).map_err(|_| io::ErrorKind::ConnectionRefused.into())
}

/// The keys of `add-identity` commands.
pub fn identities(
    commands: Vec<Command>,
    engine: Engine,
) -> Result<Vec<hybrid::SecretKey>, Complaint> {
    let open = |(index, command): (usize, Command)| {
        let invalid = |message: String| Complaint::new(format!("identity {index}"), message);
        let [text] = &Zeroizing::new(command.args)[..] else {
            return Err(invalid("add-identity takes one argument".into()));
        };
        let keys = SecretKeyFile::parse(text.as_bytes()).and_then(|file| file.keys(engine));
        match keys.map_err(|error| invalid(error.to_string()))?.pop() {
            Some(SecretKey::Hybrid(key)) => Ok(key),
            _ => Err(invalid("not a HyperFrog key".into())),
        }
    };
    commands.into_iter().enumerate().map(open).collect()
}
