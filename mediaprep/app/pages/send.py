"""Step 5: email the manifest, print the papers, and get each piece onto its medium."""

from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep import Build, display
from mediaprep.app import paths
from mediaprep.app.jobs import Outcome, Progress
from mediaprep.app.lists import Listing
from mediaprep.app.memory import notice, require_idle, start
from mediaprep.app.pages.written_elsewhere import NOUNS, Work, news, verify
from mediaprep.app.send_view import Repair
from mediaprep.app.transfers import SEND, Tracked, built

pages = Blueprint("send", __name__)
_MOST_PRINTED = 200  # VEOs that a packing list names unasked


@pages.get("/build/<place:folder>/send")
def show(folder: Path) -> str:
    job = notice(folder)
    now = built(folder).value
    current, dispatch = now.followed.current, now.dispatch
    assert current
    written = set(current.written)
    volumes = now.build.volumes
    form = job.form if job else request.args
    noun = NOUNS[now.build.media.kind]
    repair = Repair(current, noun)
    unwritten = [volume.number for volume in volumes if volume.number not in written]
    body = quote(dispatch.body.replace("\n", "\r\n"))
    return render_template(
        "send.html",
        folder=folder,
        steps=now.steps(SEND),
        job=job,
        form=form,
        open_ways=_open_ways(dispatch, form, bool(unwritten or repair.pieces)),
        now=now,
        build=now.build,
        dispatch=dispatch,
        mailto=f"mailto:?subject={quote(dispatch.subject)}&body={body}",
        noun=noun,
        repair=repair,
        is_writing_due=bool(repair.pieces or (unwritten and not current.has_gone)),
        returned=repair.banner(),
        written=written,
        next=unwritten[0] if unwritten else None,
        pieces=Listing([(str(volume.label), volume) for volume in volumes]).page("pieces", 60),
        shown=now.contents.page("veos"),
        places=now.places,
        current=current,
    )


def _open_ways(dispatch: mediaprep.Dispatch, form: Mapping[str, str], is_due: bool) -> list[str]:
    """The forms to show unfolded: the one in use, or else the likeliest."""
    if "user" in form or "ca-picked" in form:
        return ["upload"]
    if not is_due:
        return ["copy", "verify"] if any(name.endswith("-picked") for name in form) else []
    is_burnt_elsewhere = not dispatch.devices or any(name.startswith("piece") for name in form)
    return [dispatch.ways[0], *(["verify"] if is_burnt_elsewhere else [])]


@pages.get("/build/<place:folder>/papers")
def papers(folder: Path) -> str:
    now = built(folder, veos=False).value
    is_listed = "every" in request.args or len(now.build.checksums) <= _MOST_PRINTED
    about = {"build": now.build, "dispatch": now.dispatch, "is_listed": is_listed}
    return render_template("papers.html", folder=folder, **about)


@pages.get("/build/<place:folder>/warnings")
def warnings(folder: Path) -> str:
    now, back = built(folder, veos=False).value, url_for(".show", folder=folder)
    return render_template("findings.html", problems=now.warnings, places=now.places, back=back)


@pages.post("/build/<place:folder>/send/<way>")
def write(folder: Path, way: str) -> ResponseReturnValue:
    require_idle(folder)
    now = built(folder, veos=False).value
    if way not in now.dispatch.ways:
        abort(404)
    title, work = _upload(now) if way == "upload" else _WAYS[way](now.build)
    return start(title, [folder], url_for(".show", folder=folder), work, now.steps(SEND))


def _copy(build: Build) -> tuple[str, Work]:
    number, to = paths.number("volume"), paths.typed("to")
    is_meant = "same-disk" in request.form

    def work(tell: Progress) -> Outcome:
        trial = mediaprep.copy_volumes(build.folder, to, volumes=[number], dry_run=True)
        if trial.ok and not is_meant and any(f.code == "disk-not-separate" for f in trial.findings):
            text = (
                f"Not copied: {to} is on the same disk as the build, so it seems to be no USB disk"
            )
            return Outcome(text, "caution", value="same-disk")
        return _written(
            mediaprep.copy_volumes(build.folder, to, volumes=[number], progress=tell), number
        )

    return f"Copying USB disk {number}", work


def _burn(build: Build) -> tuple[str, Work]:
    number, device = paths.number("volume"), request.form.get("device", "").strip()
    return f"Burning disc {number}", lambda tell: _written(
        mediaprep.burn_discs(build.folder, device, volumes=[number], progress=tell), number
    )


def _tape(build: Build) -> tuple[str, Work]:
    number, device = paths.number("volume"), request.form.get("device", "").strip()
    erase = "erase" in request.form
    return f"Writing tape {number}", lambda tell: _written(
        mediaprep.write_tapes(
            build.folder, device, volumes=[number], overwrite=erase, progress=tell
        ),
        number,
    )


def _written(result: mediaprep.WrittenPieces, number: int) -> Outcome:
    findings, noun = news(result.findings), NOUNS[result.build.media.kind]
    if not (result.ok and result.written):
        return Outcome(f"Not written: {noun} {number}", "bad", findings)
    text = f"Written and read back: {noun} {number}. Mark it {result.written[0].label}"
    return Outcome(text, "good", findings)


def _system_burner(build: Build) -> tuple[str, Work]:
    number = paths.number("volume")

    def work(progress: Progress) -> Outcome:
        mediaprep.open_system_burner(build.folder, number, progress=progress)
        return Outcome(
            f"Windows Disc Image Burner has opened with disc {number}, perhaps behind this window. "
            "Press Burn there. When it has finished, put the disc back in and verify it here.",
            value="burner",
        )

    return f"Checking the image of disc {number}", work


def _upload(now: Tracked) -> tuple[str, Work]:
    assert now.followed.current
    build, where = now.build, now.followed.current.paths
    form, manifest = request.form, build.folder / "manifest.xml"
    login = form.get("url", ""), form.get("user", "").strip(), form.get("password", "")
    proxy = form.get("proxy", "").strip() or None
    ca_file = paths.typed("ca") if form.get("ca", "").strip() else None
    by_size, is_again = "by-size" in form, "again" in form

    def look(progress: Progress) -> Outcome:
        seen = mediaprep.look_in_inbox(manifest, *login, proxy=proxy, ca_file=ca_file)
        return Outcome(seen.verdict, "neutral", seen.findings)

    def work(progress: Progress) -> Outcome:
        result = mediaprep.upload_set(
            [where.get(veo.name, veo.source.path) for veo in build.veos],
            manifest,
            *login,
            read_back=not by_size,
            proxy=proxy,
            ca_file=ca_file,
            send_again=is_again,
            extensions={Path(name).suffix for name in build.checksums},
            progress=progress,
        )
        if not result.closed:
            return Outcome(
                "Not finished: this upload did not close the Set", "bad", result.findings
            )
        veos = display.count(len(build.checksums), "VEO")
        text = f"Uploaded: PROV's inbox has the whole Set of {veos}"
        return Outcome(text, "good", result.findings)

    return ("Testing the inbox", look) if "look" in form else ("Uploading the Set", work)


_WAYS = {
    "copy": _copy,
    "burn": _burn,
    "tape": _tape,
    "system-burner": _system_burner,
    "verify": verify,
}
