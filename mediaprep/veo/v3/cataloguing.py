"""Foresee a VEO that PROV's ingest accepts, but catalogues without its title or identifier.

The ingest checks more kinds of package than it takes a description from. When it finds none, the
record is listed under its Information Object's type, which is usually just "Record".
"""

from collections.abc import Iterator

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element, child_text, text
from mediaprep.veo.v3 import metadata
from mediaprep.veo.v3.packages import standard_packages
from mediaprep.veo.v3.schema import written

# From V3Process in VPA 2.44.
_AGLS = "http://prov.vic.gov.au/vers/schema/AGLS"
_CATEGORIES = ("item", "file")


def check(content: Element) -> list[Finding]:
    """Warn if the first Information Object has standard metadata, but none that PROV lists."""
    first = next(content.iterchildren("{*}InformationObject"), content)
    reasons = []
    for package in first.iterchildren("{*}MetadataPackage"):
        follows = metadata.identified(package)[0]
        if follows == "AS/NZS 5478":
            for category in _categories(package):
                if category.lower() in _CATEGORIES:
                    return []
                reasons.append(f"its AS/NZS 5478 Category is '{category}', not Item or File")
        elif child_text(package, "MetadataSchemaIdentifier") == _AGLS:
            return []

    for standard in standard_packages(first):
        schema = child_text(standard.element, "MetadataSchemaIdentifier")
        if standard.form == "AGLS":
            reasons.append(f"its AGLS package has the schema identifier '{schema}', not {_AGLS}")
        elif metadata.identified(standard.element)[0] is None:
            reasons.append(f"its AS/NZS 5478 package has the unknown schema identifier '{schema}'")
    if not reasons:
        return []

    kind = child_text(first, "InformationObjectType")
    message = f'{reasons[0]}, so PROV would catalogue it as "{kind}", with no identifier'
    return [Finding("metadata-uncatalogued", message)]


def _categories(package: Element) -> Iterator[str]:
    for category in package.iter("{*}Category"):
        holder = category.getparent()
        if holder is not None and written(holder) == "anzs5478:Record":
            yield text(category)
