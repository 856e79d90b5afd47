//! A fixed number of worker threads behind a bounded queue.

use super::Problem;
use prometheus::IntGauge;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use tokio::sync::oneshot;

const STACK_BYTES: usize = 16 << 20;

type Job = Box<dyn FnOnce() + Send>;

pub(super) struct Queue {
    sender: SyncSender<Job>,
    /// Jobs that wait or run.
    jobs: IntGauge,
}

/// Raises its flag when the request that holds it is dropped.
#[derive(Default)]
struct Waiting(Arc<AtomicBool>);

impl Drop for Waiting {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Queue {
    pub fn new(
        name: &str,
        workers: NonZeroUsize,
        length: NonZeroUsize,
        jobs: IntGauge,
    ) -> std::io::Result<Self> {
        let (sender, receiver) = sync_channel::<Job>(length.get());
        let receiver = Arc::new(Mutex::new(receiver));
        for _ in 0..workers.get() {
            let (receiver, jobs) = (receiver.clone(), jobs.clone());
            let next = move || receiver.lock().ok()?.recv().ok();
            std::thread::Builder::new().name(name.into()).stack_size(STACK_BYTES).spawn(move || {
                while let Some(job) = next() {
                    // A panic is logged by its hook, and reaches the request as a missing reply.
                    _ = catch_unwind(AssertUnwindSafe(job));
                    jobs.dec();
                }
            })?;
        }
        Ok(Self { sender, jobs })
    }

    /// Runs `work` when a worker is free, unless the client has gone by then. If it goes later,
    /// the flag that `work` is given is raised, and its deadlines pass.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Arc<AtomicBool>) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let (waiting, (reply, replied)) = (Waiting::default(), oneshot::channel());
        let gone = waiting.0.clone();
        let job = move || {
            if !gone.load(Ordering::Relaxed) {
                crate::deadline::pass_when(gone.clone());
                _ = reply.send(work(&gone));
            }
        };
        self.jobs.inc();
        if self.sender.try_send(Box::new(job)).is_err() {
            self.jobs.dec();
            return Err(Problem::busy("too many requests are waiting (setting server.queue)"));
        }
        replied.await.unwrap_or_else(|_| Err(Problem::internal("a worker failed on this request")))
    }
}

#[actix_web::test]
async fn a_worker_outlives_a_panic() {
    let jobs = IntGauge::new("jobs", "Jobs").unwrap();
    let queue = Queue::new("test", NonZeroUsize::MIN, NonZeroUsize::MIN, jobs).unwrap();
    assert!(queue.run::<u8>(|_| panic!("on purpose")).await.is_err());
    assert_eq!(queue.run(|_| Ok(7)).await.unwrap(), 7);
}
