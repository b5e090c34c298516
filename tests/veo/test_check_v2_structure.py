"""Our Version 2 DTD accepts what PROV's does, and every rejection is explained."""

import copy
import random
import re
from itertools import pairwise

import pytest
from lxml import etree
from support import shared
from veo_factory import V2_NAMESPACES

from mediaprep.veo.v2 import structure

ROOT = "vers:VERSEncapsulatedObject"


@pytest.fixture(scope="module")
def provs():
    path = shared("specs/vers2.dtd")
    return etree.DTD(str(path)), re.sub("<!--.*?-->", "", path.read_text("utf-8"), flags=re.S)


def agree(theirs, root):
    valid = theirs.validate(root)
    assert structure._dtd(0).validate(root) == valid, etree.tostring(root)
    assert bool(structure.explain(root)) != valid, etree.tostring(root)
    return valid


def documents(text):
    """For each element that a VEO can have: its smallest valid XML, and its possible children."""
    models = {n: m.strip() for n, m in re.findall(r"<!ELEMENT\s+(\S+)([^>]*)>", text)}

    def needed(name):
        model = re.sub(r"\([^()]*\)\*", "", models.get(name, ""))
        return re.findall(r"(\w+:\w+)\+?\s*[,)|]", re.sub(r"\|[^()]*", "", model))

    def make(name, inner=None, attributes=""):
        inner = "".join(map(make, needed(name))) if inner is None else inner
        return f"<{name} {attributes}>{inner}</{name}>"

    children = {name: re.findall(r"\w+:\w+", model) for name, model in models.items()}
    reachable = [ROOT]
    for name in reachable:
        reachable += {n: 0 for n in children.get(name, ()) if n not in reachable}
    return make, needed, children, reachable


def placed(text):
    """For each element, a function that puts its XML into an otherwise valid VEO."""
    make, needed, children, reachable = documents(text)
    places = {ROOT: lambda xml: re.sub(" ", f" {V2_NAMESPACES} ", xml, count=1)}
    for parent in reachable:
        for name in children.get(parent, ()):
            alone = parent == "vers:ObjectContent" or name == "vers:SignersCertificate"
            others = [] if alone else needed(parent)
            row = [n for n in children[parent] if n == name or n in others]

            def place(xml, parent=parent, name=name, row=row):
                inner = "".join(xml if n == name else make(n) for n in row)
                return places[parent](make(parent, inner))

            places.setdefault(name, place)
    return places


def veo_of(xml):
    """Prefixes that the root may not declare are declared where they are used."""
    return etree.fromstring(re.sub(r"<(vers?terms):(\w+) ", r'<\1:\2 xmlns:\1="u:x" ', xml))


def test_every_element_with_each_count_and_order_of_children(provs):
    theirs, text = provs
    make, needed, children, _ = documents(text)
    generator, verdicts = random.Random(2), []
    for name, place in placed(text).items():
        possible, least = children.get(name, []), needed(name)
        rows = [least, [*least, generator.choice(sorted(children))], [*least, "vers:Text"]]
        for child in possible:
            for count in (0, 1, 2):
                rows.append(
                    [n for n in possible for _ in range(count if n == child else n in least)]
                )
        for pair in pairwise(possible):
            row = [n for n in possible if n in least or n in pair]
            rows += [row, [dict(zip(pair, pair[::-1], strict=True)).get(n, n) for n in row]]
        inners = {"".join(map(make, row)) for row in rows} | {"a" + "".join(map(make, least))}
        verdicts += [agree(theirs, veo_of(place(make(name, inner)))) for inner in sorted(inners)]
    assert verdicts.count(True) > 400 and verdicts.count(False) > 400


def test_every_elements_attributes(provs):
    theirs, text = provs
    make = documents(text)[0]
    lists = dict(re.findall(r"<!ATTLIST\s+(\S+)([^>]*)>", text))
    declared = {name: re.findall(r"(\S+) (?:CDATA|ID\w*) #", of) for name, of in lists.items()}
    others = sorted({a for names in declared.values() for a in names} | {"vers:scheme", "xml:lang"})
    generator, verdicts = random.Random(3), []
    for name, place in placed(text).items():
        own = declared.get(name, [])
        tried = {f'{a}="{value}"' for a in own for value in ("a", "1", "a b")}
        tried |= {f'{a}="a"' for a in ("scheme", "vers:id", generator.choice(others))}
        tried |= {f'vers:id="a" {a}="{v}"' for a in own if a != "vers:id" for v in ("a", "a a")}
        for attributes in sorted(tried):
            if name != ROOT or "xmlns" not in attributes:
                verdicts.append(agree(theirs, veo_of(place(make(name, None, attributes)))))
    assert verdicts.count(True) > 300 and verdicts.count(False) > 300


@pytest.mark.parametrize("name", ["v2-002-allMDVEO-F.veo", "v2-004-gen1-F.veo", "v2-subject-R.veo"])
def test_provs_veos_with_random_changes(provs, name):
    original = etree.fromstring(shared(f"veos/v2/{name}").read_bytes())
    etree.strip_tags(original, etree.Comment)
    generator, verdicts = random.Random(name), set()
    for _ in range(80):
        root = copy.deepcopy(original)
        one, other = generator.sample(list(root.iter())[1:], 2)
        match generator.randrange(4):
            case 0:
                one.getparent().remove(one)
            case 1:
                one.addnext(copy.deepcopy(one))
            case 2:
                one.addprevious(copy.deepcopy(other))
            case 3:
                one.tag = other.tag
        verdicts.add(agree(provs[0], root))
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (f"<{ROOT}", f'<{ROOT} xmlns:xsi="u:x"'),
        (f"<{ROOT}", f'<{ROOT} xmlns="u:x"'),
        ("<naa:Agent>", f"<naa:Agent {V2_NAMESPACES}>"),
        ("naa", "n"),
    ],
)
def test_namespace_declarations_count_as_attributes(provs, old, new):
    xml = shared("cases/check/v2-ok-record.veo").read_bytes()
    assert not agree(provs[0], etree.fromstring(xml.replace(old.encode(), new.encode())))
