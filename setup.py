"""What pyproject.toml cannot say: the compiled modules, and the data folders that move inside the package."""

from pathlib import Path

from pybind11.setup_helpers import Pybind11Extension
from setuptools import find_packages, setup

DATA_FOLDERS = {"dialogue.grammars": "grammars", "dialogue.lm": "lm", "dialogue.proto.sources": "proto"}

setup(
    packages=[*find_packages(include=["dialogue*"]), *DATA_FOLDERS],
    package_dir=DATA_FOLDERS,
    package_data={"": ["**/*"]},
    exclude_package_data={"": ["*.cpp", "*.hpp", "*.so", "**/*.pyc"]},
    include_package_data=False,
    ext_modules=[
        Pybind11Extension(
            ".".join(source.with_suffix("").parts),
            [source.as_posix()],
            depends=[header.as_posix() for header in source.parent.rglob("*.hpp")],
            cxx_std=17,
        )
        for source in sorted(Path("dialogue").rglob("_*.cpp"))
    ],
)
