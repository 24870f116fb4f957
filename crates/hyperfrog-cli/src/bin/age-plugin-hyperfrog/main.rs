//! The age plugin, through which stock age clients use hybrid keys.

#[allow(dead_code, reason = "the plugin needs little of what it shares with `hyperfrog`")]
#[path = "../platform/mod.rs"]
mod platform;

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::process::ExitCode;

use age_core::format::{FileKey, Stanza as AgeStanza};
use age_core::secrecy::ExposeSecret;
use age_plugin::identity::{self, IdentityPluginV1};
use age_plugin::recipient::{self, RecipientPluginV1};
use age_plugin::{Callbacks, PluginHandler, run_state_machine};
use clap::Parser;
use hyperfrog::{Engine, hybrid};
use hyperfrog_file::Error;
use hyperfrog_file::age::{MAX_RECIPIENTS, Stanza};

/// Lets age clients use HyperFrog's hybrid keys. They start it themselves, from PATH.
#[derive(Parser)]
#[command(name = "age-plugin-hyperfrog", version, arg_required_else_help = true)]
#[command(after_help = "Examples:
  hyperfrog keygen frog --suite hybrid
  rage -R frog.pk -o notes.age notes.txt
  age -d -i frog.sk notes.age")]
struct Cli {
    /// The state machine that an age client asks for
    #[arg(long, value_name = "STATE-MACHINE", value_parser = ["recipient-v1", "identity-v1"])]
    age_plugin: String,
}

#[derive(Default)]
struct Plugin {
    engine: Engine,
    recipients: Vec<hybrid::PublicKey>,
    identities: Vec<hybrid::SecretKey>,
}

/// Fails for a key that a client has sent to the wrong plugin.
fn check_name(plugin_name: &str) -> Result<(), String> {
    let ours = plugin_name.eq_ignore_ascii_case(Stanza::TAG);
    ours.then_some(()).ok_or_else(|| "not a HyperFrog key".into())
}

fn check_count(recipients: usize) -> Result<(), Error> {
    if recipients > MAX_RECIPIENTS { Err(Error::RecipientCount(recipients)) } else { Ok(()) }
}

impl Plugin {
    fn secret_key(&self, plugin_name: &str, bytes: &[u8]) -> Result<hybrid::SecretKey, String> {
        check_name(plugin_name)?;
        hybrid::SecretKey::from_bytes(bytes, self.engine).map_err(|error| error.to_string())
    }

    fn wrap(&self, file_key: &FileKey) -> Result<Vec<AgeStanza>, Error> {
        check_count(self.recipients.len())?;
        let wrap = |key| {
            let stanza = Stanza::wrap(key, file_key.expose_secret(), self.engine)?;
            Ok(AgeStanza {
                tag: Stanza::TAG.into(),
                args: vec![stanza.argument()],
                body: stanza.body(),
            })
        };
        self.recipients.iter().map(wrap).collect()
    }

    /// `None` when no stanza is for these keys.
    fn unwrap(
        &self,
        file_index: usize,
        stanzas: &[AgeStanza],
    ) -> Result<Option<FileKey>, identity::Error> {
        let mut ours = Vec::new();
        for (stanza_index, stanza) in
            stanzas.iter().enumerate().filter(|(_, s)| s.tag == Stanza::TAG)
        {
            let parsed = check_count(ours.len() + 1)
                .and_then(|()| Stanza::parse(&stanza.args, &stanza.body));
            let invalid = |error: Error| identity::Error::Stanza {
                file_index,
                stanza_index,
                message: error.to_string(),
            };
            ours.push(parsed.map_err(invalid)?);
        }
        let open = |key| ours.iter().find_map(|stanza| stanza.open(key, self.engine));
        let file_key = self.identities.iter().find_map(open);
        Ok(file_key.map(|file_key| FileKey::init_with_mut(|bytes| *bytes = *file_key)))
    }
}

impl RecipientPluginV1 for Plugin {
    fn add_recipient(
        &mut self,
        index: usize,
        name: &str,
        bytes: &[u8],
    ) -> Result<(), recipient::Error> {
        let key = check_name(name)
            .and_then(|()| hybrid::PublicKey::from_bytes(bytes).map_err(|error| error.to_string()));
        self.recipients
            .push(key.map_err(|message| recipient::Error::Recipient { index, message })?);
        Ok(())
    }

    fn add_identity(
        &mut self,
        index: usize,
        name: &str,
        bytes: &[u8],
    ) -> Result<(), recipient::Error> {
        let key = self
            .secret_key(name, bytes)
            .map_err(|message| recipient::Error::Identity { index, message })?;
        self.recipients.push(key.public_key().clone());
        Ok(())
    }

    fn labels(&mut self) -> HashSet<String> {
        [Stanza::LABEL.into()].into()
    }

    fn wrap_file_keys(
        &mut self,
        file_keys: Vec<FileKey>,
        _: impl Callbacks<recipient::Error>,
    ) -> io::Result<Result<Vec<Vec<AgeStanza>>, Vec<recipient::Error>>> {
        let stanzas: Result<_, _> = file_keys.iter().map(|file_key| self.wrap(file_key)).collect();
        Ok(stanzas.map_err(|error| vec![recipient::Error::Internal { message: error.to_string() }]))
    }
}

impl IdentityPluginV1 for Plugin {
    fn add_identity(
        &mut self,
        index: usize,
        name: &str,
        bytes: &[u8],
    ) -> Result<(), identity::Error> {
        let key = self
            .secret_key(name, bytes)
            .map_err(|message| identity::Error::Identity { index, message })?;
        self.identities.push(key);
        Ok(())
    }

    fn unwrap_file_keys(
        &mut self,
        files: Vec<Vec<AgeStanza>>,
        _: impl Callbacks<identity::Error>,
    ) -> io::Result<HashMap<usize, Result<FileKey, Vec<identity::Error>>>> {
        let unwrap = |(index, stanzas): (usize, &Vec<_>)| {
            Some((index, self.unwrap(index, stanzas).map_err(|error| vec![error]).transpose()?))
        };
        Ok(files.iter().enumerate().filter_map(unwrap).collect())
    }
}

impl PluginHandler for Plugin {
    type RecipientV1 = Self;
    type IdentityV1 = Self;

    fn recipient_v1(self) -> io::Result<Self> {
        Ok(self)
    }

    fn identity_v1(self) -> io::Result<Self> {
        Ok(self)
    }
}

fn main() -> ExitCode {
    let machine = Cli::parse().age_plugin;
    match platform::forbid_core_dumps()
        .and_then(|()| run_state_machine(&machine, Plugin::default()))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // Only the kind: the protocol's messages can quote what the client sent.
            let _ =
                writeln!(io::stderr(), "error: the age plugin protocol failed: {}", error.kind());
            ExitCode::from(2)
        }
    }
}
