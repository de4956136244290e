"""The recurrence x ← (a x + c) mod m, and how a program seeds it and reads it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from drawcheck.errors import InputError

MAX_MODULUS = 2**128


@dataclass(frozen=True)
class Lcg:
    """A generator with its seed. The first state is `seed ^ mask`; outputs are `state >> shift`."""

    a: int
    c: int
    m: int
    seed: int
    name: str = "LCG"
    origin: str = ""
    mask: int = 0
    shift: int = 0

    def __post_init__(self) -> None:
        if not 2 <= self.m <= MAX_MODULUS:
            raise InputError(f"The modulus m must be from 2 to 2**128, got {self.m}.")
        for name, value in {"a": self.a, "c": self.c, "The seed": self.seed}.items():
            if not 0 <= value < self.m:
                raise InputError(
                    f"{name} must be from 0 to m - 1 = {self.m - 1}, got {value}. "
                    f"Modulo m, that is {value % self.m}."
                )

    @property
    def start(self) -> int:
        return (self.seed ^ self.mask) % self.m

    def step(self, state: int) -> int:
        return (self.a * state + self.c) % self.m

    def leap(self, steps: int) -> tuple[int, int]:
        """The a and c that make `steps` steps at once, by squaring the affine map."""
        a, c = 1, 0
        for bit in f"{steps:b}":
            a, c = a * a % self.m, (a + 1) * c % self.m
            if bit == "1":
                a, c = a * self.a % self.m, self.step(c)
        return a, c

    def jump(self, state: int, steps: int) -> int:
        a, c = self.leap(steps)
        return (a * state + c) % self.m

    def states(self) -> Iterator[int]:
        """The states that follow the first."""
        state = self.start
        while True:
            state = self.step(state)
            yield state

    def outputs(self, count: int) -> list[int]:
        return [state >> self.shift for state in islice(self.states(), count)]
