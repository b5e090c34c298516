"""Generate the benchmark's Sets in the current folder, unless an earlier run has."""

import random
import shutil
import zipfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from veo_factory import Metadata, write_v2, write_v3


def _write_veo(folder: Path, size: int, number: int) -> None:
    """A record of about `size` bytes under a shuffled name. Every fourth is Version 3."""
    generator = random.Random(number)
    metadata = Metadata(file=f"F{number // 20}", record=f"R{number}", title=f"Record {number}")
    stem = f"{generator.getrandbits(32):08x}-{number}"
    payload = max(100, int(size * generator.uniform(0.5, 1.5)) - 8000)
    if number % 4:
        write_v2(folder / f"{stem}.veo", metadata, generator.randbytes(payload * 57 // 77))
    else:
        path, content = folder / f"{stem}.veo.zip", generator.randbytes(payload)
        write_v3(path, metadata, content, compression=zipfile.ZIP_DEFLATED)


@contextmanager
def _making(name: str) -> Iterator[Path]:
    unfinished = Path("unfinished")
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir()
    yield unfinished
    unfinished.rename(name)


def make_set(count: int, size: int) -> str:
    if not Path(name := f"set-{count}-{size}").exists():
        with _making(name) as folder, ProcessPoolExecutor() as pool:
            list(pool.map(partial(_write_veo, folder, size), range(count), chunksize=100))
    return name


def make_huge_set() -> str:
    """A 2 GB VEO of each version."""
    if not Path(name := "set-huge").exists():
        block = random.Random(0).randbytes(57 * 20_000)
        with _making(name) as folder:
            write_v2(folder / "v2.veo", Metadata(record="2"), lambda: [block] * 1300)
            write_v3(folder / "v3.veo.zip", Metadata(record="3"), lambda: [block] * 1760)
    return name
