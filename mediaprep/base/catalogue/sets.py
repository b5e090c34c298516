"""The codes under "The Set" in the manual."""

from mediaprep.base.catalogue.entry import WARNING, WRONG, Entry

_RENAMING = (
    "A Version 2 VEO (.veo) can be renamed. A Version 3 VEO (.veo.zip) must be exported again "
    "under the new name: PROV rejects a renamed one."
)

CODES = {
    "set-empty": Entry(
        WRONG,
        "No VEO was found.",
        "Check the folder. If its VEOs don't end in .veo or .veo.zip, add --extension.",
    ),
    "set-unreadable": Entry(
        WRONG,
        "A folder, link or file in the Set can't be read, so VEOs may be hidden.",
        "Restore access to it, or take it out of the Set.",
    ),
    "files-ignored": Entry(
        WARNING,
        "Some files were not treated as VEOs.",
        "If any of them belongs in the Set, add --extension or move it, or give it back the "
        "name that it was exported with. PROV rejects a Version 3 VEO under any other.",
    ),
    "veos-in-bin": Entry(
        WARNING,
        "VEOs in a recycle bin or a folder of snapshots were passed over.",
        "If one was deleted by mistake, restore it. Otherwise, empty the bin or leave it be.",
    ),
    "list-empty": Entry(
        WARNING,
        "A Set was given with a `--files-from` list that is empty.",
        "If the list was of VEOs to send again, there are none: don't send this.",
    ),
    "name-clash": Entry(
        WRONG,
        "Two VEOs have names that are equal, or equal but for case or Unicode form.",
        f"Take one out if it is a copy, or send it in another Set. {_RENAMING}",
    ),
    "name-refused": Entry(
        WRONG,
        "A VEO's name can't be kept in the manifest or on the chosen medium.",
        f"It needs another name. {_RENAMING}",
    ),
    "name-not-portable": Entry(
        WARNING,
        "Windows cannot store a file under this VEO's name.",
        f'To be read on Windows, it needs a name without \\ : * ? " < > |. {_RENAMING}',
    ),
    "name-needs-udf": Entry(
        WARNING,
        "Joliet can't hold a name, so the discs also get UDF, which has it whole.",
        "Nothing to do, unless the discs will be read by a system without UDF.",
    ),
    "duplicate-content": Entry(
        WARNING,
        "Two VEOs have the same bytes.",
        "Take the copy out of the Set: PROV rejects duplicates.",
    ),
    "duplicate-identifier": Entry(
        WARNING,
        "Two VEOs have the same identifier.",
        "Keep one, or give each its own identifier: a custody report can't tell them apart.",
    ),
    "agency-differs": Entry(
        WARNING,
        "A VEO names another agency than the transfer does.",
        "Check --agency, and that the VEO belongs in this transfer.",
    ),
    "series-differs": Entry(
        WARNING,
        "A VEO names another series than the transfer does.",
        "Check --series, and that the VEO belongs in this transfer.",
    ),
    "file-veo-absent": Entry(
        WARNING,
        "A record's File VEO is not in the Set.",
        "Add the File VEO, unless PROV has it from an earlier Set.",
    ),
}
