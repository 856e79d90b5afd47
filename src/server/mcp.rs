//! The Model Context Protocol: five read-only tools, whose work waits in the server's queues.

use super::{Problem, State};
use crate::engine::Engine;
use crate::error::Error;
use crate::query::QueryGraph;
use crate::refine::{Edit, RefineRequest, RefinementsRequest};
use crate::suggest::SearchRequest;
use actix_web::web;
use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, ContentBlock, Implementation, ListToolsResult,
    PaginatedRequestParams, ServerCapabilities, ServerConfig, Tool, ToolAnnotations,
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

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Description {
    instructions: String,
    tool: Vec<Tool>,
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
    lang: Option<String>,
}

#[derive(Clone)]
pub(super) struct Tools(pub web::Data<State>);

impl ServerHandler for Tools {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_tools().build())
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
        let tools = DESCRIPTION.tool.iter().map(|tool| tool.clone().with_annotations(harmless.clone()));
        Ok(ListToolsResult::with_all_items(tools.collect()))
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        if DESCRIPTION.tool.iter().all(|tool| tool.name != request.name) {
            return Err(ErrorData::invalid_params(format!("there is no tool {:?}", request.name), None));
        }
        let call = json!({"name": request.name, "arguments": request.arguments.unwrap_or_default()});
        let time = Duration::from_millis(self.0.settings.timeout_ms.get());
        let result = tokio::select! {
            result = self.run(call) => result,
            () = context.ct.cancelled() => Err(Problem::busy("the call was cancelled")),
            () = tokio::time::sleep(time) => Err(Problem::busy("the call took too long (setting server.timeout_ms)")),
        };
        // A refusal is the tool's result, so that the assistant reads it and can try again.
        let refusal = |problem: Problem| CallToolResult::error(vec![ContentBlock::text(problem.to_string())]);
        Ok(result.map_or_else(refusal, CallToolResult::structured).into())
    }
}

impl Tools {
    async fn run(&self, call: Value) -> Result<Value, Problem> {
        let call = serde_json::from_value(call)
            .map_err(|error| Problem::bad_request(format!("the arguments are not as expected: {error}")))?;
        let engine = self.0.engine()?;
        let queue = if matches!(call, Call::Sparql { .. }) { &self.0.queries } else { &self.0.searches };
        queue.run(move |gone| engine.checked(|| answer(&engine, call, gone))).await
    }
}

fn answer(engine: &Engine, call: Call, gone: &Arc<AtomicBool>) -> Result<Value, Problem> {
    let limits = &engine.config.limits;
    Ok(match call {
        Call::Search { query, k, rows, lang } => {
            let (k, rows) = (k.unwrap_or(SUGGESTIONS.min(limits.k)), rows.unwrap_or(ROWS.min(limits.rows)));
            json!(engine.search(&SearchRequest { k, rows, lang, ..SearchRequest::new(query) })?)
        }
        Call::Summary { limit } => summary(engine, limit.unwrap_or(SUMMARY_ENTRIES)),
        Call::Card { id, lang } => {
            let unknown = || Error::Request(format!("the data says nothing about {id:?}"));
            json!(engine.card(&id, lang.as_deref())?.ok_or_else(unknown)?)
        }
        Call::Refine(request) => refine(engine, *request)?,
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
fn refine(engine: &Engine, Refine { graph, edit, at, filter, rows, lang }: Refine) -> Result<Value, Error> {
    let offer = edit.is_none().then(|| RefinementsRequest {
        filter,
        lang: lang.clone(),
        ..RefinementsRequest::new(graph.clone(), at)
    });
    let rows = rows.or(Some(ROWS.min(engine.config.limits.rows)));
    let mut reply = json!(engine.refine(&RefineRequest { graph, edit, rows, lang })?);
    if let Some(offer) = offer {
        let offered = engine.refinements(&offer)?;
        (reply["options"], reply["complete"]) = (json!(offered.options), offered.complete.into());
    }
    Ok(reply)
}

/// Serves one client on standard input and output, until it leaves.
pub(crate) fn serve_stdio(engine: Engine) -> anyhow::Result<()> {
    let settings = crate::config::ServerSettings { picks: None, ..engine.config.server.clone() };
    let state = State::new(settings, Default::default())?;
    state.install(engine);
    actix_web::rt::System::new().block_on(async {
        Tools(web::Data::new(state)).serve(rmcp::transport::stdio()).await?.waiting().await?;
        Ok(())
    })
}
