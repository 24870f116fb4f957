//! The command line's top level.

use clap::Parser;

use crate::commands::Command;
use crate::options::Global;

const EXAMPLES: &str = "\
Examples:
  hyperfrog keygen frog --suite hybrid -p
  hyperfrog encrypt -r frog.pk -o notes.age notes.txt
  hyperfrog decrypt -i frog.sk -o notes.txt notes.age

The command line of the paper's own tool works too:
  hyperfrog --gen-keys PREFIX      hyperfrog --validate-keys PREFIX
  hyperfrog --enc PREFIX IN OUT    hyperfrog --dec PREFIX IN OUT
  hyperfrog --benchmark PREFIX     hyperfrog --test-all

Exit status: 0 on success, 2 on an error, 3 when keys do not match.";

/// Experimental, unaudited post-quantum encryption whose secret keys are voxel shapes
#[derive(Parser)]
#[command(name = "hyperfrog", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: Global,
}
