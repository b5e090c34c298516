"""Outwait a lock or an outage, and show the wait."""

import math
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from mediaprep.base.progress import Progress, meter

T = TypeVar("T")

RETRY_FOR = 900  # seconds
_FIRST_WAIT, _LONGEST_WAIT = 0.5, 15
_FEW = 5  # attempts


class Fault(Exception):
    """A request failed.

    A `passing` fault may not happen again. One that is also `dear` costs a whole VEO's traffic
    each time, and is unlikely to be mended by waiting. `is_refusal`: the request had no effect.
    """

    def __init__(
        self,
        message: str,
        *,
        passing: bool = True,
        dear: bool = False,
        is_refusal: bool = False,
        wait: float = 0,
    ) -> None:
        super().__init__(message)
        self.passing, self.dear, self.is_refusal, self.wait = passing, dear, is_refusal, wait


class Patience(NamedTuple):
    seconds: float  # of waiting, for each thing that is tried
    progress: Progress | None

    def retrying(self, action: Callable[[], T]) -> T:
        waited, pause, dear = 0.0, _FIRST_WAIT, 0
        while True:
            try:
                return action()
            except Fault as fault:
                dear += fault.dear
                if not fault.passing or dear == _FEW:
                    raise
                if waited >= self.seconds or fault.wait > self.seconds - waited:
                    asked = f", and asks to wait {fault.wait:,.0f} seconds" * (fault.wait > 0)
                    tried = f" (tried again for {waited:,.0f} seconds)" * (waited >= 1)
                    raise Fault(f"{fault}{asked}{tried}", is_refusal=fault.is_refusal) from None
                wait = min(max(fault.wait, pause), self.seconds - waited)
                self._wait(wait, str(fault))
                waited, pause = waited + wait, min(2 * pause, _LONGEST_WAIT)

    def looks(self, why: str, at_most: float) -> Iterator[None]:
        """Yield at once, and again after each of several pauses, for something that shows late.

        The pauses grow, and add up to `at_most` seconds, or to our own `seconds` if that is less.
        """
        left = min(at_most, self.seconds)
        pause = _FIRST_WAIT
        yield
        while left > 0:
            self._wait(min(pause, left), why)
            left -= pause
            pause = min(2 * pause, _LONGEST_WAIT)
            yield

    def pause(self, why: str, at_most: float) -> None:
        """Wait once, for `at_most` seconds or for our own `seconds` if that is less."""
        self._wait(min(at_most, self.seconds), why)

    def _wait(self, seconds: float, why: str) -> None:
        """A second at a time, so that it can be cancelled."""
        whole = math.ceil(seconds)
        advance = meter(self.progress, f"Waiting to try again: {why}", whole, "seconds")
        for _ in range(whole):
            time.sleep(seconds / whole)
            advance(1)
