//! The workbench: a page on loopback for mending a semantic model. `docs/workbench.md` is the manual.
//!
//! The files are the only state that matters. A change is made to the text that is on disk, tried on the data, and
//! saved at once, so there is never an unsaved edit, and never a faulty model of the workbench's making.

mod assets;
mod bench;
mod cases;
mod document;
mod file;
mod guard;
mod history;
mod mend;
mod query;
mod refusal;
mod routes;
mod target;
mod version;

pub(crate) use bench::Bench;

use actix_web::middleware::from_fn;
use actix_web::{App, HttpServer, web};
use guard::Key;
use std::io;
use std::net::TcpListener;
use std::sync::Mutex;

/// Serves until a signal asks for a stop. `announce` gets the page's address, which holds the key to it.
pub(crate) fn serve(
    bench: Bench,
    listener: TcpListener,
    announce: impl FnOnce(&str) -> io::Result<()>,
) -> io::Result<()> {
    let (bench, key) = (web::Data::new(Mutex::new(bench)), web::Data::new(Key::random()?));
    let address = format!("http://{}/#{}", listener.local_addr()?, key.as_str());
    actix_web::rt::System::new().block_on(async {
        let server = HttpServer::new(move || {
            App::new()
                .app_data(bench.clone())
                .app_data(key.clone())
                .wrap(from_fn(guard::pass))
                .wrap(guard::headers())
                .configure(routes::mount)
                .default_service(web::to(assets::file))
        });
        let server = server.workers(1).listen(listener)?.run();
        announce(&address)?;
        server.await
    })
}
