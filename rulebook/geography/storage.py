"""The compact files in `data/`: geometries as steps on a grid, with columns of text."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

DATA = Path(__file__).parent / "data"
STEPS_PER_DEGREE = 10_000  # about 11 m


def write(name: str, geometries: Sequence[BaseGeometry], labels: Sequence[Sequence[str]]) -> None:
    kind, coordinates, offsets = shapely.to_ragged_array(geometries)
    grid = np.rint(coordinates * STEPS_PER_DEGREE).astype(np.int32)
    np.savez_compressed(
        DATA / f"{name}.npz",
        kind=int(kind),
        steps=np.diff(grid, axis=0, prepend=0).T.astype(np.int32, order="C"),
        offsets=np.concatenate(offsets),
        offset_counts=[len(level) for level in offsets],
        labels=np.array(labels),
    )


def read(name: str) -> list[tuple[BaseGeometry, list[str]]]:
    with np.load(DATA / f"{name}.npz") as stored:
        coordinates = np.cumsum(stored["steps"].T, axis=0) / STEPS_PER_DEGREE
        offsets = np.split(stored["offsets"], np.cumsum(stored["offset_counts"])[:-1])
        kind = shapely.GeometryType(int(stored["kind"]))
        geometries = shapely.from_ragged_array(kind, np.ascontiguousarray(coordinates), offsets)
        return list(zip(geometries, stored["labels"].tolist(), strict=True))
