"""Whisper's encoder with windowed attention and a CTC output, in shapes that Kaldi can run."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from dialogue.phonology.phones import ARPABET

MEL_BINS = 80
WIDTH = 512
HEAD_SIZE = 64
HEADS = WIDTH // HEAD_SIZE
LOG_ENERGY_FLOOR = 2.0
SWISH_SLOPE = 1.702  # x * sigmoid(1.702 x) is close to GELU, which Kaldi lacks
FINE_BLOCKS = 1  # these see 20 ms frames; the rest see 40 ms frames, at half the cost
TAUGHT_BLOCKS = (3, 5)  # their outputs are held to Whisper's in training
SUBSAMPLING = 4
QUERY_TILE = 32
LENGTH_STEP = SUBSAMPLING * QUERY_TILE  # input lengths are multiples of this


class Window(NamedTuple):
    """How many frames attention reaches to each side."""

    left: int
    right: int


class Output(NamedTuple):
    log_probabilities: Tensor
    like_teacher: Tensor


# Whisper's later blocks look further ahead than its early ones.
WINDOWS = (Window(28, 4), Window(29, 3), Window(29, 3), Window(28, 4), Window(27, 5), Window(24, 8))


def mixed_precision() -> torch.autocast:
    """bfloat16 is quicker only on processors that have it."""
    return torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported())


def swish(x: Tensor) -> Tensor:
    return x * torch.sigmoid(SWISH_SLOPE * x)


def position_frequencies() -> Tensor:
    return 10000.0 ** (-torch.arange(WIDTH // 2) / (WIDTH // 2 - 1))


def halve_rate(frames: Tensor) -> Tensor:
    return (frames[::2] + frames[1::2]) / 2


class Block(nn.Module):
    """Half of Whisper's heads average the whole half minute, and make nonsense of a window. A gate shuts them."""

    def __init__(self, window: Window) -> None:
        super().__init__()
        self.window = window
        self.attention_norm = nn.LayerNorm(WIDTH)
        self.query = nn.Linear(WIDTH, WIDTH)
        self.key = nn.Linear(WIDTH, WIDTH, bias=False)
        self.value = nn.Linear(WIDTH, WIDTH)
        self.gate = nn.Linear(WIDTH, HEADS)
        self.mix = nn.Linear(WIDTH, WIDTH)
        self.offset_bias = nn.Parameter(torch.zeros(HEADS, sum(window) + 1))
        self.feed_norm = nn.LayerNorm(WIDTH)
        self.expand = nn.Linear(WIDTH, 4 * WIDTH)
        self.contract = nn.Linear(4 * WIDTH, WIDTH)

    def forward(self, x: Tensor, clip: Tensor) -> Tensor:
        x = x + self.mix(self._attend(self.attention_norm(x), clip))
        return x + self.contract(swish(self.expand(self.feed_norm(x))))

    def _attend(self, x: Tensor, clip: Tensor) -> Tensor:
        """Attention in tiles of queries, so that its cost is linear in the length."""
        reach = sum(self.window)

        def tiles(frames: Tensor) -> Tensor:
            return frames.view(-1, QUERY_TILE, HEADS, HEAD_SIZE).transpose(1, 2)

        def tiles_with_context(frames: Tensor) -> Tensor:
            padded = functional.pad(frames, (0, 0, *self.window))
            return torch.cat([tiles(padded[: len(x)]), tiles(padded[QUERY_TILE:])], dim=2)

        assert reach == QUERY_TILE, "the context of a tile must be exactly one more tile"
        offset = torch.arange(2 * QUERY_TILE)[None] - torch.arange(QUERY_TILE)[:, None]
        key_clip = functional.pad(clip, self.window, value=-1).unfold(0, 2 * QUERY_TILE, QUERY_TILE)
        visible = (clip.view(-1, QUERY_TILE, 1) == key_clip[:, None]) & (offset >= 0) & (offset <= reach)
        scores = tiles(self.query(x)) @ tiles_with_context(self.key(x)).transpose(2, 3)
        scores = scores.float() / HEAD_SIZE**0.5 + self.offset_bias[:, offset.clamp(0, reach)]
        weights = scores.masked_fill(~visible[:, None], -1e4).softmax(-1)
        weights = weights * self.gate(x).sigmoid().view(-1, QUERY_TILE, HEADS, 1).transpose(1, 2)
        return (weights @ tiles_with_context(self.value(x))).transpose(1, 2).reshape(x.shape)


class PhoneNetwork(nn.Module):
    """Filter-bank frames (10 ms) in, log probabilities of blank and each phone (40 ms) out.

    Clips are packed end to end into one sequence; `clip` numbers each frame's clip.
    """

    def __init__(self) -> None:
        super().__init__()
        self.to_whisper_bins = nn.Linear(MEL_BINS, MEL_BINS)
        self.conv1 = nn.Conv1d(MEL_BINS, WIDTH, 3, padding=1)
        self.conv2 = nn.Conv1d(WIDTH, WIDTH, 3, stride=2, padding=1)
        self.blocks = nn.ModuleList(map(Block, WINDOWS))
        self.norm = nn.LayerNorm(WIDTH)
        self.output = nn.Linear(WIDTH, len(ARPABET) + 1)
        self.to_teacher = nn.ModuleList(nn.Linear(WIDTH, WIDTH) for _ in TAUGHT_BLOCKS)

    def forward(self, features: Tensor, clip: Tensor, position: Tensor) -> Output:
        with torch.autocast("cpu", enabled=False):
            x = self.to_whisper_bins(features.clamp(min=LOG_ENERGY_FLOOR))
        x = swish(self.conv2(swish(self.conv1(x.T[None]))))[0].T.float().contiguous()
        angle = position[::2, None] * position_frequencies()
        x = x + torch.cat([angle.sin(), angle.cos()], dim=-1)
        clip, taught = clip[::2], []
        for index, block in enumerate(self.blocks):
            if index == FINE_BLOCKS:
                x, clip = halve_rate(x), clip[::2]
            x = block(x, clip.contiguous())
            if index in TAUGHT_BLOCKS:
                taught.append(self.to_teacher[TAUGHT_BLOCKS.index(index)](functional.layer_norm(x, (WIDTH,))))
        return Output(self.output(self.norm(x)).float().log_softmax(-1), torch.cat(taught, dim=1).float())
