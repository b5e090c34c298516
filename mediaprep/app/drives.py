"""The places from which a folder picker starts: the user's folders, drives and network shares."""

import getpass
import os
import string
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import platformdirs

from mediaprep.base import fs

_KINDS = {2: "USB disk", 3: "Disk", 4: "Network drive", 5: "Disc drive"}  # of GetDriveType


class Place(NamedTuple):
    title: str
    path: Path


def documents() -> Path:
    """It may have been redirected to a server or to OneDrive."""
    folder = platformdirs.user_documents_path()
    return folder if fs.is_dir(folder) else Path.home()


def own_folders() -> list[Place]:
    home = Path.home()
    named = [
        Place("Desktop", platformdirs.user_desktop_path()),
        Place("Documents", platformdirs.user_documents_path()),
        Place("Downloads", platformdirs.user_downloads_path()),
    ]
    if cloud := os.environ.get("ONEDRIVE"):
        named.append(Place("OneDrive", Path(cloud)))
    return [Place("Home", home), *(place for place in named if fs.is_dir(place.path))]


if sys.platform == "win32":
    import ctypes

    def drives() -> list[Place]:
        """No drive is opened, since an empty or disconnected one can take a minute to say so."""
        kernel = ctypes.windll.kernel32
        present = kernel.GetLogicalDrives()
        found = []
        for index, letter in enumerate(string.ascii_uppercase):
            if present >> index & 1:
                kind = kernel.GetDriveTypeW(f"{letter}:\\")
                title = (kind == 4 and _share(letter)) or _KINDS.get(kind, "Drive")
                found.append(Place(f"{letter}: {title}", Path(f"{letter}:\\")))
        return found

    def _share(letter: str) -> str:
        name, length = ctypes.create_unicode_buffer(1024), ctypes.c_ulong(1024)
        ctypes.WinDLL("mpr").WNetGetConnectionW(f"{letter}:", name, ctypes.byref(length))
        return name.value

else:

    def drives() -> list[Place]:
        """Where Linux's desktops and macOS mount disks and shares."""
        user = ""
        with suppress(OSError, KeyError):
            user = getpass.getuser()
        holders = [f"/media/{user}", f"/run/media/{user}", "/media", "/mnt", "/Volumes"]
        holders.append(f"/run/user/{os.getuid()}/gvfs")
        found = [Place("This computer", Path("/"))]
        for holder in dict.fromkeys(map(Path, holders)):
            with suppress(OSError):
                mounted = (path for path in fs.children(holder) if str(path) not in holders)
                found += (Place(path.name, path) for path in mounted)
        return found
