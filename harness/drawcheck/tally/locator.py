"""Finding each draw's cell, through a guide table indexed by a float's bits."""

from dataclasses import dataclass

import numpy as np

from drawcheck.arrays import Array, Floats, Ints
from drawcheck.laws.cells import INVALID, Cells
from drawcheck.tally import kernels

_LARGEST = 2**63 - 1
_BUCKETS_PER_CELL = 8

Shape = tuple[int, int, int, int]


@dataclass(frozen=True)
class Located:
    """A chunk, as each draw's key, cell, coarse group and score."""

    keys: Array
    cell: Array
    groups: Array
    scores: Array
    anchors: Array
    has_strays: bool


def whole_scores(cells: Cells) -> Ints:
    """Each cell's normal score as a centred integer of at most 1,000, in at most 65 levels."""
    levels = np.rint(cells.scores.clip(-4, 4) * 8)
    centred = np.where(cells.probs > 0, levels - levels @ cells.probs, 0)
    return np.rint(centred * 1000 / max(np.abs(centred).max(), 1)).astype(np.int64)


class Locator:
    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self.edges = np.append(cells.edges, [_LARGEST if cells.integer else np.nan] * 2)
        self.centre, self.shape, self.guide = _guide(cells)
        live = cells.probs > 0
        self.bits = -np.log2(np.where(live, cells.probs, 1))
        self.entropy = float(self.bits @ cells.probs)
        self.hash_shift = int(np.clip(self.entropy * 1.4, 1, 16))
        noise = np.random.PCG64(0).random_raw(len(live)) >> 21 << 21
        fields = whole_scores(cells) & 0xFFFF | cells.group << kernels.GROUP_SHIFT
        self.codes = noise | (fields | ~live * kernels.STRAY).astype(np.uint64)
        # A long run of the likeliest cell is common, so its hash must not make it an anchor.
        mode = np.argmax(cells.probs)
        steady = sum(int(self.codes[mode]) << s for s in range(0, 64, self.hash_shift))
        self.codes[mode] ^= np.uint64(~steady & 1 << 63)

    def keys(self, values: Array) -> Array:
        """The values as float64 or, under an integer law, as int64 less the cells' shift."""
        if not self.cells.integer:
            return np.ascontiguousarray(values, np.float64)
        shift = self.cells.shift
        if values.dtype.kind == "f":
            whole = np.isfinite(values) & (values == np.floor(values))
            moved = np.where(whole, values.astype(np.float64) - shift, 0)
            keys = moved.clip(-(2.0**63) + 1024, 2.0**63 - 1024).astype(np.int64)
            return np.where(whole, keys, INVALID)
        if shift:
            moved = (values.astype(np.uint64) ^ np.uint64(shift)).view(np.int64)
            return np.where(values < 0, INVALID, np.maximum(moved, INVALID + 1))
        if values.dtype == np.uint64:
            values = np.minimum(values, _LARGEST)
        keys = np.ascontiguousarray(values, np.int64)
        return np.maximum(keys, INVALID + 1) if self.cells.holds_least else keys

    def count(self, values: Array, counts: Ints, anchor_rate: float = 0) -> Located:
        """Add the values to `counts`, and pick about a share `anchor_rate` of them as anchors."""
        keys, n = self.keys(values), len(values)
        cell, packed = np.empty(n, np.uint32), np.empty(n, np.uint32)
        scores, groups = np.empty(n, np.int16), np.empty(n, np.uint8)
        anchors = np.empty((int(2 * anchor_rate * n) + 64, 2), np.uint64)
        kernels.buckets(keys, self.centre, self.shape, cell)
        kernels.find(keys, self.guide, self.edges, cell)
        limit = int(anchor_rate * 2**64)
        found = kernels.count(cell, self.codes, counts, packed, self.hash_shift, limit, anchors)
        has_strays = kernels.unpack(packed, scores, groups)
        return Located(keys, cell, groups, scores, anchors[:found], has_strays)


def _guide(cells: Cells) -> tuple[float, Shape, Array]:
    """For each bucket, how many edges lie in earlier ones. Tries a few centres for the buckets."""
    before = np.cumsum(cells.probs)[:-1]
    finite = np.abs(cells.edges.astype(float)) < 1e308
    x, before = cells.edges[finite].astype(float), before[finite]
    if not len(x):
        x, before = np.zeros(1), np.zeros(1)
    at = np.searchsorted(before, [1e-4, 0.5, 1 - 1e-4]).clip(max=len(x) - 1)
    body = x[max(at[0] - 1, 0) : at[2] + 1]
    bucket = np.empty(len(cells.edges), np.uint32)
    tried = []
    for centre in dict.fromkeys([x[at[1]], 0.0, x[0], x[-1]]):
        shape = _shape(body - centre, _BUCKETS_PER_CELL * max(len(x), 256))
        kernels.buckets(cells.edges, centre, shape, bucket)
        crowded = float(cells.probs[2:] @ (bucket[1:] == bucket[:-1]))
        tried.append((crowded, float(centre), shape, bucket.copy()))
        if crowded < 0.003:
            break
    _, centre, shape, bucket = min(tried, key=lambda option: option[0])
    edges_in = np.bincount(bucket, minlength=shape[3] - shape[2] + 2)
    return centre, shape, np.append(0, np.cumsum(edges_in)).astype(np.uint32)


def _shape(distances: Floats, most: int) -> Shape:
    """The finest split of `distances`, by exponent and leading bits, in about `most` buckets."""
    sizes = np.abs(distances).view(np.int64)
    smallest = int(sizes[sizes > 0].min(initial=sizes.max()))
    ends = [(int(sizes[i]), distances[i] >= 0) for i in (0, -1)]
    for shift in range(24, 64):
        nearest = (smallest >> shift) - 1
        first, last = (
            max((size >> shift) - nearest, 0) if up else -1 - max((size >> shift) - nearest, 0)
            for size, up in ends
        )
        if last - first <= most:
            break
    return shift, nearest, first - 1, last + 1
