"""A proxy before a SPARQL endpoint, which misbehaves in whatever way it is told to."""

import contextlib
import http.server
import json
import ssl
import threading
import urllib.parse
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from email.message import Message

from servers import ask


@dataclass
class Request:
    number: int
    method: str
    path: str
    query: str
    headers: Message
    results: Callable[[], dict]

    @property
    def authorization(self) -> str | None:
        return self.headers["Authorization"]


@dataclass
class Reply:
    body: dict | str = ""
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)
    # The share of the body that is sent before the connection is closed.
    share: float = 1.0


Fault = Callable[[Request], Reply]


def faithful(request: Request) -> Reply:
    return Reply(request.results())


class Proxy(http.server.ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self, upstream: str, graph: str) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.upstream, self.graph, self.lock = upstream, graph, threading.Lock()
        self.url = f"http://127.0.0.1:{self.server_port}/sparql"
        self.behave(faithful)

    def behave(self, fault: Fault) -> None:
        """Take up a fault, and count requests anew."""
        self.fault, self.requests, self.under_way, self.most_at_once = fault, [], 0, 0

    def handle_error(self, *_: object) -> None:
        """Clients hang up on a proxy that stalls."""


class Handler(http.server.BaseHTTPRequestHandler):
    server: Proxy

    def do_GET(self) -> None:
        self.answer(urllib.parse.urlsplit(self.path).query)

    def do_POST(self) -> None:
        self.answer(self.rfile.read(int(self.headers["Content-Length"])).decode())

    def answer(self, form: str) -> None:
        proxy, query = self.server, urllib.parse.parse_qs(form)["query"][0]
        with proxy.lock:
            request = Request(
                len(proxy.requests),
                self.command,
                self.path,
                query,
                self.headers,
                lambda: ask(proxy.upstream, proxy.graph, query),
            )
            proxy.requests.append(request)
            proxy.under_way += 1
            proxy.most_at_once = max(proxy.most_at_once, proxy.under_way)
        try:
            reply = proxy.fault(request)
        except ValueError as refusal:
            reply = Reply(str(refusal), 500)
        with proxy.lock:
            proxy.under_way -= 1
        body = (reply.body if isinstance(reply.body, str) else json.dumps(reply.body)).encode()
        self.send_response(reply.status)
        for name, value in {"Content-Length": str(len(body)), "Connection": "close", **reply.headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[: int(len(body) * reply.share)])

    def log_message(self, *_: object) -> None:
        pass


@contextlib.contextmanager
def proxy(upstream: str, graph: str, tls: ssl.SSLContext | None = None) -> Iterator[Proxy]:
    with Proxy(upstream, graph) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
            server.url = server.url.replace("http:", "https:")
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
