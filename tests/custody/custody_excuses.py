"""The only cases in which mediaprep may clear bytes that PROV does not hold.

Each is a false word, or a fact that mediaprep was never told. docs/custody.md admits to them all.
Keep them narrow: whatever is excused here, no history can find.

An excuse is worked out afresh each time, so it ends as soon as the user puts the record right.
"""


def is_excused(world, export, shown=()):
    """Say whether clearing these bytes is no fault of mediaprep's.

    `shown` are filings that count for this one answer, though their reports were not kept.
    """
    if export in world.falsely_held:
        return True
    if export in world.destroyed:  # they were judged before they went, and now stay closed
        return True
    filings = [*world.filings, *shown]
    return any(
        _is_mistaken_for(world, filings, edition, name)
        for edition in world.editions
        for name in edition.veos
        if edition.veos[name] == export
    )


def _is_mistaken_for(world, filings, edition, name):
    """Say whether PROV took another copy of this VEO, and mediaprep had reason to rule that out."""
    export = edition.veos[name]
    seems_sent = any(t.is_recorded_as_sent or t.was_put_in_inbox for t in world.twins(edition))
    for delivery, first_name, first_export in world.archive.taken():
        if first_name != name and first_export.record != export.record:
            continue
        first = delivery.edition

        # The user said that the first copy would never reach PROV, and it had.
        if first.is_discarded:
            return True
        # The user said that it was returned. That was false, or it went again with no record.
        if first_name in first.returned and seems_sent:
            return True
        # It went with no record, and was then replaced by a copy that is recorded as sent.
        if not any(twin.is_recorded_as_sent for twin in world.twins(first)) and seems_sent:
            return True
        # Its Set's report omitted it, and PROV accepted it later. Either the agency has not yet
        # kept that late report, or it gave the late report on the first Set to the second.
        is_omitted = _seems_turned_down(world, filings, first, first_name)
        if is_omitted and seems_sent and _has_report_on_one_set(world, filings, edition, name):
            return True
    return False


def _seems_turned_down(world, filings, edition, name):
    """Say whether a report on the edition's own Set omits this VEO, and none accepts it."""
    export = edition.veos[name]
    reports = _reports_on(world, filings, edition)
    is_omitted = any(report.omits(name, export) for report in reports)
    return is_omitted and not any(report.acknowledges(name, export) for report in reports)


def _has_report_on_one_set(world, filings, edition, name):
    """Say whether a report on the edition's Set, and on no other, acknowledges this VEO.

    A report on the whole job excuses nothing, as it might be accepting the first copy late.
    """
    return any(
        report.acknowledges(name, edition.veos[name]) and not report.is_on_whole_job
        for report in _reports_on(world, filings, edition)
    )


def _reports_on(world, filings, edition):
    """Return the reports in an edition's folder that the user gave to it, or that answer it."""
    folders = {twin.folder for twin in world.twins(edition)}
    deliveries = world.deliveries_from([edition])
    return [
        report
        for report, folder, is_given in filings
        if folder in folders and (is_given or report.delivery in deliveries)
    ]
