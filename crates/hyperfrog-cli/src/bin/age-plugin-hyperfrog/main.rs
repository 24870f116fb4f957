//! The age plugin, through which stock age clients use hybrid keys.
//!
//! The protocol is at <https://c2sp.org/age-plugin>. In its first phase the client sends all that it
//! has, and in its second the plugin answers.

mod identity;
mod protocol;
mod recipient;

use std::io::{self, Write};
use std::process::ExitCode;

use age_core::plugin::{Connection, IDENTITY_V1, RECIPIENT_V1};
use clap::Parser;

/// Lets age clients use HyperFrog's hybrid keys. They start it themselves, from PATH.
#[derive(Parser)]
#[command(name = "age-plugin-hyperfrog", version, arg_required_else_help = true)]
#[command(after_help = "Examples:
  hyperfrog keygen frog --suite hybrid
  age -r \"$(cat frog.pk)\" -o notes.age notes.txt
  age -d -i frog.sk notes.age")]
struct Cli {
    /// The state machine that an age client asks for
    #[arg(long, value_name = "STATE-MACHINE", value_parser = [RECIPIENT_V1, IDENTITY_V1])]
    age_plugin: String,
}

fn main() -> ExitCode {
    let machine = match Cli::parse().age_plugin.as_str() {
        RECIPIENT_V1 => recipient::run,
        _ => identity::run,
    };
    match hyperfrog_fs::forbid_core_dumps().and_then(|()| machine(&mut Connection::accept())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // Only the kind: the protocol's messages can quote what the client sent.
            let _ =
                writeln!(io::stderr(), "error: the age plugin protocol failed: {}", error.kind());
            ExitCode::from(2)
        }
    }
}
