"""Make this process, and any helper that it starts, refuse long paths as Windows does.

Wine has no such limit. This must be imported before mediaprep, so as to sit nearest the system.
A refusal ends the process, since code that catches OSError would hide one.
"""

import ctypes
import nt
import ntpath
import os
import ssl
import subprocess
import sys
import traceback

REFUSED = 99
BOOT = f"import sys; sys.path.append({os.path.dirname(__file__)!r}); import max_path; "

_FOLDER_EVENTS = {"os.mkdir", "os.listdir", "os.scandir"}
_EVENTS = {
    *("open", "os.remove", "os.rename", "os.rmdir", "os.link", "os.symlink", "os.chdir"),
    *("os.chmod", "os.utime", "os.truncate", *_FOLDER_EVENTS),
}


def _check(call, arguments):
    for path in arguments:
        path = os.fspath(path) if isinstance(path, os.PathLike) else path
        if not isinstance(path, str):
            continue
        if path.startswith("\\\\?\\"):
            refused = "/" in path or {".", ".."} & set(path.split("\\"))
        else:
            units = sum(1 + (ord(character) > 0xFFFF) for character in ntpath.abspath(path))
            refused = units >= (248 if call in _FOLDER_EVENTS else 260)
        if refused:
            os.write(2, f"{call} was given {path!a}\n{''.join(traceback.format_stack())}".encode())
            os._exit(REFUSED)


def _checked(name, function):
    def call(*arguments, **keywords):
        _check(name, (*arguments, *(v for key, v in keywords.items() if key != "cadata")))
        return function(*arguments, **keywords)

    return call


sys.addaudithook(lambda event, arguments: event in _EVENTS and _check(event, arguments[:2]))

# These raise no audit event.
for _module, _names in (
    (os, "stat lstat access readlink"),
    (nt, "_getdiskusage"),
    (ntpath, "_getfinalpathname _getvolumepathname _nt_readlink"),
    (ntpath, "exists lexists isdir isfile islink"),
    (ssl.SSLContext, "load_verify_locations"),
):
    for _name in _names.split():
        setattr(_module, _name, _checked(_name, getattr(_module, _name)))


class _Library(ctypes.WinDLL):
    def __getitem__(self, name):
        class Function(self._FuncPtr):
            _flags_, _restype_ = self._FuncPtr._flags_, self._FuncPtr._restype_
            __call__ = _checked(name, self._FuncPtr.__call__)

        return Function((name, self))


class _Popen(subprocess.Popen):
    def __init__(self, words, *more, **options):
        if "-c" in words:
            at = words.index("-c") + 1
            words = [*words[:at], BOOT + words[at], *words[at + 1 :]]
        super().__init__(words, *more, **options)


ctypes.WinDLL, subprocess.Popen = _Library, _Popen
