//! Hands each request to the module that answers it, by way of the endpoint if there is one.

use super::Engine;
use crate::connections::{ConnectionsReply, ConnectionsRequest, CoverReport, DataGraph};
use crate::cost::Weights;
use crate::entities::{EntitiesReply, EntitiesRequest};
use crate::error::Error;
use crate::lookup::{Card, Completion};
use crate::refine::{RefineRequest, Refined, Refinements, RefinementsRequest};
use crate::suggest::{SearchReply, SearchRequest, Suggestion};
use std::collections::BTreeMap;

impl Engine {
    /// Turns keywords or a question into ranked SPARQL queries that have answers.
    ///
    /// ```
    /// # use keysparq::*;
    /// let engine = Engine::open(&[], &OpenOptions::default())?;
    /// let projects = engine.search(&SearchRequest::new("projects"))?.suggestions.remove(0);
    /// let mut follow_up = SearchRequest::new("how many?");
    /// follow_up.context = Some(projects.graph);
    /// assert!(engine.search(&follow_up)?.suggestions[0].sparql.contains("COUNT"));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Request`] if the request is past one of the [`Limits`](crate::Limits), or its context does not fit the data.
    pub fn search(&self, request: &SearchRequest) -> Result<SearchReply, Error> {
        let mut reply = self.search_with(request, &self.data.weights)?;
        for found in reply.suggestions.iter_mut().filter(|_| request.offset > 0) {
            let (rows, offset, lang) = (Some(request.rows), Some(request.offset), request.lang.clone());
            let page = RefineRequest { rows, offset, lang, ..RefineRequest::new(found.graph.clone(), None) };
            let Suggestion { answers, labels, headings, focus, sparql, graph, total, .. } =
                self.refine(&page)?.suggestion;
            *found = Suggestion { answers, labels, headings, focus, sparql, graph, total, ..found.clone() };
        }
        Ok(reply)
    }

    pub(crate) fn search_with(
        &self,
        request: &SearchRequest,
        weights: &Weights,
    ) -> Result<SearchReply, Error> {
        self.checked(|| {
            #[cfg(feature = "endpoint")]
            if let Some(visit) = self.visit() {
                return visit.search(request, weights);
            }
            self.data.search(request, weights)
        })
    }

    /// Before an endpoint, it goes by what the index itself holds.
    #[cfg(feature = "cli")]
    pub(crate) fn trace(&self, request: &SearchRequest) -> Result<crate::suggest::Trace, Error> {
        self.checked(|| self.data.trace(request))
    }

    /// The edits that make sense at one node of a query and leave answers. See [`Self::refine`].
    ///
    /// # Errors
    /// [`Error::Request`] if the query does not fit the data, or has no such node.
    pub fn refinements(&self, request: &RefinementsRequest) -> Result<Refinements, Error> {
        self.checked(|| {
            #[cfg(feature = "endpoint")]
            if let Some(visit) = self.visit() {
                return visit.refinements(request);
            }
            self.data.refinements(request)
        })
    }

    /// Edits a query. Nothing is kept between calls.
    ///
    /// ```
    /// # use keysparq::*;
    /// let engine = Engine::open(&[], &OpenOptions::default())?;
    /// let graph = engine.search(&SearchRequest::new("projects"))?.suggestions.remove(0).graph;
    /// let options = engine.refinements(&RefinementsRequest::new(graph.clone(), Vec::new()))?.options;
    /// let count = options.into_iter().find(|option| option.group == "count").map(|option| option.edit);
    /// assert!(engine.refine(&RefineRequest::new(graph, count))?.suggestion.sparql.contains("COUNT"));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Request`] if the query or the edit does not fit the data, leaves no answers, or is past a limit.
    pub fn refine(&self, request: &RefineRequest) -> Result<Refined, Error> {
        let answer = |rows| {
            #[cfg(feature = "endpoint")]
            if let Some(visit) = self.visit_for_answers() {
                return visit.refine(request, rows);
            }
            self.data.refine(request, rows)
        };
        self.checked(|| self.data.windowed(request, answer))
    }

    /// Up to `k` ways to finish the last words of a query, best first.
    ///
    /// # Errors
    /// [`Error::Request`] if the query or `k` is past one of the [`Limits`](crate::Limits).
    pub fn complete(&self, query: &str, k: usize) -> Result<Vec<Completion>, Error> {
        self.answer(|data| data.complete(query, k))
    }

    /// A few searches of different sorts that work on this data. Each call tries them again.
    pub fn examples(&self) -> Vec<String> {
        self.examples_in(None)
    }

    pub(crate) fn examples_in(&self, lang: Option<&str>) -> Vec<String> {
        // An endpoint that is down can answer none.
        self.answer(|data| Ok(data.examples(lang))).unwrap_or_default()
    }

    /// The card of the entity with this IRI or `_:name`, with labels in `lang` if there are any.
    ///
    /// # Errors
    /// [`Error::Endpoint`] if the index stands before a SPARQL endpoint, and that fails.
    pub fn card(&self, id: &str, lang: Option<&str>) -> Result<Option<Card>, Error> {
        self.answer(|data| Ok(data.card(id, lang)))
    }

    /// A name for each of these ids that the data has.
    pub fn labels(&self, ids: &[String], lang: Option<&str>) -> BTreeMap<String, String> {
        self.data.labels(ids, lang)
    }

    /// Finds the small pieces of the graph that connect some keywords, best first.
    ///
    /// ```
    /// use keysparq::{ConnectionsRequest, Engine, OpenOptions};
    ///
    /// let engine = Engine::open(&[], &OpenOptions::default())?;
    /// let reply = engine.connections(&ConnectionsRequest::new("cimiano aifb"))?;
    /// assert_eq!(reply.connections[0].edges.len(), 1);
    /// # Ok::<(), keysparq::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Request`] if the request is past a limit, or has an option that its method lacks.
    pub fn connections(&self, request: &ConnectionsRequest) -> Result<ConnectionsReply, Error> {
        self.needs_whole_graph("a search for connections")?;
        self.checked(|| self.data.connections(self.data_graph(), &self.config.connections, request))
    }

    /// Builds the 2-hop cover that `rank-join` reads, so that [`Engine::save`] stores it too. Without
    /// it, each search works out the parts that it needs.
    pub fn build_cover(&self) -> CoverReport {
        self.data_graph().build_cover()
    }

    fn data_graph(&self) -> &DataGraph {
        self.data_graph.get_or_init(|| DataGraph::new(&self.data.graph, &self.data.summary))
    }

    /// Ranks the things that matter most for some words, whether or not they contain them.
    ///
    /// ```
    /// use keysparq::{Engine, EntitiesRequest, OpenOptions};
    ///
    /// let engine = Engine::open(&[], &OpenOptions::default())?;
    /// let reply = engine.entities(&EntitiesRequest::new("institute cimiano"))?;
    /// assert!(reply.entities[0].why.contains("Cimiano"));
    /// # Ok::<(), keysparq::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Request`] if the request is past a limit, or has an option that its method lacks.
    pub fn entities(&self, request: &EntitiesRequest) -> Result<EntitiesReply, Error> {
        self.needs_whole_graph("ranking entities")?;
        self.checked(|| self.data.entities(&self.authority, request))
    }
}
