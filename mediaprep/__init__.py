"""Prepare, verify and track transfers of VEOs to Public Record Office Victoria.

The names in `__all__` are the public API; docs/api.md describes them. Each loads on first use,
which keeps the command line and its helper processes quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mediaprep.base import __version__ as __version__

if TYPE_CHECKING:
    from mediaprep.base.findings import Finding as Finding
    from mediaprep.base.findings import MediaprepError as MediaprepError
    from mediaprep.base.findings import Result as Result
    from mediaprep.base.progress import Step as Step
    from mediaprep.building.build import build_transfer as build_transfer
    from mediaprep.building.details import Suggested as Suggested
    from mediaprep.building.details import parse_detail as parse_detail
    from mediaprep.building.details import suggest_details as suggest_details
    from mediaprep.building.dispatch import Dispatch as Dispatch
    from mediaprep.building.dispatch import plan_dispatch as plan_dispatch
    from mediaprep.building.export import Exported as Exported
    from mediaprep.building.export import export_records as export_records
    from mediaprep.building.media_options import MediaOption as MediaOption
    from mediaprep.building.media_options import compare_media as compare_media
    from mediaprep.building.practice import copy_sample_set as copy_sample_set
    from mediaprep.building.report import Reported as Reported
    from mediaprep.building.report import write_report as write_report
    from mediaprep.building.settings import Settings as Settings
    from mediaprep.building.settings import load_settings as load_settings
    from mediaprep.building.settings import save_settings as save_settings
    from mediaprep.building.steps import NextStep as NextStep
    from mediaprep.building.steps import next_steps as next_steps
    from mediaprep.check import Checked as Checked
    from mediaprep.check import check_set as check_set
    from mediaprep.custody.filing import keep_report as keep_report
    from mediaprep.custody.follow import Followed as Followed
    from mediaprep.custody.follow import follow_transfer as follow_transfer
    from mediaprep.custody.issue import Issued as Issued
    from mediaprep.custody.issue import issue_custody as issue_custody
    from mediaprep.custody.kept import set_aside_report as set_aside_report
    from mediaprep.custody.mark import Marked as Marked
    from mediaprep.custody.mark import mark_build as mark_build
    from mediaprep.custody.reconcile import Reconciled as Reconciled
    from mediaprep.custody.reconcile import reconcile_custody as reconcile_custody
    from mediaprep.custody.register import Register as Register
    from mediaprep.custody.register import make_register as make_register
    from mediaprep.custody.status import SetStatus as SetStatus
    from mediaprep.custody.status import Status as Status
    from mediaprep.custody.status import transfer_status as transfer_status
    from mediaprep.devices.disc.burn import burn_discs as burn_discs
    from mediaprep.devices.disc.isoburn import open_system_burner as open_system_burner
    from mediaprep.devices.disk.copy import copy_volumes as copy_volumes
    from mediaprep.devices.pieces import WrittenPieces as WrittenPieces
    from mediaprep.devices.tape.write import write_tapes as write_tapes
    from mediaprep.manifest.make import MadeManifest as MadeManifest
    from mediaprep.manifest.make import make_manifest as make_manifest
    from mediaprep.media.table import Media as Media
    from mediaprep.plan import Plan as Plan
    from mediaprep.plan import Volume as Volume
    from mediaprep.plan import plan_set as plan_set
    from mediaprep.record import Build as Build
    from mediaprep.record import load_build as load_build
    from mediaprep.report import display as display
    from mediaprep.transfer import Transfer as Transfer
    from mediaprep.upload.look import InboxSeen as InboxSeen
    from mediaprep.upload.look import look_in_inbox as look_in_inbox
    from mediaprep.upload.send import Uploaded as Uploaded
    from mediaprep.upload.send import upload_set as upload_set
    from mediaprep.veo.model import Veo as Veo
    from mediaprep.verify.receipt import Receipt as Receipt
    from mediaprep.verify.receipt import follow_receipt as follow_receipt
    from mediaprep.verify.result import Verified as Verified
    from mediaprep.verify.shipment import extract_volumes as extract_volumes
    from mediaprep.verify.shipment import verify_volumes as verify_volumes

_HOMES = {
    "Finding": "base.findings",
    "MediaprepError": "base.findings",
    "Result": "base.findings",
    "Step": "base.progress",
    "build_transfer": "building.build",
    "Reported": "building.report",
    "write_report": "building.report",
    "NextStep": "building.steps",
    "next_steps": "building.steps",
    "Checked": "check",
    "check_set": "check",
    "Settings": "building.settings",
    "load_settings": "building.settings",
    "save_settings": "building.settings",
    "Issued": "custody.issue",
    "issue_custody": "custody.issue",
    "Reconciled": "custody.reconcile",
    "reconcile_custody": "custody.reconcile",
    "burn_discs": "devices.disc.burn",
    "copy_volumes": "devices.disk.copy",
    "WrittenPieces": "devices.pieces",
    "write_tapes": "devices.tape.write",
    "MadeManifest": "manifest.make",
    "make_manifest": "manifest.make",
    "Media": "media.table",
    "Plan": "plan",
    "Volume": "plan",
    "plan_set": "plan",
    "Build": "record",
    "load_build": "record",
    "Transfer": "transfer",
    "InboxSeen": "upload.look",
    "look_in_inbox": "upload.look",
    "Uploaded": "upload.send",
    "upload_set": "upload.send",
    "Veo": "veo.model",
    "Verified": "verify.result",
    "extract_volumes": "verify.shipment",
    "verify_volumes": "verify.shipment",
    "Exported": "building.export",
    "export_records": "building.export",
    "SetStatus": "custody.status",
    "Status": "custody.status",
    "transfer_status": "custody.status",
    "display": "report",
    "open_system_burner": "devices.disc.isoburn",
    "Suggested": "building.details",
    "parse_detail": "building.details",
    "suggest_details": "building.details",
    "Dispatch": "building.dispatch",
    "plan_dispatch": "building.dispatch",
    "Followed": "custody.follow",
    "follow_transfer": "custody.follow",
    "MediaOption": "building.media_options",
    "compare_media": "building.media_options",
    "Receipt": "verify.receipt",
    "follow_receipt": "verify.receipt",
    "keep_report": "custody.filing",
    "set_aside_report": "custody.kept",
    "Marked": "custody.mark",
    "mark_build": "custody.mark",
    "Register": "custody.register",
    "make_register": "custody.register",
    "copy_sample_set": "building.practice",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'mediaprep' has no attribute '{name}'")
        home = import_module(f"mediaprep.{_HOMES[name]}")
        return getattr(home, name, None) or import_module(f"{home.__name__}.{name}")
