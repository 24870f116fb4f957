use anyhow::Result;
use clap::Args;
use clap_complete::Shell;
use clap_mangen::roff::{Roff, bold, roman};

use crate::terminal::print;

#[derive(Args)]
#[command(
    after_help = "Example:\n  hyperfrog completions bash > ~/.local/share/bash-completion/completions/hyperfrog"
)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self, definition: fn() -> clap::Command) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut definition(), "hyperfrog", &mut script);
        print(&script)
    }
}

#[derive(Args)]
#[command(after_help = "Example:\n  hyperfrog man | man -l -")]
pub struct Man {}

impl Man {
    pub fn run(self, definition: fn() -> clap::Command) -> Result<()> {
        let mut page = Vec::new();
        let man = clap_mangen::Man::new(definition());
        man.render_title(&mut page)?;
        man.render_name_section(&mut page)?;
        man.render_synopsis_section(&mut page)?;

        // One page holds every command, so that there is one file to install.
        let (mut roff, mut built) = (Roff::new(), definition().disable_help_subcommand(true));
        built.build();
        roff.control("SH", ["DESCRIPTION"]);
        verbatim(&mut roff, &built.clone().term_width(72).render_long_help().to_string());
        roff.control("SH", ["COMMANDS"]);
        describe_commands(&mut roff, "hyperfrog", &built);
        roff.to_writer(&mut page)?;
        man.render_version_section(&mut page)?;
        print(&page)
    }
}

fn describe_commands(roff: &mut Roff, path: &str, parent: &clap::Command) {
    for command in parent.get_subcommands() {
        let path = format!("{path} {}", command.get_name());
        // The shared options are described once, above.
        let is_shared =
            |arg: &clap::Arg| arg.is_global_set() && parent.get_arguments().any(|own| own == arg);
        let command_alone = command.clone().mut_args(|arg| {
            let hidden = is_shared(&arg);
            arg.hide(hidden)
        });
        let help = command_alone.term_width(68).render_long_help().to_string();
        roff.control("PP", []).text([bold(&path)]).control("RS", []);
        verbatim(roff, &help);
        roff.control("RE", []);
        describe_commands(roff, &path, command);
    }
}

fn verbatim(roff: &mut Roff, text: &str) {
    roff.control("nf", []);
    for line in text.lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []);
}
