#!/usr/bin/env python3
"""Derive vectors.bin.zst, the table of word vectors that src/language/vectors.rs embeds.

    pip install huggingface_hub numpy onnxruntime zstandard
    ontologies/lexicon/vectors.py

Each whole word in the vocabulary of sentence-transformers/all-MiniLM-L6-v2 is embedded alone, by the model's ONNX
export, and cut to its principal components. LICENSE-MINILM is the model's licence.

The file is the words, sorted and each ended by a newline, then a NUL, then 64 signed bytes for each word.
"""

import argparse
import json
from pathlib import Path

import numpy as np
import onnxruntime
import zstandard
from huggingface_hub import hf_hub_download
from numpy.typing import NDArray

COMPONENTS = 64
BATCH = 512


def embedded(model: str, tokens: dict[str, int], words: list[str]) -> NDArray[np.float32]:
    """The mean of each word's token vectors, as the model's makers pool them."""
    session = onnxruntime.InferenceSession(hf_hub_download(model, "onnx/model.onnx"))
    batches = []
    for start in range(0, len(words), BATCH):
        ids = np.array([[tokens["[CLS]"], tokens[word], tokens["[SEP]"]] for word in words[start : start + BATCH]])
        inputs = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        batches.append(session.run(None, inputs)[0].mean(axis=1))
    return np.concatenate(batches)


def unit(vectors: NDArray[np.float32]) -> NDArray[np.float32]:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True), dtype=np.float32)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--model", default="Xenova/all-MiniLM-L6-v2", help="a repository with onnx/model.onnx")
    parser.add_argument("--out", type=Path, default=Path(__file__).with_name("vectors.bin.zst"))
    options = parser.parse_args()
    tokens = json.loads(Path(hf_hub_download(options.model, "tokenizer.json")).read_bytes())["model"]["vocab"]
    words = sorted(word for word in tokens if word.isascii() and word.isalpha() and len(word) > 2)
    vectors = unit(embedded(options.model, tokens, words))
    vectors -= vectors.mean(axis=0)
    axes = np.linalg.svd(vectors, full_matrices=False)[2][:COMPONENTS]
    table = np.round(127 * unit(vectors @ axes.T)).astype(np.int8)
    content = "".join(f"{word}\n" for word in words).encode() + b"\0" + table.tobytes()
    options.out.write_bytes(zstandard.compress(content, 19))
    print(f"{len(words)} words, {options.out.stat().st_size} bytes")


if __name__ == "__main__":
    main()
