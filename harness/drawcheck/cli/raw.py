"""A preset's bits on standard output, for test batteries such as dieharder and PractRand."""

import os
import sys

from drawcheck.errors import InputError

_BLOCK = 2**14


def write_raw(preset_name: str, seed: int | None, words: int | None) -> None:
    """Write 32-bit words in the machine's byte order: `words` of them, or until the pipe closes.

    `seed` is the generator's own, and by default its classic one.
    """
    import numpy as np

    from drawcheck.lcg.lcg_bits import lcg_bits
    from drawcheck.lcg.presets import preset

    lcg = preset(preset_name, seed)
    if sys.stdout.isatty():
        raise InputError("--raw writes binary. Send it to a file, or a pipe: | dieharder -g 200 -a")
    rng = np.random.Generator(lcg_bits(lcg, lcg.start))
    written = 0
    try:
        while words is None or written < words:
            size = _BLOCK if words is None else min(_BLOCK, words - written)
            sys.stdout.buffer.write(rng.integers(2**32, size=size, dtype=np.uint32).tobytes())
            written += size
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        # Python flushes standard output again at exit, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
