"""Train the phone network further, from the shipped model or from Whisper. Run it again to resume."""

import argparse
import multiprocessing
from collections import deque
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from itertools import islice
from multiprocessing.sharedctypes import Synchronized
from pathlib import Path

import numpy as np
import torch

from dialogue.resources import MODELS
from recipes.acoustic.batches import Batch, batches, read_sources
from recipes.acoustic.loss import losses
from recipes.acoustic.network import PhoneNetwork, mixed_precision
from recipes.acoustic.shipped_start import from_vosk_model
from recipes.acoustic.teacher import Teacher
from recipes.acoustic.whisper_start import fit_projections, from_whisper

OUTPUT_ONLY_STEPS = 60  # a random output layer would wreck Whisper's features
WARM_UP_STEPS = 100
BODY_RATE, HEAD_RATE = 1e-4, 7e-4
TEACHER_WEIGHT, RIVAL_WEIGHT = 14.0, 6.0
AVERAGING_STRIDE, AVERAGED_STEPS = 10, 1500
FROZEN = "to_whisper_bins"
CHECKPOINT_STEPS = 200
START_SAMPLE = {"commonvoice": 40, "librispeech": 100, "words-us": 50}  # one clip in so many


def make_optimiser(network: PhoneNetwork) -> torch.optim.AdamW:
    body, head = [], []
    for name, parameter in network.named_parameters():
        if name.startswith(FROZEN):
            parameter.requires_grad_(False)
        elif name.startswith("output") or name.endswith(("offset_bias", "gate.bias")):
            head.append(parameter)
        else:
            body.append(parameter)
    return torch.optim.AdamW([{"params": body}, {"params": head}], betas=(0.9, 0.98), weight_decay=0.01, fused=True)


def set_rates(optimiser: torch.optim.AdamW, step: int) -> None:
    """They never decay: averaging the weights does that job."""
    body, head = optimiser.param_groups
    body["lr"] = BODY_RATE * min(1, max(0, step - OUTPUT_ONLY_STEPS) / WARM_UP_STEPS)
    head["lr"] = 1e-2 if step < OUTPUT_ONLY_STEPS else HEAD_RATE


@dataclass(frozen=True)
class Run:
    network: PhoneNetwork
    average: PhoneNetwork
    """The moving average of its weights, which is what gets exported."""
    optimiser: torch.optim.AdamW
    done: "Synchronized[int]"
    steps: int
    checkpoint: Path

    def learn(self, stream: Iterator[Batch]) -> None:
        compiled, recent = torch.compile(self.network, dynamic=False), deque[list[float]](maxlen=CHECKPOINT_STEPS)
        while (step := self._next_step()) <= self.steps:
            batch = next(stream)
            set_rates(self.optimiser, step)
            with mixed_precision():
                output = compiled(batch.features, batch.clip, batch.position)
            loss = losses(output, batch)
            self.optimiser.zero_grad()
            (loss.phones + RIVAL_WEIGHT * loss.rivals + TEACHER_WEIGHT * loss.teacher).backward()
            torch.nn.utils.clip_grad_norm_(self.network.parameters(), 1.0)
            self.optimiser.step()
            recent.append([part.item() for part in loss])
            if step % AVERAGING_STRIDE == 0:
                self._update_average()
            if step % CHECKPOINT_STEPS == 0 or step == self.steps:
                self._save(step)
                phones, teacher, rivals = np.mean(recent, axis=0)
                print(f"step {step}: phones {phones:.3f}, teacher {teacher:.3f}, rivals {rivals:.3f}", flush=True)

    @torch.no_grad()
    def _update_average(self) -> None:
        for mean, latest in zip(self.average.parameters(), self.network.parameters(), strict=True):
            mean.lerp_(latest, AVERAGING_STRIDE / AVERAGED_STEPS)

    def _next_step(self) -> int:
        with self.done.get_lock():
            self.done.value += 1
            return self.done.value

    def _save(self, step: int) -> None:
        part = self.checkpoint.with_suffix(f".{step}")
        parts = {"network": self.average, "latest": self.network, "optimiser": self.optimiser}
        torch.save({"step": step} | {name: saved.state_dict() for name, saved in parts.items()}, part)
        part.replace(self.checkpoint)


def train(data: Path, work: Path, start: Path | None, steps: int, workers: int) -> None:
    """Each worker updates the shared weights as soon as it has a gradient, so no core waits for another."""
    sources, teacher = read_sources(data, work), Teacher(work)
    for name, source in sources.items():
        print(f"{name}: {len(source.clips)} clips, {sum(clip.seconds for clip in source.clips) / 3600:.2f} h")

    def stream(*seed: int) -> Iterator[Batch]:
        return batches(sources, teacher, np.random.default_rng(seed))

    checkpoint, done = work / "checkpoint.pt", multiprocessing.Value("i", 0)
    if checkpoint.exists():
        saved, network, average = torch.load(checkpoint), PhoneNetwork(), PhoneNetwork()
        optimiser = make_optimiser(network)
        network.load_state_dict(saved["latest"])
        average.load_state_dict(saved["network"])
        optimiser.load_state_dict(saved["optimiser"])
        done.value = saved["step"]
    elif start:
        network = from_vosk_model(start)
        fit_projections(network, list(islice(stream(0), 20)))
        average, optimiser, done.value = deepcopy(network), make_optimiser(network), OUTPUT_ONLY_STEPS
    else:
        sample = [clip for name, stride in START_SAMPLE.items() for clip in sources[name].clips[::stride]]
        network = from_whisper(sample, list(islice(stream(0), 20)))
        average, optimiser = deepcopy(network), make_optimiser(network)
    run = Run(network.share_memory(), average.share_memory(), optimiser, done, steps, checkpoint)
    fork = multiprocessing.get_context("fork")
    processes = [fork.Process(target=run.learn, args=(stream(done.value, number),)) for number in range(workers)]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
    if any(process.exitcode for process in processes):
        raise SystemExit("a worker failed; run this again to resume")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--steps", type=int, default=9500, help="each step is 31 s of audio")
    parser.add_argument("--workers", type=int, default=2, help="each takes one core")
    parser.add_argument("--start", type=Path, default=MODELS / "vosk", help="the exported model to go on from")
    parser.add_argument("--from-whisper", action="store_const", const=None, dest="start", help="begin anew")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    train(arguments.data, arguments.work, arguments.start, arguments.steps, arguments.workers)
