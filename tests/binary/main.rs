//! Drives the real `keysparq` binary, as a shell and an HTTP client would.

mod commands;
mod connections;
mod entities;
mod harness;
mod idioms;
mod index;
mod input;
mod library;
mod load;
mod operations;
mod routes;
mod search;
