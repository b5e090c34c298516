"""Have Windows run the proxy set-up script (PAC) that its browsers follow."""

import ctypes
import sys
from contextlib import suppress
from ctypes import wintypes

assert sys.platform == "win32"

import winreg  # noqa: E402

_SETTINGS = r"Software\Microsoft\Windows\CurrentVersion\Internet Settings"
_NO_PROXY, _SEARCH, _FROM_ADDRESS, _BY_DHCP_AND_DNS = 1, 1, 2, 3
_PATIENCE = 15_000  # milliseconds


class _Settings(ctypes.Structure):
    _fields_ = (
        ("search", wintypes.BOOL),
        ("script", wintypes.LPWSTR),
        ("proxy", wintypes.LPWSTR),
        ("bypass", wintypes.LPWSTR),
    )


class _Options(ctypes.Structure):
    _fields_ = (
        ("flags", wintypes.DWORD),
        ("search_flags", wintypes.DWORD),
        ("script", wintypes.LPCWSTR),
        ("reserved", wintypes.LPVOID),
        ("also_reserved", wintypes.DWORD),
        ("may_log_in", wintypes.BOOL),
    )


class _Answer(ctypes.Structure):
    _fields_ = (("access", wintypes.DWORD), ("proxy", wintypes.LPWSTR), ("bypass", wintypes.LPWSTR))


def proxies(url: str, may_search: bool) -> str | None:
    """The script's list, which is empty for none. None if there is no script.

    `may_search` lets Windows look for a script on the network, if it is set to.
    """
    winhttp = ctypes.WinDLL("winhttp", use_last_error=True)
    settings, answer = _Settings(), _Answer()
    winhttp.WinHttpGetIEProxyConfigForCurrentUser(ctypes.byref(settings))
    if script := settings.script or _from_policy():
        options = _Options(_FROM_ADDRESS, 0, script, None, 0, True)
    elif settings.search and may_search:
        options = _Options(_SEARCH, _BY_DHCP_AND_DNS, None, None, 0, True)
    else:
        return None
    winhttp.WinHttpOpen.restype = wintypes.HANDLE
    session = wintypes.HANDLE(winhttp.WinHttpOpen("mediaprep", _NO_PROXY, None, None, 0))
    try:
        winhttp.WinHttpSetTimeouts(session, *[_PATIENCE] * 4)
        if winhttp.WinHttpGetProxyForUrl(session, url, ctypes.byref(options), ctypes.byref(answer)):
            return "" if answer.access == _NO_PROXY else answer.proxy or ""
        if script:
            raise OSError(0, f"{script}, error {ctypes.get_last_error()}")
        return None
    finally:
        winhttp.WinHttpCloseHandle(session)


def _from_policy() -> str | None:
    """Group Policy sets this value alone."""
    with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, _SETTINGS) as key:
        return str(winreg.QueryValueEx(key, "AutoConfigURL")[0])
    return None
