"""Drive the app's pages without a browser: read a page, fill its forms in, follow its links."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urljoin

import lxml.html
import platformdirs
from werkzeug.test import Client

import mediaprep
from mediaprep.app.guard import Guard
from mediaprep.app.memory import Memory
from mediaprep.app.site import create_site
from mediaprep.devices import real

GUARD = Guard("the-key", 8765)
SITE = create_site(Memory())  # one for all, since compiling its templates takes longer than a test
TYPED = {"job": "2026/1", "agency": "2876", "series": "13181", "consignment": "P1"}


def own_home(folder):
    """The environment of a user whose home, and so whose recent folders, are in `folder`."""
    folder.mkdir(exist_ok=True)
    return dict.fromkeys(("HOME", "USERPROFILE", "APPDATA", "XDG_CONFIG_HOME"), str(folder))


def first_tab(tmp_path, monkeypatch):
    """For a fixture."""
    for name, value in own_home(tmp_path / "home").items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(platformdirs, "user_documents_path", lambda: tmp_path / "home")
    opened = Tab(Memory())
    yield opened
    opened.memory.jobs.stop_all()


@contextmanager
def running(tmp_path):
    environment = {**os.environ, **own_home(tmp_path / "home")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(
        [sys.executable, "-m", "mediaprep", "app", "--no-browser"], env=environment, **pipes
    ) as app:
        try:
            yield app, app.stdout.readline().decode().strip()
        finally:
            app.kill()


def as_burnt(out, number, monkeypatch):
    """A folder as a drive would show that disc."""
    why = real.why_no_piece
    monkeypatch.setattr(real, "why_no_piece", lambda p, f: None if "disc " in p else why(p, f))
    volume, disc = mediaprep.load_build(out).volumes[number - 1], out.parent / f"disc {number}"
    disc.mkdir()
    (disc / "Label.txt").write_text(str(volume.label), "ascii")
    for veo in volume.veos:
        shutil.copy(veo.source.path, disc)
    return disc


class Tab:
    def __init__(self, memory):
        self.memory = memory
        self.go(GUARD.address)

    def ask(self, method, url, **more):
        """One request, as it is."""
        host, _, path = url.removeprefix("http://").partition("/")
        SITE.extensions["memory"] = self.memory
        return Client(GUARD.around(SITE)).open(
            f"http://{host}/{path}", f"http://{host}", method=method, **more
        )

    def go(self, url, data=None, wait=True):
        url = urljoin(getattr(self, "url", ""), url).partition("#")[0]
        self.answer = self.ask("GET" if data is None else "POST", url, data=data)
        self.answer.get_data()
        self.answer.close()
        if self.answer.status_code == 303:
            return self.go(self.answer.location, wait=wait)
        if self.answer.mimetype == "text/html" and "sandbox" not in self.policy:
            self.url, self.tree = url, lxml.html.fromstring(self.answer.text)
            if wait and self.tree.xpath("//*[@data-state]"):
                time.sleep(0.02)
                return self.go(url)
            self._judge()
        return self

    def _judge(self):
        """What must hold on every page."""
        assert self.answer.status_code != 500, self.text
        if "/help/" not in self.url:
            assert not any(text in self.text for text in ("internal-error", " --", "`")), self.text
        leading = self.texts("//main//*[self::button[not(@class) or @class=''] or @class='button']")
        assert len(leading) <= 1 or self.url.partition("?")[0] == GUARD.address, (
            leading
        )  # one next step
        assert self.has("Help") or "has stopped" in self.text
        assert not self.tree.xpath("//script[not(@src)] | //style | //@style | //@onerror")
        labelled = self.tree.xpath("//label/@for")
        assert all(i.get("id") in labelled for i in self.tree.xpath("//input[@type!='hidden']"))
        ids = self.tree.xpath("//@id")
        assert len(ids) == len(set(ids))

    @property
    def policy(self):
        return self.answer.headers["Content-Security-Policy"]

    def texts(self, path):
        return [" ".join(element.text_content().split()) for element in self.tree.xpath(path)]

    @property
    def text(self):
        return self.texts("//main")[0]

    @property
    def step(self):
        return self.texts("//*[@aria-current]/span[2]")[0].removesuffix(" (done)")

    @property
    def verdict(self):
        return self.texts("//*[contains(@class, 'verdict')]//strong")[0]

    def listed(self, name):
        return self.texts(f"//*[@id='{name}']//tbody/tr/td[1]")

    def has(self, label):
        return bool(self._controls(label))

    def _controls(self, label):
        return self.tree.xpath("(//a | //button)[starts-with(normalize-space(), $t)]", t=label)

    def filled(self, label, **fields):
        """The address and data that pressing a button would send."""
        button = self._controls(label)[0]
        form = next(button.iterancestors("form"), None)
        form = self.tree.get_element_by_id(button.get("form")) if form is None else form
        data = dict(form.form_values())
        if button.get("name"):
            data[button.get("name")] = button.get("value", "")
        assert fields.keys() <= set(form.inputs.keys()), self.text
        data |= {n: v if isinstance(v, tuple) else str(v) for n, v in fields.items()}
        return urljoin(self.url, form.get("action", "")), data

    def press(self, label, wait=True, **fields):
        assert self.has(label), self.text
        if self._controls(label)[0].tag == "a":
            return self.go(self._controls(label)[0].get("href"), wait=wait)
        return self.go(*self.filled(label, **fields), wait=wait)

    def open(self, folder):
        return self.go(GUARD.address).press("Send a Set").press("Use this folder", path=folder)

    def check(self, folder):
        return self.open(folder).press("Save and check", **TYPED)

    def receive(self, manifest):
        return self.go(GUARD.address).press("Receive a Set").press("Use this man", path=manifest)

    def drop(self, report):
        with open(report, "rb") as file:
            return self.press("Add the report", report=(file, report.name))
