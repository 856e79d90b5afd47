"""Two replicas behind nginx, before two copies of a store on a slow link. One of each is killed under load."""

import contextlib
import itertools
import json
import statistics
import time
import urllib.parse
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from product import Keysparq, check
from proxy import Reply, Request, faithful, proxy
from servers import LOOPBACK, free_address, oxigraph, running

CLIENTS = 8
DELAY = 0.02
STAGE_SECONDS = 4


@contextlib.contextmanager
def balancer(folder: Path, urls: list[str]) -> Iterator[str]:
    """With the settings that docs/scaling.md gives."""
    folder.mkdir()
    address = free_address()
    servers = "".join(f"server {urllib.parse.urlsplit(url).netloc};" for url in urls)
    temporary = "".join(f"{name}_temp_path {name};" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(f"""
        daemon off; master_process off; pid pid; error_log log; events {{}}
        http {{
            access_log off; {temporary} upstream copies {{ {servers} }}
            server {{
                listen {address};
                location = /ready {{ return 200; }}
                location / {{ proxy_pass http://copies; proxy_next_upstream error timeout non_idempotent; }}
            }}
        }}""")
    with running(["nginx", "-p", folder, "-e", "log", "-c", "nginx.conf"], f"http://{address}/ready"):
        yield f"http://{address}"


def delayed(request: Request) -> Reply:
    time.sleep(DELAY)
    return faithful(request)


def search(url: str, query: str) -> object:
    """Each suggestion with its count, or the failure."""
    try:
        with LOOPBACK.open(f"{url}/api/search?{urllib.parse.urlencode({'q': query, 'k': 3})}", timeout=120) as reply:
            return [(found["description"], found["count"]) for found in json.load(reply)["suggestions"]]
    except OSError as error:
        return error


def run(keysparq: Keysparq, graph: str, file: Path, queries: list[str]) -> None:
    folder, index = keysparq.folder, keysparq.folder / "replicated"
    with contextlib.ExitStack() as stack:
        doomed_store, doomed_replica = (stack.enter_context(contextlib.ExitStack()) for _ in range(2))
        stores = [
            own.enter_context(oxigraph(folder / f"copy{n}", {graph: file}))
            for n, own in enumerate((doomed_store, stack))
        ]
        links = [stack.enter_context(proxy(store, graph)) for store in stores]
        store = stack.enter_context(balancer(folder / "stores", [link.url for link in links])) + "/sparql"
        keysparq.run("index", "--endpoint", store, "--out", index).check_returncode()
        replicas = [f"http://{free_address()}" for _ in range(2)]
        for own, url in zip((doomed_replica, stack), replicas):
            command = [keysparq.binary, "serve", "--bind", url.removeprefix("http://"), "--data", index]
            own.enter_context(running(command + keysparq.config("cache_seconds = 0"), f"{url}/health"))
        front = stack.enter_context(balancer(folder / "front", replicas))
        expected = {query: search(front, query) for query in queries}
        for link in links:
            link.behave(delayed)

        stages = {
            "all up": doomed_store,
            "a store killed": doomed_replica,
            "a replica killed too": contextlib.ExitStack(),
        }
        seen = {name: [] for name in stages}
        stage = [None]

        def ask(first: int) -> None:
            for query in itertools.islice(itertools.cycle(queries), first, None):
                name, started = stage[0], time.monotonic()
                if not name:
                    return
                found = search(front, query)
                seen[name].append((time.monotonic() - started, query, found))

        with ThreadPoolExecutor(CLIENTS) as pool:
            stage[0] = next(iter(stages))
            clients = [pool.submit(ask, first) for first in range(CLIENTS)]
            for stage[0], victim in stages.items():
                time.sleep(STAGE_SECONDS)
                victim.close()
            stage[0] = None
            for client in clients:
                client.result()
        check("both stores were asked", all(link.requests for link in links))
    for name, replies in seen.items():
        lost = [(query, found) for _, query, found in replies if found != expected[query] or isinstance(found, OSError)]
        check(f"no search is lost with {name}", bool(replies) and not lost, lost)
        median = 1000 * statistics.median(reply[0] for reply in replies)
        print(
            f"replicas, {name}: {len(replies) / STAGE_SECONDS:.0f} searches a second, median {median:.0f} ms, {len(lost)} lost"
        )
