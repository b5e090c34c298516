# `copy` and `build` on the real vfat and exfat drivers. tests/test_lab_disks.py judges.
details=(--job "TR 2026/0001" --agency 2876 --series 13181 --consignment P1)
build() { mediaprep build "$1" --out "$2" --json --no-check --media drive --capacity 9GB "${details[@]}" "${@:3}"; }
copy() { mediaprep copy "$1" --json --to "${2:-usb}"; }
unplug() { umount usb 2>/dev/null; }
# plug SIZE MKFS...: a new disk at usb/
plug() { unplug; rm -f disk; truncate -s "$1" disk; "${@:2}" disk >/dev/null && mount -o loop disk usb; }
sectors_read() { awk '{print $3}' "/sys/block/$(basename "$(findmnt -no SOURCE usb)")/stat"; }

mkdir usb plain names many huge
PYTHONPATH=$PROJECT:$PROJECT/tests:$PROJECT/scripts python - <<'END'
import os, pathlib, support
def veo(path, size=100):
    return support.veo(pathlib.Path(path).parent, pathlib.Path(path).name, size)
veo("plain/a.veo"), veo("plain/é 日本.veo.zip"), veo("plain/m.veo", 4_000_000), veo("plain/z.veo")
veo("names/a:b.veo"), veo("names/what?.veo.zip"), veo("names/fine.veo")
small = veo("huge/huge.veo").read_bytes()
for number in range(200):
    pathlib.Path(f"many/record-{number:06}.veo").write_bytes(small + b" " * number)
END
build plain plain-out --no-images >/dev/null
build names names-out >/dev/null
build many many-out --no-images >/dev/null

cat >killed.py <<'END'
import os, signal
from mediaprep import copy_volumes
copy_volumes("plain-out", "usb", volumes=[1], progress=lambda step: step.done > 2e6 and os.kill(os.getpid(), signal.SIGKILL))
END
for kind in vfat exfat; do
    if [ $kind = vfat ]; then plug 100M mkfs.vfat -F 32; else plug 100M mkfs.exfat; fi
    step $kind-names copy names-out
    step $kind-build-names build names usb/out
    step $kind-untouched ls -A usb
    step $kind-killed python killed.py
    before=$(sectors_read)
    step $kind-copy mediaprep copy plain-out --json --to usb --volume 1
    step $kind-bytes-read echo $((($(sectors_read) - before) * 512))
    # A copy of the disk as it is now, still mounted, is what pulling it out would leave.
    cp --sparse=always disk pulled; unplug; mount -o loop pulled usb
    step $kind-listing ls -A usb
    step $kind-checksums sh -c 'cd usb && sha256sum -c ../plain-out/SHA256SUMS'
    mkdir usb/second
    step $kind-occupied copy many-out usb/second
    unplug
done

# Bytes change on the disk while the system's cache still has the right ones.
plug 100M mkfs.exfat
step lying-disk python - <<'END'
from mediaprep import copy_volumes
def damage(step):
    if step.stage.startswith("Reading") and not step.done:
        with open("disk", "r+b") as disk:
            disk.seek(disk.read(20_000_000).index(open("plain/m.veo", "rb").read()[2_000_000:2_000_064]))
            disk.write(b"!")
print(*(f"{f.code} {f.file}" for f in copy_volumes("plain-out", "usb", volumes=[1], progress=damage).findings))
END

plug 20M mkfs.exfat -c 128K
step clusters copy many-out
step build-clusters build many usb/out
plug 20M mkfs.vfat -F 16
step root-entries copy many-out
mkdir usb/folder
step in-a-folder copy many-out usb/folder
mkdir usb/beside
step veos-elsewhere mediaprep copy plain-out --json --to usb/beside --volume 1

plug 100M mkfs.vfat -F 32; unplug; mount -o loop,utf8=0,iocharset=iso8859-1 disk usb
step character-set mediaprep copy plain-out --json --to usb --volume 1
mount -o remount,ro usb
step write-protected mediaprep copy names-out --json --to usb

# Describing a Version 2 VEO reads only its start and its end, so the rest can be a hole.
tail -c 500 huge/huge.veo >end; truncate -s 4G huge/huge.veo; cat end >>huge/huge.veo
plug 6G mkfs.vfat -F 32
step build-huge build huge usb/out
