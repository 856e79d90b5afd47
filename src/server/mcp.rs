//! The Model Context Protocol: read-only tools and a prompt, whose work waits in the server's queues.

mod calls;
mod cap;
mod compact;
mod description;

use super::{Problem, State};
use crate::engine::Engine;
use actix_web::web;
use calls::{Call, Form};
use description::DESCRIPTION;
use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, ContentBlock, GetPromptRequestParams,
    GetPromptResponse, GetPromptResult, Implementation, JsonObject, ListPromptsResult, ListToolsResult,
    PaginatedRequestParams, PromptMessage, Role, ServerCapabilities, ServerConfig, Tool,
};
use rmcp::service::RequestContext;
use rmcp::{ErrorData, RoleServer, ServerHandler, ServiceExt};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::time::Duration;

/// The characters of a reply in each form, unless the call asks for another number.
const COMPACT_CHARS: usize = 10_000;
const FULL_CHARS: usize = 50_000;
/// A refusal may quote the call.
const REFUSAL_CHARS: usize = 2000;

#[derive(Clone)]
pub(super) struct Tools {
    pub state: web::Data<State>,
    /// Unless a call says otherwise, its reply has the full form and is not cut.
    pub is_full: bool,
}

impl ServerHandler for Tools {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_prompts().enable_tools().build())
            .with_server_info(Implementation::new("keysparq", env!("CARGO_PKG_VERSION")))
            .with_instructions(&DESCRIPTION.instructions)
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        Ok(ListToolsResult::with_all_items(self.offered().collect()))
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        if self.offered().all(|tool| tool.name != request.name) {
            return Err(ErrorData::invalid_params(format!("there is no tool {:?}", request.name), None));
        }
        let result =
            self.in_time(self.run(&request.name, request.arguments.unwrap_or_default()), &context).await;
        Ok(result.map_or_else(refusal, CallToolResult::structured).into())
    }

    async fn list_prompts(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListPromptsResult, ErrorData> {
        Ok(ListPromptsResult::with_all_items(vec![DESCRIPTION.prompt.clone()]))
    }

    async fn get_prompt(
        &self,
        request: GetPromptRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<GetPromptResponse, ErrorData> {
        if request.name != DESCRIPTION.prompt.name {
            return Err(ErrorData::invalid_params(format!("there is no prompt {:?}", request.name), None));
        }
        let brief = async {
            let engine = self.state.engine()?;
            self.state.queries.run(move |_| Ok(engine.brief()?)).await
        };
        let brief = self.in_time(brief, &context).await;
        let brief = brief.map_err(|problem| ErrorData::internal_error(problem.to_string(), None))?;
        Ok(GetPromptResult::new(vec![PromptMessage::new_text(Role::User, brief)]).into())
    }
}

impl Tools {
    fn offered(&self) -> impl Iterator<Item = Tool> {
        DESCRIPTION.tools().filter(|tool| tool.name != "check_model" || self.state.settings.check_models)
    }

    /// Work that is dropped here stops at its next look at a deadline.
    async fn in_time<T>(
        &self,
        work: impl Future<Output = Result<T, Problem>>,
        context: &RequestContext<RoleServer>,
    ) -> Result<T, Problem> {
        let time = Duration::from_millis(self.state.settings.timeout_ms.get());
        tokio::select! {
            result = work => result,
            () = context.ct.cancelled() => Err(Problem::busy("the call was cancelled")),
            () = tokio::time::sleep(time) => Err(Problem::busy("the call took too long (setting server.timeout_ms)")),
        }
    }

    async fn run(&self, name: &str, mut arguments: JsonObject) -> Result<Value, Problem> {
        let mut common = |name| arguments.remove(name).unwrap_or_default();
        let is_full = read::<Option<_>>(common("full"))?.unwrap_or(self.is_full);
        let usual = match (is_full, self.is_full) {
            (false, _) => COMPACT_CHARS,
            (true, false) => FULL_CHARS,
            (true, true) => usize::MAX,
        };
        let form = Form { is_full, max_chars: read::<Option<_>>(common("max_chars"))?.unwrap_or(usual) };
        let call: Call = read(json!({"name": name, "arguments": arguments}))?;
        let engine = self.state.engine()?;
        let queue = if call.runs_sparql() { &self.state.queries } else { &self.state.searches };
        queue.run(move |gone| engine.checked(|| call.answer(&engine, form, gone))).await
    }
}

fn read<T: DeserializeOwned>(arguments: Value) -> Result<T, Problem> {
    serde_json::from_value(arguments)
        .map_err(|error| Problem::bad_request(format!("the arguments are not as expected: {error}")))
}

/// A refusal is the tool's result, so that the assistant reads it and can try again.
fn refusal(problem: Problem) -> CallToolResult {
    let mut cause = problem.to_string();
    cap::shorten_to(&mut cause, REFUSAL_CHARS);
    CallToolResult::error(vec![ContentBlock::text(cause)])
}

/// Serves one client on standard input and output, until it leaves.
pub(crate) fn serve_stdio(engine: Engine, is_full: bool) -> anyhow::Result<()> {
    let settings = crate::config::ServerSettings { picks: None, log: None, ..engine.config.server.clone() };
    let state = State::new(settings, Default::default())?;
    state.install(engine);
    actix_web::rt::System::new().block_on(async {
        Tools { state: web::Data::new(state), is_full }
            .serve(rmcp::transport::stdio())
            .await?
            .waiting()
            .await?;
        Ok(())
    })
}
