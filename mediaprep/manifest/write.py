"""Write a manifest as XML, an item at a time."""

from collections.abc import Iterator

from mediaprep.base.xmlfile import DECLARATION, escape
from mediaprep.manifest.model import NAMESPACE, Item, Manifest

_ITEMS_A_PART = 200


def render(manifest: Manifest) -> Iterator[str]:
    kind = "media_transfer" if manifest.pieces else "electronic_transfer"
    yield f"""{DECLARATION}<dam:set_manifest xmlns:dam="{NAMESPACE}"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="{NAMESPACE} {NAMESPACE}setManifest_1_0_0.xsd">
 <dam:{kind}>
  <dam:created_timestamp>{escape(manifest.created)}</dam:created_timestamp>
  <dam:agency_id>{manifest.agency}</dam:agency_id>
  <dam:series_type>VPRS</dam:series_type>
  <dam:series_number>{manifest.series}</dam:series_number>
  <dam:job_id>{escape(manifest.job)}</dam:job_id>
  <dam:consignment_type>{escape(manifest.consignment[:-4])}</dam:consignment_type>
  <dam:consignment_number>{escape(manifest.consignment[-4:])}</dam:consignment_number>
  <dam:manifest_object_list>
"""
    for start in range(0, len(manifest.items), _ITEMS_A_PART):
        yield "".join(map(_item, manifest.items[start : start + _ITEMS_A_PART]))
    yield "  </dam:manifest_object_list>\n"
    if manifest.pieces:
        yield "  <dam:media_list>\n"
        for piece in manifest.pieces:
            yield f"""   <dam:media_item>
    <dam:media_written_date>{piece.date}</dam:media_written_date>
    <dam:media_item_number>{piece.number}</dam:media_item_number>
    <dam:media_item_total_number>{piece.total}</dam:media_item_total_number>
    <dam:media_type>{piece.media_type}</dam:media_type>
   </dam:media_item>
"""
        yield "  </dam:media_list>\n"
    yield f" </dam:{kind}>\n</dam:set_manifest>\n"


def _item(item: Item) -> str:
    files = "\n    ".join([_element("file_identifier", file) for file in item.files])
    return f"""   <dam:manifest_object_item>
    <dam:computer_filename>{escape(item.name)}</dam:computer_filename>
    {files}
    {_element("vers_record_identifier", item.record)}
    <dam:veo_title>{escape(item.title)}</dam:veo_title>
    <dam:veo_classification>{escape(item.classification)}</dam:veo_classification>
    <dam:veo_access_category>{escape(item.access)}</dam:veo_access_category>
    <dam:veo_disposal_authority>{escape(item.disposal)}</dam:veo_disposal_authority>
    <dam:veo_date_range>
     {_element("veo_start_date", item.start)}
     {_element("veo_end_date", item.end)}
    </dam:veo_date_range>
    <dam:size_kb>{item.size_kb}</dam:size_kb>
   </dam:manifest_object_item>
"""


def _element(name: str, value: str | None) -> str:
    if value is None:
        return f'<dam:{name} xsi:nil="true"/>'
    return f"<dam:{name}>{escape(value)}</dam:{name}>"
