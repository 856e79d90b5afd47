//! `keysparq mcp`.

use super::Outcome;
use super::data::Data;

/// Serve the Model Context Protocol on standard input and output, for an assistant
#[derive(clap::Args)]
pub(super) struct Mcp {
    /// Give full and uncut replies by default, for a client that is a program
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    data: Data,
}

impl Mcp {
    pub fn run(self) -> anyhow::Result<Outcome> {
        let reads_input = self.data.paths.iter().any(|path| path.as_os_str() == "-");
        anyhow::ensure!(!reads_input, "standard input carries the protocol, so it cannot hold the data");
        crate::server::serve_stdio(self.data.open()?, self.full)?;
        Ok(Outcome::Done)
    }
}
