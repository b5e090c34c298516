"""Prepare, verify and track transfers of VEOs to Public Record Office Victoria.

The names in `__all__` are the public API; docs/api.md describes them. Each loads on first use,
which keeps the command line and its helper processes quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from mediaprep.base.findings import Finding as Finding
    from mediaprep.base.findings import MediaprepError as MediaprepError
    from mediaprep.base.findings import Result as Result
    from mediaprep.building.build import build_transfer as build_transfer
    from mediaprep.building.report import write_report as write_report
    from mediaprep.check import check_set as check_set
    from mediaprep.custody.issue import issue_custody as issue_custody
    from mediaprep.custody.reconcile import reconcile_custody as reconcile_custody
    from mediaprep.devices.burn import burn_discs as burn_discs
    from mediaprep.devices.tape import write_tapes as write_tapes
    from mediaprep.manifest.make import make_manifest as make_manifest
    from mediaprep.media.table import Media as Media
    from mediaprep.plan import plan_set as plan_set
    from mediaprep.record import load_build as load_build
    from mediaprep.transfer import Transfer as Transfer
    from mediaprep.upload.send import upload_set as upload_set
    from mediaprep.verify.shipment import extract_volumes as extract_volumes
    from mediaprep.verify.shipment import verify_volumes as verify_volumes

_HOMES = {
    "Finding": "base.findings",
    "Media": "media.table",
    "MediaprepError": "base.findings",
    "Result": "base.findings",
    "Transfer": "transfer",
    "build_transfer": "building.build",
    "burn_discs": "devices.burn",
    "check_set": "check",
    "extract_volumes": "verify.shipment",
    "issue_custody": "custody.issue",
    "load_build": "record",
    "make_manifest": "manifest.make",
    "plan_set": "plan",
    "reconcile_custody": "custody.reconcile",
    "upload_set": "upload.send",
    "verify_volumes": "verify.shipment",
    "write_report": "building.report",
    "write_tapes": "devices.tape",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'mediaprep' has no attribute '{name}'")
        return getattr(import_module(f"mediaprep.{_HOMES[name]}"), name)
