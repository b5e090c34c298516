"""Splitting a Set, tested on descriptions alone."""

import itertools
import random

import pytest
from support import OK, run, veo

from mediaprep import Media
from mediaprep.media.search import lower_bound
from mediaprep.media.table import MEDIA
from mediaprep.plan import split, volume_format
from mediaprep.veo.model import Description, Identifier, Source, Veo

ROOMY = Media.parse("drive", capacity=10**9)
LABEL_BYTES = len("TR 2026/0001 VA2876 20261217 1/3")


def imagined(name, size, file="F", is_record=True):
    identifier = Identifier(None, None, (file,), name if is_record else None)
    return Veo(Source(name, "", size, 0, 0), Description(2, is_record, identifier, *[""] * 7, ()))


def of_sizes(sizes):
    return [imagined(f"r{number}.veo", size) for number, size in enumerate(sizes)]


def names(plan):
    return [[veo.name for veo in volume.veos] for volume in plan.volumes]


def first_fit_decreasing(veos, media):
    form, bins = volume_format(media, [veo.source for veo in veos]), []
    for source in sorted((one.source for one in veos), key=form.weight, reverse=True):
        home = next((b for b in bins if form.size([*b, source]) <= media.capacity), None)
        bins.append([source]) if home is None else home.append(source)
    return len(bins)


def optimum(sizes, room):
    def fits(rest, loads):
        return not rest or any(
            fits(rest[1:], [*loads[:i], load + rest[0], *loads[i + 1 :]])
            for i, load in enumerate(loads)
            if load + rest[0] <= room and load not in loads[:i]
        )

    return next(n for n in itertools.count(1) if fits(sorted(sizes, reverse=True), [0] * n))


@pytest.mark.parametrize("name", sorted(MEDIA.keys() - {"drive"}))
def test_two_of_39_and_four_of_29_percent_take_two_volumes(name):
    media = Media.parse(name)
    plan = split(
        of_sizes(media.capacity * share // 100 for share in (39, 39, 29, 29, 29, 29)), media, None
    )
    assert len(plan.volumes) == plan.minimum_volumes == 2


def test_many_volumes_beat_first_fit_decreasing():
    veos = of_sizes(10**7 * share + n for n, share in enumerate((39, 39, 29, 29, 29, 29) * 20))
    assert len(split(veos, ROOMY, None).volumes) == 40 < first_fit_decreasing(veos, ROOMY)


@pytest.mark.parametrize("seed", range(40))
def test_small_sets_are_packed_optimally_and_the_bound_is_true(seed):
    generator = random.Random(seed)
    sizes = [generator.randint(15, 60) for _ in range(generator.randint(1, 10))]
    plan = split(of_sizes(sizes), Media.parse("drive", capacity=100 + LABEL_BYTES), None)
    assert (
        lower_bound(sizes, 100) <= optimum(sizes, 100) == len(plan.volumes) == plan.minimum_volumes
    )


@pytest.mark.parametrize("name", ["cd", "dds1", "drive"])
@pytest.mark.parametrize("seed", range(6))
def test_every_packing_keeps_every_veo_and_the_capacity(name, seed):
    generator = random.Random(seed)
    veos = [
        imagined(
            f"{n:03}{'x' * generator.randint(0, 50)}.veo",
            generator.choice([900, 5000, 60_000]) + n,
            f"F{n % 7}",
        )
        for n in range(generator.randint(20, 150))
    ]
    for packing in ("fewest", "in-order", "by-file"):
        media = Media.parse(name, capacity=generator.randint(150_000, 400_000), packing=packing)
        plan = split(veos, media, None)
        flat = [name for volume in names(plan) for name in volume]
        assert sorted(flat) == [veo.name for veo in veos]
        assert max(volume.size for volume in plan.volumes) <= media.capacity
        assert plan.minimum_volumes <= len(plan.volumes)
        assert names(split(veos, media, None)) == names(plan)
        if packing == "in-order":
            assert flat == sorted(flat)
        if packing == "fewest":
            assert len(plan.volumes) <= first_fit_decreasing(veos, media)


@pytest.mark.parametrize("name", ["cd", "lto1", "drive"])
def test_a_volume_can_be_full_to_the_byte(name):
    veos = of_sizes([3000] * 200)
    [whole] = split(veos, Media.parse(name, capacity="100MB"), None).volumes
    assert len(split(veos, Media.parse(name, capacity=whole.size), None).volumes) == 1
    assert len(split(veos, Media.parse(name, capacity=whole.size - 1), None).volumes) == 2


def test_by_file_keeps_files_together_where_they_fit():
    sizes = {"A": [1, 30, 30], "B": [1, 30, 30], "C": [1, 30, 30], "D": [1, 60, 60]}
    veos = [
        imagined(f"{n}{file}.veo", size * 10**7, file, is_record=n > 0)
        for n in range(3)
        for file, size in ((file, group[n]) for file, group in sizes.items())
    ]
    plan = split(veos, Media.parse("drive", capacity=10**9, packing="by-file"), None)
    homes = {file: sum(any(file in n for n in volume) for volume in names(plan)) for file in sizes}
    assert homes == {"A": 1, "B": 1, "C": 1, "D": 2}
    assert [f.file for f in plan.findings if f.code == "file-split"] == ["0D.veo"]


def test_by_file_follows_version_3_relationships(records):
    answer = run("plan", records, "--media", "cd", "--capacity", "200kB", "--packing", "by-file")
    files = [{name[:7] for name in volume["veos"]} for volume in answer["volumes"]]
    assert answer.outcome == OK and sum(map(len, files)) == 4


def test_a_veo_too_big_is_named_with_a_medium_that_holds_it(folder):
    plan = split(of_sizes([10, 700_000_000, 5 * 10**9]), Media.parse("cd"), None)
    assert [(f.file, f.message.split(" is ")[-1][:4]) for f in plan.findings] == [
        ("r1.veo", "cd80"),
        ("r2.veo", "dds3"),
    ]
    veo(folder, "a.veo", 300_000)
    assert run("plan", folder, "--capacity", "200kB").outcome == (1, {"veo-too-big"})


def test_ustar_cannot_hold_8_gib():
    plan = split(of_sizes([2**33]), Media.parse("lto1", tar_format="ustar"), None)
    assert [finding.code for finding in plan.findings] == ["veo-too-big"]
