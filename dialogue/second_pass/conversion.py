"""Turns a Whisper checkpoint, as published on huggingface.co, into the files that the rescorer loads."""

import shutil
from collections.abc import Callable
from pathlib import Path

import numpy as np
from safetensors import safe_open

from dialogue.errors import IncompatibleFormatError, NotFoundError
from dialogue.second_pass.catalogue import Size
from dialogue.second_pass.features import FRAME, MAX_FRAMES, log_mel
from dialogue.second_pass.graphs import Weights, write_decoder, write_encoder
from dialogue.second_pass.network import DECODER, EMBEDDINGS, ENCODER, HEAD_WIDTH, PADDING, TABLES, Floats, Network
from dialogue.second_pass.padding import Padding
from dialogue.second_pass.tokens import TOKENIZER, VOCABULARY_SIZE, Tokenization

WEIGHTS = "model.safetensors"
SOURCE_FILES = (TOKENIZER, WEIGHTS)
STEPS = 4

_PROBE = "probe.onnx"
_EMBEDDINGS = "model.decoder.embed_tokens.weight"


def convert(source: Path, target: Path, size: Size, step_done: Callable[[], object]) -> None:
    """`step_done` is called STEPS times."""
    for file in SOURCE_FILES:
        if not (source / file).is_file():
            raise NotFoundError(f"{source} has no {file}; it should hold the files of huggingface.co/{size.repository}")
    weights, vocabulary = _read(source, size)
    write_encoder(target / ENCODER, target / _PROBE, weights, size.layers)
    step_done()
    write_decoder(target / DECODER, weights, size.layers, vocabulary)
    step_done()
    shutil.copyfile(source / TOKENIZER, target / TOKENIZER)
    np.save(target / EMBEDDINGS, weights(_EMBEDDINGS).astype(np.float16))
    np.savez(
        target / TABLES,
        frame_positions=weights("model.encoder.embed_positions.weight"),
        token_positions=weights("model.decoder.embed_positions.weight"),
        vocabulary=np.array(vocabulary, np.int32),
    )
    step_done()
    np.savez(target / PADDING, **_padding(target, size)._asdict())
    (target / _PROBE).unlink()
    step_done()


def _read(source: Path, size: Size) -> tuple[Weights, list[int]]:
    def weights(name: str) -> Floats:
        # Opened for each tensor, so that the pages of a gigabyte of weights are not all held at once.
        try:
            with safe_open(source / WEIGHTS, "numpy") as file:  # type: ignore[no-untyped-call,unused-ignore]
                return np.asarray(file.get_tensor(name), np.float32)
        except Exception as error:  # safetensors has its own, and NumPy's for bfloat16
            raise IncompatibleFormatError(f"{source / WEIGHTS} is damaged, or is not {size.name}: {error}") from error

    if weights(_EMBEDDINGS).shape != (VOCABULARY_SIZE, size.width):
        raise IncompatibleFormatError(f"{source} holds a Whisper of another size or vocabulary than {size.repository}")
    try:
        return weights, Tokenization(source).output_vocabulary()
    except Exception as error:  # tokenizers raises nothing narrower
        raise IncompatibleFormatError(f"{source / TOKENIZER} is damaged: {error}") from error


def _padding(folder: Path, size: Size) -> Padding:
    """That which follows a click. It serves as well as that which follows a word, and favours none."""
    click = np.zeros(FRAME, np.float32)
    click[0] = 1
    network = Network(folder, size.layers, Padding.none(2 * size.layers, size.width // HEAD_WIDTH, HEAD_WIDTH), _PROBE)
    return Padding.summarise(*network.attention_states(log_mel(click, MAX_FRAMES)))
