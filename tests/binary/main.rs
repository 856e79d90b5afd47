//! Drives the real `keysparq` binary, as a shell and an HTTP client would, and the public library.

mod caps;
mod commands;
mod config;
mod connections;
mod endpoint;
mod entities;
mod harness;
mod idioms;
mod imports;
mod index;
mod input;
mod library;
mod load;
mod lookup;
mod mcp;
mod model;
mod notes;
mod operations;
mod portal;
mod refine;
mod routes;
mod search;
mod tables;
mod workbooks;
