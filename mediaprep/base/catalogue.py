"""Every finding's code, exit status and advice. docs/findings.md is generated from this."""

from typing import NamedTuple

WARNING, WRONG, USAGE, UNFINISHED, INTERRUPTED = 0, 1, 2, 3, 130


class Entry(NamedTuple):
    status: int
    meaning: str
    advice: str


_EXPORT_AGAIN = (
    "Export the VEO again from the system that made it. Editing it breaks its signature."
)
_SOUND_COPY = "Replace it with a sound copy, or export it again from the system that made it."
_WRITE_AGAIN = "Clean the piece and try another drive. If that fails, have it written again."
_REBUILD = "Build the volume again with `mediaprep build`."
_TELL_VENDOR = (
    "Send this finding to whoever supports the system that made the VEO, and export it again once "
    "that is mended. Editing a VEO breaks its signature."
)
_RENAMING = (
    "A Version 2 VEO (.veo) can be renamed. A Version 3 VEO (.veo.zip) must be exported again "
    "under the new name: PROV rejects a renamed one."
)

SECTIONS: dict[str, dict[str, Entry]] = {
    "Any command": {
        "usage": Entry(
            USAGE,
            "The command line is wrong.",
            "Add --help to the command to see its options and an example.",
        ),
        "setting-missing": Entry(
            USAGE,
            "A setting that the job needs was not given.",
            "Give it as an option, or run `mediaprep init` to save it with the Set.",
        ),
        "setting-invalid": Entry(
            USAGE,
            "An option or a line of transfer.toml has a value that can't be used.",
            "Correct it on the command line or in transfer.toml.",
        ),
        "path-unreadable": Entry(
            USAGE,
            "A file or folder that was named is absent or can't be opened.",
            "Check the spelling, and that you may read it. Quote names that have spaces.",
        ),
        "output-refused": Entry(
            USAGE,
            "Writing there could destroy something.",
            "Choose another place for the output.",
        ),
        "limit-exceeded": Entry(
            WRONG,
            "The input is far larger or deeper than any real one.",
            "Check that it is the right file and undamaged. Send a huge Set as several.",
        ),
        "read-failed": Entry(
            UNFINISHED,
            "The system could not read a file or device.",
            "Check the disk, drive or network connection, then run the command again.",
        ),
        "write-failed": Entry(
            UNFINISHED,
            "The system could not write a file.",
            "Check the free space and that you may write there, then run the command again. "
            "A FAT32 disk cannot hold a file over 4 GB.",
        ),
        "folder-busy": Entry(
            UNFINISHED,
            "Another run is writing to the same place.",
            "Wait for the other run to finish, or choose another folder.",
        ),
        "warnings-refused": Entry(
            WRONG,
            "There are warnings, and `--strict` was given.",
            "Mend what the warnings name, or run without --strict.",
        ),
        "interrupted": Entry(
            INTERRUPTED,
            "The run was stopped with Ctrl-C.",
            "Run the same command again to finish the job.",
        ),
        "internal-error": Entry(
            UNFINISHED,
            "mediaprep itself went wrong.",
            "Run it again with MEDIAPREP_DEBUG=1 set, and send us what it prints.",
        ),
    },
    "The Set": {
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
    },
    "A VEO": {
        "veo-unreadable": Entry(WRONG, "The file can't be parsed as a VEO.", _SOUND_COPY),
        "veo-truncated": Entry(WRONG, "The VEO is cut off, or its end is damaged.", _SOUND_COPY),
        "veo-changed": Entry(
            WRONG,
            "A VEO changed or went away after it was read.",
            "Make sure that nothing else writes to the Set, then start the job again.",
        ),
        "veo-rejected": Entry(
            WARNING,
            "The build holds a VEO that PROV would reject.",
            "Send these findings to the vendor of the system that made the VEOs, export them "
            "again, and build with --force. To send the others now, build with --force and "
            "--leave-out FILE.",
        ),
        "veo-left-out": Entry(
            WARNING,
            "A VEO was left out, because PROV would reject it or it can't be read.",
            "Keep it. Once it is mended and exported again, send it in a new Set with "
            "--files-from and the list that --leave-out wrote.",
        ),
        "veo-undescribed": Entry(
            WARNING,
            "PROV accepts the VEO, but it lacks what a manifest must say of it.",
            "`build` can't list it. Export it with AS/NZS 5478 metadata, or use --leave-out and "
            "ask the transfer archivist how to send it.",
        ),
        "veo-flawed": Entry(
            WARNING,
            "The VEO's bytes are as signed, but it was made with a fault.",
            "Run `mediaprep check` on it to see what PROV may reject.",
        ),
        "metadata-missing": Entry(WRONG, "Mandatory metadata is absent or empty.", _TELL_VENDOR),
        "metadata-invalid": Entry(WRONG, "A metadata value breaks PROV's rules.", _TELL_VENDOR),
        "metadata-doubtful": Entry(
            WARNING,
            "PROV's ingest accepts the metadata, but its desktop checkers or standards object.",
            "Ask the transfer archivist whether it matters.",
        ),
        "metadata-outdated": Entry(
            WARNING,
            "The metadata has an older form that PROV still accepts from existing systems.",
            "Nothing to do for this transfer. New systems must follow PROS 25/02.",
        ),
        "structure-invalid": Entry(
            WRONG, "The VEO's XML or RDF does not have the structure that PROV needs.", _TELL_VENDOR
        ),
        "structure-irregular": Entry(
            WARNING,
            "The VEO is put together in a way that only some of PROV's checkers accept.",
            "Ask the transfer archivist whether it matters, and tell the system's vendor.",
        ),
        "format-unsustainable": Entry(
            WARNING,
            "A document is in none of the formats that PROV lists for the long term.",
            "Ask the transfer archivist whether it needs a copy in a format such as PDF.",
        ),
        "veo-renamed": Entry(
            WRONG,
            "A Version 3 VEO's file is not named after the folder inside it.",
            "Give the file back the name shown. If it must have another, export it again.",
        ),
        "signature-missing": Entry(WRONG, "Something that must be signed is not.", _SOUND_COPY),
        "signature-invalid": Entry(WRONG, "The VEO has changed since it was signed.", _SOUND_COPY),
        "lock-signature-invalid": Entry(
            WRONG, "A lock signature does not match the signature that it locks.", _SOUND_COPY
        ),
        "lock-signature-unmatched": Entry(
            WRONG, "A lock signature names a signature block that is not beside it.", _EXPORT_AGAIN
        ),
        "certificate-invalid": Entry(
            WRONG, "A certificate is absent, unreadable or not signed by the next.", _SOUND_COPY
        ),
        "certificate-unchecked": Entry(
            WARNING,
            "A link of a certificate chain uses an algorithm that mediaprep doesn't have.",
            "Check the chain with another tool if it matters who signed.",
        ),
        "certificate-doubtful": Entry(
            WARNING,
            "A signature has a faulty certificate chain beside its sound one.",
            "PROV accepts this. Tell the vendor of the system that made the VEO.",
        ),
        "algorithm-unknown": Entry(
            WRONG, "A signature or hash uses an algorithm that VEOs may not use.", _SOUND_COPY
        ),
        "member-missing": Entry(WRONG, "A Version 3 VEO lacks one of its files.", _SOUND_COPY),
        "content-damaged": Entry(
            WRONG, "A file in a Version 3 VEO does not match its hash.", _SOUND_COPY
        ),
        "content-unlisted": Entry(
            WRONG,
            "A Version 3 VEO holds a file outside its folder or twice, or one that neither a "
            "signature nor a checksum vouches for.",
            f"{_SOUND_COPY} If it was made so, --checksums can show that it arrived unchanged.",
        ),
        "content-unsigned": Entry(
            WARNING,
            "A Version 3 VEO holds a file that it does not list, so no signature covers it.",
            "PROV accepts this. Find out how the file got there, and whether it belongs.",
        ),
    },
    "Planning and building": {
        "veo-too-big": Entry(
            WRONG,
            "A VEO does not fit on one volume.",
            "Choose a larger --media or --capacity. A VEO is never split.",
        ),
        "file-split": Entry(
            WARNING,
            "With `by-file`, a file and its records need more than one volume.",
            "Choose a larger medium if they must stay together.",
        ),
        "file-parted": Entry(
            WARNING,
            "Leaving VEOs out parts a File VEO from its records.",
            "Ask the transfer archivist whether the file should wait until all of it can go.",
        ),
        "media-unlisted": Entry(
            WARNING,
            "The specification does not list this medium.",
            "Agree it with your transfer archivist before you send it.",
        ),
        "split-unclear": Entry(
            WRONG,
            "The subfolders that should be the pieces of media don't hold the Set.",
            "Put every VEO in the subfolder of its piece, and remove subfolders without VEOs.",
        ),
        "identifier-truncated": Entry(
            WARNING,
            "The manifest holds only an identifier's last 15 characters.",
            "Nothing to do. The VEO, transfer.json and inventory.csv keep the whole of it.",
        ),
        "identifier-collision": Entry(
            WARNING,
            "Different identifiers become equal when cut to 15 characters.",
            "Tell the transfer archivist, who can tell the VEOs apart by file name.",
        ),
        "text-truncated": Entry(
            WARNING,
            "A value is too long for the manifest, which holds its start or leaves it empty.",
            "Nothing to do. The VEO keeps the whole of it.",
        ),
        "output-occupied": Entry(
            USAGE,
            "The output would replace other work.",
            "Choose another place. --force replaces it, but keep any build that you have sent: "
            "`custody reconcile` needs it.",
        ),
        "output-in-use": Entry(
            UNFINISHED,
            "A file of the earlier build can't be replaced.",
            "Close it in Excel or whatever has it open, check that it is not read-only, and run "
            "the command again.",
        ),
        "veo-altered": Entry(
            WRONG,
            "A VEO has the size and time that it had in the last build, but other bytes.",
            "It may be damaged: run `mediaprep check`. `mediaprep extract` gets the earlier copy "
            "from the build. If the new one is right, add --force.",
        ),
        "disk-too-small": Entry(
            UNFINISHED,
            "The output would not fit on its disk.",
            "Free some space, choose another --out, or build with --no-images.",
        ),
        "record-unreadable": Entry(
            USAGE,
            "A build folder is unfinished, or its transfer.json can't be read.",
            "Name the folder that `mediaprep build` wrote, or run that build again.",
        ),
    },
    "Verifying": {
        "manifest-invalid": Entry(
            WRONG,
            "The manifest is not well-formed, or breaks the schema.",
            "Use the manifest as it was made, or make it again with mediaprep.",
        ),
        "manifest-inconsistent": Entry(
            WRONG,
            "The manifest contradicts itself.",
            "Have the manifest made again with mediaprep.",
        ),
        "manifest-irregular": Entry(
            WARNING,
            "The manifest departs from the specification, as those of PROV's generator do.",
            "Nothing to do: it was used all the same.",
        ),
        "nothing-to-check": Entry(
            WRONG,
            "No volume or VEO was found.",
            "Give `verify` and `extract` an image, an archive, a drive, or a build folder that has "
            "images. Give `custody issue` the folder that `extract` filled.",
        ),
        "volume-unrecognised": Entry(
            WRONG,
            "The file is not an ISO or UDF image, a tar archive or a tape.",
            "Unpack it if it is compressed. Name a disc's drive letter or mount point instead.",
        ),
        "image-not-burnt": Entry(
            WRONG,
            "A disc holds an image as a file, instead of having been burnt from it.",
            "Right-click the .iso, choose Burn disc image, and use a new disc. To check the image "
            "file itself, name it.",
        ),
        "volume-damaged": Entry(WRONG, "A volume is cut off, or can't all be read.", _WRITE_AGAIN),
        "volume-altered": Entry(
            WARNING,
            "Outside its VEOs, a volume in a build folder is not what `build` wrote.",
            "Run the build again before you burn or send it.",
        ),
        "volume-missing": Entry(
            WRONG,
            "A piece of the Set was not given.",
            "Name every piece, or check them one at a time with --ledger.",
        ),
        "volumes-remaining": Entry(
            WRONG,
            "The ledger does not yet hold every piece.",
            "Insert the next piece and run the same command again.",
        ),
        "volume-doubled": Entry(
            WRONG, "Two volumes have the same number.", "Leave out the one that is a copy."
        ),
        "volume-foreign": Entry(
            WRONG,
            "A volume's label names another job or agency.",
            "Set it aside, or check that this is the right manifest.",
        ),
        "volume-too-big": Entry(WRONG, "A volume is larger than its medium.", _REBUILD),
        "filesystem-refused": Entry(
            WRONG, "A volume has a format that PROV refuses for its medium.", _REBUILD
        ),
        "label-missing": Entry(WRONG, "A volume has no Label.txt in its root.", _REBUILD),
        "label-invalid": Entry(WRONG, "Label.txt does not hold one label.", _REBUILD),
        "label-differs": Entry(
            WRONG,
            "A label's date or numbers disagree with the manifest.",
            "Check that the manifest and the media come from the same build.",
        ),
        "tape-label-invalid": Entry(
            WRONG, "A tape's ISO 1001 labels or block count are wrong.", _WRITE_AGAIN
        ),
        "veo-missing": Entry(
            WRONG,
            "A VEO in the manifest was not found.",
            "Find the VEO or have it sent again. The agency must keep its copy.",
        ),
        "veo-doubled": Entry(
            WRONG, "A VEO is there more than once.", "Have the Set built again, with it once."
        ),
        "veos-alike": Entry(
            WARNING,
            "The manifest describes VEOs alike, so a copy of one would pass for the other.",
            "Ask the agency for its SHA256SUMS, and give it with --checksums.",
        ),
        "file-unlisted": Entry(
            WRONG,
            "There is a file or link that the manifest does not list.",
            "Take it out of the Set, or have the manifest made again to include it.",
        ),
        "size-differs": Entry(
            WRONG,
            "A VEO's size is not the manifest's.",
            "It is damaged, or is not the VEO that the manifest describes. Get the original.",
        ),
        "metadata-differs": Entry(
            WRONG,
            "A VEO's metadata is not the manifest's.",
            "Check that the manifest was made from this Set, and that neither has been edited.",
        ),
        "checksum-differs": Entry(
            WRONG,
            "A VEO's bytes are not those that were built.",
            "Have the volume made again from the original VEO.",
        ),
        "checksum-absent": Entry(
            WARNING,
            "The checksum file lacks a VEO, so its signatures were checked instead.",
            "Check that the checksum file comes from the same build.",
        ),
        "checksums-invalid": Entry(
            WRONG,
            "The checksum file has a line that is no SHA-256 checksum, or contradicts itself.",
            "Use the SHA256SUMS that `build` wrote, or verify by signatures without it.",
        ),
        "ledger-invalid": Entry(
            USAGE,
            "The ledger is damaged, or belongs to another manifest.",
            "Name a new file with --ledger, one for each Set.",
        ),
        "piece-had-warnings": Entry(
            WARNING,
            "A piece in the ledger passed with warnings.",
            "Verify that piece again to see them.",
        ),
        "extract-conflict": Entry(
            WRONG,
            "A VEO could not be put in the folder without replacing something.",
            "Move what is there out of the way, or extract into an empty folder.",
        ),
    },
    "Burning and tapes": {
        "program-missing": Entry(
            UNFINISHED,
            "xorriso is not installed.",
            "Install it: `sudo apt install xorriso` on Debian or Ubuntu. On Windows or macOS, "
            "burn the images with isoburn.exe or `hdiutil burn`, then run `mediaprep verify`.",
        ),
        "device-invalid": Entry(
            USAGE,
            "`--device` names no drive of the right kind.",
            "Name a drive, such as /dev/sr0 or /dev/nst0, or a stand-in: stdio:/full/path for a "
            "disc, aws:FILE for a tape.",
        ),
        "device-failed": Entry(
            UNFINISHED,
            "The drive is empty, busy, or reported an error.",
            "Check the drive, put in a fresh piece, and write this volume again with --volume.",
        ),
        "image-differs": Entry(
            WRONG,
            "A volume in the build folder is absent, or does not match transfer.json.",
            "Run the build again. It keeps the volumes that are sound.",
        ),
        "disc-refused": Entry(
            UNFINISHED,
            "The disc is not blank, is too small, or is of a kind that PROV refuses.",
            "Put in a blank branded CD-R or CD-RW of up to 80 minutes for a CD build, or a "
            "single-layer DVD-R or DVD+R for a DVD build.",
        ),
        "tape-not-blank": Entry(
            UNFINISHED,
            "The tape holds data.",
            "Put in a blank tape, or add --overwrite to erase this one.",
        ),
        "tape-not-changed": Entry(
            UNFINISHED,
            "The tape holds another volume of this build, written and read back.",
            "Change the tape. To erase it all the same, give --volume and --overwrite, without "
            "--strict.",
        ),
        "tape-full": Entry(
            UNFINISHED,
            "The tape ran out, or failed as it was closed.",
            "Use a fresh tape, or build again with that --capacity and --force, and send the "
            "new manifest.",
        ),
        "readback-differs": Entry(
            WRONG,
            "The piece does not read back as it was written.",
            "Discard it, and write this volume again on a fresh one with --volume.",
        ),
        "piece-overwritten": Entry(
            WARNING,
            "The tape that was erased held another volume of this build.",
            "Write that volume again, unless you have another copy of it.",
        ),
        "pieces-remaining": Entry(
            UNFINISHED,
            "More pieces are to be written, and nobody can be asked to change the media.",
            "Put in the next blank piece and run the command again.",
        ),
        "written-unreadable": Entry(
            USAGE,
            "written.json, the list of good pieces, is damaged.",
            "Delete it. Then write the pieces that you lack with --volume.",
        ),
        "date-differs": Entry(
            WARNING,
            "Today is not the date on the label.",
            "For labels with today's date, run the build again with a new --date, and send the "
            "new manifest.",
        ),
    },
    "Uploading": {
        "url-refused": Entry(
            USAGE,
            "The inbox address is malformed, holds a password, or is not encrypted.",
            "Use the https address that PROV sent. --allow-http sends the password unencrypted.",
        ),
        "manifest-for-media": Entry(
            WARNING,
            "The manifest of an upload lists discs or tapes.",
            "Make one with `mediaprep manifest --electronic`, and email that instead.",
        ),
        "login-refused": Entry(
            UNFINISHED,
            "The inbox did not accept the user name and password.",
            "Check --user and the password against the transfer archivist's email.",
        ),
        "inbox-unreachable": Entry(
            UNFINISHED,
            "The inbox can't be reached or listed.",
            "Check the address, and ask your IT staff whether you need --proxy or --ca-file.",
        ),
        "inbox-occupied": Entry(
            WRONG,
            "The inbox is closed, or holds something that is not in this Set.",
            "Nothing more was sent. Check the address with the transfer archivist.",
        ),
        "upload-failed": Entry(
            UNFINISHED,
            "A file could not be sent and confirmed.",
            "Run the same command again: it sends only what has not arrived.",
        ),
        "confirmed-by-size": Entry(
            WARNING,
            "The inbox does not let files be read back, so only their sizes were confirmed.",
            "Nothing to do: PROV checks each VEO before it accepts custody.",
        ),
    },
    "Custody": {
        "report-invalid": Entry(
            WRONG,
            "A custody report, or an acknowledgement in it, can't be read.",
            "Ask the transfer archivist to send the report again.",
        ),
        "report-foreign": Entry(
            WRONG,
            "A custody report's reference is another job number, so none of it counts.",
            "Find this transfer's report. If this one is for VEOs that you sent again under that "
            "job, add --any-report.",
        ),
        "report-doubtful": Entry(
            WARNING,
            "A custody report's reference or date does not show that it is for this transfer.",
            "Have the transfer archivist confirm that it is, before anything is destroyed. "
            "`custody reconcile --any-report` then takes it on trust.",
        ),
        "veo-replaced": Entry(
            WRONG,
            "A VEO is acknowledged, but your file is no longer the one that this build sent.",
            "Keep it and send it again. If it went in a later Set, reconcile that Set's build.",
        ),
        "veo-copied": Entry(
            WRONG,
            "Two VEOs are the same bytes, so one may have been copied over the other.",
            "Give the agency's SHA256SUMS with --checksums, or have the VEO sent again.",
        ),
        "veo-outstanding": Entry(
            WRONG,
            "No report acknowledges this VEO.",
            "Keep your copy. Ask why it was not accepted, and send it again with --resubmit.",
        ),
        "acknowledgement-ambiguous": Entry(
            WRONG,
            "VEOs share an identifier, and it is acknowledged fewer times than there are VEOs.",
            "Keep them all, and ask the transfer archivist which was accepted.",
        ),
        "acknowledgement-unmatched": Entry(
            WARNING,
            "A report acknowledges an identifier that no VEO of the transfer has.",
            "It may belong to another Set. If not, tell the transfer archivist.",
        ),
    },
}

CATALOGUE = {code: entry for section in SECTIONS.values() for code, entry in section.items()}
# What is wrong inside a VEO. The system that made it may have done the same to thousands.
VEO_FAULTS = frozenset(SECTIONS["A VEO"]) - {"veo-changed"}
