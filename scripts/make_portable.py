"""Make a ZIP of mediaprep for Windows, which needs no installing and no administrator.

It holds python.org's embeddable Python, Windows wheels of the dependencies, this checkout's
package, manual and sample Set, and the files of scripts/portable/. It can be made on any system.
"""

import argparse
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Iterable
from importlib.metadata import Distribution, distributions
from pathlib import Path, PurePosixPath

from packaging.requirements import Requirement

from mediaprep import __version__

ROOT = Path(__file__).resolve().parent.parent
NAME = f"mediaprep-{__version__}"
_PLATFORMS = {0x8664: "win_amd64", 0xAA64: "win_arm64", 0x14C: "win32"}  # by a program's header
_LICENCE = re.compile("licen[cs]e|copying|notice|authors", re.I)
_OLDEST = 11


def unpack_python(archive: Path, folder: Path) -> tuple[str, str]:
    """Returns its version and its platform, as pip names them."""
    with zipfile.ZipFile(archive) as packed:
        names = [PurePosixPath(name) for name in packed.namelist()]
        found = [n for n in names if re.fullmatch(r"python3\d+\._pth", n.name)]
        if len(found) != 1 or found[0].with_name("python.exe") not in names:
            sys.exit(f"{archive}: this is not python.org's 'Windows embeddable package'")
        [paths] = found
        minor = int(paths.stem.removeprefix("python3"))
        if minor < _OLDEST:
            sys.exit(f"{archive}: this is Python 3.{minor}; mediaprep needs 3.{_OLDEST} or later")
        folder.mkdir(parents=True)
        for member in packed.infolist():
            name = PurePosixPath(member.filename)
            if name.parent == paths.parent and not member.is_dir():
                (folder / name.name).write_bytes(packed.read(member))
    # With this file, and no `import site` in it, no other Python on the computer has any say.
    (folder / paths.name).write_text(f"{paths.stem}.zip\n.\n..\\lib\n", "ascii", newline="\r\n")
    program = (folder / "python.exe").read_bytes()
    [header] = struct.unpack_from("<I", program, 0x3C)
    return f"3.{minor}", _PLATFORMS[struct.unpack_from("<H", program, header + 4)[0]]


def install_libraries(lib: Path, version: str, platform: str, options: list[str]) -> None:
    """pip judges a condition such as "only on Windows" by the system that it runs on."""
    windows = {
        "sys_platform": "win32",
        "platform_system": "Windows",
        "os_name": "nt",
        "extra": "",
        "python_version": version,
        "python_full_version": f"{version}.0",
    }

    def needed(lines: Iterable[str]) -> set[str]:
        return {
            line.partition(";")[0].strip()
            for line in lines
            if not (marker := Requirement(line).marker) or marker.evaluate(windows)
        }

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = needed(project["dependencies"])
    pip = [
        *(sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--target", str(lib)),
        *("--platform", platform, "--python-version", version, "--only-binary", ":all:"),
        *("--no-warn-conflicts", "--disable-pip-version-check", *options),
    ]
    while True:
        if subprocess.run([*pip, *sorted(wanted)], check=False).returncode:
            sys.exit(f"pip could not get the wheels for Python {version} on {platform}")
        installed = list(distributions(path=[str(lib)]))
        more = needed(line for library in installed for line in library.requires or ())
        have = {_key(library.name) for library in installed}
        if not (absent := {line for line in more if _key(Requirement(line).name) not in have}):
            break
        wanted |= absent
        shutil.rmtree(lib)
    for unused in ("bin", "Scripts", "share"):  # launchers for this machine's Python; man pages
        shutil.rmtree(lib / unused, ignore_errors=True)


def _key(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def copy_licences(library: Distribution, folder: Path) -> None:
    files = [
        file
        for file in library.files or ()
        if file.parts[0].endswith(".dist-info") and _LICENCE.search("/".join(file.parts[1:]))
    ]
    if not files:
        sys.exit(f"the wheel of {library.name} holds no licence, so it can't be passed on")
    for file in files:
        inside = file.parts[2:] if file.parts[1] == "licenses" else file.parts[1:]
        copy = folder.joinpath(f"{library.name}-{library.version}", *inside)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(file.read_binary())


def assemble(top: Path, python: Path, pip_options: list[str]) -> None:
    lib, licences = top / "lib", top / "licences"
    version, platform = unpack_python(python, top / "python")
    install_libraries(lib, version, platform, pip_options)
    for library in distributions(path=[str(lib)]):
        copy_licences(library, licences)
    (licences / f"Python-{version}").mkdir()
    shutil.copy(top / "python" / "LICENSE.txt", licences / f"Python-{version}")
    litter = shutil.ignore_patterns("__pycache__", ".*")
    # The app finds its own sample Set and manual beside the package, whatever befalls the others.
    for name, folders in (("mediaprep", [lib]), ("samples", [lib, top]), ("docs", [lib, top])):
        for folder in folders:
            shutil.copytree(ROOT / name, folder / name, ignore=litter)
    shutil.copy(ROOT / "README.md", lib)
    for file in (ROOT / "scripts" / "portable").iterdir():
        (top / file.name).write_text(file.read_text("ascii"), "ascii", newline="\r\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", type=Path, help="python-3.N.N-embed-amd64.zip from python.org")
    parser.add_argument("-o", "--output", type=Path, default=Path("dist", f"{NAME}-windows.zip"))
    parser.add_argument("--wheels", metavar="DIR", help="take the wheels from here, not an index")
    parser.add_argument(
        "--pin", action="append", default=[], metavar="NAME==VERSION", help="hold a library back"
    )
    given = parser.parse_args()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            pins = Path(scratch, "pins.txt")
            pins.write_text("\n".join(given.pin), "utf-8")
            source = ["--no-index", "--find-links", given.wheels] if given.wheels else []
            assemble(Path(scratch, NAME), given.python, ["--constraint", str(pins), *source])
            given.output.parent.mkdir(parents=True, exist_ok=True)
            partial = shutil.make_archive(f"{given.output}.partial", "zip", scratch, NAME)
            os.replace(partial, given.output)
    except zipfile.BadZipFile as error:
        sys.exit(f"{given.python}: {error}")
    except OSError as error:
        sys.exit(str(error))
    print(f"Made {given.output} ({given.output.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    main()
