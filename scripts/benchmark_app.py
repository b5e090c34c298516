"""Time the app's pages for a very large Set: `benchmark_app.py [VEOS]`.

The VEOs are empty files with made-up descriptions, since no page reads their content.
"""

import gc
import os
import re
import sys
import tempfile
import time
from pathlib import Path

from flask.testing import FlaskClient

import mediaprep
from mediaprep.app.memory import Held, Memory
from mediaprep.app.pages.check import Review
from mediaprep.app.paths import token
from mediaprep.app.site import create_site
from mediaprep.base import dates, fs
from mediaprep.custody_report import message
from mediaprep.manifest import model, write
from mediaprep.plan import split
from mediaprep.store import record
from mediaprep.veo.find import find_set
from mediaprep.veo.model import Description, Identifier
from mediaprep.veo.read import VeoSet


def make(top: Path, count: int, memory: Memory) -> None:
    folder, out = top / "set", top / "out"
    for number in range(count):
        (folder / f"{number // 2000}").mkdir(parents=True, exist_ok=True)
        with open(folder / f"{number // 2000}" / f"r{number}.veo", "wb") as file:
            file.truncate(20_000 + number % 9973)
    saved = mediaprep.save_settings(folder, job="2026/1", agency=2876, series=13181, consignment=1)
    transfer, media = saved.for_build()
    sources, veos = find_set(folder)[0], []
    for n, source in enumerate(sources):
        identifier = Identifier("2876", "13181", (f"F{n // 20}",), f"R{n}")
        title = f"Café minutes {n}"
        about = Description(2, True, identifier, title, "A", "B", "C", None, None, "", ())
        veos.append(mediaprep.Veo(source, about))
    checked = mediaprep.Checked([], veos, count, [str(folder)], (), VeoSet(veos, sources, []))
    memory.put("checks", folder, Held(Review(checked, ((2876, 13181), ()))))
    volumes, now = split(veos, media, transfer).volumes, dates.now()
    sums = {veo.name: f"{n:064x}" for n, veo in enumerate(veos)}
    build = mediaprep.Build([], media, volumes, 1, out, transfer, now, False, sums, {}, [])
    manifest = model.derive(veos, transfer, media.manifest_type, len(volumes), now)
    (out / "custody").mkdir(parents=True)
    fs.write_text(out / "transfer.json", record.render(build))
    fs.write_text(out / "manifest.xml", write.render(manifest))
    accepted = (veo.description.identifier for veo in veos[1000:])
    report = message.render(transfer.job, transfer.date, accepted)
    fs.write_text(out / "custody" / "report.xml", report)


def timed(client: FlaskClient, address: str) -> float:
    began = time.perf_counter()
    while state := re.search('data-state="(.*?)"', (answer := client.get(address)).text):
        while not client.get(state[1]).get_json()["ended"]:
            time.sleep(0.4)
    assert answer.status_code == 200, (address, answer.status_code)
    return time.perf_counter() - began


def main(count: int) -> None:
    gc.set_threshold(50_000, 20, 100)  # as the command does
    with tempfile.TemporaryDirectory() as holder:
        os.environ["XDG_CONFIG_HOME"] = os.environ["APPDATA"] = holder
        top, memory = Path(holder), Memory()
        make(top, count, memory)
        client = create_site(memory).test_client()
        pages = {
            f"/set/{token(top / 'set')}/check": "veos",
            f"/set/{token(top / 'set')}/medium": "",
            f"/build/{token(top / 'out')}/send": "veos",
            f"/build/{token(top / 'out')}/custody": "destroy",
            f"/receive/{token(top / 'out' / 'manifest.xml')}/pieces": "veos",
        }
        print("page       first   again  a page  search  search again")
        for address, name in pages.items():
            more = [f"?{name}-page=4000", f"?{name}-q=cafe+1999", f"?{name}-q=r77"] if name else []
            times = (timed(client, address + query) for query in ("", "", *more))
            print(f"{address.rpartition('/')[2]:8}", *(f"{t:7.2f}" for t in times), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200_000)
