"""Reading a VEO once for several purposes."""

import random

import pytest

from mediaprep.base.streams import CHUNK, Tee

DATA = random.Random(0).randbytes(5 * CHUNK + 17)


def fetch(offset, length):
    return DATA[offset : offset + length]


@pytest.mark.parametrize("seed", range(20))
def test_however_it_is_read_each_byte_is_taken_once_in_order(seed):
    generator, taken = random.Random(seed), []
    tee = Tee(fetch, len(DATA), taken.append)
    for _ in range(generator.randrange(12)):
        at = generator.choice([tee.tell(), generator.randrange(len(DATA) + 9), CHUNK, 2 * CHUNK])
        size = generator.choice([0, 1, 999, CHUNK, 2 * CHUNK + 1, -1])
        tee.seek(at)
        assert tee.read(size) == DATA[at : None if size < 0 else at + size]
    tee.finish()
    assert b"".join(taken) == DATA


def test_a_failed_write_that_the_reader_swallows_is_not_lost():
    def take(chunk):
        raise OSError("full")

    tee = Tee(fetch, 10, take)
    for attempt in (tee.read, tee.finish):
        with pytest.raises(OSError, match="full"):
            attempt()
