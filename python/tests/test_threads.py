"""Promises: the engine works without the GIL, can be shared by threads, and survives Ctrl-C and a fork.

The time limits only keep a failing test from hanging.
"""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import best

SECONDS = 120


@pytest.mark.parametrize(
    "work",
    [
        lambda engine, found: engine.search("books by austen"),
        lambda engine, found: engine.sparql("ASK { ?s ?p -1 }"),
        lambda engine, found: found.options(),
        lambda engine, found: found.refine({"op": "output", "output": "ask"}),
    ],
)
def test_another_thread_runs_while_the_engine_works(engine, work):
    found, gate, ran = best(engine, "books"), threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(gate.wait()))
    interval = sys.getswitchinterval()
    # Now the other thread gets the GIL only if this one gives it up.
    sys.setswitchinterval(1000)
    try:
        other.start()
        gate.set()
        assert any(work(engine, found) is not None and ran for _ in range(500))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_threads_share_an_engine(engine):
    searches = ["books by austen", "cheapest book", "how many shelves", "writers"] * 4
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(engine.search, searches)) == list(map(engine.search, searches))


def test_a_load_lets_other_threads_run_and_ends_at_ctrl_c(tmp_path):
    pipe = tmp_path / "endless.nt"
    os.mkfifo(pipe)
    script = f"""
import os, signal, sys, threading, keysparq
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt():
    global writer
    writer = open(sys.argv[1], "w")  # Returns once the engine has begun to read.
    os.kill(os.getpid(), {signal.SIGINT})
threading.Thread(target=interrupt).start()
try:
    keysparq.open(sys.argv[1])
except KeyboardInterrupt:
    print("interrupted")
"""
    assert subprocess.check_output([sys.executable, "-c", script, pipe], timeout=SECONDS) == b"interrupted\n"


def test_a_forked_process_can_load_and_search(books):
    script = f"""
import os, signal, sys, keysparq
engine = keysparq.open(sys.argv[1])
if os.fork() == 0:
    signal.alarm({SECONDS})
    print(all(each.search("books").suggestions for each in (engine, keysparq.open(sys.argv[1]))))
else:
    os.wait()
"""
    assert subprocess.check_output([sys.executable, "-c", script, books]) == b"True\n"
