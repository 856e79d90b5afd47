#!/usr/bin/env python3
"""Derive wordnet.bin.zst, the gloss-free table that src/text/wordnet.rs embeds.

Needs WordNet 3.0 (Debian's wordnet-base) and the zstd command.

The file is six tables, one after another. Each is a row count (u32), the byte length
of every row (u16), then the rows. A row is text, or a run of links: an index (u24)
and a tag (u8). Numbers are little-endian.

    table       a row for each   holds                tag
    lemmas      lemma, sorted    text
    senses      lemma            links to synsets     part of speech
    members     synset           links to lemmas      rank of this sense of the lemma
    pointers    synset           links to synsets     tie << 5 | member (0 for all)
    irregulars  form, sorted     text
    bases       form             links to lemmas      part of speech
"""

import argparse
import struct
import subprocess
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

PARTS = ("noun", "verb", "adj", "adv")
PART_OF_LETTER = {"n": 0, "v": 1, "a": 2, "s": 2, "r": 3}
PERTAINYM, INSTANCE = "\\", "@i"
TIES = {"@": 0, "~": 1, "+": 2, "=": 3, PERTAINYM: 4}
# The lexicographer files noun.location and noun.object (rivers, seas, mountains).
PLACE_FILES = (15, 17)

Key = tuple[int, int]
"""A synset's part of speech and its offset in that part's data file."""


@dataclass(frozen=True)
class Pointer:
    symbol: str
    target: Key
    member: int


@dataclass
class Synset:
    file: int
    words: list[str]
    pointers: list[Pointer]

    def is_name(self) -> bool:
        return any(pointer.symbol == INSTANCE for pointer in self.pointers)


def records(path: Path) -> Iterator[list[str]]:
    """Yield the fields of each line, without the licence header and the glosses."""
    for line in path.read_text(encoding="ascii").splitlines():
        if not line.startswith(" "):
            yield line.partition(" | ")[0].split()


def plain(word: str) -> str:
    """Drop an adjective's position marker, as in "galore(ip)", and fold the rest."""
    return word.partition("(")[0].replace("_", " ").lower()


def read_synset(fields: list[str]) -> Synset:
    end = 4 + 2 * int(fields[3], 16)
    pointers = []
    for at in range(end + 1, end + 1 + 4 * int(fields[end]), 4):
        symbol, offset, letter, members = fields[at : at + 4]
        target = (PART_OF_LETTER[letter], int(offset))
        pointers.append(Pointer(symbol, target, int(members[:2], 16)))
    return Synset(int(fields[1]), [plain(word) for word in fields[4:end:2]], pointers)


def read_synsets(source: Path) -> dict[Key, Synset]:
    return {
        (part, int(fields[0])): read_synset(fields)
        for part, name in enumerate(PARTS)
        for fields in records(source / f"data.{name}")
    }


def read_senses(source: Path) -> dict[str, dict[Key, int]]:
    """Map each lemma to its synsets, with their ranks within a part of speech."""
    senses: dict[str, dict[Key, int]] = defaultdict(dict)
    for part, name in enumerate(PARTS):
        for fields in records(source / f"index.{name}"):
            for rank, offset in enumerate(fields[-int(fields[2]) :]):
                senses[plain(fields[0])][part, int(offset)] = rank
    return senses


def read_irregulars(source: Path) -> dict[str, list[tuple[str, int]]]:
    forms: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for part, name in enumerate(PARTS):
        for form, *bases in records(source / f"{name}.exc"):
            forms[plain(form)] += [(plain(base), part) for base in bases]
    return forms


def link_names_to_adjectives(synsets: dict[Key, Synset]) -> None:
    """WordNet leads from "French" to "France" only, and data may hold either."""
    pertainyms = [
        (key, pointer)
        for key, synset in synsets.items()
        for pointer in synset.pointers
        if pointer.symbol == PERTAINYM and synsets[pointer.target].is_name()
    ]
    for key, pointer in pertainyms:
        synsets[pointer.target].pointers.append(Pointer(PERTAINYM, key, 0))


def is_wanted(synset: Synset) -> bool:
    """Keep a proper name only if it has an adjective, or is a place with two names."""
    if not synset.is_name():
        return True
    has_adjective = any(pointer.symbol == PERTAINYM for pointer in synset.pointers)
    return has_adjective or (synset.file in PLACE_FILES and len(synset.words) > 1)


def links(pairs: Iterable[tuple[int, int]]) -> bytes:
    return b"".join(struct.pack("<I", index | tag << 24) for index, tag in pairs)


def table(rows: Iterable[bytes]) -> bytes:
    body = list(rows)
    return struct.pack(f"<I{len(body)}H", len(body), *map(len, body)) + b"".join(body)


def derive(source: Path) -> bytes:
    everything = read_synsets(source)
    link_names_to_adjectives(everything)
    synsets = {key: synset for key, synset in everything.items() if is_wanted(synset)}
    synset_ids = {key: index for index, key in enumerate(synsets)}
    lemmas = sorted({word for synset in synsets.values() for word in synset.words})
    lemma_ids = {lemma: index for index, lemma in enumerate(lemmas)}
    senses = read_senses(source)
    irregulars = dict(sorted(read_irregulars(source).items()))

    def senses_row(lemma: str) -> bytes:
        return links((synset_ids[k], k[0]) for k in senses[lemma] if k in synsets)

    def members_row(key: Key) -> bytes:
        return links((lemma_ids[w], senses[w][key]) for w in synsets[key].words)

    def pointers_row(synset: Synset) -> bytes:
        pairs = {
            (synset_ids[p.target], TIES[p.symbol] << 5 | p.member)
            for p in synset.pointers
            if p.symbol in TIES and p.target in synsets
        }
        return links(sorted(pairs))

    def bases_row(bases: list[tuple[str, int]]) -> bytes:
        return links((lemma_ids[b], part) for b, part in bases if b in lemma_ids)

    return b"".join(
        [
            table(lemma.encode() for lemma in lemmas),
            table(map(senses_row, lemmas)),
            table(map(members_row, synsets)),
            table(map(pointers_row, synsets.values())),
            table(form.encode() for form in irregulars),
            table(map(bases_row, irregulars.values())),
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Derive the embedded WordNet table.")
    parser.add_argument("source", nargs="?", type=Path, default="/usr/share/wordnet")
    data = derive(parser.parse_args().source)
    out = Path(__file__).with_name("wordnet.bin.zst")
    command = ["zstd", "-19", "-qf", f"--stream-size={len(data)}", "-o", str(out)]
    subprocess.run(command, input=data, check=True)


if __name__ == "__main__":
    main()
