"""Write a checkpoint as a Vosk model folder, and check that Vosk and torch agree."""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
import vosk
from torch import Tensor, nn

from dialogue.phonology.phones import ARPABET
from dialogue.speech.graph import FORMAT_FILE, FORMAT_LINE, write_phone_loop
from recipes.acoustic import kaldi_format as kaldi
from recipes.acoustic.corpus import load_samples
from recipes.acoustic.features import RATE, filter_bank
from recipes.acoustic.kaldi_format import Array, Nnet3, anchored, fields
from recipes.acoustic.network import (
    FINE_BLOCKS,
    HEAD_SIZE,
    HEADS,
    LENGTH_STEP,
    LOG_ENERGY_FLOOR,
    MEL_BINS,
    SUBSAMPLING,
    SWISH_SLOPE,
    WIDTH,
    Block,
    PhoneNetwork,
    position_frequencies,
)
from recipes.acoustic.shipped_start import from_vosk_model

DECODER_OPTIONS = {
    "beam": 16,
    "lattice-beam": 10,
    "max-mem": 400_000,  # determinising a flat lattice can take minutes; past this size Kaldi narrows the beam
    "max-active": 1500,
    "min-active": 100,
    "acoustic-scale": 1.0,
    "frame-subsampling-factor": SUBSAMPLING,
    "frames-per-chunk": 128,  # each chunk streams all the weights through the cache
    "endpoint.silence-phones": 1,
}
# Kaldi gives frames before the start a key of zeros. One more key dimension lifts every real frame far above them,
# which spares computing seconds of padding for each utterance.
PRESENCE = 24.0
FIRST_POSITION = 2  # the clock has ticked twice by the first frame
LARGEST_SCORE_GAP = 0.5


def array(tensor: Tensor) -> Array:
    return np.asarray(tensor.detach().double().numpy())


def after_norm(norm: nn.LayerNorm, weight: Array, bias: Array) -> tuple[Array, Array]:
    """Fold a layer norm's scale and shift into the layer that follows it."""
    return weight * array(norm.weight), bias + weight @ array(norm.bias)


def centred(values: Array) -> Array:
    """Kaldi's norm does not subtract the mean, so everything added to the residual stream has none."""
    return np.asarray(values - values.mean(axis=0))


def add_norm(net: Nnet3, source: str) -> str:
    return net.add("Normalize", source, fields(InputDim=WIDTH, TargetRms=1.0, AddLogStddev=False))


def add_product(net: Nnet3, first: str, second: str, size: int) -> str:
    return net.add("ElementwiseProduct", f"Append({first}, {second})", fields(InputDim=2 * size, OutputDim=size))


def add_swish(net: Nnet3, source: str, weight: Array, bias: Array) -> str:
    """The result is SWISH_SLOPE times too large; the next layer divides it out."""
    linear = net.affine(source, weight * SWISH_SLOPE, bias * SWISH_SLOPE)
    return add_product(net, linear, net.nonlinearity("Sigmoid", linear, len(bias)), len(bias))


def add_front(net: Nnet3, network: PhoneNetwork) -> str:
    x = net.exact_affine("input", np.eye(MEL_BINS), np.full(MEL_BINS, -LOG_ENERGY_FLOOR))
    x = net.nonlinearity("RectifiedLinear", x, MEL_BINS)
    weight, bias = array(network.to_whisper_bins.weight), array(network.to_whisper_bins.bias)
    x = net.exact_affine(x, weight, bias + LOG_ENERGY_FLOOR * weight.sum(axis=1))
    for conv, scale in ((network.conv1, 1), (network.conv2, SWISH_SLOPE)):
        weight = array(conv.weight).transpose(0, 2, 1).reshape(WIDTH, -1) / scale
        x = add_swish(net, f"Append(Offset({x}, -1), {x}, Offset({x}, 1))", weight, array(conv.bias))
    return add_positions(net, f"Scale({1 / SWISH_SLOPE}, {x})")


def add_positions(net: Nnet3, source: str) -> str:
    """nnet3 has no clock, so Whisper's sinusoids come from a recurrence that rotates its own last value."""
    angle = array(position_frequencies())
    cos, sin = np.diag(np.cos(angle)), np.diag(np.sin(angle))
    rotation = np.block([[cos, sin], [-sin, cos]])
    origin = np.r_[np.zeros(WIDTH // 2), np.ones(WIDTH // 2)]  # kept out of the state, which starts at zero
    weight = np.c_[rotation, np.zeros((WIDTH, MEL_BINS))]
    clock = net.exact_affine("Append(IfDefined(Offset(tick, -2)), input)", weight, rotation @ origin - origin)
    net.named(clock, WIDTH, name="tick")
    return net.exact_affine(f"Sum({source}, tick)", centred(np.eye(WIDTH)), centred(origin))


def add_attention(net: Nnet3, source: str, block: Block, stride: int, look_ahead: int) -> str:
    weights, biases = [], []
    for head in range(HEADS):
        rows = slice(head * HEAD_SIZE, (head + 1) * HEAD_SIZE)
        offsets = array(block.offset_bias[head])
        weights += [array(block.key.weight[rows]), np.zeros((1, WIDTH)), array(block.value.weight[rows])]
        weights += [array(block.query.weight[rows]), np.zeros((1 + len(offsets), WIDTH))]
        biases += [np.r_[np.zeros(HEAD_SIZE), PRESENCE], array(block.value.bias[rows])]
        biases += [np.r_[array(block.query.bias[rows]), PRESENCE, offsets]]
    weight, bias = after_norm(block.attention_norm, np.concatenate(weights), np.concatenate(biases))
    settings = fields(
        NumHeads=HEADS,
        KeyDim=HEAD_SIZE + 1,
        ValueDim=HEAD_SIZE,
        NumLeftInputs=block.window.left,
        NumRightInputs=block.window.right,
        TimeStride=stride,
        NumLeftInputsRequired=0,
        NumRightInputsRequired=block.window.right,
        OutputContext=False,
        KeyScale=HEAD_SIZE**-0.5,
        StatsCount=kaldi.DOUBLE_ZERO,
        EntropyStats=kaldi.EMPTY_DOUBLE_VECTOR,
        PosteriorStats=kaldi.EMPTY_DOUBLE_MATRIX,
    )
    normed = add_norm(net, source)
    x = net.add("RestrictedAttention", net.affine(*anchored(normed, weight, look_ahead), bias), settings)
    gate = net.exact_affine(normed, *after_norm(block.attention_norm, array(block.gate.weight), array(block.gate.bias)))
    gate = net.nonlinearity("Sigmoid", gate, HEADS)
    x = add_product(net, x, net.exact_affine(gate, np.eye(HEADS).repeat(HEAD_SIZE, axis=0), np.zeros(WIDTH)), WIDTH)
    return net.affine(x, centred(array(block.mix.weight)), centred(array(block.mix.bias)))


def add_feed_forward(net: Nnet3, source: str, block: Block) -> str:
    expansion = after_norm(block.feed_norm, array(block.expand.weight), array(block.expand.bias))
    x = add_swish(net, add_norm(net, source), *expansion)
    return net.affine(x, centred(array(block.contract.weight)) / SWISH_SLOPE, centred(array(block.contract.bias)))


def to_kaldi(network: PhoneNetwork) -> bytes:
    net, outputs = Nnet3(MEL_BINS), len(ARPABET) + 1
    x, stride, look_ahead = add_front(net, network), 2, 2
    for index, block in enumerate(network.blocks):
        if index == FINE_BLOCKS:
            x = net.named(f"Sum(Scale(0.5, {x}), Scale(0.5, Offset({x}, 2)))", WIDTH)
            stride, look_ahead = SUBSAMPLING, look_ahead + 2
        x = net.named(f"Sum({x}, {add_attention(net, x, block, stride, look_ahead)})", WIDTH)
        look_ahead += stride * block.window.right
        x = net.named(f"Sum({x}, {add_feed_forward(net, x, block)})", WIDTH)
    weight, bias = after_norm(network.norm, array(network.output.weight), array(network.output.bias))
    x = net.exact_affine(*anchored(add_norm(net, x), weight, look_ahead), bias)
    return net.acoustic_model(net.nonlinearity("LogSoftmax", x, outputs), outputs)


def write_model(network: PhoneNetwork, folder: Path) -> None:
    for name in ("am", "conf", "graph"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    (folder / "am/final.mdl").write_bytes(to_kaldi(network))
    (folder / "conf/fbank.conf").write_text(f"--num-mel-bins={MEL_BINS}\n--dither=0\n")
    (folder / "conf/model.conf").write_text("".join(f"--{name}={value}\n" for name, value in DECODER_OPTIONS.items()))
    (folder / FORMAT_FILE).write_text(f"{FORMAT_LINE}\n")
    write_phone_loop(folder / "graph")


def averaged(networks: Sequence[PhoneNetwork]) -> PhoneNetwork:
    """The mean of models from one line of training is less sure of its mistakes than any of them."""
    states, mean = [network.state_dict() for network in networks], PhoneNetwork()
    mean.load_state_dict({name: torch.stack([state[name] for state in states]).mean(dim=0) for name in states[0]})
    return mean


@torch.no_grad()
def check_agreement(network: PhoneNetwork, folder: Path, recording: Path) -> None:
    """Vosk's best path must score what the best output of each frame scores in torch."""
    samples = np.pad(load_samples(recording), 3200)
    features = filter_bank(samples)
    frames = len(features)
    features = np.pad(features, ((0, 2 * LENGTH_STEP - frames % LENGTH_STEP), (0, 0)), "edge")
    time = torch.arange(len(features))
    scores = network(torch.from_numpy(features), time * 0, FIRST_POSITION + time / 2).log_probabilities
    expected = float(scores[: -(-frames // SUBSAMPLING)].max(dim=1).values.sum())
    recognizer = vosk.KaldiRecognizer(vosk.Model(str(folder)), RATE)
    recognizer.SetMaxAlternatives(1)
    recognizer.AcceptWaveform((samples * 32768).astype("<i2").tobytes())
    best = json.loads(recognizer.FinalResult())["alternatives"][0]
    print(f"{recording.name}: {best['text']}; score {best['confidence']:.2f} in Vosk, {expected:.2f} in torch")
    if abs(best["confidence"] - expected) > LARGEST_SCORE_GAP:
        raise SystemExit("Vosk and torch disagree")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkpoint", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("recording", type=Path, help="any short recording of speech, for the check")
    parser.add_argument("--average-with", type=Path, help="the exported model from which training started")
    arguments = parser.parse_args()
    trained = PhoneNetwork().eval()
    trained.load_state_dict(torch.load(arguments.checkpoint)["network"])
    if arguments.average_with:
        trained = averaged([trained, from_vosk_model(arguments.average_with)])
    write_model(trained, arguments.folder)
    vosk.SetLogLevel(-1)
    check_agreement(trained, arguments.folder, arguments.recording)
