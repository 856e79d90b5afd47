//! `keysparq completions` and `keysparq man`, both made from the definitions of the commands.

use super::Outcome;
use clap_mangen::Man;
use std::io::Write;

/// Print a script that completes keysparq's commands in a shell
#[derive(clap::Args)]
pub(super) struct Completions {
    /// The shell that is to read it
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, mut command: clap::Command, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        // The generator panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "keysparq", &mut script);
        out.write_all(&script)?;
        Ok(Outcome::Done)
    }
}

/// Print the manual page, as in `keysparq man | man -l -`
#[derive(clap::Args)]
pub(super) struct Manual;

impl Manual {
    pub fn run(self, command: clap::Command, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let page = Man::new(command.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_description_section(out)?;
        for own in command.get_subcommands().filter(|own| !own.is_hide_set()) {
            let (page, mut text) = (Man::new(own.clone().bin_name(format!("keysparq {own}"))), Vec::new());
            page.render_synopsis_section(&mut text)?;
            page.render_description_section(&mut text)?;
            page.render_options_section(&mut text)?;
            let sections = String::from_utf8(text)?.replace("\n.SH ", "\n.SS ");
            write!(out, ".SH \"KEYSPARQ {}\"\n{sections}", own.get_name().to_uppercase())?;
        }
        writeln!(
            out,
            ".SH \"EXIT STATUS\"\n0 if something was found or done, 1 if nothing was found, 2 on an error."
        )?;
        Ok(Outcome::Done)
    }
}
