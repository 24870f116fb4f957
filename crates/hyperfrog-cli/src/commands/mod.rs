//! One module for each command.

mod bench;
mod decaps;
mod decrypt;
mod encaps;
mod encrypt;
mod inspect;
mod keygen;
mod lab;
mod manual;
mod passwd;
mod pubkey;
mod report;
mod self_test;
mod validate;

use anyhow::Result;
use clap::Subcommand;

use crate::context::Context;

// Building only the chosen command's options makes every start faster.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Make a key pair, PREFIX.pk and PREFIX.sk
    Keygen(keygen::Keygen),
    /// Encrypt a file to a public key
    Encrypt(encrypt::Encrypt),
    /// Decrypt a file with a secret key
    Decrypt(decrypt::Decrypt),
    /// Make a shared key and its KEM ciphertext; print the key in hex
    Encaps(encaps::Encaps),
    /// Recover the shared key of a KEM ciphertext; print it in hex
    ///
    /// By design, a wrong key or a damaged ciphertext gives an unrelated key instead of an error.
    Decaps(decaps::Decaps),
    /// Check that PREFIX.pk and PREFIX.sk belong together and work
    Validate(validate::Validate),
    /// Describe a key or an encrypted file
    ///
    /// For a secret key this includes the topology of its shapes. A protected key stays locked unless
    /// --password-file is given. An encrypted file's contents are not verified.
    Inspect(inspect::Inspect),
    /// Set, change or remove a secret key's password
    Passwd(passwd::Passwd),
    /// Recover the public key from a secret key
    Pubkey(pubkey::Pubkey),
    /// Test this build from end to end, leaving nothing behind
    SelfTest(self_test::SelfTest),
    /// Time keys, the KEM and a file, writing the paper's schema v3 as OUT.json and OUT.csv
    Bench(bench::BenchArgs),
    /// Turn benchmark files, ours or upstream's, into one web page
    Report(report::Report),
    /// Measure and draw secret shapes, and estimate attacks on them
    Lab(lab::LabArgs),
    /// Print a shell's completion script
    Completions(manual::Completions),
    /// Print the man page
    Man(manual::Man),
}

impl Command {
    /// `definition` builds the whole command line, of which the manual is made.
    pub fn run(self, context: &Context, definition: fn() -> clap::Command) -> Result<()> {
        match self {
            Self::Keygen(command) => command.run(context),
            Self::Encrypt(command) => command.run(context),
            Self::Decrypt(command) => command.run(context),
            Self::Encaps(command) => command.run(context),
            Self::Decaps(command) => command.run(context),
            Self::Validate(command) => command.run(context),
            Self::Inspect(command) => command.run(context),
            Self::Passwd(command) => command.run(context),
            Self::Pubkey(command) => command.run(context),
            Self::SelfTest(command) => command.run(context),
            Self::Bench(command) => command.run(context),
            Self::Report(command) => command.run(context),
            Self::Lab(command) => command.run(context),
            Self::Completions(command) => command.run(definition),
            Self::Man(command) => command.run(definition),
        }
    }
}
