"""File names: ours, litter, and the rules for a VEO's."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

LABEL = "Label.txt"
MANIFEST = "manifest.xml"
LABELS = "labels.txt"
CHECKSUMS = "SHA256SUMS"
RECORD = "transfer.json"
INVENTORY = "inventory.csv"
REPORT = "report.html"
SETTINGS = "transfer.toml"
WRITTEN = "written.json"
LEDGER = "ledger.json"
HISTORY = "history.json"
UPLOADS = "mediaprep-uploads.json"
EDITIONS = "editions"  # the folder of records that a rebuild replaced
CUSTODY = "custody"  # the folder of kept reports
REGISTERS = "registers"  # the folder of kept registers, and their certificates
TRIGGER = "end_of_set.trigger"  # closes an inbox
JOURNAL = ".mediaprep-journal"
LOCK = ".mediaprep-lock"
PARTIAL_SUFFIX = ".mediaprep-partial"
AWS_PREFIX = "aws:"  # before the path of a file that stands in for a tape
VOLUME = re.compile(r"volume-\d{3,}(\.iso|\.tar)?")

BUILD_DOCUMENTS = (MANIFEST, LABELS, CHECKSUMS, INVENTORY, REPORT, RECORD)
VEO_EXTENSIONS = (".veo", ".veo.zip")

_OWN = {
    n.lower() for n in (*BUILD_DOCUMENTS, LABEL, SETTINGS, WRITTEN, HISTORY, UPLOADS, JOURNAL, LOCK)
}
_LITTER = {
    *("thumbs.db", "ehthumbs.db", "desktop.ini", "system volume information"),
    *(".ds_store", "__macosx", ".spotlight-v100", ".fseventsd", "lost+found"),
    # What else a Mac leaves on a disk or a share
    *(".temporaryitems", ".documentrevisions-v100", ".apdisk", ".volumeicon.icns", "icon\r"),
    *(".com.apple.timemachine.donotpresent", ".com.apple.timemachine.supported", ".localized"),
    *(".metadata_never_index", ".metadata_never_index_unless_rootfs", ".lsoverride"),
    *(".metadata_direct_scope_only", ".appledb", ".appledesktop", ".pkinstallsandboxmanager"),
    *(".journal", ".journal_info_block", ".hotfiles.btree", ".hfs+ private directory data\r"),
}
# Where deleted files and earlier versions lie. "Trash" and "Recycled" might be anyone's folders.
_BINS = {
    *("$recycle.bin", "recycler", "dfsrprivate"),  # Windows
    *(".trash", ".trashes", "network trash folder", ".appledouble"),  # macOS and its servers
    *("#recycle", "#snapshot", "@eadir", "@sharesnap"),  # Synology
    *("@recycle", "@recently-snapshot", ".@__thumb", "network recycle bin"),  # QNAP
    *(".recycle", ".recycle.bin", ".recyclebin", ".recycle_bin"),  # Samba
    *(".snapshot", "~snapshot", ".snapshots", ".zfs"),  # NetApp, Snapper and ZFS
    *(".stversions", ".dropbox.cache"),  # Syncthing and Dropbox
}
_USERS_BIN = re.compile(r"\.trash-\d+")  # freedesktop.org's, with the user's number
# What stands in for a file that is only in the cloud: iCloud's, then Nextcloud's, ownCloud's,
# odrive's and Resilio's. A name that begins "._." is macOS's note about a hidden file.
_PLACEHOLDER = re.compile(
    r"\.(?!_\.)(.+)\.icloud|(?!\._)(.+)\.(?:nextcloud|owncloud|cloud|rsls)", re.I | re.S
)
_FOLDER_PLACEHOLDER = re.compile(r"(?!\._)(.+)\.cloudf", re.I | re.S)  # odrive's
_NOT_TEXT = re.compile("[\ud800-\udfff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_NOT_ON_WINDOWS = re.compile(r'[\\:*?"<>|]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.I)
_NUMBER = re.compile(r"[0-9]+")


def is_own(name: str) -> bool:
    return name.lower() in _OWN or name.endswith((PARTIAL_SUFFIX, f".{CHECKSUMS}"))


def is_label(name: str) -> bool:
    return name.lower() == LABEL.lower()


def is_bin(name: str) -> bool:
    return (lower := name.lower()) in _BINS or bool(_USERS_BIN.fullmatch(lower))


def is_litter(name: str) -> bool:
    return name.startswith("._") or name.lower() in _LITTER or is_bin(name)


def veo_extensions(others: Iterable[str]) -> tuple[str, ...]:
    return (*VEO_EXTENSIONS, *("." + other.strip().lstrip("*.").lower() for other in others))


def is_veo(name: str, extensions: tuple[str, ...] = VEO_EXTENSIONS) -> bool:
    # Trailing spaces and dots count, so that such a VEO is refused by name rather than left out.
    return name.rstrip().rstrip(".").lower().endswith(extensions)


def kept_in_cloud(name: str, extensions: tuple[str, ...] = VEO_EXTENSIONS) -> str | None:
    """Return the name of the VEO or folder for which this file is a placeholder, if it is one."""
    if file := _PLACEHOLDER.fullmatch(name):
        original = file[1] or file[2]
        return original if is_veo(original, extensions) and not is_own(original) else None
    folder = _FOLDER_PLACEHOLDER.fullmatch(name)
    return folder[1] if folder else None


def key(name: str) -> str:
    """The form in which two names are compared: macOS decomposes accents, and editors add space."""
    return unicodedata.normalize("NFC", name).strip()


def natural(name: str) -> str:
    """A sort key that puts `r2` before `r10`."""
    return _NUMBER.sub(lambda digits: digits[0].zfill(20), name.casefold()) + "\0" + name


def problem(name: str) -> str | None:
    """Why no manifest or volume can carry this name, if none can."""
    if _NOT_TEXT.search(name):
        return "its name has bytes that are not UTF-8"
    if _CONTROL.search(name):
        return "its name has a line break or another control character"
    if name != name.rstrip().rstrip("."):
        return "its name ends with a space or a dot"
    if "/" in name or not name:
        return "its name is a path"
    if len(name) > 256:
        return "its name is longer than the manifest's 256 characters"
    if is_label(name):
        return "its name is that of the volume's label"
    return None


def suits_windows(name: str) -> bool:
    return not _NOT_ON_WINDOWS.search(name)


def some(items: Sequence[str], most: int = 10) -> str:
    """A list short enough for a message."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
