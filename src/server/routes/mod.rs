//! The routes, one file each.
//!
//! A route's file has `mount`, which adds its handlers, and `Api`, which describes them for
//! `/openapi.json`. To add one, copy `summary.rs`, and name the new file in both lists here.

mod card;
mod complete;
mod connections;
mod entities;
mod health;
mod mcp;
mod metrics;
pub(super) mod openapi;
pub(super) mod page;
mod pick;
mod reconcile;
mod refine;
mod search;
mod sparql;
mod summary;
pub(super) mod text2sparql;

macro_rules! routes {
    ($($route:ident,)*) => {
        pub(super) fn mount(app: &mut actix_web::web::ServiceConfig) {
            $($route::mount(app);)*
        }

        fn descriptions() -> Vec<utoipa::openapi::OpenApi> {
            vec![$(<$route::Api as utoipa::OpenApi>::openapi()),*]
        }
    };
}

routes! {
    search,
    refine,
    pick,
    complete,
    card,
    connections,
    entities,
    summary,
    sparql,
    text2sparql,
    reconcile,
    mcp,
    page,
    health,
    metrics,
    openapi,
}
