"""Follows docs/tutorial.md in a temporary folder, and fails if a command does not print what the page shows.

Usage: tests/tutorial.py BINARY, with a `python3` on the path that has the package and pandas, as target/venv has after
python/check.

A fence marked `file=NAME` or `append=NAME` is written to that file. In a `console` fence, a line that starts with `$ `
is a command, and the lines below it are its output. There, `...` stands for any text, or on a line of its own for any
lines. Confidences and timings are not compared, since they change with each retraining and each run.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DUMP = ROOT / "datasets/museum/collection.ttl"
# The page shows the default address. Here the server takes a free port, so that it never meets another one.
SHOWN_ADDRESS = "127.0.0.1:8740"
SECONDS = 120
FENCE = re.compile(r"^```(\w*)(?: (file|append)=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
VARYING = re.compile(r"\d+% sure|[\d.]+ ms\b(?!=)")


def steady_lines(text: str) -> list[str]:
    return [VARYING.sub("#", line).rstrip() for line in text.strip("\n").splitlines()]


def expect(command: str, shown: str, printed: str) -> None:
    pattern = "".join(
        r"(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"
        for line in steady_lines(shown)
    )
    if not re.fullmatch(pattern, "".join(f"{line}\n" for line in steady_lines(printed))):
        sys.exit(f"FAILED: {command}\n--- the page shows\n{shown}--- it printed\n{printed}")


class Reader:
    """Does what the page says, with at most one server running."""

    def __init__(self, binary: Path, scratch: Path) -> None:
        self.folder, self.log, programs = scratch / "museum", scratch / "server.log", scratch / "bin"
        self.folder.mkdir()
        programs.mkdir()
        shutil.copy(DUMP, self.folder)
        (programs / "keysparq").symlink_to(binary.resolve())
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("KEYSPARQ_")}
        self.environment |= {
            "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}",
            "KEYSPARQ_BIND": "127.0.0.1:0",
            "no_proxy": "127.0.0.1",
        }
        self.server: subprocess.Popen[bytes] | None = None
        self.address: str | None = None

    def at_our_port(self, text: str) -> str:
        if SHOWN_ADDRESS not in text:
            return text
        if self.address is None:
            sys.exit(f"FAILED: no server is running for: {text}")
        return text.replace(SHOWN_ADDRESS, self.address)

    def write(self, name: str, text: str, *, append: bool) -> None:
        with (self.folder / name).open("a" if append else "w", encoding="utf-8") as file:
            file.write(f"\n{text}" if append else text)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for path in re.findall(f'<script src="http://{re.escape(SHOWN_ADDRESS)}(/[^"]*)"', text):
            direct.open(self.at_our_port(f"http://{SHOWN_ADDRESS}{path}"), timeout=SECONDS).close()

    def run(self, command: str) -> str:
        if command.startswith("keysparq serve "):
            return self.serve(command)
        done = subprocess.run(
            ["sh", "-c", self.at_our_port(command)],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=SECONDS,
            check=False,
        )
        if done.returncode:
            sys.exit(f"FAILED with status {done.returncode}: {command}\n{done.stdout}")
        return done.stdout

    def serve(self, command: str) -> str:
        """Starts a server in place of the last one, and gives its log once it is ready."""
        self.stop()
        with self.log.open("wb") as log:
            self.server = subprocess.Popen(
                ["sh", "-c", f"exec {command}"], cwd=self.folder, env=self.environment, stdout=log, stderr=log
            )
        deadline = time.monotonic() + SECONDS
        while self.server.poll() is None and time.monotonic() < deadline:
            printed = self.log.read_text(encoding="utf-8")
            if started := re.search(r"url=http://(127\.0\.0\.1:\d+).* ready [^\n]*\n", printed, re.DOTALL):
                self.address = started[1]
                return printed.replace(self.address, SHOWN_ADDRESS)
            time.sleep(0.05)
        sys.exit(f"FAILED to start: {command}\n{self.log.read_text(encoding='utf-8')}")

    def stop(self) -> None:
        if self.server:
            self.server.send_signal(signal.SIGTERM)
            self.server.wait(SECONDS)
        self.server = self.address = None


def follow(page: str, reader: Reader) -> int:
    commands = 0
    for language, action, name, text in FENCE.findall(page):
        if action:
            reader.write(name, text, append=action == "append")
        elif language == "turtle":
            if text not in DUMP.read_text(encoding="utf-8"):
                sys.exit(f"FAILED: the dump does not have\n{text}")
        elif language == "console" and text.startswith("$ "):
            for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
                command, _, shown = step.partition("\n")
                expect(command, shown, reader.run(command))
                commands += 1
        else:
            sys.exit(f"FAILED: this block is neither a file nor a command, so nothing checks it\n{text}")
    if commands != len(re.findall(r"^\$ ", page, re.MULTILINE)) or not commands:
        sys.exit("FAILED: some of the page's commands were not run")
    return commands


def main(binary: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        reader = Reader(binary, Path(scratch))
        try:
            commands = follow((ROOT / "docs/tutorial.md").read_text(encoding="utf-8"), reader)
        finally:
            reader.stop()
    print(f"the tutorial's {commands} commands print what it shows")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
