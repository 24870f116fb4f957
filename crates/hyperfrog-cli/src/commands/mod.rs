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
pub mod validate;

use anyhow::Result;
use clap::Subcommand;

use crate::context::Context;

#[derive(Subcommand)]
pub enum Command {
    Keygen(keygen::Keygen),
    Encrypt(encrypt::Encrypt),
    Decrypt(decrypt::Decrypt),
    Encaps(encaps::Encaps),
    Decaps(decaps::Decaps),
    Validate(validate::Validate),
    Inspect(inspect::Inspect),
    Passwd(passwd::Passwd),
    Pubkey(pubkey::Pubkey),
    SelfTest(self_test::SelfTest),
    Bench(bench::BenchArgs),
    Report(report::Report),
    Lab(lab::LabArgs),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    pub fn run(self, context: &Context) -> Result<()> {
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
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}
