"""A whole transfer's stage and next step, in a few words each, from the status of its Sets."""

from mediaprep.base.wording import count
from mediaprep.custody.status import Status


def of(status: Status, is_reused: bool, has_unsent: bool, has_missing: bool) -> tuple[str, str]:
    live = [one for one in status.sets if not one.discarded]
    actions = {one.next.action for one in live}
    if not live:
        return "Build discarded", "" if is_reused else "Build the Set again"
    if status.in_doubt or status.choices:
        return "In doubt", "Settle the report"
    if status.not_sent:
        return "In doubt", "Say whether it was sent"
    if "build" in actions:
        return "Build not finished", "Finish the build"
    if "mend" in actions:
        return "Built, with faulty VEOs", "Have them mended"
    if any(one.stage == "built" and not one.reports for one in live):
        return "Built", "Send it to PROV"
    if "wait" in actions:
        return "Sent" if _have_gone(status) else "Written", "Wait for the custody report"
    if not status.is_complete:
        owed = len({name for one in live for name in one.outstanding})
        return f"{count(owed, 'VEO')} outstanding", "Send the rest again"
    if status.is_closed and has_unsent and not is_reused:
        return "Closed, but its folder has unsent VEOs", "Start a new transfer"
    if status.is_closed:
        return "Closed", ""
    if has_unsent and not is_reused:
        return "The Set has grown", "Send the new VEOs"
    if not any(one.accepted or one.settled for one in live):
        return "All withdrawn", ""
    return "Accepted", "Say what became of the files" if has_missing else "Make the register"


def _have_gone(status: Status) -> bool:
    return all(one.has_gone for one in status.sets if one.next.action == "wait")
