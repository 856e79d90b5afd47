//! The Model Context Protocol: read-only tools and a prompt, whose work waits in the server's queues.

use super::{Problem, State};
use crate::engine::Engine;
use crate::error::Error;
use crate::model::ModelSource;
use crate::query::QueryGraph;
use crate::refine::{Edit, RefineRequest, RefinementsRequest};
use crate::suggest::SearchRequest;
use actix_web::web;
use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, ContentBlock, GetPromptRequestParams,
    GetPromptResponse, GetPromptResult, Implementation, ListPromptsResult, ListToolsResult,
    PaginatedRequestParams, Prompt, PromptMessage, Role, ServerCapabilities, ServerConfig, Tool,
    ToolAnnotations,
};
use rmcp::service::RequestContext;
use rmcp::{ErrorData, RoleServer, ServerHandler, ServiceExt};
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

/// What an assistant gets unasked. Each of these takes room in its context.
const SUGGESTIONS: usize = 3;
const ROWS: usize = 10;
const SUMMARY_ENTRIES: usize = 100;
/// The largest model that is checked, in kilobytes.
const MODEL_KB: usize = 256;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Description {
    instructions: String,
    tool: Vec<Tool>,
    prompt: Prompt,
}

static DESCRIPTION: LazyLock<Description> = LazyLock::new(|| {
    toml::from_str(include_str!("../../templates/mcp.toml")).expect("the embedded tools are valid")
});

#[derive(Deserialize)]
#[serde(tag = "name", content = "arguments", rename_all = "snake_case", deny_unknown_fields)]
enum Call {
    Search {
        #[serde(alias = "q")]
        query: String,
        k: Option<usize>,
        rows: Option<usize>,
        lang: Option<String>,
        context: Option<Box<QueryGraph>>,
    },
    Summary {
        limit: Option<usize>,
    },
    Card {
        id: String,
        lang: Option<String>,
    },
    Refine(Box<Refine>),
    Sparql {
        query: String,
    },
    CheckModel {
        model: String,
    },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Refine {
    graph: QueryGraph,
    edit: Option<Edit>,
    #[serde(default)]
    at: Vec<usize>,
    #[serde(default)]
    filter: String,
    rows: Option<usize>,
    offset: Option<usize>,
    lang: Option<String>,
}

#[derive(Clone)]
pub(super) struct Tools(pub web::Data<State>);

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
        let harmless =
            ToolAnnotations::new().read_only(true).destructive(false).idempotent(true).open_world(false);
        let tools = self.offered().map(|tool| tool.clone().with_annotations(harmless.clone()));
        Ok(ListToolsResult::with_all_items(tools.collect()))
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        if self.offered().all(|tool| tool.name != request.name) {
            return Err(ErrorData::invalid_params(format!("there is no tool {:?}", request.name), None));
        }
        let call = json!({"name": request.name, "arguments": request.arguments.unwrap_or_default()});
        let result = self.in_time(self.run(call), &context).await;
        // A refusal is the tool's result, so that the assistant reads it and can try again.
        let refusal = |problem: Problem| CallToolResult::error(vec![ContentBlock::text(problem.to_string())]);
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
            let engine = self.0.engine()?;
            self.0.queries.run(move |_| Ok(engine.brief()?)).await
        };
        let brief = self.in_time(brief, &context).await;
        let brief = brief.map_err(|problem| ErrorData::internal_error(problem.to_string(), None))?;
        Ok(GetPromptResult::new(vec![PromptMessage::new_text(Role::User, brief)]).into())
    }
}

impl Tools {
    fn offered(&self) -> impl Iterator<Item = &Tool> {
        DESCRIPTION.tool.iter().filter(|tool| tool.name != "check_model" || self.0.settings.check_models)
    }

    /// Work that is dropped here stops at its next look at a deadline.
    async fn in_time<T>(
        &self,
        work: impl Future<Output = Result<T, Problem>>,
        context: &RequestContext<RoleServer>,
    ) -> Result<T, Problem> {
        let time = Duration::from_millis(self.0.settings.timeout_ms.get());
        tokio::select! {
            result = work => result,
            () = context.ct.cancelled() => Err(Problem::busy("the call was cancelled")),
            () = tokio::time::sleep(time) => Err(Problem::busy("the call took too long (setting server.timeout_ms)")),
        }
    }

    async fn run(&self, call: Value) -> Result<Value, Problem> {
        let call = serde_json::from_value(call)
            .map_err(|error| Problem::bad_request(format!("the arguments are not as expected: {error}")))?;
        let engine = self.0.engine()?;
        let runs_sparql = matches!(call, Call::Sparql { .. } | Call::CheckModel { .. });
        let queue = if runs_sparql { &self.0.queries } else { &self.0.searches };
        queue.run(move |gone| engine.checked(|| answer(&engine, call, gone))).await
    }
}

fn answer(engine: &Engine, call: Call, gone: &Arc<AtomicBool>) -> Result<Value, Problem> {
    let limits = &engine.config.limits;
    Ok(match call {
        Call::Search { query, k, rows, lang, context } => {
            let context = context.map(|graph| *graph);
            let (k, rows) = (k.unwrap_or(SUGGESTIONS.min(limits.k)), rows.unwrap_or(ROWS.min(limits.rows)));
            json!(engine.search(&SearchRequest { k, rows, lang, context, ..SearchRequest::new(query) })?)
        }
        Call::Summary { limit } => summary(engine, limit.unwrap_or(SUMMARY_ENTRIES)),
        Call::Card { id, lang } => {
            let unknown = || Error::Request(format!("the data says nothing about {id:?}"));
            json!(engine.card(&id, lang.as_deref())?.ok_or_else(unknown)?)
        }
        Call::Refine(request) => refine(engine, *request)?,
        Call::CheckModel { model } if model.len() > MODEL_KB << 10 => {
            return Err(Problem::bad_request(format!("a model may have at most {MODEL_KB} KB here")));
        }
        Call::CheckModel { model } => {
            let report = engine.check_model(&ModelSource { name: "the model".into(), text: model });
            json!(report.map_err(Problem::bad_request)?)
        }
        Call::Sparql { query } => {
            let accept = ["application/sparql-results+json", "text/turtle"].map(String::from);
            let (_, bytes) = engine.sparql_document(&query, &accept, gone)?;
            let document = serde_json::from_slice(&bytes).ok().filter(Value::is_object);
            document.unwrap_or_else(|| json!({"turtle": String::from_utf8_lossy(&bytes)}))
        }
    })
}

fn summary(engine: &Engine, most: usize) -> Value {
    let mut summary = json!(engine.summary());
    for name in ["classes", "relations", "attributes", "shortcuts"] {
        let rest = summary[name].as_array_mut().map_or(0, |list| list.drain(most.min(list.len())..).count());
        summary["left_out"][name] = rest.into();
    }
    summary
}

/// The query after an edit or, with none, as it is and with the edits on offer.
fn refine(
    engine: &Engine,
    Refine { graph, edit, at, filter, rows, offset, lang }: Refine,
) -> Result<Value, Error> {
    let offer = edit.is_none().then(|| RefinementsRequest {
        filter,
        lang: lang.clone(),
        ..RefinementsRequest::new(graph.clone(), at)
    });
    let rows = rows.or(Some(ROWS.min(engine.config.limits.rows)));
    let mut reply =
        json!(engine.refine(&RefineRequest { rows, offset, lang, ..RefineRequest::new(graph, edit) })?);
    if let Some(offer) = offer {
        let offered = engine.refinements(&offer)?;
        (reply["options"], reply["complete"]) = (json!(offered.options), offered.complete.into());
    }
    Ok(reply)
}

/// Serves one client on standard input and output, until it leaves.
pub(crate) fn serve_stdio(engine: Engine) -> anyhow::Result<()> {
    let settings = crate::config::ServerSettings { picks: None, log: None, ..engine.config.server.clone() };
    let state = State::new(settings, Default::default())?;
    state.install(engine);
    actix_web::rt::System::new().block_on(async {
        Tools(web::Data::new(state)).serve(rmcp::transport::stdio()).await?.waiting().await?;
        Ok(())
    })
}
