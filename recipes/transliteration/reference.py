"""Record what the PyTorch network computes, so that the NumPy one is tested against it without PyTorch.

Run this again after changing the network.
"""

import json
from pathlib import Path

import numpy as np
import torch

from recipes.transliteration.network import TrainableCnn

PATH = Path(__file__).resolve().parents[2] / "tests" / "transliteration" / "samples" / "torch-reference.json"
SEED, SCALE = 0, 0.1

if __name__ == "__main__":
    network, rng = TrainableCnn(features=4, labels=4).eval(), np.random.RandomState(SEED)
    shapes = {name: list(values.shape) for name, values in network.named_parameters()}
    network.load_state_dict({name: torch.tensor(rng.normal(0, SCALE, shape)) for name, shape in shapes.items()})
    steps = [[(2, 1, 1), (3, 2, 2), (0, 3, 2)]]
    loss = network(torch.tensor([1, 3, 2, 2]), torch.tensor([0, 2, 3]), torch.tensor(steps)).item()
    PATH.write_text(json.dumps({"seed": SEED, "scale": SCALE, "loss": loss, "shapes": shapes}) + "\n", encoding="utf-8")
