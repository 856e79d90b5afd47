//! A fixed number of worker threads behind a bounded queue.

use super::Problem;
use prometheus::IntGauge;
use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use tokio::sync::oneshot;

const STACK_BYTES: usize = 16 << 20;

type Job = Box<dyn FnOnce() + Send>;

pub(super) struct Queue {
    board: Arc<Mutex<Board>>,
    workers: NonZeroUsize,
    length: NonZeroUsize,
    /// Jobs that wait or run.
    jobs: IntGauge,
}

#[derive(Default)]
struct Board {
    waiting: VecDeque<Job>,
    /// The last to finish is the first to be woken, since the processor's cache still holds what it works with.
    idle: Vec<Thread>,
    is_closed: bool,
}

fn lock(board: &Mutex<Board>) -> MutexGuard<'_, Board> {
    board.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits for a job. There is none once the queue is dropped.
fn next(board: &Mutex<Board>) -> Option<Job> {
    let worker = thread::current();
    loop {
        let mut board = lock(board);
        // It may have woken for no reason.
        board.idle.retain(|other| other.id() != worker.id());
        if board.is_closed || !board.waiting.is_empty() {
            return board.waiting.pop_front();
        }
        board.idle.push(worker.clone());
        drop(board);
        thread::park();
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        let mut board = lock(&self.board);
        board.is_closed = true;
        board.idle.iter().for_each(Thread::unpark);
    }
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
        let queue = Self { board: Arc::default(), workers, length, jobs };
        for _ in 0..workers.get() {
            let (board, jobs) = (queue.board.clone(), queue.jobs.clone());
            thread::Builder::new().name(name.into()).stack_size(STACK_BYTES).spawn(move || {
                while let Some(job) = next(&board) {
                    // A panic is logged by its hook, and reaches the request as a missing reply.
                    _ = catch_unwind(AssertUnwindSafe(job));
                    jobs.dec();
                }
            })?;
        }
        Ok(queue)
    }

    /// How many jobs an idle queue takes at once, and starts straight away.
    pub fn at_once(&self) -> usize {
        self.workers.min(self.length).get()
    }

    fn add(&self, job: Job) -> Result<(), Problem> {
        let mut board = lock(&self.board);
        if board.waiting.len() >= self.length.get() {
            return Err(Problem::busy("too many requests are waiting (setting server.queue)"));
        }
        self.jobs.inc();
        board.waiting.push_back(job);
        let worker = board.idle.pop();
        drop(board);
        worker.iter().for_each(Thread::unpark);
        Ok(())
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
        self.add(Box::new(job))?;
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
